"""Integrate a model: one trajectory with its threshold crossings, or an ensemble of many."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from joaninha.core import limits
from joaninha.core.errors import LimitError
from joaninha.core.parallel.workers import available_cores
from joaninha.core.results import Floats
from joaninha.engine.cache import load_compiled_file
from joaninha.engine.crossings import Crossing, find_crossings
from joaninha.engine.lanes import LANES
from joaninha.engine.problem import CompiledModel, Jumps, compile_model, stops_between
from joaninha.engine.status import SOLVED, TOO_MANY_STEPS
from joaninha.engine.stiff import solve_stiff
from joaninha.models.model import Model

# A smooth input in time can be brief too, and must not be stepped over.
_LONGEST_STEP_WITH_TIME = 0.25
# Below this many member-days, starting threads costs more than it saves.
_MIN_THREADED_MEMBER_DAYS = 200_000
_MOST_STIFF_FAILURES = 3
_SOLVER_FILE = Path(__file__).with_name("dormand_prince.py")


@dataclass(frozen=True, eq=False)
class Ensemble:
    """`values` has shape (times, states, members), with NaN from where a member failed."""

    values: Floats
    status: NDArray[np.int8]

    @property
    def solved(self) -> NDArray[np.bool_]:
        return np.asarray(self.status == SOLVED)


@dataclass(frozen=True, eq=False)
class Trajectory:
    """`values` has shape (times, states), with NaN from where the integration failed."""

    values: Floats
    status: int
    crossings: tuple[Crossing, ...]

    @property
    def solved(self) -> bool:
        return self.status == SOLVED


def integrate_ensemble(
    model: Model,
    parameters: ArrayLike,
    initial: ArrayLike,
    times: ArrayLike,
    *,
    start: float | None = None,
    jumps: Jumps | None = None,
    tolerance: float = 1e-7,
    max_steps: int = 20_000,
    stiff_fallback: bool = True,
    logarithms: bool = False,
) -> Ensemble:
    """Integrate from `start` (by default `times[0]`) and report at `times`, which must be sorted.

    `parameters` has one row for each of `model.parameters` and `initial` one a state; each is a
    vector that all members share or has one column a member. A value reported at the time of a
    jump is the one after it. With `logarithms`, `initial` and the values are logarithms.
    A member's result does not depend on the other members or on the number of threads, except
    that the stiff fallback is given up after three members for which it too has failed.
    """
    run = _Run(model, parameters, initial, times, start, jumps, tolerance, max_steps, logarithms)
    run.solve_all()
    if stiff_fallback:
        run.retry_stiff_members()
    return Ensemble(run.reported_values(), run.status)


def integrate(
    model: Model,
    parameters: ArrayLike,
    initial: ArrayLike,
    times: ArrayLike,
    *,
    jumps: Jumps | None = None,
    tolerance: float = 1e-10,
    max_steps: int = 300_000,
    watch: tuple[int, float] | None = None,
) -> Trajectory:
    """One trajectory. `watch` is a state's index and the level whose crossings are wanted."""
    run = _Run(model, parameters, initial, times, None, jumps, tolerance, max_steps, False)
    if watch is not None:
        run.traced_state = watch[0]
        run.trace = np.empty((max_steps + len(run.stops.times), 7))
    traced_steps = run.solve(0, 1)
    run.trace = run.trace[:traced_steps]
    run.retry_stiff_members()
    crossings: tuple[Crossing, ...] = ()
    if watch is not None:
        state, level = watch
        # A last row of no length, so that a jump at the very end is seen.
        final = [run.times[-1], 0.0, *[run.compiled.to_internal(run.values[-1])[state, 0]] * 5]
        trace = np.vstack([run.trace, final]) if run.status[0] == SOLVED else run.trace
        # Likewise a first row, for a jump at the very start.
        trace = np.vstack([[run.stops.times[0], 0.0, *[run.initial[state, 0]] * 5], trace])
        if run.compiled.logged[state]:
            crossings = find_crossings(trace, math.log(level), 100 * tolerance)
        else:
            crossings = find_crossings(trace, level, 100 * tolerance * abs(level))
    return Trajectory(run.reported_values()[:, :, 0], int(run.status[0]), crossings)


