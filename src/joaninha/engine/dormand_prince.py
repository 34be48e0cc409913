"""The Dormand–Prince 5(4) method for blocks of members, each with its own time and step.

This file is not imported: `cache.load_compiled` compiles a copy of it. Loops over `lane` are
innermost and free of branches, so that they run in the processor's vector registers.

Dormand and Prince (1980). A family of embedded Runge-Kutta formulae. Journal of Computational and
    Applied Mathematics 6, 19–26. doi:10.1016/0771-050X(80)90013-3
The interpolant: Shampine (1986). Some practical Runge-Kutta formulas. Mathematics of Computation
    46, 135–150.
"""

import math
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from joaninha.core.results import Floats
from joaninha.engine.lanes import LANES, call_rates, lane_exp
from joaninha.engine.status import DIVERGED, SOLVED, TOO_MANY_STEPS

if TYPE_CHECKING:
    from collections.abc import Callable

    Function = TypeVar("Function")

    def njit(*signature: str, **options: Any) -> Callable[[Function], Function]: ...
else:
    from numba import njit

NODES = np.array([0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1])
# Rows 1 to 6 weigh the slopes for each stage; then the error estimate and the interpolant.
WEIGHTS = np.array(
    [
        [0, 0, 0, 0, 0, 0, 0],
        [1 / 5, 0, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84, 0],
        [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40],
        [
            -12715105075 / 11282082432,
            0,
            87487479700 / 32700410799,
            -10690763975 / 1880347072,
            701980252875 / 199316789632,
            -1453857185 / 822651844,
            69997945 / 29380423,
        ],
    ]
)
LAST_STAGE, ERROR_ROW, INTERPOLANT_ROW = 6, 7, 8
# Rows of `fields`, each of shape (states, LANES). The seven slopes come first.
VALUE, TRIAL, CHANGE, SUM, FLOOR, FIELD_ROWS = 7, 8, 9, 10, 11, 12
# Rows of `clocks`, each of shape (LANES,).
TIME, STAGE_TIME, STEP, WANTED, ERROR, ARRIVAL, CLOCK_ROWS = 0, 1, 2, 3, 4, 5, 6
# Rows of `counters`, each of shape (LANES,).
MEMBER, NEXT_OUTPUT, STEPS_TAKEN, COUNTER_ROWS = 0, 1, 2, 3
# Lanes that one turn of a vector loop takes; what is left over runs as slow scalar code.
STRIDE = 16

_part = njit(
    error_model="numpy", fastmath={"contract"}, no_cpython_wrapper=True, no_cfunc_wrapper=True
)


@_part
def _weigh_slopes(fields: Floats, clocks: Floats, members: int, row: Any, target: int) -> None:
    """In one pass. A slope past `row` is stale and may be NaN, so the first stands in for it."""
    w = WEIGHTS[row]
    w0, w1, w2, w3, w4, w5, w6 = w[0], w[1], w[2], w[3], w[4], w[5], w[6]
    for state in range(fields.shape[1]):
        k0, k1, k2 = fields[0, state], fields[1 * (row > 1), state], fields[2 * (row > 2), state]
        k3, k4 = fields[3 * (row > 3), state], fields[4 * (row > 4), state]
        k5, k6 = fields[5 * (row > 5), state], fields[6 * (row > 6), state]
        for lane in range(members):
            early = w0 * k0[lane] + w1 * k1[lane] + w2 * k2[lane] + w3 * k3[lane]
            late = w4 * k4[lane] + w5 * k5[lane] + w6 * k6[lane]
            fields[target, state, lane] = clocks[STEP, lane] * (early + late)


@_part
def _measure_error(fields: Floats, clocks: Floats, members: int, logged: Any) -> None:
    """The greatest relative error over the states; an error in a logarithm is one already."""
    for lane in range(members):
        clocks[ERROR, lane] = 0.0
    for state in range(fields.shape[1]):
        linear = not logged[state]
        for lane in range(members):
            trial = fields[TRIAL, state, lane]
            size = abs(trial) + fields[FLOOR, state, lane] if linear else 1.0
            error = abs(fields[SUM, state, lane]) / size
            sound = (error < math.inf) & (size < 1e300) & (linear | (trial < 690.0))
            clocks[ERROR, lane] = max(clocks[ERROR, lane], error if sound else math.inf)


@_part
def _interpolate(fields: Floats, step: float, state: int, lane: int, share: float) -> float:
    change = fields[CHANGE, state, lane]
    first = step * fields[0, state, lane] - change
    second = change - step * fields[LAST_STAGE, state, lane] - first
    bend = first + share * (second + (1 - share) * fields[SUM, state, lane])
    return fields[VALUE, state, lane] + share * (change + (1 - share) * bend)  # type: ignore[no-any-return]


