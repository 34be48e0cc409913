"""Finds the guide's levels that apply to a field, given its crop stage and how it was scouted."""

import math
from dataclasses import dataclass

from joaninha.biology.protocol import GuideLevel
from joaninha.core.messages import Notice
from joaninha.data.scouting_kinds import INDIVIDUALS, SHARES, SeriesKind
from joaninha.data.units import PERCENT
from joaninha.guide.cautions import cautions
from joaninha.guide.check import LevelCheck
from joaninha.guide.dated_level import DatedLevel, Period
from joaninha.guide.field import ScoutedField, ScoutedSeries, days_of_span
from joaninha.guide.own_level import with_own_threshold
from joaninha.guide.reading import GuideReading


@dataclass(frozen=True, eq=False)
class FieldGuide:
    """A field's levels, by role. A forecast is shown against the first action level."""

    actions: tuple[LevelCheck, ...]
    triggers: tuple[LevelCheck, ...]
    limits: tuple[LevelCheck, ...]
    notices: tuple[Notice, ...]

    @property
    def checks(self) -> tuple[LevelCheck, ...]:
        return (*self.actions, *self.triggers, *self.limits)

    @property
    def kinds(self) -> tuple[SeriesKind, ...]:
        return tuple(kind for check in self.checks for kind in check.kinds)

    @property
    def readings(self) -> tuple[GuideReading, ...]:
        """The guide's whole answer: a reading for each level that has a fresh count."""
        return tuple(check.reading() for check in self.checks if check.latest is not None)


def guide_for(field: ScoutedField, threshold: float | None = None) -> FieldGuide:
    """`threshold` is the user's own action level, in the unit of the field's main count."""
    # Entries that differ only in their crop stages are the periods of one level.
    groups: dict[object, list[GuideLevel]] = {}
    for rule in (*(field.relative.guide if field.relative else ()), *field.protocol.levels):
        groups.setdefault((rule.role, rule.series, rule.agents), []).append(rule)
    checks = [_check(field, rules) for rules in groups.values()]
    actions, triggers, limits = (
        [check for check in checks if check.rule.role == role and check.is_scouted]
        for role in ("action", "trigger", "limit")
    )
    # If nothing that has an action level was scouted, the first level is kept for an estimate.
    actions = actions or [check for check in checks if check.rule.role == "action"][:1]
    triggers = [one for one in triggers if not any(_is_same(one, action) for action in actions)]
    if threshold is not None:
        actions, triggers = with_own_threshold(field, threshold, actions, triggers)
    return FieldGuide(tuple(actions), tuple(triggers), tuple(limits), cautions(field, actions))


def _is_same(trigger: LevelCheck, action: LevelCheck) -> bool:
    """This happens when sizes were not counted apart. The action level then prevails."""
    return trigger.kinds == action.kinds and trigger.threshold == action.threshold


def _check(field: ScoutedField, rules: list[GuideLevel]) -> LevelCheck:
    """The levels are converted to the unit of the counts."""
    way, parts = field.protocol.way(rules[0].series[0]), _parts(field, rules[0])
    assert way is not None
    if way.kind in SHARES:
        unit, size, factor = PERCENT, 100.0, 100.0
    else:
        unit = (parts[0].unit if parts else way.unit) or ""
        size = field.size_of(unit)
        # The guide's cloth covers a metre of one row, whatever the user's cloth covers.
        factor = size / field.size_of("row-metre" if way.unit == "cloth" else way.unit)
    threshold = DatedLevel(tuple(_period(field, rule) for rule in rules)).times(factor)
    rule = rules[threshold.nearest(field.today)]
    return LevelCheck(field, rule, tuple(parts), unit, size, threshold)


def _parts(field: ScoutedField, rule: GuideLevel) -> list[ScoutedSeries]:
    """The series that a level names. If sizes were not counted apart, the whole count serves."""
    parts = [one for one in field.scouted if one.kind in rule.series]
    if "insects" in rule.series:
        return [one for one in field.main if one.kind in INDIVIDUALS]
    if len(parts) == len(rule.series) or rule.role == "limit" or rule.series[0] not in INDIVIDUALS:
        return parts
    whole = field.find("insects")
    return [whole] if whole else parts


def _period(field: ScoutedField, rule: GuideLevel) -> Period:
    """If the crop's age is not known, every period is unbounded, and so the first one holds."""
    days = days_of_span(field.protocol.crop, field.counts, field.sown, rule.start, rule.end)
    return Period(*(days or (-math.inf, math.inf)), rule.level.value)
