"""Crops and crop systems as a list, or one system with its guide and every value's source."""

from typing import Any

from joaninha.biology.agent import Agent
from joaninha.biology.listing import Systems
from joaninha.biology.system import CropSystem
from joaninha.biology.values import BiologyFile, text, values_in
from joaninha.report.advice.phrases import capitalised
from joaninha.report.biology.crops import crop_in_full, crop_json, crop_table
from joaninha.report.biology.levels import ORIGINS, ROLES, PestLevel, levels_in
from joaninha.report.document import Block, Bullets, Document, Heading, Headline, Paragraph, Table
from joaninha.report.translation import Translator


def describe(result: Systems, tr: Translator) -> Document:
    if result.in_full and result.crops:
        return Document(capitalised(tr(result.crops[0].title)), crop_in_full(result.crops[0], tr))
    if result.in_full:
        return Document(tr(result.systems[0].title), _in_full(result.systems[0], tr))
    rows = [
        [one.name, tr(one.title), ", ".join(agent.name for agent in one.agents)]
        for one in result.systems
    ]
    table = Table([tr("name"), tr("pest and crop"), tr("agents")], rows, text_columns=(0, 1, 2))
    more = Paragraph(tr("For one crop's or system's levels and sources: joaninha systems NAME"))
    crops: list[Block] = [Heading(tr("Crops")), crop_table(result.crops, tr)]
    return Document(
        tr("Crops and crop systems"), [*crops, Heading(tr("Crop systems")), table, more]
    )


def to_json(result: Systems, tr: Translator) -> dict[str, Any]:
    with_values = result.in_full and not result.crops
    return {
        "systems": [_system_json(one, with_values) for one in result.systems],
        "crops": [crop_json(one, result.in_full) for one in result.crops],
    }


def _system_json(system: CropSystem, in_full: bool) -> dict[str, Any]:
    brief = {
        "name": system.name,
        "title": system.title,
        "crop": system.crop.title,
        "pest": system.pest.species or system.pest.title,
        "agents": [agent.name for agent in system.agents],
        "stages": system.pest.stage_names,
        "scouting": [{"kind": way.kind, "unit": way.unit} for way in system.scouting],
    }
    if not in_full:
        return brief
    values = [
        value.model_dump()
        | {"of": file.name, "key": key, "source": file.citation(value) or None}
        | {"note": text(value.note) if value.note else None}
        for file in _files(system)
        for key, value in values_in(file)
    ]
    return brief | {"values": values}


def _files(system: CropSystem) -> list[BiologyFile]:
    return [system, system.pest, *system.agents]


def _in_full(system: CropSystem, tr: Translator) -> list[Block]:
    blocks: list[Block] = [Headline(f"{tr(system.title)} ({system.name})")]
    if system.guide:
        headers = [tr("guide"), tr("level"), tr("crop stage"), tr("agents")]
        rows = [_rule_row(level, tr) for level in levels_in(system.protocol)]
        blocks.append(Table(headers, rows, text_columns=(0, 1, 2, 3)))
    else:
        blocks.append(
            Paragraph(tr("No guide gives a level here: give your own with {@threshold}."))
        )
    blocks.append(
        Bullets(tr("Agents"), [capitalised(_agent_line(system, one, tr)) for one in system.agents])
    )
    for file in _files(system):
        blocks += [Heading(f"{tr(file.title)} ({file.name})"), *_values(file, tr)]
    return blocks


def _rule_row(level: PestLevel, tr: Translator) -> list[str]:
    said, agents = f"{tr(level.rule.title)}: {level.amount(tr)}", ", ".join(map(tr, level.agents))
    return [tr(ROLES[level.rule.role]), said, ", ".join(level.stages(tr)), agents]


def _agent_line(system: CropSystem, agent: Agent, tr: Translator) -> str:
    stages = tuple(one.title for one in system.pest.stages if agent.attacks.get(one.name))
    parts = [tr("{agent} attacks {stages}.", agent=agent.title, stages=stages)]
    if agent.name in system.not_sold:
        parts.append(tr("It is not sold."))
    elif agent.dose:
        parts.append(tr("The dose is {dose} per hectare.", dose=agent.dose.value))
    else:
        parts.append(
            tr("The dose is the label's.")
            if agent.is_microbial
            else tr("The model sizes the dose.")
        )
    if not agent.registered:
        parts.append(tr("No product of {agent} is registered in Brazil.", agent=agent.title))
    return " ".join(parts)


def _values(file: BiologyFile, tr: Translator) -> list[Block]:
    """A table of the file's values, without unsourced values that are defaults, 0 or 1."""
    values = [
        (key, value)
        for key, value in values_in(file)
        if value.source
        or (value.value not in (0.0, 1.0) and key.partition(".")[0] in file.model_fields_set)
    ]
    sources = list(dict.fromkeys(file.citation(value) for _, value in values if value.source))
    rows = [
        [
            key,
            tr.number(value.value, 5),
            tr.number(value.spread) if value.spread else "",
            tr(ORIGINS[value.origin])
            + (f" [{sources.index(file.citation(value)) + 1}]" if value.source else "")
            + (f". {tr(text(value.note))}" if value.note else ""),
        ]
        for key, value in values
    ]
    headers = [tr("name"), tr("value"), tr("spread"), tr("origin")]
    numbered = [f"[{number}] {tr(text(source))}" for number, source in enumerate(sources, start=1)]
    return [Table(headers, rows, text_columns=(0, 3)), Bullets(tr("Sources"), numbered)]
