"""A field's entries, cut into seasons, and each season as the counts that `advise` takes."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from sqlite3 import Connection
from typing import Any

import numpy as np

from joaninha.data.counts import FieldCounts
from joaninha.data.events import Event
from joaninha.data.records import Records
from joaninha.data.scouting_kinds import INDIRECT_SIGNS, KINDS, SeriesKind, kinds_measuring
from joaninha.data.series import Sample, Series
from joaninha.notebook.crop_systems import system_named
from joaninha.notebook.entries import Entry, entries_of
from joaninha.notebook.fields import SEASON_GAP_DAYS, StoredField, sowing_dates
from joaninha.notebook.records import Count, Treatment, Visit

# The kinds that add up to the `pest` of the models that know no life stage.
ON_THE_CROP = kinds_measuring("summary", "individuals")


@dataclass(frozen=True)
class FieldSeason:
    system: str
    sown: datetime.date | None
    entries: tuple[Entry, ...]

    @property
    def pest(self) -> str:
        return system_named(self.system).pest.name

    @property
    def first(self) -> datetime.date:
        return self.entries[0].content.date

    @property
    def last(self) -> datetime.date:
        return self.entries[-1].content.date

    def visits(self, *, strip: bool = False) -> list[Visit]:
        contents = (entry.content for entry in self.entries)
        return [one for one in contents if isinstance(one, Visit) and one.strip == strip]

    def treatments(self, *, strip: bool = False) -> list[Treatment]:
        contents = (entry.content for entry in self.entries)
        return [one for one in contents if isinstance(one, Treatment) and (one.strip or not strip)]

    def counts(self, name: str, *, strip: bool = False) -> FieldCounts | None:
        """The field's own counts, or its untreated strip's. None if there was no visit."""
        visits, treatments = self.visits(strip=strip), self.treatments(strip=strip)
        counts = field_counts(name, self.pest, visits, treatments)
        return counts and replace(counts, sown=self.sown)


def seasons_of(
    connection: Connection, field: StoredField
) -> tuple[FieldSeason | None, list[FieldSeason]]:
    """The present season, if anything was entered in it, and the earlier ones, latest first."""
    entries, sowings = entries_of(connection, field), sowing_dates(connection, field)
    seasons = [
        season
        for system in dict.fromkeys(entry.system for entry in entries)
        for season in _cut([one for one in entries if one.system == system], sowings)
    ]
    seasons.sort(key=lambda season: season.last, reverse=True)
    present = next((one for one in seasons if one.system == field.settings.system), None)
    if present and field.settings.sown and present.first < field.settings.sown:
        present = None
    return present, [one for one in seasons if one is not present]


def _cut(entries: Sequence[Entry], sowings: Sequence[datetime.date]) -> list[FieldSeason]:
    runs: list[tuple[datetime.date | None, list[Entry]]] = []
    before = None
    for entry in entries:
        date = entry.content.date
        sown = max((one for one in sowings if one <= date), default=None)
        if before is None or (sown and sown > before):
            runs.append((sown, []))
        elif (date - before).days > SEASON_GAP_DAYS:
            # Nobody changed the sowing date, which is still the last crop's.
            runs.append((None, []))
        runs[-1][1].append(entry)
        before = date
    return [FieldSeason(run[0].system, sown, tuple(run)) for sown, run in runs]


def field_counts(
    name: str, pest: str, visits: Sequence[Visit], treatments: Iterable[Treatment] = ()
) -> FieldCounts | None:
    """Visits of one day, as when two scouts share a field, are pooled."""
    if not visits:
        return None
    dates = sorted({visit.date for visit in visits})
    by_date = [[visit for visit in visits if visit.date == date] for date in dates]
    found = [[count for visit in day for count in visit.counts] for day in by_date]
    measures = dict.fromkeys((count.kind, count.unit) for day in reversed(found) for count in day)
    series = [
        _series(
            pest,
            kind,
            unit,
            [[c for c in day if (c.kind, c.unit) == (kind, unit)] for day in found],
        )
        for kind, unit in measures
    ]
    stages = [next((one.stage for one in reversed(day) if one.stage), "") for day in by_date]
    return FieldCounts(
        name,
        np.array([(date - dates[0]).days for date in dates], float),
        (*_summary(pest, by_date, series), *(one for one in series if one.kind != "pest")),
        tuple(_event(one, dates[0]) for one in treatments),
        dates[0],
        crop_stages=tuple(stages) if any(stages) else (),
    )


def _series(pest: str, kind: SeriesKind, unit: Any, by_day: Sequence[Sequence[Count]]) -> Series:
    counts = [count for day in by_day for count in day]
    raw = not KINDS[kind].by_eye and all(
        count.points and all(found.is_integer() for found in count.points) for count in counts
    )
    samples = tuple(
        tuple(Sample(int(found), size) for count in day for found, size in count.samples)
        for day in by_day
    )
    exposure = [next((count.days for count in day if count.days), np.nan) for day in by_day]
    records = Records(
        pest,
        kind,
        unit,
        np.repeat(np.arange(len(by_day)), [len(day) for day in by_day]),
        np.array([sum(count.points) if count.points else count.value for count in counts]),
        np.array([count.effort or np.nan for count in counts]),
    )
    return replace(
        records.pooled(len(by_day)),
        name=kind,
        samples=samples if raw else None,
        exposure=np.array(exposure) if any(count.days for count in counts) else None,
    )


def _summed(day: Sequence[Count], unit: str | None) -> list[Count]:
    """One visit's life stages added up: point by point, if they were counted at the same points."""
    parts = [one for one in day if one.unit == unit and one.kind in ON_THE_CROP]
    parts = [one for one in parts if one.kind in ("pest", "insects")][:1] or parts
    if not parts:
        return []
    update: dict[str, Any] = {"points": [], "sizes": [], "mean": sum(one.value for one in parts)}
    if points := added_points(parts):
        update = {"points": points}
    return [parts[0].model_copy(update=update)]


def added_points(parts: Sequence[Count]) -> list[float]:
    """Their sum at each point; empty unless all were counted at the same points."""
    if len({tuple(size for _, size in one.samples) for one in parts}) != 1:
        return []
    return [sum(found) for found in zip(*(one.points for one in parts), strict=True)]


def _summary(
    pest: str, by_date: Sequence[Sequence[Visit]], series: Sequence[Series]
) -> list[Series]:
    """The `pest` series: the individuals on the crop, or else an indirect sign of the pest."""
    if unit_source := next((one for one in series if one.kind in ON_THE_CROP), None):
        unit = unit_source.unit
        sums = [[c for visit in day for c in _summed(visit.counts, unit)] for day in by_date]
        return [_series(pest, "pest", unit, sums)]
    others = [one for kind in INDIRECT_SIGNS for one in series if one.kind == kind]
    return [replace(one, name="pest", kind="pest") for one in others[:1]]


def _event(one: Treatment, day_zero: datetime.date) -> Event:
    day = float((one.date - day_zero).days)
    return Event(day, one.kind, one.amount, one.pest_kill, one.enemy_kill, one.agent, one.per_ha)
