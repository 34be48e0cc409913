"""A field's counts, set against a crop system: what each series shows, and in which unit."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from joaninha.biology.agent import Agent
from joaninha.biology.naming import agent_named, relative_named
from joaninha.biology.system import CropSystem, Relative, Scouting
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice
from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts
from joaninha.data.events import Event
from joaninha.data.practice import Practice
from joaninha.data.scouting_kinds import ENEMIES, INDIRECT_SIGNS, INDIVIDUALS, SHARES, SeriesKind
from joaninha.data.series import Series
from joaninha.data.units import M2_PER_HA, missing_measure, per_unit, samples_per_ha
from joaninha.tables.counts.units import rows_covered

_LONGEST_EXPOSURE = 21.0
_AGES_AGREE = 12


@dataclass(frozen=True, eq=False)
class Scouted:
    """A series that the system can use. One sample of its `unit` covers `size` of the model's."""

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
class SystemField:
    """`practice` has the crop's usual measures where the user gave none.

    `agent` is the one that a release or a count of enemies is of, where the sheet does not say.
    """

    system: CropSystem
    counts: FieldCounts
    practice: Practice
    scouted: tuple[Scouted, ...]
    agent: Agent | None
    sown: float | None
    notices: tuple[Notice, ...]

    @property
    def today(self) -> float:
        return float(self.counts.days[-1])

    @cached_property
    def relative(self) -> Relative | None:
        return relative_named(self.system, (one.series.name for one in self.main))

    @property
    def main(self) -> tuple[Scouted, ...]:
        """The series whose sum is "the pest" of forecasts and charts."""
        counted = [one for one in self.scouted if one.kind in INDIVIDUALS]
        counted = [one for one in counted if one.kind == "insects"] or counted
        others = [self.find(kind) for kind in INDIRECT_SIGNS]
        return tuple(counted or [one for one in others if one][:1])

    @property
    def main_way(self) -> Scouting:
        """The way of scouting that names the sum of `main`."""
        return (self.system.way("insects") if len(self.main) > 1 else None) or self.main[0].way

    def find(self, kind: SeriesKind) -> Scouted | None:
        return next((one for one in self.scouted if one.kind == kind), None)

    def size_of(self, unit: str | None) -> float:
        """The m² that a sample covers; 1 in a house, where the model is in the counts' own unit."""
        if not self.system.is_open_field or unit == "trap":
            return 1.0
        samples = samples_per_ha(unit, self.practice)
        if samples is None:
            raise JoaninhaError(
                "The counts are {per}, and {system} is reckoned by area. Give {missing}.",
                per=per_unit(unit),
                system=self.system.name,
                missing=missing_measure(unit),
            )
        return M2_PER_HA / samples

    def exposure(self, trap: Scouted) -> Floats:
        """The days behind each catch: as the sheet says, or since the trap was last read."""
        days, read = self.counts.days, np.isfinite(trap.values)
        gaps = np.diff(days[read])
        usual = float(np.median(gaps)) if len(gaps) else 7.0
        exposure = np.full(len(days), usual)
        exposure[read] = np.append(usual, gaps)[: read.sum()]
        if trap.series.exposure is not None:
            exposure = np.where(trap.series.exposure > 0, trap.series.exposure, exposure)
        return np.asarray(np.clip(exposure, 1.0, _LONGEST_EXPOSURE))

    def age(self, *, by_stage: bool) -> float | None:
        """Today's, in days after sowing, from a noted stage or the sowing date."""
        crop, stages = self.system.crop, self.counts.crop_stages
        noted = [
            age + self.today - day
            for day, stage in zip(self.counts.days, stages, strict=False)
            if stage and (age := crop.day_of(stage)) is not None
        ]
        by_date = None if self.sown is None else self.today - self.sown
        return float(noted[-1]) if noted and (by_stage or by_date is None) else by_date

    def agent_of(self, event: Event) -> Agent | None:
        """None for a chemical spray, a cut, or a product that the system does not know."""
        if event.agent:
            return agent_named(self.system, event.agent)
        return self.agent if event.kind == "release" else None

    def amount_of(self, event: Event, agent: Agent) -> float | None:
        """In the model's unit, or in applications. None where neither sheet nor label tells."""
        if agent.is_microbial:
            return 1.0
        unit = (self.find("enemy") or self.main[0]).unit
        if not self.system.is_open_field:
            samples = samples_per_ha(unit, self.practice)
            if event.amount is None:
                return event.per_ha / samples if event.per_ha and samples else None
            return float(event.amount)
        per_ha = event.per_ha
        if per_ha is None and event.amount is not None:
            per_ha = float(event.amount)
            # A bare 100000 beside counts per plant is the label's dose, which is for a hectare.
            if not (agent.dose and per_ha > agent.dose.value / 30):
                per_ha *= M2_PER_HA / self.size_of(unit)
        if per_ha is None and agent.dose:
            per_ha = agent.dose.value
        return per_ha and per_ha / M2_PER_HA