@_part
def _jump(value: float, logged: bool, log_factor: float, amount: float) -> float:
    if not logged:
        return value * lane_exp(log_factor) + amount  # type: ignore[no-any-return]
    if amount == 0.0:
        return value + log_factor
    return math.log(lane_exp(value + log_factor) + amount)


@_part
def _swap(row: Any, first: int, second: int) -> None:
    row[first], row[second] = row[second], row[first]


@_part
def _gather_running(
    fields: Floats, clocks: Floats, parameters: Floats, counters: Any, width: int, end: float
) -> None:
    """Move the members that have reached `end` behind the rest, where no work goes to them."""
    lane, last = 0, width - 1
    while lane < last:
        if clocks[TIME, lane] < end:
            lane += 1
        elif clocks[TIME, last] >= end:
            last -= 1
        else:
            for row in (0, VALUE, FLOOR):
                for state in range(fields.shape[1]):
                    _swap(fields[row, state], lane, last)
            for row in (TIME, WANTED):
                _swap(clocks[row], lane, last)
            for row in range(parameters.shape[0]):
                _swap(parameters[row], lane, last)
            for row in range(COUNTER_ROWS):
                _swap(counters[row], lane, last)


@njit(
    "i8(intp, b1[::1], f8[:, ::1], f8[:, ::1], f8[::1], f8[:, :, ::1], f8[:, :, ::1], f8[::1], "
    "f8, f8, i8, i8, i8, b1, f8[:, :, ::1], i1[::1], i8, f8[:, ::1], f8[:, :, ::1], f8[:, ::1], "
    "f8[:, ::1], i8[:, ::1])",
    cache=True,
    nogil=True,
    error_model="numpy",
    fastmath={"contract"},
    no_cfunc_wrapper=True,
)
def solve(
    rates: int,
    logged: Any,
    parameters: Floats,
    initial: Floats,
    stops: Floats,
    log_factors: Floats,
    amounts: Floats,
    times: Floats,
    tolerance: float,
    longest_step: float,
    max_steps: int,
    first_member: int,
    end_member: int,
    undo_logarithms: bool,
    values: Floats,
    status: Any,
    traced_state: int,
    trace: Floats,
    fields: Floats,
    clocks: Floats,
    lane_parameters: Floats,
    counters: Any,
) -> int:
    """Integrate members from `stops[0]` to `stops[-1]`, jumping at each stop.

    If `traced_state` is not negative, `trace` gets a row for each step of a lone member: its
    start, its length and five equally spaced values. Returns the number of such rows.
    """
    states = logged.size
    member_in = counters[MEMBER]
    next_output, steps_taken = counters[NEXT_OUTPUT], counters[STEPS_TAKEN]
    traced = 0
    for block in range(first_member, end_member, LANES):
        members = min(LANES, end_member - block)
        for lane in range(members):
            for row in range(parameters.shape[0]):
                lane_parameters[row, lane] = parameters[row, block + lane]
            largest = 1e-200
            for state in range(states):
                value = initial[state, block + lane]
                fields[VALUE, state, lane] = value
                largest = max(largest, lane_exp(value) if logged[state] else abs(value))
            for state in range(states):
                fields[FLOOR, state, lane] = 1e-9 * (largest if largest > 1e-200 else 1.0)
            clocks[WANTED, lane] = min(longest_step, 12 * tolerance**0.2)
            member_in[lane] = block + lane
            next_output[lane] = 0
            steps_taken[lane] = 0
            status[block + lane] = SOLVED

        for stop in range(stops.size):
            start = stops[stop]
            for state in range(states):
                for lane in range(members):
                    # A last axis of length one is shared by all members.
                    fields[VALUE, state, lane] = _jump(
                        fields[VALUE, state, lane],
                        logged[state],
                        log_factors[stop, state, min(member_in[lane], log_factors.shape[2] - 1)],
                        amounts[stop, state, min(member_in[lane], amounts.shape[2] - 1)],
                    )
            end = stops[min(stop + 1, stops.size - 1)]
            for lane in range(members):
                member = member_in[lane]
                solved = status[member] == SOLVED
                clocks[TIME, lane] = start if solved else end
                while (
                    solved and next_output[lane] < times.size and times[next_output[lane]] <= start
                ):
                    for state in range(states):
                        values[next_output[lane], state, member] = fields[VALUE, state, lane]
                    next_output[lane] += 1
            # Rates are read just inside the stretch, so that a switch at either end is not seen.
            margin = min(1e-13 * max(abs(start), abs(end), 1.0), (end - start) / 2)
            first_stage = 0
            width = running = members if end > start else 0

            while running:
                for lane in range(width):
                    remaining = end - clocks[TIME, lane]
                    wanted = clocks[WANTED, lane]
                    arrives = remaining <= 1.05 * wanted
                    clocks[STEP, lane] = remaining if arrives else wanted
                    clocks[ARRIVAL, lane] = end if arrives else clocks[TIME, lane] + wanted
                for stage in range(first_stage, LAST_STAGE + 1):
                    if stage:
                        _weigh_slopes(fields, clocks, width, stage, CHANGE)
                    for state in range(states):
                        for lane in range(width):
                            change = fields[CHANGE, state, lane] if stage else 0.0
                            fields[TRIAL, state, lane] = fields[VALUE, state, lane] + change
                    node = NODES[stage]
                    for lane in range(width):
                        time = clocks[TIME, lane] + node * clocks[STEP, lane]
                        clocks[STAGE_TIME, lane] = min(max(time, start + margin), end - margin)
                    call_rates(
                        rates,
                        width,
                        clocks[STAGE_TIME],
                        fields[TRIAL],
                        lane_parameters,
                        fields[stage],
                    )
                first_stage = 1
                _weigh_slopes(fields, clocks, width, np.int64(ERROR_ROW), SUM)
                _measure_error(fields, clocks, width, logged)
                _weigh_slopes(fields, clocks, width, np.int64(INTERPOLANT_ROW), SUM)

                running = 0
                for lane in range(width):
                    time, step = clocks[TIME, lane], clocks[STEP, lane]
                    if time >= end:
                        continue
                    if clocks[ERROR, lane] <= tolerance:
                        arrival, output = clocks[ARRIVAL, lane], next_output[lane]
                        while output < times.size and times[output] < arrival:
                            share = (times[output] - time) / step
                            for state in range(states):
                                values[output, state, member_in[lane]] = _interpolate(
                                    fields, step, state, lane, share
                                )
                            output += 1
                        next_output[lane] = output
                        if traced_state >= 0:
                            trace[traced, 0], trace[traced, 1] = time, step
                            for point in range(5):
                                trace[traced, 2 + point] = _interpolate(
                                    fields, step, traced_state, lane, point / 4
                                )
                            traced += 1
                        for state in range(states):
                            value = fields[TRIAL, state, lane]
                            fields[VALUE, state, lane] = value
                            fields[0, state, lane] = fields[LAST_STAGE, state, lane]
                            floor = max(fields[FLOOR, state, lane], 1e-4 * abs(value))
                            fields[FLOOR, state, lane] = floor
                        clocks[TIME, lane] = arrival
                        if arrival >= end:
                            continue
                    steps_taken[lane] += 1
                    if steps_taken[lane] >= max_steps or clocks[WANTED, lane] < margin / 100:
                        out_of_steps = steps_taken[lane] >= max_steps
                        status[member_in[lane]] = TOO_MANY_STEPS if out_of_steps else DIVERGED
                        clocks[TIME, lane] = end
                    else:
                        running += 1

                for lane in range(width):
                    step, wanted = clocks[STEP, lane], clocks[WANTED, lane]
                    ratio = clocks[ERROR, lane] / tolerance
                    # ratio^(3/16) stands in for the fifth root, for which there is no vector form.
                    eighth_root = math.sqrt(math.sqrt(math.sqrt(ratio)))
                    factor = min(max(0.9 / (eighth_root * math.sqrt(eighth_root)), 0.1), 6.0)
                    # A step cut short by the end of the stretch says little about the next.
                    keeps = (step < wanted) & (ratio <= 1.0)
                    clocks[WANTED, lane] = wanted if keeps else min(step * factor, longest_step)

                if 0 < running <= (width - 1) // STRIDE * STRIDE:
                    _gather_running(fields, clocks, lane_parameters, counters, width, end)
                    width = (running + STRIDE - 1) // STRIDE * STRIDE

        for lane in range(members):
            for output in range(next_output[lane], times.size):
                for state in range(states):
                    values[output, state, member_in[lane]] = math.nan
        for state in range(states):
            if undo_logarithms and logged[state]:
                for output in range(times.size):
                    row_of_values = values[output, state, block:]
                    for lane in range(members):
                        row_of_values[lane] = lane_exp(row_of_values[lane])
    return traced
