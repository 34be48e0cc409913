"""A crop system's scouting form: its columns, and how to count them."""

from joaninha.biology.agent import Agent
from joaninha.biology.naming import agent_named
from joaninha.biology.protocol import GuideLevel, Scouting
from joaninha.biology.system import CropSystem
from joaninha.biology.values import text
from joaninha.data.scouting_kinds import KINDS, SHARES
from joaninha.data.units import PERCENT, per_unit
from joaninha.report.advice.phrases import capitalised, quantity
from joaninha.report.sheets.form_columns import FormColumn, event_column
from joaninha.report.translation import Translator
from joaninha.tables.counts.series_kinds import count_in, share_in
from joaninha.tables.counts.taxa import role_of
from joaninha.tables.counts.units import unit_of


def system_columns(system: CropSystem, unit: str | None, tr: Translator) -> list[FormColumn]:
    """The columns between the date and the notes. `unit` overrides the unit of counts on plants."""
    columns = []
    if stages := list(system.crop.stages):
        explanation = tr("The crop's stage on that day, on which the guide's level may depend.")
        columns.append(FormColumn(tr("Crop stage"), explanation, choices=stages))
    for way in _asked(system):
        columns += _count_columns(way, unit, tr)
    columns.append(event_column(tr))
    if agents := [_agent_choice(system, agent, tr) for agent in system.agents_on_sale]:
        explanation = tr("What was released or applied. Leave it empty for a chemical spray.")
        columns.append(FormColumn(tr("Agent"), explanation, choices=agents))
        explanation = tr("The insects released on a hectare. Leave it empty for a sprayed product.")
        columns.append(FormColumn(tr("Dose per hectare"), explanation, "number"))
    return columns


def how_to_count(system: CropSystem, tr: Translator) -> list[tuple[str, str]]:
    lines = [
        (tr("Crop system"), f"{tr(system.title)} ({system.name})"),
        (tr("Visits"), tr("Count every {days} days or less.", days=system.scouting_days)),
    ]
    for way in _asked(system):
        least = tr("Count at {points} points or more, spread over the field.", points=way.points)
        once = tr("One figure for each visit is enough.")
        lines.append((capitalised(tr(way.title)), least if way.points > 1 else once))
    lines += [(tr("The guide's level"), _rule(system, rule, tr)) for rule in system.guide]
    if not system.guide:
        lines.append((tr("The guide's level"), tr("No guide gives one here: choose your own.")))
    return lines


def _asked(system: CropSystem) -> list[Scouting]:
    return [way for way in system.scouting if way.asked] or list(system.scouting)


def _count_columns(way: Scouting, unit: str | None, tr: Translator) -> list[FormColumn]:
    header = _header(tr(way.title), way, unit, tr)
    kind = share_in(header) or count_in(header) or role_of(header)
    if kind != way.kind:
        # The sheet reader would not understand the system's own label.
        header = _header(tr(KINDS[way.kind].label), way, unit, tr)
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


def _agent_choice(system: CropSystem, agent: Agent, tr: Translator) -> str:
    """The agent's title if the sheet reader recognises it, and otherwise the agent's name."""
    title = tr(agent.title)
    return capitalised(title) if agent_named(system, title) is agent else agent.name


def _rule(system: CropSystem, rule: GuideLevel, tr: Translator) -> str:
    way, level = system.way(rule.series[0]), rule.level.value
    share = rule.series[0] in SHARES
    unit = PERCENT if share else way.unit if way else None
    amount = quantity(100 * level if share else level, unit, tr) if level else tr("the first ones")
    parts = [f"{capitalised(tr(rule.title))}: {amount}"]
    if rule.start is not None:
        parts.append(tr("from {stage}", stage=_age(rule.start, tr)))
    if rule.end is not None:
        parts.append(tr("before {stage}", stage=_age(rule.end, tr)))
    agents = tuple(agent.title for agent in system.agents if agent.name in rule.agents)
    meaning = {
        "action": tr("Control is called for."),
        "trigger": tr("It is time for {agents}.", agents=agents),
        "limit": tr("Past this it is too late for {agents}.", agents=agents),
    }
    source = system.citation(rule.level)
    credit = [tr("The level's source: {source}.", source=text(source))] if source else []
    return " ".join([", ".join(parts) + ".", meaning[rule.role], *credit])


def _age(mark: str | float, tr: Translator) -> str:
    return mark if isinstance(mark, str) else tr("{days} days after sowing", days=mark)
