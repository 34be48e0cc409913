"""The fallback for a member that exhausts the explicit solver: SciPy's LSODA, with a step bound.

Petzold (1983). Automatic selection of methods for solving stiff and nonstiff systems of ordinary
    differential equations. SIAM Journal on Scientific and Statistical Computing 4, 136–148.
    doi:10.1137/0904010
"""

import ctypes
import warnings

import numpy as np

from joaninha.core.results import Floats
from joaninha.engine.lanes import LANES
from joaninha.engine.problem import CompiledModel, Jumps

_MOST_STEPS = 20_000
_TRACE_SHARES = np.linspace(0, 1, 5)


def solve_stiff(
    compiled: CompiledModel,
    parameters: Floats,
    initial: Floats,
    stops: Jumps,
    times: Floats,
    tolerance: float,
    longest_step: float,
    traced_state: int,
) -> tuple[Floats, Floats] | None:
    """One member's internal values, of shape (times, states), and its trace; None if it fails."""
    from scipy.integrate import LSODA

    slope_at = _SingleRates(compiled, parameters)
    logged = compiled.logged
    values = np.full((len(times), len(initial)), np.nan)
    trace: list[list[float]] = []
    state, steps = initial.copy(), 0
    size = np.abs(np.where(logged, np.exp(np.minimum(initial, 690)), initial)).max() or 1.0
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for index, start in enumerate(stops.times):
            log_factor, amount = stops.log_factors[index, :, 0], stops.amounts[index, :, 0]
            state = np.where(
                logged,
                np.logaddexp(state + log_factor, np.log(amount)),
                state * np.exp(log_factor) + amount,
            )
            values[times == start] = state
            if index == len(stops.times) - 1:
                break
            end = stops.times[index + 1]
            # LSODA cannot hold log(0), so an absent population is kept apart from its state.
            absent = np.where(np.isneginf(state), -np.inf, 0.0)
            slope_at.enter(start, end, absent)
            solver = LSODA(
                slope_at,
                start,
                np.where(np.isneginf(state), 0.0, state),
                end,
                rtol=max(tolerance, 1e-12),
                atol=np.where(logged, tolerance, 1e-6 * tolerance * size),
                max_step=longest_step,
            )
            while solver.status == "running":
                before = solver.t
                complaint = solver.step()
                steps += 1
                failed = complaint is not None or not np.isfinite(solver.y).all()
                if failed or steps > _MOST_STEPS or (solver.y[logged] > 690).any():
                    return None
                curve = solver.dense_output()
                passed = slice(*np.searchsorted(times, [before, solver.t], side="right"))
                if passed.stop > passed.start:
                    values[passed] = curve(times[passed]).T + absent
                if traced_state >= 0:
                    step = solver.t - before
                    points = curve(before + step * _TRACE_SHARES)[traced_state]
                    trace.append([before, step, *(points + absent[traced_state])])
            state = solver.y + absent
    return values, np.array(trace).reshape(-1, 7)


class _SingleRates:
    """The compiled rates, for one member within one stretch between stops."""

    def __init__(self, compiled: CompiledModel, parameters: Floats) -> None:
        states = len(compiled.logged)
        self._time, self._state, self._parameters, self._slope = buffers = [
            np.zeros((rows, LANES)) for rows in (1, states, len(parameters), states)
        ]
        self._parameters[:, 0] = parameters
        self._pointers = [row.ctypes.data_as(ctypes.POINTER(ctypes.c_double)) for row in buffers]
        self._function = compiled.rates.ctypes

    def enter(self, start: float, end: float, absent: Floats) -> None:
        margin = min(1e-13 * max(abs(start), abs(end), 1.0), (end - start) / 2)
        self._earliest, self._latest, self._absent = start + margin, end - margin, absent

    def __call__(self, time: float, state: Floats) -> Floats:
        self._time[0, 0] = min(max(time, self._earliest), self._latest)
        self._state[:, 0] = state + self._absent
        self._function(1, *self._pointers)
        return self._slope[:, 0].copy()
