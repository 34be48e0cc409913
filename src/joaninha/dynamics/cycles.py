"""Cycles, found by following the model until it repeats itself."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from joaninha.core.results import Floats
from joaninha.dynamics.equilibria import Equilibrium
from joaninha.engine.integrate import integrate, integrate_ensemble
from joaninha.models.model import Model

_TURNS_TO_SETTLE = 400
_TURNS_WATCHED = 60
_POINTS = 4001
_MOST_STEPS = 200_000


@dataclass(frozen=True, eq=False)
class Cycle:
    """One period of a closed orbit.

    A limit cycle is `attracting`. Otherwise each start keeps a cycle of its own, as in the plain
    Lotka–Volterra model.
    """

    period: float
    orbit: Mapping[str, Floats]
    attracting: bool

    @property
    def amplitudes(self) -> Mapping[str, float]:
        """Half the distance from trough to peak."""
        return {name: float(np.ptp(values)) / 2 for name, values in self.orbit.items()}


def natural_period(equilibria: Sequence[Equilibrium]) -> float:
    """The slowest turn about an equilibrium or, if none turns, the time of the slowest mode."""
    modes = np.concatenate([np.empty(0), *(one.modes for one in equilibria)])
    turning = np.abs(modes.imag[np.abs(modes.imag) > 0])
    rates = turning if len(turning) else np.abs(modes[np.abs(modes) > 0])
    return 2 * math.pi / float(rates.min()) if len(rates) else 30.0


def find_cycle(
    model: Model, parameters: Floats, start: Floats | None, equilibria: Sequence[Equilibrium]
) -> Cycle | None:
    """The cycle reached from `start`, or else from beside an equilibrium that spirals outwards."""
    turn = natural_period(equilibria)
    starts = [] if start is None else [start]
    starts += [nudged(one) for one in equilibria if spirals_out(one)][:3]
    for point in starts if len(model.states) > 1 else ():
        if (found := _closed_orbit(model, parameters, point, turn)) is None:
            continue
        period, orbit = found
        # A step towards the middle leaves conserved sums as they are.
        inside = 0.97 * orbit[0] + 0.03 * orbit.mean(axis=0)
        other = _closed_orbit(model, parameters, inside, max(turn, period / 5))
        swing = np.ptp(orbit, axis=0)
        returns = (
            other is not None
            and math.isclose(other[0], period, rel_tol=1e-4)
            and np.allclose(np.ptp(other[1], axis=0), swing, rtol=1e-2, atol=1e-6 * swing.max())
        )
        return Cycle(period, dict(zip(model.states, orbit.T, strict=True)), bool(returns))
    return None


def spirals_out(equilibrium: Equilibrium) -> bool:
    return bool(((equilibrium.modes.real > 0) & (equilibrium.modes.imag != 0)).any())


def nudged(equilibrium: Equilibrium) -> Floats:
    """A point 5% away, in a direction in which the model itself can move."""
    point = equilibrium.vector
    if not point.any():
        return point + 0.01
    push = np.where(point > 0, equilibrium.jacobian @ (point * np.arange(1, len(point) + 1)), 0)
    size = np.abs(push[point > 0] / point[point > 0]).max()
    return np.asarray(point + 0.05 * (push / size if size else point.max() * (point == 0)))


def _closed_orbit(
    model: Model, parameters: Floats, start: Floats, turn: float
) -> tuple[float, Floats] | None:
    def follow(point: Floats, times: Floats) -> Floats:
        run = integrate_ensemble(
            model,
            parameters,
            point,
            times,
            start=0,
            tolerance=1e-10,
            max_steps=_MOST_STEPS,
            stiff_fallback=False,
        )
        return run.values[:, :, 0]

    watched = np.linspace(0, _TURNS_WATCHED * turn, _POINTS)
    late = follow(start, _TURNS_TO_SETTLE * turn + watched)
    if not np.isfinite(late).all():
        return None
    swings, sizes = np.ptp(late, axis=0), np.abs(late).max(axis=0)
    # Only a state that keeps turning back can mark the laps; one that dies out cannot.
    turns = (np.diff(np.sign(np.diff(late, axis=0)), axis=0) != 0).sum(axis=0)
    swinging = (turns > 3) & (swings > 1e-5 * sizes) & (sizes > 1e-9 * sizes.max())
    if not swinging.any():
        return None
    marker = int(swinging.argmax())
    level = late[:, marker].min() + swings[marker] / 2
    # Start at a peak: a deep trough may be too small for a float.
    peak = late[late[:, marker].argmax()]
    crossings = integrate(model, parameters, peak, watched[[0, -1]], watch=(marker, level))
    laps = np.array([crossing.day for crossing in crossings.crossings if crossing.upward])
    if len(laps) < 2:
        return None
    marks = follow(peak, laps)
    gaps = np.abs(marks[1:] - marks[0]) <= 1e-5 * swings + 1e-9 * sizes.max() * ~swinging
    if not (closed := np.flatnonzero(gaps.all(axis=1)[:8])).size:
        return None
    period = float(laps[closed[0] + 1] - laps[0])
    return period, follow(peak, np.linspace(0, period, 4 * _POINTS))
