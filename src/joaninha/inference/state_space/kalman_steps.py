"""The filter's arithmetic on means and covariances, compiled. The last axis is the draws.

This file is not imported: `cache.load_compiled` compiles a copy of it. Loops over `draw` are
innermost, so that they run in the processor's vector registers. A mean holds the log states and
then the trend.
"""

import math
from typing import TYPE_CHECKING, Any, TypeVar

from joaninha.core.results import Floats
from joaninha.engine.lanes import lane_exp

if TYPE_CHECKING:
    from collections.abc import Callable

    Function = TypeVar("Function")

    def njit(*signature: str, **options: Any) -> Callable[[Function], Function]: ...
else:
    from numba import njit

_OPTIONS = {"cache": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_ESTIMATE = "f8[:, ::1], f8[:, :, ::1]"


@njit(f"void({_ESTIMATE}, f8[:, ::1], f8, f8[:, ::1])", **_OPTIONS)
def add(mean: Floats, covariance: Floats, amounts: Floats, times: float, work: Floats) -> None:
    """Add `times` × `amounts` to the populations, which shrinks their log-scale variance."""
    size, draws = mean.shape
    for state in range(size - 1):
        for draw in range(draws):
            before = lane_exp(mean[state, draw])
            work[1, draw] = before + times * amounts[state, draw] + 1e-300
            work[0, draw] = before / work[1, draw]
        for draw in range(draws):
            mean[state, draw] = math.log(work[1, draw])
        for other in range(size):
            for draw in range(draws):
                covariance[state, other, draw] *= work[0, draw]
            for draw in range(draws):
                covariance[other, state, draw] *= work[0, draw]


@njit(f"void({_ESTIMATE}, i8, f8, f8, f8[::1], f8[:, ::1])", **_OPTIONS)
def diffuse(
    mean: Floats,
    covariance: Floats,
    pest: int,
    days: float,
    kept: float,
    trend_spread: Floats,
    drift: Floats,
) -> None:
    """Add the trend to the log pest, multiply the trend by `kept`, and add process noise."""
    size, draws = mean.shape
    trend = size - 1
    for draw in range(draws):
        mean[pest, draw] += days * mean[trend, draw]
        mean[trend, draw] *= kept
    for other in range(size):
        for draw in range(draws):
            covariance[pest, other, draw] += days * covariance[trend, other, draw]
            covariance[trend, other, draw] *= kept
    for other in range(size):
        for draw in range(draws):
            covariance[other, pest, draw] += days * covariance[other, trend, draw]
            covariance[other, trend, draw] *= kept
    for draw in range(draws):
        covariance[trend, trend, draw] += (1 - kept * kept) * trend_spread[draw] ** 2
    for state in range(trend):
        for draw in range(draws):
            covariance[state, state, draw] += days * drift[state, draw] ** 2


@njit(f"void({_ESTIMATE}, f8[:, :, ::1], f8, f8[:, ::1])", **_OPTIONS)
def propagate(mean: Floats, covariance: Floats, ends: Floats, nudge: float, work: Floats) -> None:
    """The prediction step of the extended Kalman filter, with a finite-difference Jacobian.

    `ends[i, 0]` is the new value of state i. `ends[i, 1 + k]` is its value if state k starts
    `nudge` higher.
    """
    size, draws = mean.shape
    states = size - 1
    for state in range(states):
        for draw in range(draws):
            mean[state, draw] = ends[state, 0, draw]
        for nudged in range(1, size):
            for draw in range(draws):
                ends[state, nudged, draw] = (ends[state, nudged, draw] - mean[state, draw]) / nudge
    # The Jacobian multiplies from the left, and after a transposition from the right.
    for _ in range(2):
        for other in range(size):
            for state in range(states):
                for draw in range(draws):
                    work[state, draw] = 0.0
                for inner in range(states):
                    for draw in range(draws):
                        work[state, draw] += (
                            ends[state, 1 + inner, draw] * covariance[inner, other, draw]
                        )
            for state in range(states):
                for draw in range(draws):
                    covariance[state, other, draw] = work[state, draw]
        for row in range(size):
            for column in range(row):
                for draw in range(draws):
                    lower = covariance[row, column, draw]
                    covariance[row, column, draw] = covariance[column, row, draw]
                    covariance[column, row, draw] = lower


@njit(
    f"void({_ESTIMATE}, i8, f8[:, :, ::1], f8, f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], "
    "f8[::1])",
    **_OPTIONS,
)
def collapse(
    mean: Floats,
    covariance: Floats,
    state: int,
    branches: Floats,
    tilt: float,
    logs: Floats,
    slopes: Floats,
    curvatures: Floats,
    work: Floats,
    log_likelihood: Floats,
) -> None:
    """Update each branch on a count, and merge the branches into one normal distribution.

    `branches` holds their chances, shifts and added variances. `logs`, `slopes` and `curvatures`
    come from `observation.py`. A branch moves the mean along the state's covariance column
    (`slope`) and along the state itself (`move`). The last branch, the downturn, also moves the
    trend by `tilt` times its own move (`turn`).
    """
    size, draws = mean.shape
    top = log_likelihood
    # The first rows of `work` are for the covariance column. The next six hold sums over the
    # branches, and the last three hold the terms of the last branch.
    total, slope, move, slope_slope, slope_move, move_move = (
        work[size],
        work[size + 1],
        work[size + 2],
        work[size + 3],
        work[size + 4],
        work[size + 5],
    )
    turn, slope_turn, move_turn = work[size + 6], work[size + 7], work[size + 8]
    for draw in range(draws):
        top[draw] = logs[0, draw]
    for row in range(size, size + 6):
        for draw in range(draws):
            work[row, draw] = 0.0
    for branch in range(1, len(logs)):
        for draw in range(draws):
            top[draw] = max(top[draw], logs[branch, draw])
    for branch in range(len(logs)):
        chance = work[0]
        for draw in range(draws):
            chance[draw] = branches[0, branch, draw] * lane_exp(logs[branch, draw] - top[draw])
        for draw in range(draws):
            width, pull = branches[2, branch, draw], slopes[branch, draw]
            curvature = curvatures[branch, draw]
            own = branches[1, branch, draw] + width * pull
            turn[draw] = chance[draw] * own
            slope_turn[draw] = chance[draw] * (pull * own - curvature * width)
            move_turn[draw] = chance[draw] * (own * own + width * (1 - curvature * width))
        for draw in range(draws):
            pull = slopes[branch, draw]
            total[draw] += chance[draw]
            slope[draw] += chance[draw] * pull
            slope_slope[draw] += chance[draw] * (pull * pull - curvatures[branch, draw])
        for draw in range(draws):
            move[draw] += turn[draw]
            slope_move[draw] += slope_turn[draw]
            move_move[draw] += move_turn[draw]
    for draw in range(draws):
        log_likelihood[draw] = top[draw] + math.log(total[draw] + 1e-300)
        total[draw] = 1 / (total[draw] + 1e-300)
    for row in range(size + 1, size + 9):
        for draw in range(draws):
            work[row, draw] *= total[draw]
    trend = size - 1
    for row in range(size):
        for draw in range(draws):
            work[row, draw] = covariance[state, row, draw]
    for row in range(size):
        for column in range(size):
            for draw in range(draws):
                spread = slope_slope[draw] - slope[draw] * slope[draw]
                covariance[row, column, draw] += work[row, draw] * work[column, draw] * spread
        for draw in range(draws):
            mean[row, draw] += work[row, draw] * slope[draw]
            with_state = work[row, draw] * (slope_move[draw] - slope[draw] * move[draw])
            with_trend = work[row, draw] * (slope_turn[draw] - slope[draw] * turn[draw]) * tilt
            covariance[state, row, draw] += with_state
            covariance[row, state, draw] += with_state
            covariance[trend, row, draw] += with_trend
            covariance[row, trend, draw] += with_trend
    for draw in range(draws):
        mean[state, draw] += move[draw]
        mean[trend, draw] += tilt * turn[draw]
        covariance[state, state, draw] += move_move[draw] - move[draw] * move[draw]
        covariance[trend, trend, draw] += tilt * tilt * (move_turn[draw] - turn[draw] * turn[draw])
        shared = tilt * (move_turn[draw] - move[draw] * turn[draw])
        covariance[state, trend, draw] += shared
        covariance[trend, state, draw] += shared
