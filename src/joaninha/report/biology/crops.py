"""Crops as a list, or one with each pest's levels, their sources and its biological products."""

from collections.abc import Sequence
from typing import Any, Literal

from joaninha.biology.crop_pests import CropPest, CropPests
from joaninha.biology.values import text
from joaninha.core.messages import Message
from joaninha.report.advice.phrases import capitalised
from joaninha.report.biology.levels import ORIGINS, ROLES, PestLevel, levels_of
from joaninha.report.document import Block, Bullets, Heading, Headline, Paragraph, Table
from joaninha.report.translation import Translator

Basis = Literal["model", "level", "neither"]
_BASES: dict[Basis, Message] = {
    "model": Message("It has a model, and so a forecast."),
    "level": Message("It has a level, and no forecast of its own."),
    "neither": Message("It has no model and no level: its count and its trend are shown."),
}


def crop_table(crops: Sequence[CropPests], tr: Translator) -> Table:
    rows = [[one.name, tr(one.title), ", ".join(pest.name for pest in one.pests)] for one in crops]
    return Table([tr("name"), tr("crop"), tr("pests")], rows, text_columns=(0, 1, 2))


def crop_in_full(crop: CropPests, tr: Translator) -> list[Block]:
    cited = (one.citation for pest in crop.pests for one in levels_of(crop, pest))
    sources = list(dict.fromkeys(filter(None, cited)))
    blocks: list[Block] = [Headline(f"{capitalised(tr(crop.title))} ({crop.name})")]
    for pest in crop.pests:
        blocks += _pest_blocks(crop, pest, sources, tr)
    numbered = [f"[{number}] {tr(text(source))}" for number, source in enumerate(sources, start=1)]
    return [*blocks, Bullets(tr("Sources"), numbered)]


def crop_json(crop: CropPests, in_full: bool) -> dict[str, Any]:
    brief = {"name": crop.name, "title": crop.title, "pests": [one.name for one in crop.pests]}
    return brief | {"details": [_pest_json(crop, one) for one in crop.pests]} if in_full else brief


def _basis(crop: CropPests, pest: CropPest) -> Basis:
    return "model" if pest.system else "level" if levels_of(crop, pest) else "neither"


def _pest_blocks(
    crop: CropPests, pest: CropPest, sources: list[str], tr: Translator
) -> list[Block]:
    levels, facts = levels_of(crop, pest), [tr(_BASES[_basis(crop, pest)])]
    if pest.system:
        facts.append(tr("Its crop system is {name}.", name=pest.system.name))
    if not any(one.rule.role == "action" for one in levels):
        facts.append(tr("You can give your own level with {@level}."))
    if pest.note:
        facts.append(tr(text(pest.note)))
    if pest.system and (agents := tuple(one.title for one in pest.system.agents_on_sale)):
        facts.append(tr("Agents: {names}.", names=agents))
    if pest.biologicals:
        facts.append(tr("Registered biological products: {kinds}.", kinds=text(pest.biologicals)))
    headers = [tr("guide"), tr("level"), tr("crop stage"), tr("origin")]
    rows = [_level_row(one, sources, tr) for one in levels]
    return [
        Heading(f"{capitalised(tr(pest.title))} ({pest.name})"),
        Paragraph(" ".join(facts)),
        *([Table(headers, rows, text_columns=(0, 1, 2, 3))] if rows else []),
    ]


def _level_row(level: PestLevel, sources: list[str], tr: Translator) -> list[str]:
    rule, role = level.rule, tr(ROLES[level.rule.role])
    if rule.role != "action" and level.agents:
        role += f": {', '.join(map(tr, level.agents))}"
    origin = tr(ORIGINS[rule.level.origin])
    if level.citation:
        origin += f" [{sources.index(level.citation) + 1}]"
    if rule.level.note:
        origin += f". {tr(text(rule.level.note))}"
    return [role, f"{tr(rule.title)}: {level.amount(tr)}", ", ".join(level.stages(tr)), origin]


def _pest_json(crop: CropPests, pest: CropPest) -> dict[str, Any]:
    return {
        "name": pest.name,
        "title": pest.title,
        "has": _basis(crop, pest),
        "system": pest.system and pest.system.name,
        "levels": [
            one.rule.model_dump(include={"role", "start", "end", "agents"})
            | {"what": one.rule.title, "level": one.value, "unit": one.unit}
            | {"only_if": one.only_if, "origin": one.rule.level.origin}
            | {"source": one.citation or None}
            for one in levels_of(crop, pest)
        ],
        "biologicals": text(pest.biologicals) if pest.biologicals else None,
    }
