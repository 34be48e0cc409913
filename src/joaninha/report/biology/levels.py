"""The levels of a crop's pests, and the words for a level and its origin."""

from typing import NamedTuple

from joaninha.biology.crop_pests import CropPest, CropPests
from joaninha.biology.protocol import GuideLevel, ScoutingProtocol
from joaninha.biology.values import Origin, Value
from joaninha.core.messages import Message
from joaninha.data.scouting_kinds import SHARES
from joaninha.data.units import PERCENT
from joaninha.report.advice.phrases import quantity
from joaninha.report.translation import Translator

ORIGINS: dict[Origin, Message] = {
    "published": Message("published"),
    "reported": Message("reported"),
    "derived": Message("derived"),
    "illustrative": Message("illustrative"),
    "unconfirmed": Message("unconfirmed"),
}
ROLES = {
    "action": Message("action level"),
    "trigger": Message("level for the agent"),
    "limit": Message("too late for the agent"),
}


class PestLevel(NamedTuple):
    """A level with the protocol that holds it. `only_if` says for which fields it is meant."""

    protocol: ScoutingProtocol
    rule: GuideLevel
    citation: str
    only_if: Message | None = None

    @property
    def unit(self) -> str | None:
        way = self.protocol.way(self.rule.series[0])
        return PERCENT if self.rule.series[0] in SHARES else way.unit if way else None

    @property
    def value(self) -> float:
        """In `unit`, so a share is in per cent."""
        return round(self.rule.level.value * (100 if self.unit == PERCENT else 1), 10)

    @property
    def agents(self) -> tuple[Message, ...]:
        return tuple(one.title for one in self.protocol.agents if one.name in self.rule.agents)

    def amount(self, tr: Translator) -> str:
        return quantity(self.value, self.unit, tr) if self.value else tr("the first ones")

    def stages(self, tr: Translator) -> list[str]:
        def mark(age: str | float) -> str:
            return age if isinstance(age, str) else tr("{days} days after sowing", days=age)

        start, end = self.rule.start, self.rule.end
        return [
            *([] if start is None else [tr("from {stage}", stage=mark(start))]),
            *([] if end is None else [tr("before {stage}", stage=mark(end))]),
            *([tr(self.only_if)] if self.only_if else []),
        ]


def levels_in(protocol: ScoutingProtocol) -> list[PestLevel]:
    return [
        PestLevel(protocol, rule, protocol.sources.get(rule.level.source, rule.level.source))
        for rule in protocol.levels
    ]


def levels_of(crop: CropPests, pest: CropPest) -> list[PestLevel]:
    """A sign's levels are listed under the sign, even where its pest's system holds them."""
    if judged := crop.judged_with(pest):
        return [one for one in levels_in(crop.protocol(judged)) if one.rule.series == (pest.kind,)]
    of_signs = [(one.kind,) for one in crop.pests if crop.judged_with(one) is pest]
    own = [one for one in levels_in(crop.protocol(pest)) if one.rule.series not in of_signs]
    variants = (
        (pest.for_seed, Message("in a crop for seed")),
        (pest.on_bt_hybrid, Message("in a Bt hybrid")),
    )
    return own + [
        _lowered(one, variant.level, variant.without, crop)._replace(only_if=only_if)
        for variant, only_if in variants
        if variant and variant.level
        for one in _main_levels(own)
        if variant.level.value < one.rule.level.value
    ]


def _main_levels(levels: list[PestLevel]) -> list[PestLevel]:
    """The action levels of the first series, which are those that a variant lowers."""
    actions = [one for one in levels if one.rule.role == "action"]
    return [one for one in actions if one.rule.series == actions[0].rule.series]


def _lowered(
    usual: PestLevel, level: Value, without: tuple[str, ...], crop: CropPests
) -> PestLevel:
    agents = tuple(name for name in usual.rule.agents if name not in without)
    rule = usual.rule.model_copy(update={"level": level, "agents": agents})
    return PestLevel(usual.protocol, rule, crop.citation(level))
