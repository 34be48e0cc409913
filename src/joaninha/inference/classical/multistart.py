"""Least squares from many starts: screen them all at once, and refine the best in lockstep.

Marquardt (1963). An algorithm for least-squares estimation of nonlinear parameters. Journal of the
    Society for Industrial and Applied Mathematics 11, 431–441. doi:10.1137/0111030
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from joaninha.core.results import Floats

# Points of shape (dimension, members) to residuals of shape (residuals, members); NaN is failure.
Residuals: TypeAlias = Callable[[Floats], Floats]

_DAMPINGS = np.array([0.03, 1.0, 30.0])
_LONGEST_MOVE = 1.5


@dataclass(frozen=True, eq=False)
class Optima:
    """Every refined start, best first: `points` is (dimension, starts)."""

    points: Floats
    sums_of_squares: Floats

    @property
    def best(self) -> Floats:
        return self.points[:, 0]


def screen(residuals: Residuals, candidates: Floats, keep: int) -> Floats:
    """The `keep` candidates with the least sum of squares."""
    return candidates[:, np.argsort(_sums_of_squares(_quiet(residuals, candidates)))[:keep]]


def refine(
    residuals: Residuals,
    starts: Floats,
    *,
    iterations: int = 60,
    tolerance: float = 1e-9,
    difference: float = 1e-4,
    bounds: tuple[Floats, Floats] | None = None,
) -> Optima:
    """Levenberg–Marquardt on every start, so that each evaluation is one ensemble.

    Coordinates should be of order one, such as logarithms of the parameters.
    """
    points = starts.copy()
    dimension = len(points)
    errors = _quiet(residuals, points)
    costs = _sums_of_squares(errors)
    damping = np.full(len(costs), 1e-2)
    active = np.flatnonzero(np.isfinite(costs))
    for _ in range(iterations):
        if not len(active):
            break
        slopes = jacobians(residuals, points[:, active], difference, errors[:, active])
        curvature = slopes.transpose(0, 2, 1) @ slopes
        gradient = np.einsum("srd,rs->sd", slopes, errors[:, active])
        size = np.trace(curvature, axis1=1, axis2=2) / dimension + 1e-300
        ridges = _DAMPINGS[:, None] * damping[active]
        systems = curvature + (ridges * size)[:, :, None, None] * np.eye(dimension)
        moves = -np.linalg.solve(systems, gradient[None, :, :, None])[..., 0]
        moves /= np.maximum(np.abs(moves).max(axis=2, keepdims=True) / _LONGEST_MOVE, 1)
        trials = (points[:, active].T + moves).reshape(-1, dimension)
        if bounds is not None:
            trials = np.clip(trials, *bounds)
        trial_errors = _quiet(residuals, trials.T)
        trial_costs = _sums_of_squares(trial_errors)
        choice = trial_costs.reshape(len(_DAMPINGS), -1).argmin(axis=0)
        chosen = choice * len(active) + np.arange(len(active))
        gain = costs[active] - trial_costs[chosen]
        better = gain > 0
        winners = active[better]
        points[:, winners] = trials[chosen[better]].T
        errors[:, winners] = trial_errors[:, chosen[better]]
        costs[winners] = trial_costs[chosen[better]]
        damping[active] = np.maximum(
            damping[active] * np.where(better, _DAMPINGS[choice], 1e3), 1e-12
        )
        settled = np.where(better, gain <= tolerance * costs[active], damping[active] > 1e4)
        active = active[~settled]
    order = np.argsort(costs)
    return Optima(points[:, order], costs[order])


def jacobians(
    residuals: Residuals, points: Floats, difference: float = 1e-4, at_points: Floats | None = None
) -> Floats:
    """Shape (starts, residuals, dimension): forward differences from `at_points`, else central."""
    dimension, starts = points.shape

    def shifted(step: float) -> Floats:
        moved = points[:, :, None] + step * np.eye(dimension)[:, None, :]
        return _quiet(residuals, moved.reshape(dimension, -1)).reshape(-1, starts, dimension)

    with np.errstate(invalid="ignore"):
        if at_points is None:
            slopes = (shifted(difference) - shifted(-difference)) / (2 * difference)
        else:
            slopes = (shifted(difference) - at_points[:, :, None]) / difference
    return np.where(np.abs(slopes) < 1e100, slopes, 0.0).transpose(1, 0, 2)


def interval_half_widths(residuals: Residuals, optima: Optima, level: float = 0.9) -> Floats:
    """Half the width of each coordinate's linearised interval; infinite where it has none."""
    from scipy.special import stdtrit

    (slopes,) = jacobians(residuals, optima.points[:, :1], 1e-3)
    freedom = slopes.shape[0] - slopes.shape[1]
    if freedom <= 0:
        return np.full(slopes.shape[1], np.inf)
    _, singular, axes = np.linalg.svd(slopes, full_matrices=False)
    # A direction that changes nothing is undetermined, even where the fit is exact.
    flat = singular <= 1e-7 * singular[0]
    variances = np.square(axes[~flat] / singular[~flat, None]).sum(axis=0)
    widths = stdtrit(freedom, (1 + level) / 2) * np.sqrt(
        variances * optima.sums_of_squares[0] / freedom
    )
    return np.where(np.square(axes[flat]).sum(axis=0) > 1e-4, np.inf, widths)


def _quiet(residuals: Residuals, points: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return residuals(points)


def _sums_of_squares(errors: Floats) -> Floats:
    with np.errstate(over="ignore"):
        sums = np.square(errors).sum(axis=0)
    return np.where(sums < 1e200, sums, np.inf)