class _Run:
    """The arrays of one integration, in the form that the solvers take."""

    def __init__(
        self,
        model: Model,
        parameters: ArrayLike,
        initial: ArrayLike,
        times: ArrayLike,
        start: float | None,
        jumps: Jumps | None,
        tolerance: float,
        max_steps: int,
        logarithms: bool,
    ) -> None:
        self.times = np.array(times, dtype=float)
        start = float(self.times[0] if start is None else start)
        if start > self.times[0] or not (self.times[1:] >= self.times[:-1]).all():
            raise ValueError("times must be sorted, and not before the start")
        columns = [
            _columns(parameters, len(model.parameters)),
            _columns(initial, len(model.states)),
        ]
        widths = [array.shape[-1] for array in columns]
        widths += [jumps.log_factors.shape[2], jumps.amounts.shape[2]] if jumps else []
        (self.members,) = np.broadcast_shapes(*((width,) for width in widths))
        _check_size(self.members, len(self.times) * len(model.states))
        self.parameters, self.initial = (_spread(array, self.members) for array in columns)
        self.compiled: CompiledModel = compile_model(model)
        self.logarithms = logarithms
        if not logarithms:
            self.initial = self.compiled.to_internal(self.initial)
        elif not self.compiled.logged.all():
            self.initial = np.where(
                self.compiled.logged[:, None], self.initial, np.exp(self.initial)
            )
        self.stops = stops_between(model, self.parameters, start, self.times[-1], jumps)
        self.tolerance, self.max_steps = tolerance, max_steps
        self.span = self.times[-1] - start
        self.longest_step = math.inf
        if model.depends_on_time:
            self.longest_step = max(_LONGEST_STEP_WITH_TIME, 2 * self.span / max_steps)
        self.values = np.empty((len(self.times), len(model.states), self.members))
        self.status = np.empty(self.members, dtype=np.int8)
        self.traced_state, self.trace = -1, np.empty((0, 7))

    def solve_all(self) -> None:
        threads = available_cores() if self.members * self.span >= _MIN_THREADED_MEMBER_DAYS else 1
        if threads == 1 or self.members <= LANES:
            self.solve(0, self.members)
            return
        load_compiled_file(_SOLVER_FILE)
        share = LANES * math.ceil(self.members / (LANES * threads * 4))
        firsts = range(0, self.members, share)
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(self.solve, firsts, [min(at + share, self.members) for at in firsts]))

    def solve(self, first_member: int, end_member: int) -> int:
        solver = load_compiled_file(_SOLVER_FILE)
        traced_steps: int = solver.solve(
            self.compiled.rates.address,
            self.compiled.logged,
            self.parameters,
            self.initial,
            self.stops.times,
            self.stops.log_factors,
            self.stops.amounts,
            self.times,
            self.tolerance,
            self.longest_step,
            self.max_steps,
            first_member,
            end_member,
            not self.logarithms,
            self.values,
            self.status,
            self.traced_state,
            self.trace,
            np.zeros((solver.FIELD_ROWS, len(self.initial), LANES)),
            np.zeros((solver.CLOCK_ROWS, LANES)),
            np.zeros((len(self.parameters), LANES)),
            np.zeros((solver.COUNTER_ROWS, LANES), dtype=np.int64),
        )
        return traced_steps

    def retry_stiff_members(self) -> None:
        failures = 0
        for member in np.flatnonzero(self.status == TOO_MANY_STEPS):
            log_factors, amounts = (
                array[:, :, [min(member, array.shape[2] - 1)]]
                for array in (self.stops.log_factors, self.stops.amounts)
            )
            solution = solve_stiff(
                self.compiled,
                self.parameters[:, member],
                self.initial[:, member],
                Jumps(self.stops.times, log_factors, amounts),
                self.times,
                self.tolerance,
                self.longest_step,
                self.traced_state,
            )
            if solution is not None:
                values, self.trace = solution
                if not self.logarithms:
                    np.exp(values, out=values, where=self.compiled.logged)
                self.values[:, :, member] = values
                self.status[member] = SOLVED
            elif (failures := failures + 1) == _MOST_STIFF_FAILURES:
                break

    def reported_values(self) -> Floats:
        with np.errstate(all="ignore"):
            for state, logged in enumerate(self.compiled.logged):
                values = self.values[:, state]
                if not logged:
                    # A population that decays to zero may overshoot by the solver's error.
                    error = self.tolerance * np.fmax.reduce(np.abs(values), axis=0)
                    values[(values < 0) & (values > -error)] = 0.0
                    if self.logarithms:
                        np.log(np.maximum(values, 1e-300), out=values)
        return self.values


def _columns(values: ArrayLike, rows: int) -> Floats:
    array = np.asarray(values, dtype=float)
    if array.ndim not in (1, 2) or len(array) != rows:
        raise ValueError(f"expected {rows} rows, got an array of shape {array.shape}")
    return array if array.ndim == 2 else array[:, None]


def _spread(array: Floats, members: int) -> Floats:
    if array.shape[1] != members:
        array = np.repeat(array, members, axis=1)
    return np.require(array, requirements=("C", "W", "A"))


def _check_size(members: int, values_each: int) -> None:
    if members > limits.MAX_MEMBERS or members * values_each > limits.MAX_ENSEMBLE_VALUES:
        raise LimitError(
            "An ensemble is limited to {members} members and {values} values in all. Ask for "
            "fewer members or fewer days.",
            members=limits.MAX_MEMBERS,
            values=limits.MAX_ENSEMBLE_VALUES,
        )
