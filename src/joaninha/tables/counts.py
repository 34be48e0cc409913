"""Scouting counts as the rest of the product sees them."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from joaninha.messages import Message, Notice
from joaninha.results import Floats, Result
from joaninha.tables.cells import Skipped
from joaninha.tables.times import DAYS_IN
from joaninha.tables.units import CountUnit


class Sample(NamedTuple):
    """Insects counted in `effort` sampling units (cloths, sweeps, plants)."""

    insects: int
    effort: float


@dataclass(frozen=True)
class FieldEvent:
    """Something done to a field. On the day of a visit it follows the count.

    `amount` is the enemies released, in the unit of the counts. Kills are shares between 0 and 1.
    `None` means that the size was not recorded, and the fit estimates it.
    """

    day: float
    kind: Literal["release", "spray", "cut"]
    amount: float | None = None
    pest_kill: float | None = None
    enemy_kill: float | None = None


@dataclass(frozen=True, eq=False)
class FieldCounts:
    """One field's visits in order of time: means per sampling unit, NaN where not counted.

    The samples, one tuple a visit, are kept only where the sheet gives raw whole counts with
    their effort or as repeated samples. `day_zero` is the date of day 0, where dates were given.
    `days` are always days; `time_unit` tells what the sheet was kept in.
    """

    field: str
    days: Floats
    pest: Floats
    enemy: Floats
    pest_samples: tuple[tuple[Sample, ...], ...] | None = None
    enemy_samples: tuple[tuple[Sample, ...], ...] | None = None
    events: tuple[FieldEvent, ...] = ()
    day_zero: date | None = None
    time_unit: str = "days"

    @property
    def days_per_time_unit(self) -> float:
        """A rate per day, times this, is the rate per week or year of the sheet."""
        return DAYS_IN[self.time_unit]

    @property
    def has_enemy_counts(self) -> bool:
        return bool(np.isfinite(self.enemy).any())

    def date_of(self, day: float) -> date | None:
        return None if self.day_zero is None else self.day_zero + timedelta(days=float(day))

    def first_visits(self, number: int) -> "FieldCounts":
        """The field as it was known at its `number`th visit, that day's events included."""
        return replace(
            self,
            days=self.days[:number],
            pest=self.pest[:number],
            enemy=self.enemy[:number],
            pest_samples=self.pest_samples and self.pest_samples[:number],
            enemy_samples=self.enemy_samples and self.enemy_samples[:number],
            events=tuple(event for event in self.events if event.day <= self.days[number - 1]),
        )


class UnreadField(NamedTuple):
    """A field that was left out for a slip in its own rows, or else for having no counts."""

    field: str
    problem: Message
    has_slip: bool = True


@dataclass(frozen=True)
class Columns:
    """The names that the sheet offers, and those chosen. Each can be given back as an option."""

    found: tuple[str, ...] = ()
    time: tuple[str, ...] = ()
    pest: tuple[str, ...] = ()
    enemy: tuple[str, ...] = ()
    field: tuple[str, ...] = ()
    effort: tuple[str, ...] = ()
    events: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Counts(Result):
    """The fields of one sheet, and how the sheet was understood.

    `summary` says that in one line. The units are those that the headers gave, if any.
    `sheet` is the one that was read, of a workbook's `sheets`.
    """

    view: ClassVar[str] = "counts"

    fields: tuple[FieldCounts, ...]
    source: str = ""
    summary: Message | None = None
    pest_unit: CountUnit | None = None
    enemy_unit: CountUnit | None = None
    warnings: tuple[Notice, ...] = ()
    columns: Columns = Columns()
    skipped: tuple[Skipped, ...] = ()
    unread: tuple[UnreadField, ...] = ()
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
