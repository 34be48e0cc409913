"""A crop's pest, changed for a crop for seed, a Bt hybrid, or the user's level for a sign."""

from joaninha.biology.crop_pests import CropPest, Variant
from joaninha.biology.protocol import GuideLevel
from joaninha.biology.system import CropSystem
from joaninha.biology.values import Value
from joaninha.data.scouting_kinds import SeriesKind


def varied(pest: CropPest, variant: Variant | None, citation: str) -> CropPest:
    """`citation` is the source of the variant's level, in full."""
    if variant is None:
        return pest
    level = variant.level and variant.level.model_copy(update={"source": citation})

    def changes(old: Value, agents: tuple[str, ...], *, is_meant: bool) -> dict[str, object]:
        new = level if level and is_meant and level.value < old.value else old
        return {"level": new, "agents": tuple(one for one in agents if one not in variant.without)}

    levels = [
        one.model_copy(update=changes(one.level, one.agents, is_meant=True)) for one in pest.levels
    ]
    system = pest.system
    if system:
        first = next((one.series for one in system.guide if one.role == "action"), None)
        guide = [
            one.model_copy(
                update=changes(
                    one.level, one.agents, is_meant=(one.role, one.series) == ("action", first)
                )
            )
            for one in system.guide
        ]
        not_sold = (*system.not_sold, *variant.without)
        system = system.model_copy(update={"guide": tuple(guide), "not_sold": not_sold})
    biologicals = variant.biologicals or pest.biologicals
    return pest.model_copy(
        update={"levels": tuple(levels), "system": system, "biologicals": biologicals}
    )


def with_level(system: CropSystem, kind: SeriesKind, level: Value) -> CropSystem:
    """The system, with that level in place of its action levels and triggers for one kind."""

    def changed(rule: GuideLevel) -> GuideLevel:
        is_meant = rule.series == (kind,) and rule.role != "limit"
        return rule.model_copy(update={"level": level}) if is_meant else rule

    return system.model_copy(update={"guide": tuple(map(changed, system.guide))})
