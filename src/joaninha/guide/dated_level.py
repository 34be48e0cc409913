"""A level that changes with the crop's age, placed on a field's calendar."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from joaninha.core.results import Floats


class Period(NamedTuple):
    """`level` holds from day `start` until just before `end`."""

    start: float
    end: float
    level: float


@dataclass(frozen=True)
class DatedLevel:
    """Where periods overlap, the first one holds."""

    periods: tuple[Period, ...]

    @classmethod
    def constant(cls, level: float, start: float = -math.inf) -> Self:
        return cls((Period(start, math.inf, level),))

    def on(self, days: ArrayLike) -> Floats:
        """The level on each day. Outside all periods it is infinite, so no count reaches it."""
        when = np.asarray(days, dtype=float)
        levels = np.full(when.shape, math.inf)
        for start, end, level in reversed(self.periods):
            levels[(start <= when) & (when < end)] = level
        return levels

    def nearest(self, day: float) -> int:
        """The index of the period that holds on `day`, or else of the period nearest to it."""
        gaps = [(max(start - day, day - end, 0), day >= end) for start, end, _ in self.periods]
        return gaps.index(min(gaps))

    def next_lower(self, day: float, until: float) -> tuple[float, float] | None:
        """The first day after `day` on which a lower level comes into force, with that level."""
        now = float(self.on(day))
        lower = [
            (start, level)
            for start, _, level in self.periods
            if day < start <= until and level < now
        ]
        return min(lower, default=None)

    def times(self, factor: float) -> Self:
        return type(self)(tuple(one._replace(level=one.level * factor) for one in self.periods))
