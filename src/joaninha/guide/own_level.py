"""The user's own action level, in place of the guide's.

It holds from the stage at which the guide's level starts. A trigger on the same insects moves in
proportion, so that it still comes before the action level.
"""

from dataclasses import replace
from typing import Any

from joaninha.biology.protocol import GuideLevel, Scouting, ScoutingProtocol
from joaninha.biology.values import Value
from joaninha.data.scouting_kinds import SHARES
from joaninha.data.units import PERCENT
from joaninha.guide.check import OWN_LEVEL, LevelCheck
from joaninha.guide.dated_level import DatedLevel
from joaninha.guide.field import ScoutedField


def first_action_level(protocol: ScoutingProtocol) -> GuideLevel:
    """With no guide, it is a blank level for the count of insects."""
    insects = protocol.way("insects")
    assert insects is not None
    blank = GuideLevel(
        **_labels_of(insects), role="action", series=("insects",), level=Value(value=0)
    )
    return next((rule for rule in protocol.levels if rule.role == "action"), blank)


def levels_with_own(protocol: ScoutingProtocol, own: float) -> tuple[GuideLevel, ...]:
    """For a level in the guide's own unit, which means the same whatever was counted."""
    first = first_action_level(protocol)

    def changed(rule: GuideLevel) -> GuideLevel:
        if rule is first:
            level = Value(value=own, source=OWN_LEVEL)
            return rule.model_copy(update={"level": level, "end": None})
        if rule.role == "trigger" and set(first.series) <= set(rule.series) and rule.level.value:
            level = Value(value=rule.level.value * own / first.level.value, source=OWN_LEVEL)
            return rule.model_copy(update={"level": level})
        return rule

    return tuple(
        changed(rule)
        for rule in protocol.levels
        if rule is first or (rule.role, rule.series) != (first.role, first.series)
    )


def with_own_threshold(
    field: ScoutedField, level: float, actions: list[LevelCheck], triggers: list[LevelCheck]
) -> tuple[list[LevelCheck], list[LevelCheck]]:
    """The action levels and triggers, for a level in the unit of the field's main count."""
    main, kinds = field.main[0], tuple(one.kind for one in field.main)
    if main.kind in SHARES:
        level *= 100 / field.main_scale
    replaced = next((one for one in actions if set(one.kinds) <= set(kinds)), None)
    if main.kind == "trap":
        # If the pest was also scouted on the plants, the level is meant for that count.
        replaced = next((one for one in actions if one.is_scouted), None)
        if not replaced and (trap := next((one for one in triggers if one.kinds == kinds), None)):
            own = replace(trap, threshold=DatedLevel.constant(level), own=True)
            return actions, [own if one is trap else one for one in triggers]
    if replaced is None:
        rule = actions[0].rule if actions else _rule_without_guide(field)
        rule = rule.model_copy(update=_labels_of(field.main_way))
        unit, size = (PERCENT, 100.0) if main.kind in SHARES else (main.unit, main.size)
        own = LevelCheck(field, rule, field.main, unit, size, DatedLevel.constant(level), own=True)
        return [own, *(one for one in actions if one.is_scouted)], triggers
    ratio = level / replaced.level(field.today)
    moved = [
        replace(one, threshold=one.threshold.times(ratio), own=True)
        if one.unit == replaced.unit and one.rule.level.value
        else one
        for one in triggers
    ]
    start = min(period.start for period in replaced.threshold.periods)
    own = replace(replaced, threshold=DatedLevel.constant(level, start), own=True)
    return [own, *(one for one in actions if one is not replaced)], moved


def _rule_without_guide(field: ScoutedField) -> GuideLevel:
    """It names no agent, because a release is too slow to put out an outbreak."""
    main = field.main[0]
    return GuideLevel(
        **_labels_of(main.way),
        role="action",
        series=(main.kind,),
        level=Value(value=0),
        within=field.protocol.scouting_days / 2,
    )


def _labels_of(way: Scouting) -> dict[str, Any]:
    return way.model_dump(include={"label", "label_pt"})
