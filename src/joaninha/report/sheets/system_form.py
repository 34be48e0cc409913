"""A crop system's scouting form: its columns, and how to count them."""

from collections.abc import Sequence

from joaninha.biology.agent import Agent
from joaninha.biology.crop import Crop
from joaninha.biology.naming import agent_among
from joaninha.biology.protocol import Scouting
from joaninha.biology.system import CropSystem
from joaninha.biology.values import text
from joaninha.data.scouting_kinds import KINDS, SHARES
from joaninha.data.units import per_unit
from joaninha.report.advice.phrases import capitalised
from joaninha.report.biology.levels import PestLevel, levels_in
from joaninha.report.sheets.form_columns import FormColumn, event_column
from joaninha.report.translation import Translator
from joaninha.tables.counts.series_kinds import count_in, share_in
from joaninha.tables.counts.taxa import role_of
from joaninha.tables.counts.units import unit_of


def system_columns(system: CropSystem, unit: str | None, tr: Translator) -> list[FormColumn]:
    """The columns between the date and the notes. `unit` overrides the unit of counts on plants."""
    columns = stage_column(system.crop, tr)
    for way in asked_ways(system):
        columns += measure_columns(way_header(way, unit, tr), way, tr)
    return [*columns, *treatment_columns(system.agents_on_sale, system.agents, tr)]


def how_to_count(system: CropSystem, tr: Translator) -> list[tuple[str, str]]:
    lines = [
        (tr("Crop system"), f"{tr(system.title)} ({system.name})"),
        (tr("Visits"), tr("Count every {days} days or less.", days=system.scouting_days)),
        *((capitalised(tr(way.title)), where_to_count(way, tr)) for way in asked_ways(system)),
    ]
    said = [level_sentences(one, tr) for one in levels_in(system.protocol)]
    none = tr("No guide gives one here: choose your own.")
    return lines + [(tr("The guide's level"), one) for one in said or [none]]


def asked_ways(system: CropSystem) -> list[Scouting]:
    return [way for way in system.scouting if way.asked] or list(system.scouting)


def where_to_count(way: Scouting, tr: Translator) -> str:
    if way.points > 1:
        return tr("Count at {points} points or more, spread over the field.", points=way.points)
    return tr("One figure for each visit is enough.")


def stage_column(crop: Crop, tr: Translator) -> list[FormColumn]:
    """Empty for a crop that has no stages."""
    explanation = tr("The crop's stage on that day, on which the guide's level may depend.")
    column = FormColumn(tr("Crop stage"), explanation, choices=list(crop.stages))
    return [column] if crop.stages else []


def treatment_columns(
    on_sale: Sequence[Agent], known: Sequence[Agent], tr: Translator
) -> list[FormColumn]:
    """`known` are all the agents among which the sheet reader will look for the one chosen."""
    columns = [event_column(tr)]
    if agents := [_agent_choice(known, agent, tr) for agent in on_sale]:
        explanation = tr("What was released or applied. Leave it empty for a chemical spray.")
        columns.append(FormColumn(tr("Agent"), explanation, choices=agents))
        explanation = tr("The insects released on a hectare. Leave it empty for a sprayed product.")
        columns.append(FormColumn(tr("Dose per hectare"), explanation, "number"))
    return columns


def way_header(way: Scouting, unit: str | None, tr: Translator) -> str:
    header = _header(tr(way.title), way, unit, tr)
    kind = share_in(header) or count_in(header) or role_of(header)
    if kind != way.kind:
        # The sheet reader would not understand the system's own label.
        header = _header(tr(KINDS[way.kind].label), way, unit, tr)
    return header


def measure_columns(header: str, way: Scouting, tr: Translator) -> list[FormColumn]:
    if way.kind in SHARES:
        return [FormColumn(header, tr("From 0 to 100. Empty means not counted."), "number")]
    if way.kind == "trap":
        caught = tr("The catch since the trap was last emptied; with several traps, their mean.")
        days = tr("The days since the trap was last emptied. Optional.")
        return [
            FormColumn(header, caught, "number"),
            FormColumn(tr("Days of exposure"), days, "number"),
        ]
    explanation = tr(
        "That point's count, or the mean of the visit's points. Write 0 for none; empty means not "
        "counted."
    )
    return [FormColumn(header, explanation, "number")]


def _header(label: str, way: Scouting, unit: str | None, tr: Translator) -> str:
    if way.kind in SHARES:
        return capitalised(label if "%" in label else f"{label} (%)")
    unit = "trap" if way.kind == "trap" else unit or way.unit
    return capitalised(label if unit_of(label) else f"{label} {tr(per_unit(unit))}")


def _agent_choice(known: Sequence[Agent], agent: Agent, tr: Translator) -> str:
    """The agent's title if the sheet reader recognises it, and otherwise the agent's name."""
    title = tr(agent.title)
    return capitalised(title) if agent_among(known, title) is agent else agent.name


def level_sentences(level: PestLevel, tr: Translator) -> str:
    rule = level.rule
    parts = [f"{capitalised(tr(rule.title))}: {level.amount(tr)}", *level.stages(tr)]
    meaning = {
        "action": tr("Control is called for."),
        "trigger": tr("It is time for {agents}.", agents=level.agents),
        "limit": tr("Past this it is too late for {agents}.", agents=level.agents),
    }
    said = [", ".join(parts) + ".", meaning[rule.role]]
    if level.citation:
        said.append(tr("The level's source: {source}.", source=text(level.citation)))
    if rule.level.origin == "unconfirmed":
        said.append(tr("Confirm it with your extension service."))
    return " ".join(said)
