"""Everything that can be said of a scenario's long run."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from joaninha.core import limits
from joaninha.core.arguments import checked
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice, Parameter
from joaninha.core.results import Floats, Result
from joaninha.dynamics.cycles import Cycle, find_cycle, natural_period
from joaninha.dynamics.equilibria import Equilibrium, Sensitivity, classify, sensitivities
from joaninha.dynamics.simulation import Simulation, simulate_scenario
from joaninha.dynamics.sweeps import Sweep, sweep_parameter
from joaninha.models.dimensions import (
    NO_UNIT,
    DimensionalAnalysis,
    analyze_dimensions,
    dimension_text,
)
from joaninha.models.expressions import Expression, Operation, names_in, walk
from joaninha.models.loading import ScenarioSource, load_scenario
from joaninha.models.model import Model
from joaninha.models.scenario import Scenario, suggestion
from joaninha.models.steady_states import (
    MOST_STATES_SEARCHED_FULLY,
    conserved_sums,
    find_steady_states,
)
from joaninha.models.symbolic import frozen_at


@dataclass(frozen=True, eq=False)
class Analysis(Result):
    """`focus` is the pest, or the first state where none is named.

    `sensitivities` are those of `focus` at `main_equilibrium`. `in_shares` says that the
    dimensions take the states as shares of a whole. `run` starts from the scenario's own values.
    """

    view: ClassVar[str] = "dynamics.analysis"

    scenario: Scenario
    frozen_model: Model
    on_day: float
    focus: str
    equilibria: tuple[Equilibrium, ...]
    main_equilibrium: Equilibrium | None
    sensitivities: tuple[Sensitivity, ...]
    cycle: Cycle | None
    sweep: Sweep | None
    dimensions: DimensionalAnalysis
    in_shares: bool
    run: Simulation
    warnings: tuple[Notice, ...]


@checked
def analyze(
    scenario: ScenarioSource,
    *,
    sweep: tuple[str, float, float] | None = None,
    values: Mapping[str, float] | None = None,
    threshold: float | None = None,
    on_day: float = 0.0,
) -> Analysis:
    """Find the non-negative equilibria, their kinds, any cycle, and the parameters' dimensions.

    Args:
        scenario: A preset or catalogue model by name, a TOML file, the same tables as a dictionary,
            or the result of `load_scenario`.
        sweep: A parameter's name with its lowest and highest value, between which bifurcations are
            sought.
        values: Parameters or starting values to replace, by name, in the scenario's units.
        threshold: The action threshold, a pest density in the scenario's unit; by default the
            scenario's own.
        on_day: The day at whose values any rates that change with time are held.

    Returns:
        An `Analysis`. `main_equilibrium.state` gives each state's density there, and `to_dict` all
        the equilibria, the cycle, the bifurcations and the sensitivities.

    Raises:
        JoaninhaError: The scenario cannot be loaded, `sweep` names no parameter of it, or an
            argument is out of range.
    """
    chosen = load_scenario(scenario).with_values(values, threshold=threshold)
    limits.require_between(Parameter("on_day"), on_day, 0, limits.MAX_DAYS)
    swept = None if sweep is None else _checked_sweep(chosen, *sweep)
    unstarted = [name for name in chosen.model.states if name not in chosen.initial]
    chosen = chosen.with_values(dict.fromkeys(unstarted, 1.0))
    model, parameters, start = (
        frozen_at(chosen.model, on_day),
        chosen.parameters,
        chosen.initial_vector,
    )
    conserved = conserved_sums(model, parameters, start)
    equilibria = _equilibria(model, parameters, start, conserved)
    days = float(np.clip(5 * natural_period(equilibria), 1, 3650))
    run = simulate_scenario(replace(chosen, model=model, events=()), days, days / 1500)
    if run.solved and any(one.free for one in equilibria):
        # Of a continuum, the point to show is the one at which the run comes to rest.
        end = np.array([states[-1] for states in run.states.values()])
        rests = [np.where(one.present, np.maximum(end, 0), 0.0) for one in equilibria]
        equilibria = _equilibria(model, parameters, start, conserved, rests)
    focus = chosen.pest or model.states[0]
    main = _main_equilibrium(equilibria, focus)
    dimensions, in_shares = _dimensions(chosen)
    warnings = (
        *_assumptions(chosen, model, on_day, unstarted, conserved),
        *_clashes(dimensions),
        *run.warnings,
    )
    return Analysis(
        scenario=chosen,
        frozen_model=model,
        on_day=on_day,
        focus=focus,
        equilibria=equilibria,
        main_equilibrium=main,
        sensitivities=sensitivities(model, parameters, main, focus, conserved) if main else (),
        cycle=find_cycle(model, chosen.parameter_vector, start, equilibria),
        sweep=None if swept is None else sweep_parameter(model, parameters, start, *swept),
        dimensions=dimensions,
        in_shares=in_shares,
        run=run,
        warnings=warnings,
    )


def _equilibria(
    model: Model,
    parameters: Mapping[str, float],
    start: Floats,
    conserved: Floats,
    guesses: Sequence[Floats] = (),
) -> tuple[Equilibrium, ...]:
    (points,) = find_steady_states(
        model,
        parameters,
        start,
        conserved=conserved,
        guesses=[[*guesses, start]],
        starts=256 * min(len(start), 8),
    )
    return classify(model, parameters, points, conserved)


def _checked_sweep(
    scenario: Scenario, written: str, low: float, high: float
) -> tuple[str, float, float]:
    name = scenario.aliases.get(written, written)
    if name not in scenario.model.parameters:
        raise JoaninhaError(
            '{@sweep}: {scenario} has no parameter "{name}". {hint}',
            scenario=scenario.name,
            name=name,
            hint=suggestion(name, scenario.model.parameters),
        )
    if low == high or not math.isfinite(high - low):
        raise JoaninhaError("{@sweep} needs two different, finite ends, as in K=50:300.")
    return name, float(min(low, high)), float(max(low, high))


def _main_equilibrium(equilibria: Sequence[Equilibrium], focus: str) -> Equilibrium | None:
    """Of those that hold the pest, a stable one, with as many populations present as can be."""
    holding = [one for one in equilibria if one.state[focus] > 0 and not one.free]
    return max(holding, key=lambda one: (one.stable, sum(one.present)), default=None)


def _dimensions(scenario: Scenario) -> tuple[DimensionalAnalysis, bool]:
    model = scenario.model
    as_populations = analyze_dimensions(model, values=scenario.parameters)
    # Epidemics are often started from S = 1 and a trace of I, which add up to a little over 1.
    could_be_shares = scenario.enemy is None and scenario.initial_vector.sum() <= 1.05
    if as_populations.clashes and could_be_shares:
        shares = dict.fromkeys(model.states, NO_UNIT)
        as_shares = analyze_dimensions(model, shares, scenario.parameters)
        if not as_shares.clashes:
            return as_shares, True
    return as_populations, False


def _clashes(dimensions: DimensionalAnalysis) -> Iterator[Notice]:
    for clash in dimensions.clashes[:3]:
        yield Notice(
            "dimensions-clash",
            'In the equation of {state}, the term "{term}" has the dimension {found} where '
            "{needed} is needed. A parameter is missing or misplaced, or a bare number hides a "
            "unit, as in a model that has been scaled.",
            state=clash.state,
            term=clash.term,
            found=dimension_text(clash.found),
            needed=dimension_text(clash.needed),
        )


def _repeats_in_a_state(part: Expression, model: Model) -> bool:
    periodic = isinstance(part, Operation) and part.operator in ("sin", "cos")
    return periodic and not set(names_in(part)).isdisjoint(model.states)


def _assumptions(
    scenario: Scenario, model: Model, on_day: float, unstarted: Sequence[str], conserved: Floats
) -> Iterator[Notice]:
    if scenario.model.depends_on_time:
        yield Notice(
            "rates-frozen",
            "The rates change with time. All of this holds them at their values on day {day}; "
            "choose another with {@on_day}.",
            day=on_day,
        )
    if scenario.events:
        yield Notice("events-left-out", "The scenario's own releases and sprays are left out here.")
    if unstarted:
        yield Notice(
            "start-assumed",
            "These states have no starting value, so 1 is used: {names}.",
            names=tuple(unstarted),
        )
    if len(conserved):
        held = np.abs(conserved).max(axis=0) > 0
        yield Notice(
            "conserved-total",
            "A total of {names} never changes, so only equilibria with its starting value are "
            "listed. It adds an eigenvalue of zero, which does not count against stability.",
            names=tuple(np.array(model.states)[held].tolist()),
        )
    if not np.isfinite(model.rates(np.zeros(len(model.states)), scenario.parameters)).all():
        yield Notice(
            "undefined-at-zero",
            "The equations have no value where every population is zero, so that point is not "
            "listed as an equilibrium.",
        )
    absent = tuple(
        name
        for name, rate in zip(model.states, model.per_capita_rates, strict=True)
        if rate is not None and not scenario.initial[name]
    )
    if absent:
        yield Notice(
            "starts-absent",
            "These start at zero and so stay there: {names}. The run cannot reach an equilibrium "
            "or a cycle that holds them.",
            names=absent,
        )
    if any(_repeats_in_a_state(part, model) for rate in model.equations for part in walk(rate)):
        yield Notice(
            "search-incomplete",
            "A sine or cosine of a state can give endless equilibria. Only some are listed.",
        )
    if len(model.states) > MOST_STATES_SEARCHED_FULLY:
        yield Notice(
            "search-incomplete",
            "With more than {limit} states, some equilibria may have been missed.",
            limit=MOST_STATES_SEARCHED_FULLY,
        )
