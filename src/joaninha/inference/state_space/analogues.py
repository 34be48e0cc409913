"""What the pest did in past fields at the same point of the season.

The method of analogues: Lorenz (1969), "Atmospheric predictability as revealed by naturally
occurring analogues". A past field counts for more, the more its course has resembled this one's.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts
from joaninha.inference.state_space.course import Course

# Seasons are lined up by the date, by the sheets' own day numbers, or by their first counts.
Clock: TypeAlias = Literal["date", "day", "age"]

_YEAR = 365.25
# In days, at a pace of 1: how long a resemblance is remembered, how long a release is felt, how
# far a past field's counts are stretched back, and how soon a field nears the others' level.
_MEMORY, RELEASE_FELT, _STRETCH, _NEARING = 45.0, 28.0, 2.0, 4.0
# A difference in level counts for this share of one in growth, when fields are compared.
_LEVEL_SHARE = 0.3
# No field is drawn towards another's level by more than this logarithm.
_GREATEST_PULL = 3.0
# Past fields say little of one whose logarithm lies this far from the nearest of theirs.
_FAR = 2.2
# The models' own forecast counts as this many past fields.
_MODELS_WORTH = 0.75


class AnalogueForecast(NamedTuple):
    """Of log(count + offset): if the field grows as the others did, and if it nears their level.

    `support`, from 0 to 1, is how far the past fields can speak for that time.
    """

    growing_alike: Floats
    growth_spread: Floats
    levelling: Floats
    level_spread: Floats
    support: Floats


@dataclass(frozen=True, eq=False)
class Analogues:
    courses: Sequence[Course]
    clock: Clock
    offset: float
    pace: float

    def forecast(
        self, own: Course, origins: NDArray[np.intp], days: Floats, modelled: Floats | None = None
    ) -> AnalogueForecast:
        """For each of `days`, from the visit of `own` that `origins` indexes.

        Where a past field's counts end or an event cuts in, its path goes on as the models say:
        `modelled` is their forecast for `days` from one origin, by default that of the next count.
        """
        start, levels = own.days[origins], own.levels(self.offset)
        shifts = [self.shift(own, other) for other in self.courses]
        released = own.was_released(start, RELEASE_FELT / self.pace)
        beside = np.empty((len(shifts), len(own.days)))
        ends, reached, usable = np.empty((3, len(shifts), len(days)))
        for row, (other, shift) in enumerate(zip(self.courses, shifts, strict=True)):
            theirs, at = other.levels(self.offset), own.days + shift
            beside[row] = np.interp(at, other.days, theirs, right=np.nan)
            beside[row, ~self.is_begun(other, at)] = np.nan
            last = other.undisturbed_until(start + shift) - shift
            alike = other.was_released(start + shift, RELEASE_FELT / self.pace) == released
            usable[row] = alike & (last > start) & self.is_begun(other, start + shift)
            ends[row] = np.clip(last, start, days)
            reached[row] = np.interp(ends[row] + shift, other.days, theirs)
        ahead = np.maximum(days - start, 1e-9)
        covered = np.where(ends < days, (ends - start) / ahead, 1.0)
        if modelled is None:
            rest = (1 - covered) * (
                own.foretold_levels(self.offset)[0][origins + 1] - levels[origins]
            )
        else:
            rest = modelled - np.interp(ends, days, modelled)
        weights = usable * self._resemblance(own.days, levels - beside)[:, origins]
        weights /= weights.sum(axis=0) + 1e-300
        apart = np.nan_to_num(beside[:, origins] - levels[origins])
        grown = reached + rest - apart
        pull = np.clip(apart, -_GREATEST_PULL, _GREATEST_PULL)
        levelled = grown - pull * np.expm1(-ahead * self.pace / _NEARING)
        fields = weights.sum(axis=0) / (np.square(weights).sum(axis=0) + 1e-300)
        nearest = np.where(usable, np.abs(apart), np.inf).min(axis=0)
        support = fields / (fields + _MODELS_WORTH) * np.sqrt((weights * covered).sum(axis=0))
        return AnalogueForecast(
            *_moments(grown, weights),
            *_moments(levelled, weights),
            support / (1 + (nearest / _FAR) ** 6),
        )

    def shift(self, own: Course, other: Course) -> float:
        """What to add to a day of `own` for the same point of the season in `other`."""
        if self.clock == "age":
            return float(other.days[0] - own.days[0])
        return _calendar_shift(own.day_zero, own.days[-1], other)

    def is_begun(self, other: Course, days: Floats) -> NDArray[np.bool_]:
        """Whether its first count is early enough to speak for each of its `days`."""
        return np.asarray(days >= other.days[0] - _STRETCH / self.pace)

    def _resemblance(self, days: Floats, differences: Floats) -> Floats:
        """The weight of each past field (rows) after each visit, from that visit and earlier."""
        steps = np.diff(differences, axis=1, prepend=differences[:, :1])
        costs = np.log1p(np.square(steps) + _LEVEL_SHARE * np.square(differences))
        known = np.isfinite(costs)
        usual = np.where(known, costs, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
        totals = np.where(known, costs, usual)
        for visit, kept in enumerate(np.exp(-np.diff(days) * self.pace / _MEMORY), start=1):
            totals[:, visit] += kept * totals[:, visit - 1]
        return np.asarray(np.exp(totals.min(axis=0) - totals))


def calendar_of(courses: Sequence[Course]) -> Clock:
    """The clock by which these fields are side by side in time."""
    dated = {course.day_zero is not None for course in courses}
    return "age" if len(dated) != 1 else "date" if dated.pop() else "day"


def shared_clocks(courses: Sequence[Course], counts: FieldCounts) -> tuple[Clock, ...]:
    """The ways to line these seasons up with a field, the one to prefer first."""
    calendar = calendar_of(courses)
    if calendar != ("day" if counts.day_zero is None else "date"):
        return ("age",)
    day_zero = counts.day_zero.toordinal() if counts.day_zero else None
    for other in courses:
        first, last = counts.days[[0, -1]] + _calendar_shift(day_zero, counts.days[-1], other)
        if first < other.days[-1] and last >= other.days[0] - _STRETCH:
            return (calendar, "age")
    return ("age",)


def _calendar_shift(day_zero: int | None, today: float, other: Course) -> float:
    """Dates are moved by whole years, to the nearest that `other` has."""
    if day_zero is None or other.day_zero is None:
        return 0.0
    shift, middle = day_zero - other.day_zero, (other.days[0] + other.days[-1]) / 2
    return float(shift + _YEAR * round((middle - today - shift) / _YEAR))


def _moments(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    mean = (weights * values).sum(axis=0)
    return mean, np.sqrt((weights * np.square(values - mean)).sum(axis=0))
