"""The guide's levels, as they apply to one field's crop stage and way of scouting."""

import math
from dataclasses import dataclass, replace

import numpy as np

from joaninha.biology.system import GuideLevel
from joaninha.biology.values import text
from joaninha.core.messages import Message, Notice
from joaninha.core.results import Floats
from joaninha.data.scouting_kinds import INDIVIDUALS, SHARES, SeriesKind
from joaninha.data.thresholds import PERCENT, DatedThreshold, Period, Reading
from joaninha.engine.outlook import Passing
from joaninha.inference.stages.field import Scouted, SystemField
from joaninha.inference.stages.futures import StageFutures, main_scale
from joaninha.inference.stages.gauges import as_recorded

# A trap that was left longer than this is judged by what it caught in so many days.
_TRAP_DAYS, _LEAST_TRAP_DAYS = 7.0, 3.0


@dataclass(frozen=True, eq=False)
class Check:
    """A level, held against the sum of `kinds`, in `unit`; `rule` is the one that holds today.

    `counted` has that sum at each visit. It is None where the sheet has no such series, and the
    model estimates it. The level is the user's `own`, or the guide's.
    """

    rule: GuideLevel
    kinds: tuple[SeriesKind, ...]
    unit: str | None
    size: float
    threshold: DatedThreshold
    counted: Floats | None
    own: bool = False

    def level(self, day: float) -> float:
        """The one of that day, or else the nearest."""
        return self.threshold.periods[self.threshold.nearest(day)].level

    def holds(self, day: float) -> bool:
        return bool(np.isfinite(self.threshold.on(day)))

    def latest(self, field: SystemField) -> float | None:
        """The last count, unless it is too old to act on; of a trap, the greatest fresh one."""
        if self.counted is None:
            return None
        fresh = field.counts.days >= field.today - field.system.scouting_days / 2
        found = self.counted[fresh & np.isfinite(self.counted)]
        if not len(found):
            return None
        return float(found.max() if self.kinds == ("trap",) else found[-1])

    def is_passed_by(self, value: Floats | float, day: float) -> Floats:
        """A level is reached on touching it, but a limit, or a level of 0, only beyond."""
        level = float(self.threshold.on(day))
        beyond = self.rule.role == "limit" or not level
        return np.asarray(value > level * (1 + 1e-9) if beyond else value >= level * (1 - 1e-9))

    def is_unsplit(self, field: SystemField) -> bool:
        """Whether a level for one size is held against a count of all sizes."""
        counted, meant = (field.system.way(kinds[0]) for kinds in (self.kinds, self.rule.series))
        one_size = self.kinds == ("insects",) and len(self.rule.series) == 1
        return bool(one_size and counted and meant and counted.stages != meant.stages)

    def is_of_main(self, field: SystemField) -> bool:
        return set(self.kinds) == {one.kind for one in field.main}

    def title(self, field: SystemField) -> Message:
        return field.main[0].way.title if self.is_unsplit(field) else self.rule.title

    def reading(self, field: SystemField, estimate: float) -> Reading:
        """`estimate` serves where there is no fresh count."""
        counted, level = self.latest(field), self.rule.level
        value = estimate if counted is None else counted
        return Reading(
            self.title(field),
            float(f"{self.level(field.today):.10g}"),
            self.unit,
            value,
            bool(self.is_passed_by(value, field.today)),
            counted is None,
            self.holds(field.today),
            None if self.own else text(field.system.citation(level) or field.system.name),
            text(level.note) if level.note and not self.own else None,
            self.rule.agents,
        )

    def paths(self, futures: StageFutures, run: Floats) -> Floats:
        parts = (as_recorded(kind, futures.intensity(kind, run, _TRAP_DAYS)) for kind in self.kinds)
        return np.asarray(self.size * sum(parts))


