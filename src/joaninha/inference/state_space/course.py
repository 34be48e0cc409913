"""A field's counts of the pest through a season, with what the models had foretold of each."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts
from joaninha.inference.state_space.prequential import Prequential

FEWEST_CHANGES = 3
# A deviation taken from a few visits is itself in doubt.
_BASELINE_WIDENING = 1.2
# Recent growth fades over this many of the usual gaps between visits.
_GAPS_OF_GROWTH = 3.0


class Release(NamedTuple):
    """`amount` is in the unit of the counts, and None where it was not recorded."""

    day: float
    amount: float | None


@dataclass(frozen=True, eq=False)
class Course:
    """Only the visits on which the pest was counted.

    `foretold` and `spread` are the mean and deviation that the models gave each count's logarithm
    beforehand. `kills` are the days of sprays and cuts. `day_zero` is the ordinal of day 0's date.
    """

    days: Floats
    pest: Floats
    foretold: Floats
    spread: Floats
    resolution: float
    releases: tuple[Release, ...] = ()
    kills: tuple[float, ...] = ()
    day_zero: int | None = None

    @classmethod
    def of(cls, counts: FieldCounts, record: Prequential, resolution: float) -> Self:
        counted = np.isfinite(counts.pest)
        events = sorted(counts.events, key=lambda event: event.day)
        return cls(
            counts.days[counted],
            counts.pest[counted],
            np.nan_to_num(record.means[counted]),
            np.sqrt(np.nan_to_num(record.variances[counted], nan=1.0)),
            resolution,
            tuple(
                Release(float(one.day), None if one.amount is None else float(one.amount))
                for one in events
                if one.kind == "release"
            ),
            tuple(float(one.day) for one in events if one.kind != "release"),
            counts.day_zero.toordinal() if counts.day_zero else None,
        )

    @cached_property
    def event_days(self) -> Floats:
        return np.sort([*self.kills, *(release.day for release in self.releases)])

    def levels(self, offset: float) -> Floats:
        return np.asarray(np.log(self.pest + offset))

    def foretold_levels(self, offset: float) -> tuple[Floats, Floats]:
        """Centre and deviation of log(count + offset), with the error of counting whole insects."""
        low, centre, high = (
            np.logaddexp(self.foretold + side * self.spread, np.log(offset)) for side in (-1, 0, 1)
        )
        counting = self.resolution * np.exp(self.foretold - 2 * centre)
        return centre, np.sqrt(np.square(high - low) / 4 + counting)

    def baselines(
        self, offset: float, origins: NDArray[np.intp], days: Floats
    ) -> tuple[Floats, Floats]:
        """Centres and deviations of "as at the last count", "back to usual" and "going on so".

        Each of `days` is forecast from the visit that `origins` indexes. The deviations come from
        the errors at the other visits, and are NaN where those are too few.
        """
        levels, gaps = self.levels(offset), np.diff(self.days)
        spared = np.diff(np.searchsorted(self.kills, self.days)) == 0
        if spared.sum() < FEWEST_CHANGES:
            return np.zeros((3, len(days))), np.full((3, len(days)), np.nan)
        usual, gap = np.cumsum(levels) / np.arange(1, len(levels) + 1), np.median(gaps)
        # Recent growth, in which each interval counts for half as much as the next.
        risen, elapsed = (
            np.convolve(part * spared, 0.5 ** np.arange(12))[: len(gaps)]
            for part in (np.diff(levels), gaps)
        )
        slopes = np.append(0.0, risen / np.maximum(elapsed, 1e-9))

        def forecasts(start: NDArray[np.intp], ahead: Floats) -> tuple[Floats, Floats]:
            """Centres, and variances up to a factor."""
            last, kept = levels[start], np.exp(-ahead / gap)
            returning = usual[start] + kept * (last - usual[start])
            lasting = _GAPS_OF_GROWTH * gap
            going_on = last - slopes[start] * lasting * np.expm1(-ahead / lasting)
            variances = [ahead, 1 - kept**2, ahead * (1 + ahead / gap)]
            return np.array([last, returning, going_on]), np.array(variances)

        centres, variances = forecasts(np.arange(len(gaps)), gaps)
        # A rival is judged where it could speak. A count just knocked down will not stay, a field
        # that is sprayed or cut has no usual count, and "going on so" needs an earlier change.
        able = np.ones((3, len(levels)), dtype=bool)
        able[0, 1:] = spared
        able[1] = not self.kills
        able[2] = np.append(0.0, elapsed) > 0
        judged = able & np.append(spared, False)
        errors = judged * np.pad(np.square(levels[1:] - centres) / variances, ((0, 0), (0, 1)))
        others = np.maximum(errors.sum(axis=1)[:, None] - errors[:, origins], 0)
        number = np.maximum(judged.sum(axis=1)[:, None] - judged[:, origins], 1)
        factors = np.where(able[:, origins], others / number, np.nan)
        centres, variances = forecasts(origins, days - self.days[origins])
        return centres, _BASELINE_WIDENING * np.sqrt(factors * variances)

    def undisturbed_until(self, days: Floats) -> Floats:
        """The last count before the first event on or after each of `days`."""
        events = np.append(self.event_days, np.inf)
        following = events[np.searchsorted(events, days)]
        return self.days[np.maximum(np.searchsorted(self.days, following, "right") - 1, 0)]

    def was_released(self, days: Floats, within: float) -> NDArray[np.bool_]:
        """Whether there was a release in the `within` days before each of `days`."""
        released = [release.day for release in self.releases]
        return np.asarray(
            np.searchsorted(released, days) > np.searchsorted(released, days - within)
        )