def system_field(
    system: CropSystem,
    counts: FieldCounts,
    practice: Practice,
    agent: Agent | None = None,
    sown: date | None = None,
) -> SystemField:
    usual = {
        name: value.value
        for name in ("row_spacing", "plant_density")
        if (value := getattr(system.usual, name)) and not getattr(practice, name)
    }
    notices: list[Notice] = []
    field = SystemField(
        system,
        counts,
        replace(practice, **usual),
        (),
        agent or _likeliest_agent(system, counts),
        _sowing_day(counts, sown or counts.sown),
        (),
    )
    scouted = []
    for way, series in _matched(system, counts, notices):
        unit = _unit(way, series, counts, practice, notices)
        size = field.size_of(unit) if unit else 1.0
        if unit == "cloth" and system.is_open_field and not practice.sample_area:
            size *= rows_covered(series.name)
        scouted.append(Scouted(way, series, unit, size))
    field = replace(field, scouted=tuple(scouted))
    if not field.main:
        raise JoaninhaError(
            "{system} cannot use what was counted. Add a column with one of these: {ways}.",
            system=system.name,
            ways=tuple(way.title for way in system.scouting if way.kind not in ENEMIES),
        )
    notices += _measures_assumed(field, usual)
    notices += _unknown_names(field)
    notices += _age_conflict(field)
    return replace(field, notices=tuple(dict.fromkeys(notices)))


def _matched(
    system: CropSystem, counts: FieldCounts, notices: list[Notice]
) -> list[tuple[Scouting, Series]]:
    counted = [one for one in counts.series if np.isfinite(one.values).any()]
    details = [one for one in counted if one.kind not in ("pest", "enemy")]
    whole = [replace(one, kind="insects") for one in counted if one.kind == "pest"]
    split = [one for one in details if one.kind in INDIVIDUALS and not system.way(one.kind)]
    if not [one for one in details if one.kind != "mummies"]:
        details += whole
    elif split and not system.is_open_field:
        details = [one for one in details if one.kind not in INDIVIDUALS] + whole
    matched = []
    for series in details:
        way = system.way("trap" if series.unit == "trap" else series.kind)
        if way:
            matched.append((way, series))
        elif series.kind != "mummies":
            notices.append(
                Notice(
                    "series-not-used",
                    'The column "{column}" was not used: {system} is not scouted that way.',
                    column=series.name,
                    system=system.name,
                )
            )
    enemy = next((one for one in counted if one.kind == "enemy"), None)
    if enemy and enemy.name not in [series.name for _, series in matched]:
        unit = enemy.unit or matched[0][0].unit if matched else None
        way = system.way("enemy") or Scouting(label="natural enemies", kind="enemy", unit=unit)
        matched.append((way, enemy))
    return matched


