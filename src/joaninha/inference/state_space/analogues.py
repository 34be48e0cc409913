"""What the pest did in past fields at the same point of the season.

The method of analogues: Lorenz (1969), "Atmospheric predictability as revealed by naturally
occurring analogues". A past field gets more weight the closer its counts are to this field's.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts
from joaninha.inference.state_space.course import PestSeries

# Seasons are lined up by the date, by the sheets' own day numbers, or by their first counts.
Clock: TypeAlias = Literal["date", "day", "age"]

_YEAR_DAYS = 365.25
# These durations hold at a pace of 1 (see `FieldScale`).
_SIMILARITY_MEMORY_DAYS, RELEASE_EFFECT_DAYS = 45.0, 28.0
# A past field's first count also stands for this many days before it.
_BACKFILL_DAYS = 2.0
# The time constant with which a field's level approaches that of the past fields.
_CONVERGENCE_DAYS = 4.0
# When fields are compared, a difference in level has this weight relative to one in growth.
_LEVEL_WEIGHT = 0.3
# The most that a field's log count is moved towards another field's.
_MAX_LOG_PULL = 3.0
# Past fields lose half their support if even the nearest differs by this much in log count.
_HALF_SUPPORT_LOG_DISTANCE = 2.2
# The models' own forecast counts as this many past fields.
_MODELS_WEIGHT_IN_FIELDS = 0.75


class AnalogueForecast(NamedTuple):
    """Two forecasts of log(count + offset), each with its standard deviation.

    In `growing_alike` the field grows as the past fields did. In `levelling` it also approaches
    their level. `support`, from 0 to 1, says how much evidence the past fields give for each day.
    """

    growing_alike: Floats
    growth_spread: Floats
    levelling: Floats
    level_spread: Floats
    support: Floats


@dataclass(frozen=True, eq=False)
class Analogues:
    courses: Sequence[PestSeries]
    clock: Clock
    offset: float
    pace: float

    def forecast(
        self,
        own: PestSeries,
        origins: NDArray[np.intp],
        days: Floats,
        modelled: Floats | None = None,
    ) -> AnalogueForecast:
        """Forecast each of `days` from the visit of `own` that `origins` indexes.

        After a past field's last count or next treatment, its path follows the models' forecast.
        `modelled` is that forecast for `days`, by default the one-visit-ahead predictions.
        """
        start, levels = own.days[origins], own.levels(self.offset)
        shifts = [self.shift(own, other) for other in self.courses]
        released = own.was_released(start, RELEASE_EFFECT_DAYS / self.pace)
        beside = np.empty((len(shifts), len(own.days)))
        ends, reached, usable = np.empty((3, len(shifts), len(days)))
        for row, (other, shift) in enumerate(zip(self.courses, shifts, strict=True)):
            theirs, at = other.levels(self.offset), own.days + shift
            beside[row] = np.interp(at, other.days, theirs, right=np.nan)
            beside[row, ~self.has_begun(other, at)] = np.nan
            last = other.undisturbed_until(start + shift) - shift
            alike = other.was_released(start + shift, RELEASE_EFFECT_DAYS / self.pace) == released
            usable[row] = alike & (last > start) & self.has_begun(other, start + shift)
            ends[row] = np.clip(last, start, days)
            reached[row] = np.interp(ends[row] + shift, other.days, theirs)
        ahead = np.maximum(days - start, 1e-9)
        covered = np.where(ends < days, (ends - start) / ahead, 1.0)
        if modelled is None:
            rest = (1 - covered) * (
                own.predicted_levels(self.offset)[0][origins + 1] - levels[origins]
            )
        else:
            rest = modelled - np.interp(ends, days, modelled)
        weights = usable * self._resemblance(own.days, levels - beside)[:, origins]
        weights /= weights.sum(axis=0) + 1e-300
        apart = np.nan_to_num(beside[:, origins] - levels[origins])
        grown = reached + rest - apart
        pull = np.clip(apart, -_MAX_LOG_PULL, _MAX_LOG_PULL)
        levelled = grown - pull * np.expm1(-ahead * self.pace / _CONVERGENCE_DAYS)
        fields = weights.sum(axis=0) / (np.square(weights).sum(axis=0) + 1e-300)
        nearest = np.where(usable, np.abs(apart), np.inf).min(axis=0)
        support = (
            fields / (fields + _MODELS_WEIGHT_IN_FIELDS) * np.sqrt((weights * covered).sum(axis=0))
        )
        return AnalogueForecast(
            *_moments(grown, weights),
            *_moments(levelled, weights),
            support / (1 + (nearest / _HALF_SUPPORT_LOG_DISTANCE) ** 6),
        )

    def shift(self, own: PestSeries, other: PestSeries) -> float:
        """What to add to a day of `own` for the same point of the season in `other`."""
        if self.clock == "age":
            return float(other.days[0] - own.days[0])
        return _calendar_shift(own.day_zero, own.days[-1], other)

    def has_begun(self, other: PestSeries, days: Floats) -> NDArray[np.bool_]:
        """Whether counting in `other` had begun, or was about to, on each of `days`."""
        return np.asarray(days >= other.days[0] - _BACKFILL_DAYS / self.pace)

    def _resemblance(self, days: Floats, differences: Floats) -> Floats:
        """The weight of each past field (rows) after each visit, from that visit and earlier."""
        steps = np.diff(differences, axis=1, prepend=differences[:, :1])
        costs = np.log1p(np.square(steps) + _LEVEL_WEIGHT * np.square(differences))
        known = np.isfinite(costs)
        usual = np.where(known, costs, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
        totals = np.where(known, costs, usual)
        decays = np.exp(-np.diff(days) * self.pace / _SIMILARITY_MEMORY_DAYS)
        for visit, kept in enumerate(decays, start=1):
            totals[:, visit] += kept * totals[:, visit - 1]
        return np.asarray(np.exp(totals.min(axis=0) - totals))


def calendar_of(courses: Sequence[PestSeries]) -> Clock:
    """The clock that shows which of these fields were counted at the same time."""
    dated = {course.day_zero is not None for course in courses}
    return "age" if len(dated) != 1 else "date" if dated.pop() else "day"


def shared_clocks(courses: Sequence[PestSeries], counts: FieldCounts) -> tuple[Clock, ...]:
    """The clocks that can align these past seasons with a field, the preferred clock first."""
    calendar = calendar_of(courses)
    if calendar != ("day" if counts.day_zero is None else "date"):
        return ("age",)
    day_zero = counts.day_zero.toordinal() if counts.day_zero else None
    for other in courses:
        first, last = counts.days[[0, -1]] + _calendar_shift(day_zero, counts.days[-1], other)
        if first < other.days[-1] and last >= other.days[0] - _BACKFILL_DAYS:
            return (calendar, "age")
    return ("age",)


def _calendar_shift(day_zero: int | None, today: float, other: PestSeries) -> float:
    """The shift from a field's days to those of `other`, matching dates in the nearest year."""
    if day_zero is None or other.day_zero is None:
        return 0.0
    shift, middle = day_zero - other.day_zero, (other.days[0] + other.days[-1]) / 2
    return float(shift + _YEAR_DAYS * round((middle - today - shift) / _YEAR_DAYS))


def _moments(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    mean = (weights * values).sum(axis=0)
    return mean, np.sqrt((weights * np.square(values - mean)).sum(axis=0))
