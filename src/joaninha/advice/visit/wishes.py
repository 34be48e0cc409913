"""What the user says about a crop's pests: their own levels, and what the crop is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Self, TypeAlias

from joaninha.biology.crop_pests import CropPest, CropPests
from joaninha.biology.values import Value
from joaninha.biology.variants import varied, with_level
from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Parameter
from joaninha.data.scouting_kinds import SHARES
from joaninha.guide.check import OWN_LEVEL

Purpose: TypeAlias = Literal["grain", "seed"]


@dataclass(frozen=True)
class CropWishes:
    """`levels` are in the unit of each pest's counts, with a share in per cent."""

    levels: Mapping[str, float] = field(default_factory=dict)
    purpose: Purpose | None = None
    bt_hybrid: bool = False

    def check(self, crops: Sequence[CropPests]) -> None:
        if self.purpose not in (None, "grain", "seed"):
            raise JoaninhaError('{@purpose} must be "grain" or "seed".')
        for name, level in self.levels.items():
            limits.require_positive(Parameter("level"), level)
            if not any(crop.pest_called(name) for crop in crops):
                raise JoaninhaError(
                    '{@level}: "{pest}" is not a pest of this crop. Choose from {choices}.',
                    pest=name[:80],
                    choices=tuple(dict.fromkeys(one.name for crop in crops for one in crop.pests)),
                )

    def with_level(self, name: str, level: float) -> Self:
        return replace(self, levels={name: level, **self.levels})

    def level_of(self, crop: CropPests, pest: CropPest) -> float | None:
        meant = [level for name, level in self.levels.items() if crop.pest_called(name) is pest]
        return meant[-1] if meant else None

    def applied(self, crop: CropPests, pest: CropPest, *, is_bt_hybrid: bool) -> CropPest:
        """The pest with the levels and agents that hold in this field."""
        found = pest
        for variant in (
            pest.for_seed if self.purpose == "seed" else None,
            pest.on_bt_hybrid if self.bt_hybrid or is_bt_hybrid else None,
        ):
            found = varied(
                found, variant, crop.citation(variant.level) if variant and variant.level else ""
            )
        for sign in (one for one in crop.pests if crop.judged_with(one) is pest):
            if found.system and (level := self.level_of(crop, sign)):
                own = Value(value=level / 100 if sign.kind in SHARES else level, source=OWN_LEVEL)
                found = found.model_copy(
                    update={"system": with_level(found.system, sign.kind, own)}
                )
        return found