@dataclass(frozen=True, eq=False)
class Guide:
    """The first of `actions` is the one that a forecast is shown against."""

    actions: tuple[Check, ...]
    triggers: tuple[Check, ...]
    limits: tuple[Check, ...]
    notices: tuple[Notice, ...]

    @property
    def kinds(self) -> tuple[SeriesKind, ...]:
        return tuple(
            kind for check in (*self.actions, *self.triggers, *self.limits) for kind in check.kinds
        )

    def excess(self, futures: StageFutures, run: Floats) -> Floats:
        """The greatest ratio of the pest to an action level, by day and member."""
        ratios = [
            check.paths(futures, run) / check.threshold.on(futures.days)[:, None]
            for check in self.actions
        ]
        return np.asarray(np.max(ratios, axis=0))

    def passing(self, futures: StageFutures, run: Floats) -> Passing:
        passing = Passing.of(futures.days, self.excess(futures, run), 1.0)
        return replace(passing, threshold=self.actions[0].level(futures.field.today))


def guide_for(field: SystemField, threshold: float | None) -> Guide:
    """`threshold`, in the unit of the counts, replaces the level for the way they were made."""
    groups: dict[object, list[GuideLevel]] = {}
    for rule in (*(field.relative.guide if field.relative else ()), *field.system.guide):
        groups.setdefault((rule.role, rule.series, rule.agents), []).append(rule)
    checks = [_check(field, rules) for rules in groups.values()]
    scouted = [check for check in checks if check.counted is not None]
    actions = [check for check in scouted if check.rule.role == "action"]
    actions = actions or [check for check in checks if check.rule.role == "action"][:1]
    triggers, limits = (
        [check for check in scouted if check.rule.role == role] for role in ("trigger", "limit")
    )
    # Counts that tell no sizes apart reach the action level no later than such a trigger.
    triggers = [one for one in triggers if not any(_is_hidden(one, by) for by in actions)]
    if threshold is not None:
        actions, triggers = _with_own_level(field, threshold, actions, triggers)
    return Guide(tuple(actions), tuple(triggers), tuple(limits), _notices(field, actions))


def _is_hidden(trigger: Check, action: Check) -> bool:
    return trigger.kinds == action.kinds and trigger.threshold == action.threshold


def _check(field: SystemField, rules: list[GuideLevel]) -> Check:
    first = rules[0]
    way, parts = field.system.way(first.series[0]), _parts(field, first)
    assert way is not None
    if way.kind in SHARES:
        unit, size, factor = PERCENT, 100.0, 100.0
    else:
        unit = (parts[0].unit if parts else way.unit) or ""
        size = field.size_of(unit)
        # A guide's cloth is a metre of row, whatever the user's covers.
        factor = size / field.size_of("row-metre" if way.unit == "cloth" else way.unit)
    threshold = DatedThreshold(tuple(_period(field, rule) for rule in rules)).times(factor)
    kinds = tuple(one.kind for one in parts) or first.series
    counted = _counted(field, parts, size) if parts else None
    rule = rules[threshold.nearest(field.today)]
    return Check(rule, kinds, unit, size, threshold, counted)


def _parts(field: SystemField, rule: GuideLevel) -> list[Scouted]:
    """The rule's own series. Insects not told apart are all held against a level for some."""
    parts = [one for one in field.scouted if one.kind in rule.series]
    whole = field.find("insects")
    if len(parts) == len(rule.series) or rule.role == "limit" or rule.series[0] not in INDIVIDUALS:
        return parts
    if "insects" in rule.series:
        return [one for one in field.main if one.kind in INDIVIDUALS]
    return [whole] if whole else parts


def _counted(field: SystemField, parts: list[Scouted], size: float) -> Floats:
    values = np.array([one.values / one.size * size for one in parts])
    total = np.where(np.isnan(values).all(axis=0), np.nan, np.nansum(values, axis=0))
    if parts[0].kind == "trap":
        exposure, days = field.exposure(parts[0]), field.counts.days
        # A catch a night is the mean of the nights since the visit before.
        nights = np.diff(days, prepend=days[0] - _TRAP_DAYS)
        total *= np.minimum(np.where(exposure == 1, nights, exposure), _TRAP_DAYS) / exposure
        # A trap that is read every day is held to a few days' catch.
        recent = (days[:, None] >= days) & (days[:, None] - days < _LEAST_TRAP_DAYS)
        total += (recent @ np.nan_to_num(total)) - np.nan_to_num(total)
    return total


