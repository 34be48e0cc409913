"""What a user should know when the records do not quite fit the guide's levels."""

from collections.abc import Iterator, Sequence

from joaninha.core.messages import Notice
from joaninha.data.scouting_kinds import INDIVIDUALS
from joaninha.guide.check import LevelCheck
from joaninha.guide.field import ScoutedField
from joaninha.guide.reading import NEAR_SHARE

# Cultivars and weather move a crop stage by about this many days.
_STAGE_TOLERANCE_DAYS = 12


def cautions(field: ScoutedField, actions: Sequence[LevelCheck]) -> tuple[Notice, ...]:
    about_count = _about_the_count(actions[0]) if actions else ()
    return tuple(dict.fromkeys([*_about_the_crop_stage(field, actions), *about_count]))


def _about_the_crop_stage(field: ScoutedField, actions: Sequence[LevelCheck]) -> Iterator[Notice]:
    crop = field.protocol.crop
    for stage in field.counts.crop_stages:
        if stage and crop.stages and crop.day_of(stage) is None:
            yield Notice(
                "crop-stage-not-known", 'The crop stage "{stage}" is not known.', stage=stage
            )
    by_stage, by_date = field.age(by_stage=True), field.age(by_stage=False)
    if by_stage is None or by_date is None:
        if any(_changes_with_age(one) and _may_matter(one) for one in actions):
            yield from _reached_at_another_stage(actions)
            yield Notice(
                "crop-stage-missing",
                "The guide's level changes with the crop's stage, which is not known. Note the "
                "stage, or give the sowing date.",
            )
    elif abs(by_stage - by_date) > _STAGE_TOLERANCE_DAYS:
        yield Notice(
            "stage-against-sowing",
            "The noted stage usually comes {usual} days after sowing, and the sowing date gives "
            "{days}. The guide's level depends on it: check both.",
            usual=round(by_stage),
            days=round(by_date),
        )


def _reached_at_another_stage(actions: Sequence[LevelCheck]) -> Iterator[Notice]:
    for check in (one for one in actions if one.latest is not None):
        lowest = min(one.level for one in check.threshold.periods)
        if lowest <= (check.latest or 0) < check.level(check.field.today):
            yield Notice(
                "stage-decides",
                "The crop's stage is not known, and at a later one this count of {what} calls for "
                "control.",
                what=check.title,
            )


def _about_the_count(check: LevelCheck) -> Iterator[Notice]:
    if _may_matter(check) and check.mixes_sizes and not check.own:
        yield Notice(
            "sizes-not-counted",
            "The guide's level is for {what} alone, and the whole count was held against it. "
            "Count the sizes apart.",
            what=check.rule.title,
        )
    if not check.is_scouted:
        yield Notice(
            "level-estimated",
            "The guide's level for control is given in {what}. That was not counted, and could "
            "only be estimated: count it too.",
            what=check.rule.title,
        )


def _changes_with_age(check: LevelCheck) -> bool:
    return not check.own and bool(check.rule.start or len(check.threshold.periods) > 1)


def _may_matter(check: LevelCheck) -> bool:
    """Whether the pest is high enough for the choice of level to change the answer."""
    if check.latest is None:
        return check.field.main[0].kind in INDIVIDUALS
    return check.latest >= NEAR_SHARE * min(one.level for one in check.threshold.periods)
