"""An action threshold that may change with the date."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from joaninha.core.messages import Message
from joaninha.core.results import Floats

# The unit of a level that is a share.
PERCENT = "percent"


class Period(NamedTuple):
    """`level` holds from day `start` until just before `end`."""

    start: float
    end: float
    level: float


@dataclass(frozen=True)
class DatedThreshold:
    """Outside its periods no count passes it."""

    periods: tuple[Period, ...]

    @classmethod
    def constant(cls, level: float) -> Self:
        return cls((Period(-math.inf, math.inf, level),))

    def on(self, days: ArrayLike) -> Floats:
        when = np.asarray(days, dtype=float)
        levels = np.full(when.shape, math.inf)
        for start, end, level in reversed(self.periods):
            levels[(start <= when) & (when < end)] = level
        return levels

    def nearest(self, day: float) -> int:
        """The place of the period that holds on `day`, or else of the one nearest to it."""
        gaps = [(max(start - day, day - end, 0), day >= end) for start, end, _ in self.periods]
        return gaps.index(min(gaps))

    def next_lower(self, day: float, until: float) -> tuple[float, float] | None:
        """The first later day on which a lower level starts, or any after none, with that level."""
        now = float(self.on(day))
        lower = [
            (start, level)
            for start, _, level in self.periods
            if day < start <= until and level < now
        ]
        return min(lower, default=None)

    def times(self, factor: float) -> Self:
        return type(self)(tuple(one._replace(level=one.level * factor) for one in self.periods))


@dataclass(frozen=True)
class Reading:
    """Today's `value` of `what`, beside its `level`, both in `unit`.

    The value is the scout's, unless it is `estimated`. A level that does not hold at the crop's
    stage is not `in_force`. `source` is None for the user's own, and `agents` are the guide's
    answer. `lower` is the day on which a lower level starts, with that level.
    """

    what: Message
    level: float
    unit: str | None
    value: float
    reached: bool
    estimated: bool = False
    in_force: bool = True
    source: Message | None = None
    note: Message | None = None
    agents: tuple[str, ...] = ()
    lower: tuple[float, float] | None = None