def _period(field: SystemField, rule: GuideLevel) -> Period:
    """With the crop's age unknown, every period is open, and so the first one holds."""
    age = field.age(by_stage=isinstance(rule.start or rule.end, str))
    if age is None:
        return Period(-math.inf, math.inf, rule.level.value)
    start, end = (field.today + mark - age for mark in field.system.span(rule))
    return Period(start, end, rule.level.value)


def _with_own_level(
    field: SystemField, level: float, actions: list[Check], triggers: list[Check]
) -> tuple[list[Check], list[Check]]:
    main, kinds = field.main[0], tuple(one.kind for one in field.main)
    if main.kind in SHARES:
        level *= 100 / main_scale(field)
    threshold = DatedThreshold.constant(level)
    replaced = next((one for one in actions if set(one.kinds) <= set(kinds)), None)
    if main.kind == "trap":
        # Where the pest itself was scouted too, an action threshold is for that.
        replaced = next((one for one in actions if one.counted is not None), None)
        if not replaced and (trap := next((one for one in triggers if one.kinds == kinds), None)):
            own = replace(trap, threshold=threshold, own=True)
            return actions, [own if one is trap else one for one in triggers]
    if replaced is None:
        rule = actions[0].rule if actions else _without_guide(field)
        unit, size = (PERCENT, 100.0) if main.kind in SHARES else (main.unit, main.size)
        counted = _counted(field, list(field.main), size)
        rule = rule.model_copy(update={"label": field.main_way.label})
        own = Check(rule, kinds, unit, size, threshold, counted, own=True)
        return [own, *(one for one in actions if one.counted is not None)], triggers
    # A trigger on the same insects keeps its place under the new level.
    ratio = level / replaced.level(field.today)
    moved = [
        replace(one, threshold=one.threshold.times(ratio)) if one.unit == replaced.unit else one
        for one in triggers
    ]
    others = [one for one in actions if one is not replaced]
    # Damage starts when the guide says, whatever the level.
    start = min(period.start for period in replaced.threshold.periods)
    threshold = DatedThreshold((Period(start, math.inf, level),))
    return [replace(replaced, threshold=threshold, own=True), *others], moved


def _without_guide(field: SystemField) -> GuideLevel:
    """No agent answers at the level: a flood of enemies is no way to put out an outbreak."""
    return GuideLevel.model_validate(
        {
            "label": field.main[0].way.label,
            "role": "action",
            "series": [field.main[0].kind],
            "level": 0,
            "within": field.system.scouting_days / 2,
        }
    )


def _is_near(field: SystemField, check: Check) -> bool:
    """Whether the pest is high enough for the choice of level to matter."""
    latest, least = check.latest(field), min(one.level for one in check.threshold.periods)
    return field.main[0].kind in INDIVIDUALS if latest is None else latest >= least / 2


def _notices(field: SystemField, actions: list[Check]) -> tuple[Notice, ...]:
    notices = []
    by_age = [
        one for one in actions if not one.own and (one.rule.start or len(one.threshold.periods) > 1)
    ]
    by_age = [one for one in by_age if _is_near(field, one)]
    if by_age and field.age(by_stage=True) is None:
        notices.append(
            Notice(
                "crop-stage-missing",
                "The guide's level changes with the crop's stage, which is not known. Note the "
                "stage, or give the sowing date.",
            )
        )
    for check in actions[:1]:
        if _is_near(field, check) and check.is_unsplit(field) and not check.own:
            notices.append(
                Notice(
                    "sizes-not-counted",
                    "The guide's level is for {what} alone, and the whole count was held against "
                    "it. Count the sizes apart.",
                    what=check.rule.title,
                )
            )
        if check.counted is None:
            notices.append(
                Notice(
                    "level-estimated",
                    "The guide's level for control is given in {what}. That was not counted, and "
                    "could only be estimated: count it too.",
                    what=check.rule.title,
                )
            )
    return tuple(notices)
