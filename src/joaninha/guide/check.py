"""One of the guide's levels as it applies to a field, and today's count held against it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from joaninha.biology.protocol import GuideLevel
from joaninha.biology.values import text
from joaninha.core.messages import Message
from joaninha.core.results import Floats
from joaninha.data.scouting_kinds import DAMAGE, KINDS, SeriesKind
from joaninha.guide.dated_level import DatedLevel
from joaninha.guide.field import ScoutedField, ScoutedSeries
from joaninha.guide.reading import GuideReading

# A trap's level is for a week's catch, so a longer catch is scaled down to this many days.
TRAP_DAYS = 7.0
# The catches of a trap that is read every day are added up over this many days.
_LEAST_TRAP_DAYS = 3.0
# A count is too old to act on after this share of the scouting interval.
_FRESH_SHARE_OF_INTERVAL = 0.5
# Stands in place of a citation for a level that the user set.
OWN_LEVEL = "user"


@dataclass(frozen=True, eq=False)
class LevelCheck:
    """A level, and the series of a field whose sum is held against it.

    Attributes:
        rule: The guide's entry that holds today, or else the one nearest in time.
        parts: The series that are summed. Empty if the field was not scouted in that way.
        unit: The unit of the sum and of the level.
        size: The m² of one `unit`; 1 in a greenhouse, and 100 for a share in per cent.
        threshold: The level on each day, in `unit`.
        own: Whether the user's `threshold` argument replaced the guide's level.
    """

    field: ScoutedField
    rule: GuideLevel
    parts: tuple[ScoutedSeries, ...]
    unit: str | None
    size: float
    threshold: DatedLevel
    own: bool = False

    @property
    def kinds(self) -> tuple[SeriesKind, ...]:
        return tuple(one.kind for one in self.parts) or self.rule.series

    @property
    def is_scouted(self) -> bool:
        return bool(self.parts)

    @property
    def is_damage(self) -> bool:
        """Whether it measures what was eaten, which stays so after the pest has gone."""
        return all(kind in DAMAGE for kind in self.kinds)

    @property
    def is_of_main(self) -> bool:
        return set(self.kinds) == {one.kind for one in self.field.main}

    @property
    def mixes_sizes(self) -> bool:
        """Whether a level for one size is held against a count of all sizes."""
        counted, meant = (self.field.protocol.way(one[0]) for one in (self.kinds, self.rule.series))
        is_for_one_size = self.kinds == ("insects",) and len(self.rule.series) == 1
        return bool(is_for_one_size and counted and meant and counted.stages != meant.stages)

    @property
    def title(self) -> Message:
        return self.field.main[0].way.title if self.mixes_sizes else self.rule.title

    @cached_property
    def recorded(self) -> Floats:
        """The sum at each visit, in `unit`. NaN where none of its parts was counted."""
        if not self.parts:
            return np.full(len(self.field.counts.days), np.nan)
        values = np.array([one.values / one.size * self.size for one in self.parts])
        return np.where(np.isnan(values).all(axis=0), np.nan, np.nansum(values, axis=0))

    @cached_property
    def compared(self) -> Floats:
        """What is held against the level at each visit. Only a trap's differs from `recorded`."""
        if not self._is_trap:
            return self.recorded
        exposure, days = self.field.exposure(self.parts[0]), self.field.counts.days
        # A catch given per night is the mean of the nights since the visit before.
        nights = np.where(exposure == 1, np.diff(days, prepend=days[0] - TRAP_DAYS), exposure)
        catch = self.recorded * (np.minimum(nights, TRAP_DAYS) / exposure)
        is_recent = (days[:, None] >= days) & (days[:, None] - days < _LEAST_TRAP_DAYS)
        return np.asarray(catch + (is_recent @ np.nan_to_num(catch) - np.nan_to_num(catch)))

    @property
    def latest(self) -> float | None:
        """The count to act on today, or None if there is no fresh count."""
        visit = self._visit_to_act_on
        return None if visit is None else float(self.compared[visit])

    def level(self, day: float) -> float:
        """The level in force on that day, or else the one nearest in time."""
        return self.threshold.periods[self.threshold.nearest(day)].level

    def holds(self, day: float) -> bool:
        return bool(np.isfinite(self.threshold.on(day)))

    def is_reached_by(self, value: Floats | float, day: float) -> Floats:
        return reaches(value, float(self.threshold.on(day)), self.rule.role)

    def reading(self, estimate: float = math.nan) -> GuideReading:
        """Today's count beside its level. With no fresh count, the `estimate` stands in."""
        visit, today, level = self._visit_to_act_on, self.field.today, self.rule.level
        value = estimate if visit is None else float(self.compared[visit])
        protocol, is_own = self.field.protocol, self.own or level.source == OWN_LEVEL
        citation = protocol.sources.get(level.source, level.source) or protocol.name
        return GuideReading(
            what=self.title,
            level=float(f"{self.level(today):.10g}"),
            unit=self.unit,
            value=value,
            reached=bool(self.is_reached_by(value, today)),
            recorded=None if visit is None else float(self.recorded[visit]),
            in_force=self.holds(today),
            source=None if is_own else text(citation),
            note=text(level.note) if level.note and not is_own else None,
            agents=self.rule.agents,
        )

    @property
    def _is_trap(self) -> bool:
        return self.is_scouted and KINDS[self.parts[0].kind].measure == "catch"

    @cached_property
    def _visit_to_act_on(self) -> int | None:
        """The last visit with a fresh count; for a trap, the one with the greatest fresh catch."""
        field = self.field
        oldest = field.today - field.protocol.scouting_days * _FRESH_SHARE_OF_INTERVAL
        fresh = np.flatnonzero((field.counts.days >= oldest) & np.isfinite(self.compared))
        if not len(fresh):
            return None
        return int(fresh[self.compared[fresh].argmax() if self._is_trap else -1])


def reaches(value: Floats | float, level: float, role: str) -> Floats:
    """A count reaches a level by equalling it. A limit, or a level of 0, must be exceeded."""
    # The tolerance keeps the rounding in a change of unit from deciding.
    if role == "limit" or not level:
        return np.asarray(value > level * (1 + 1e-9))
    return np.asarray(value >= level * (1 - 1e-9))
