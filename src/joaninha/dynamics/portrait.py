"""The flow of a model over a grid of two of its states, or along its only one."""

from dataclasses import dataclass

import numpy as np

from joaninha.core.results import Floats
from joaninha.dynamics.analysis import Analysis
from joaninha.models.expressions import evaluate


@dataclass(frozen=True, eq=False)
class Portrait:
    """`grid`, `rates` and `nullclines` have one entry for each of `names`.

    A state's nullcline is where its entry in `nullclines` is zero. States that are not shown are
    held at their values in the main equilibrium, or else at the end of the run.
    """

    names: tuple[str, ...]
    grid: tuple[Floats, ...]
    rates: tuple[Floats, ...]
    nullclines: tuple[Floats, ...]


def phase_portrait(analysis: Analysis, points: int = 120) -> Portrait:
    model, scenario = analysis.frozen_model, analysis.scenario
    partner = [scenario.enemy] if scenario.enemy else []
    names = tuple(dict.fromkeys([analysis.focus, *partner, *model.states]))[:2]
    reaches = [_reach(analysis, name) for name in names]
    grid = np.meshgrid(*(np.linspace(1e-6 * reach, reach, points) for reach in reaches))
    if analysis.main_equilibrium:
        held = dict(analysis.main_equilibrium.state)
    else:
        held = {name: values[-1] for name, values in analysis.run.states.items()}
    values = {**scenario.parameters, **held, **dict(zip(names, grid, strict=True))}
    rates = tuple(
        np.broadcast_to(evaluate(model.equations[model.states.index(name)], values), grid[0].shape)
        for name in names
    )
    nullclines = tuple(rate / axis for rate, axis in zip(rates, grid, strict=True))
    return Portrait(names, tuple(grid), rates, nullclines)


def _reach(analysis: Analysis, name: str) -> float:
    """Far enough to show every equilibrium, the cycle and the run."""
    marks = [one.state[name] for one in analysis.equilibria if not one.free]
    run = analysis.run.states[name]
    orbit = analysis.cycle.orbit[name] if analysis.cycle else run[:1]
    landmark = max([*marks, run[0], orbit.max()])
    # A run that explodes must not squeeze everything else into a corner.
    farthest = np.fmax.reduce(run)
    if not run[-1] < farthest:
        farthest = min(farthest, 50 * landmark or np.inf)
    return 1.15 * float(np.fmax(landmark, farthest)) or 1.0
