"""What the solvers are given: a compiled model, and the instants at which its states jump."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats
from joaninha.data.events import Event
from joaninha.engine.cache import load_compiled
from joaninha.engine.codegen import rates_source
from joaninha.models.model import Model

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
    """At each of `times`, which strictly increase, a state x becomes x·exp(log_factor) + amount.

    Both arrays have shape (times, states, members), or 1 for members where all share them.
    """

    times: Floats
    log_factors: Floats
    amounts: Floats

    @classmethod
    def from_events(cls, model: Model, events: Iterable[Event]) -> Self:
        """Those of a scenario, which name their states."""
        return cls.none(len(model.states)).followed_by(cls.of_each(model, list(events)))

    @classmethod
    def of_each(
        cls, model: Model, events: list[Event], pest: str | None = None, enemy: str | None = None
    ) -> Self:
        """A row an event, in their own order: fit only to be the `later` of `followed_by`."""
        variants = max((np.asarray(event.amount).size for event in events), default=1)
        log_factors = np.zeros((len(events), len(model.states), 1))
        amounts = np.zeros((len(events), len(model.states), variants))
        for index, event in enumerate(events):
            for state, kill, amount in event.changes(pest, enemy):
                row = model.states.index(state)
                log_factors[index, row] = np.log1p(-kill) if kill < 1 else -np.inf
                amounts[index, row] = amount
        return cls(np.array([event.day for event in events], dtype=float), log_factors, amounts)

    @classmethod
    def none(cls, states: int) -> Self:
        return cls(np.empty(0), np.empty((0, states, 1)), np.empty((0, states, 1)))

    def followed_by(self, later: "Jumps") -> Self:
        """Both sets as one. Where they share an instant, those of `later` come second.

        The times of `later` may repeat and be in any order.
        """
        times = np.union1d(self.times, later.times)
        arrays = (self.log_factors, self.amounts, later.log_factors, later.amounts)
        shape = (len(times), self.amounts.shape[1], max(array.shape[2] for array in arrays))
        log_factors, amounts = np.zeros(shape), np.zeros(shape)
        rows = np.searchsorted(times, self.times)
        log_factors[rows], amounts[rows] = self.log_factors, self.amounts
        for index, row in enumerate(np.searchsorted(times, later.times)):
            log_factors[row] += later.log_factors[index]
            amounts[row] = amounts[row] * np.exp(later.log_factors[index]) + later.amounts[index]
        return type(self)(times, log_factors, amounts)


def stops_between(
    model: Model, parameters: Floats, start: float, end: float, jumps: Jumps | None
) -> Jumps:
    """Every instant that a step must not cross: both ends, the switches, and the jumps."""
    switches = model.switch_times(parameters)
    switches = switches[(switches > start) & (switches < end)]
    if len(switches) > _MOST_SWITCHES:
        switches = switches[:0]
    times = np.array([start, *switches, end] if end > start else [start], dtype=float)
    nothing = np.zeros((len(times), len(model.states), 1))
    if jumps is None:
        return Jumps(times, nothing, nothing)
    if not (np.diff(jumps.times) > 0).all():
        jumps = Jumps.none(len(model.states)).followed_by(jumps)
    inside = slice(np.searchsorted(jumps.times, start), np.searchsorted(jumps.times, end, "right"))
    arrays = (jumps.times, jumps.log_factors, jumps.amounts)
    jumps = Jumps(*(np.ascontiguousarray(array[inside], dtype=float) for array in arrays))
    if set(times.tolist()) <= set(jumps.times.tolist()):
        return jumps
    return jumps.followed_by(Jumps(times, nothing, nothing))
