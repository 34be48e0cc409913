"""The inputs that belong to one crop: the user's own levels, seed, and a Bt hybrid."""

from typing import Any, NamedTuple

from joaninha.biology.crop_files import shipped_crops
from joaninha.biology.crop_pests import CropPest, CropPests
from joaninha.core.messages import Message
from joaninha.data.scouting_kinds import SHARES
from joaninha.report.advice.phrases import capitalised
from joaninha.report.biology.levels import levels_of
from joaninha.web.pages.typed import Typed
from joaninha.web.wording import PageTranslator


class LevelInput(NamedTuple):
    name: str
    label: str
    unit: str
    hint: str


class CropInputs(NamedTuple):
    levels: list[LevelInput]
    has_seed: bool
    has_bt_hybrid: bool


def input_names() -> list[str]:
    levels = [_level_name(crop, pest) for crop in shipped_crops() for pest in crop.pests]
    return ["level", "purpose", "bt_hybrid", *levels]


def inputs_of(crop: CropPests, tr: PageTranslator) -> CropInputs:
    return CropInputs(
        [_level_input(crop, pest, tr) for pest in crop.pests],
        any(one.for_seed for one in crop.pests),
        any(one.on_bt_hybrid for one in crop.pests),
    )


def wishes(typed: Typed, crop: CropPests | None) -> dict[str, Any]:
    """`level`, `purpose` and `bt_hybrid`. The hidden inputs of the other crops are ignored."""
    if crop is None:
        return {}
    offered, levels = inputs_of(crop, typed.tr), {}
    for pest, shown in zip(crop.pests, offered.levels, strict=True):
        level = typed.number(shown.name, 0, 100 if shown.unit == "%" else 1e12)
        if level == 0:
            typed.fault(shown.name, Message("Give a level above 0, or leave it empty."))
        elif level is not None:
            levels[pest.name] = level
    options = {
        "level": levels,
        "purpose": offered.has_seed and typed.choice("purpose", ("grain", "seed")),
        "bt_hybrid": offered.has_bt_hybrid and bool(typed.text("bt_hybrid")),
    }
    return {name: value for name, value in options.items() if value}


def _level_name(crop: CropPests, pest: CropPest) -> str:
    return f"level.{crop.name}.{pest.name}"


def _level_input(crop: CropPests, pest: CropPest, tr: PageTranslator) -> LevelInput:
    levels = [one for one in levels_of(crop, pest) if not one.only_if and one.rule.role != "limit"]
    levels = [one for one in levels if one.rule.role == "action"] or levels
    name, label = _level_name(crop, pest), capitalised(tr(pest.title))
    unit = "%" if pest.kind in SHARES and not pest.any_number else ""
    if not levels:
        return LevelInput(name, label, unit, capitalised(tr("no level")))
    said = " / ".join(dict.fromkeys(one.amount(tr) for one in levels))
    if pest.system and (measure := tr(levels[0].rule.title)) != tr(pest.title):
        said += f" ({measure})"
    return LevelInput(name, label, unit, tr("Guide: {levels}", levels=said))