def _unit(
    way: Scouting, series: Series, counts: FieldCounts, practice: Practice, notices: list[Notice]
) -> str | None:
    if way.kind in SHARES or way.kind == "trap":
        return "trap" if way.kind == "trap" else None
    named = [one.unit for one in counts.series if one.unit and one.unit != "trap"]
    if unit := practice.unit or series.unit or next(iter(named), None):
        return unit
    if way.kind not in ENEMIES:
        notices.append(
            Notice(
                "unit-assumed",
                "The sheet names no unit, so its counts were taken to be {per}. If they are not, "
                "give {@unit}.",
                per=per_unit(way.unit),
            )
        )
    return way.unit


def _measures_assumed(field: SystemField, usual: dict[str, float]) -> list[Notice]:
    """Only where the counts must be converted to be held against the guide."""
    system, notices = field.system, []

    def by_row(unit: str | None) -> str | None:
        return "cloth" if unit == "row-metre" else unit

    units = {by_row(one.unit) for one in field.main if one.kind in INDIVIDUALS}
    own = {by_row(way.unit) for way in system.scouting if way.kind in INDIVIDUALS}
    if not units or units <= own:
        return []
    if "cloth" in units | own and "row_spacing" in usual:
        notices.append(
            Notice(
                "row-spacing-assumed",
                "To compare the counts with the guide, rows were taken to be {spacing} m apart. "
                "Give yours with {@row_spacing}.",
                spacing=usual["row_spacing"],
            )
        )
    if "plant" in units | own and "plant_density" in usual:
        notices.append(
            Notice(
                "plant-density-assumed",
                "To compare the counts with the guide, {plants} plants per hectare were assumed. "
                "Give yours with {@plant_density}.",
                plants=usual["plant_density"],
            )
        )
    return notices


def _unknown_names(field: SystemField) -> list[Notice]:
    system = field.system
    notices = [
        Notice(
            "agent-not-known",
            '"{name}" is not an agent of {system}, so its release was left out. They are: '
            "{agents}.",
            name=event.agent,
            system=system.name,
            agents=tuple(agent.name for agent in system.agents),
        )
        for event in field.counts.events
        if event.kind == "release" and event.agent and not field.agent_of(event)
    ]
    return notices + [
        Notice("crop-stage-not-known", 'The crop stage "{stage}" is not known.', stage=stage)
        for stage in field.counts.crop_stages
        if stage and system.crop.stages and system.crop.day_of(stage) is None
    ]


def _age_conflict(field: SystemField) -> list[Notice]:
    by_stage, by_date = (field.age(by_stage=choice) for choice in (True, False))
    if by_stage is None or by_date is None or abs(by_stage - by_date) <= _AGES_AGREE:
        return []
    return [
        Notice(
            "stage-against-sowing",
            "The noted stage usually comes {usual} days after sowing, and the sowing date gives "
            "{days}. The guide's level depends on it: check both.",
            usual=round(by_stage),
            days=round(by_date),
        )
    ]


def _likeliest_agent(system: CropSystem, counts: FieldCounts) -> Agent | None:
    """The one that a header or a release names, or else the first that can be released."""
    names = [one.name for one in counts.series if one.kind in ENEMIES]
    names += [event.agent for event in counts.events if event.agent]
    named = filter(None, (agent_named(system, name) for name in names))
    return next((agent for agent in (*named, *system.agents) if not agent.is_microbial), None)


def _sowing_day(counts: FieldCounts, sown: date | None) -> float | None:
    if sown is None:
        return None
    if counts.day_zero is None:
        raise JoaninhaError(
            "{@sown} needs a calendar, and the days here are numbers. Give the date of day 0 with "
            "{@start}."
        )
    day = float((sown - counts.day_zero).days)
    if day > counts.days[-1]:
        raise JoaninhaError(
            "{@sown} is {sown}, after the last visit. Check the date and its year.", sown=sown
        )
    return day
