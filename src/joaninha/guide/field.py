"""A field's records, each matched to a way of scouting and given its unit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from joaninha.biology.naming import relative_named
from joaninha.biology.protocol import Relative, Scouting, ScoutingProtocol
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice
from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts
from joaninha.data.practice import Practice
from joaninha.data.scouting_kinds import INDIRECT_SIGNS, INDIVIDUALS, SHARES, SeriesKind
from joaninha.data.series import Series
from joaninha.data.units import missing_measure, per_unit

# A trap with a single reading is assumed to have been out for a week.
_USUAL_EXPOSURE_DAYS = 7.0
# A longer gap between readings is taken for a break in the trapping.
_LONGEST_EXPOSURE_DAYS = 21.0


@dataclass(frozen=True, eq=False)
class ScoutedSeries:
    """A series that the protocol can use. `size` is the m² of one sample; 1 in a greenhouse."""

    way: Scouting
    series: Series
    unit: str | None
    size: float

    @property
    def kind(self) -> SeriesKind:
        return self.way.kind

    @property
    def values(self) -> Floats:
        return self.series.values


@dataclass(frozen=True, eq=False)
class ScoutedField:
    """All that the guide knows about a field.

    Attributes:
        practice: The user's measures, with the crop's usual ones for those that are missing.
        sown: The day number of the sowing, if it is known.
        notices: What was assumed or left out in matching the records.
    """

    protocol: ScoutingProtocol
    counts: FieldCounts
    practice: Practice
    scouted: tuple[ScoutedSeries, ...]
    sown: float | None
    notices: tuple[Notice, ...]

    @property
    def today(self) -> float:
        """The day of the last visit."""
        return float(self.counts.days[-1])

    @cached_property
    def relative(self) -> Relative | None:
        """The related species that was counted in place of the protocol's own pest, if any."""
        return relative_named(self.protocol.relatives, (one.series.pest for one in self.main))

    @property
    def main(self) -> tuple[ScoutedSeries, ...]:
        """The series whose sum is "the pest" in forecasts and charts."""
        counted = [one for one in self.scouted if one.kind in INDIVIDUALS]
        counted = [one for one in counted if one.kind == "insects"] or counted
        signs = [one for kind in INDIRECT_SIGNS if (one := self.find(kind))]
        return tuple(counted or signs[:1])

    @property
    def main_way(self) -> Scouting:
        """The way of scouting whose label names the sum of `main`."""
        return (self.protocol.way("insects") if len(self.main) > 1 else None) or self.main[0].way

    @property
    def main_scale(self) -> float:
        """100 if the main series is a share that the sheet wrote in per cent, and otherwise 1."""
        main, written = self.main[0], self.counts.pest
        if main.kind not in SHARES:
            return 1.0
        as_share = main.values.any() and np.allclose(written, main.values, equal_nan=True)
        return 1.0 if as_share else 100.0

    @property
    def main_counts(self) -> Floats:
        """The sum of `main` at each visit, as the sheet wrote it. NaN where a part is missing."""
        return np.asarray(np.sum([one.values for one in self.main], axis=0) * self.main_scale)

    def find(self, kind: SeriesKind) -> ScoutedSeries | None:
        return next((one for one in self.scouted if one.kind == kind), None)

    def size_of(self, unit: str | None, rows: int = 1) -> float:
        """The m² of one sample; 1 in a greenhouse, where counts are not converted."""
        size = self.protocol.habitat.sample_size(unit, self.practice, rows)
        if size is None:
            raise JoaninhaError(
                "The counts are {per}, and {system} is reckoned by area. Give {missing}.",
                per=per_unit(unit),
                system=self.protocol.name,
                missing=missing_measure(unit),
            )
        return size

    def exposure(self, trap: ScoutedSeries) -> Floats:
        """The days behind each catch: as the sheet says, or else since the trap was last read."""
        days, is_read = self.counts.days, np.isfinite(trap.values)
        gaps = np.diff(days[is_read])
        usual = float(np.median(gaps)) if len(gaps) else _USUAL_EXPOSURE_DAYS
        exposure = np.full(len(days), usual)
        exposure[is_read] = np.append(usual, gaps)[: is_read.sum()]
        if trap.series.exposure is not None:
            exposure = np.where(trap.series.exposure > 0, trap.series.exposure, exposure)
        return np.asarray(np.clip(exposure, 1.0, _LONGEST_EXPOSURE_DAYS))

    def age(self, *, by_stage: bool) -> float | None:
        """The crop's age today, in days after sowing.

        It comes from the last noted stage or from the sowing date. `by_stage` says which of the two
        is preferred where both are known.
        """
        crop, stages = self.protocol.crop, self.counts.crop_stages
        noted = [
            age + self.today - day
            for day, stage in zip(self.counts.days, stages, strict=False)
            if stage and (age := crop.day_of(stage)) is not None
        ]
        by_date = None if self.sown is None else self.today - self.sown
        return float(noted[-1]) if noted and (by_stage or by_date is None) else by_date
