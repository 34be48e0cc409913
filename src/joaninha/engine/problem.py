"""What the solvers are given: a compiled model, and the instants at which its states jump."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from joaninha.engine.cache import load_compiled
from joaninha.engine.codegen import rates_source
from joaninha.models.model import Model
from joaninha.models.scenario import Event
from joaninha.results import Floats

# Past this, switch times that differ by member are left to the step-size control.
_MOST_SWITCHES = 500


@dataclass(frozen=True, eq=False)
class CompiledModel:
    rates: Any
    logged: NDArray[np.bool_]

    def to_internal(self, values: Floats) -> Floats:
        """Populations, with states on the last axis but one, as the solver holds them."""
        internal = np.array(values, dtype=float, order="C")
        with np.errstate(divide="ignore", invalid="ignore"):
            np.log(internal, out=internal, where=self.logged[:, None])
        return internal


@lru_cache(maxsize=256)
def compile_model(model: Model) -> CompiledModel:
    logged = np.array([rate is not None for rate in model.per_capita_rates])
    return CompiledModel(load_compiled(rates_source(model)).rates, logged)


@dataclass(frozen=True, eq=False)
class Jumps:
    """At each of `times`, in order, a state x becomes x·exp(log_factor) + amount.

    Both arrays have shape (times, states, members), or 1 for members where all share them.
    """

    times: Floats
    log_factors: Floats
    amounts: Floats

    @classmethod
    def from_events(cls, model: Model, events: Iterable[Event]) -> Self:
        ordered = sorted(events, key=lambda event: event.day)
        log_factors = np.zeros((len(ordered), len(model.states), 1))
        amounts = np.zeros_like(log_factors)
        for index, event in enumerate(ordered):
            row = model.states.index(event.state)
            log_factors[index, row] = np.log1p(-event.kill) if event.kill < 1 else -np.inf
            amounts[index, row] = event.amount
        return cls(np.array([event.day for event in ordered], dtype=float), log_factors, amounts)


def stops_between(
    model: Model, parameters: Floats, start: float, end: float, jumps: Jumps | None
) -> Jumps:
    """Every instant that a step must not cross: both ends, the switches, and the jumps.

    Jumps at one instant are merged, so that the times strictly increase.
    """
    switches = model.switch_times(parameters)
    switches = switches[(switches > start) & (switches < end)]
    if len(switches) > _MOST_SWITCHES:
        switches = switches[:0]
    if jumps is None:
        times = np.array([start, *switches, end] if end > start else [start], dtype=float)
        nothing = np.zeros((len(times), len(model.states), 1))
        return Jumps(times, nothing, nothing)
    inside = np.flatnonzero((jumps.times >= start) & (jumps.times <= end))
    times = np.unique(np.concatenate([[start, end], switches, jumps.times[inside]]))
    if np.array_equal(times, jumps.times):
        return Jumps(times, *map(np.ascontiguousarray, (jumps.log_factors, jumps.amounts)))
    members = max(jumps.log_factors.shape[2], jumps.amounts.shape[2])
    log_factors = np.zeros((len(times), len(model.states), members))
    amounts = np.zeros_like(log_factors)
    for index, stop in zip(inside, np.searchsorted(times, jumps.times[inside]), strict=True):
        log_factors[stop] += jumps.log_factors[index]
        amounts[stop] = amounts[stop] * np.exp(jumps.log_factors[index]) + jumps.amounts[index]
    return Jumps(times, log_factors, amounts)
