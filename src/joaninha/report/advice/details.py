"""The details of the advice: its options, how far to trust it, and what it assumes."""

from joaninha.advice.advising import Advice
from joaninha.advice.decision import WeighedOption
from joaninha.advice.field_advice import FieldAdvice, PestAdvice
from joaninha.core.messages import Notice
from joaninha.planning.plans import Plan
from joaninha.planning.rounding import two_digits
from joaninha.report.advice.phrases import agent_title, capitalised, quantity
from joaninha.report.day_names import day_label, the_day
from joaninha.report.document import Block, Table
from joaninha.report.forecasts.field_text import when_passed
from joaninha.report.plans.order_text import money
from joaninha.report.translation import Translator

# Warnings left to the details: they matter little today, or the three lines already say them.
_MINOR_WARNINGS = (
    "no-better-than-baseline",
    "plant-density-assumed",
    "row-spacing-assumed",
    "weather-carried-on",
    "weather-filled",
    "guide-note",
    "agent-not-known",
    "columns-summed",
)


def cautions(notices: tuple[Notice, ...], tr: Translator) -> list[str]:
    """The warnings that a grower should see beside the three lines."""
    said = []
    for notice in notices:
        if notice.code == "temperature-assumed":
            said.append(tr("A mean temperature of {value} °C was assumed.", **notice.values))
        elif notice.code == "study-model":
            said.append(
                tr(
                    "This model is for study, and its enemy is no product. For advice that can be "
                    "bought, choose the crop system {system}.",
                    system=notice.values["system"],
                )
            )
        elif notice.code not in _MINOR_WARNINGS:
            said.append(tr(notice))
    return said


def field_cautions(field: FieldAdvice, tr: Translator) -> list[str]:
    # If nothing was judged, the first warning says why, and the three lines already give it.
    return cautions(field.cautions if field.terms else field.warnings[1:], tr)


def options_table(result: Advice, field: FieldAdvice, caption: str, tr: Translator) -> list[Block]:
    options = field.verdict.options
    if len(options) < 2:
        return []

    def row(option: WeighedOption) -> list[str]:
        name = " + ".join(agent_title(result, agent, tr) for agent in option.agents)
        name = capitalised(name or tr("do nothing"))
        low, estimate, high = (tr.percent(max(two_digits(cut), 0.0)) for cut in option.reduction)
        return [
            tr("{option} (advised)", option=name) if option.chosen else name,
            "; ".join(day_label(field.counts, day, tr, with_year=False) for day in option.days),
            money(option.cost_per_ha, tr) if option.agents else "",
            tr("{estimate} ({low} to {high})", estimate=estimate, low=low, high=high)
            if option.agents
            else "",
            tr.chance(option.risk),
        ]

    headers = [tr("option"), tr("when"), tr("cost per hectare"), tr("less damage"), tr("risk")]
    return [Table(headers, list(map(row, options)), caption, text_columns=(0, 1))]


def level_source(line: PestAdvice, tr: Translator) -> list[str]:
    """For a pest that was judged with no forecast."""
    reading = line.advice.verdict.reading
    if not (reading and reading.source):
        return []
    source = tr("The level's source: {source}.", source=reading.source)
    note = f" {tr(reading.note)}" if reading.note else ""
    return [f"{capitalised(tr(line.title))}. {source}{note} {tr('No forecast was made.')}"]


def evidence(field: FieldAdvice, tr: Translator) -> list[str]:
    """Where the level, the timing and the effect each come from."""
    items, verdict = [], field.verdict
    if verdict.reading and verdict.reading.source:
        note = f" {tr(verdict.reading.note)}" if verdict.reading.note else ""
        items.append(tr("The level's source: {source}.", source=verdict.reading.source) + note)
    if field.stages:
        items.append(tr("The timing comes from the pest's development with temperature."))
    bases = {
        "publications": tr("The effect comes from published trials, and is given a wide range."),
        "farm": tr("The effect was learned from this farm's own records."),
        "counts": tr(
            "The effect is inferred from how the counts moved, and from no release trial."
        ),
        "assumed": tr("The effect is assumed: no trial or count here measures it."),
    }
    if verdict.basis:
        items.append(bases[verdict.basis])
    return [*items, _track_record(field, tr), tr("No field trial of this advice has been made.")]


def risks(field: FieldAdvice, plan: Plan, tr: Translator) -> list[str]:
    passing = plan.without.passing
    values = {
        "threshold": tr("an action level")
        if field.measure
        else quantity(passing.threshold, plan.terms.pest_unit, tr, 4),
        "until": the_day(field.counts, plan.without.days[-1], tr),
        "without": tr.chance(passing.risk),
    }
    if plan.is_empty:
        whole = tr(
            "The risk that the pest is above {threshold} on some day up to {until} is {without}.",
            **values,
        )
    else:
        whole = tr(
            "The risk that the pest is above {threshold} on some day up to {until} is {without} "
            "if nothing is done, and {treated} with the whole plan.",
            treated=tr.chance(plan.risk),
            **values,
        )
    parts = [whole]
    if plan.risk_unsprayed is not None:
        parts.append(tr("With releases alone it is {risk}.", risk=tr.chance(plan.risk_unsprayed)))
    if passing.above_now >= 0.05:
        parts.append(
            tr("The chance that it is already above is {now}.", now=tr.chance(passing.above_now))
        )
    if field.action != "wait":
        parts.append(when_passed(field.counts, passing, tr))
    if plan.obstacle == "budget":
        parts.append(
            tr(
                "No plan within the budget brings the risk down to {limit:%}.",
                limit=plan.risk_limit,
            )
        )
    if plan.obstacle == "limits":
        parts.append(
            tr("No allowed dose brings the risk down to {limit:%}.", limit=plan.risk_limit)
        )
    if plan.obstacle == "no-effect":
        parts.append(tr("Releases would make little difference."))
    if plan.obstacle == "no-days":
        parts.append(tr("The limits leave no day for a release."))
    if not all(one.firm for one in plan.releases):
        parts.append(tr("Do not order what is provisional: the next count will decide."))
    return parts


def _track_record(field: FieldAdvice, tr: Translator) -> str:
    record = field.track_record
    if record is None:
        return tr("This field has too few visits to test the forecast against its own counts.")
    values = {
        "number": record.forecasts,
        "inside": round(record.coverage90 * record.forecasts),
        "change": abs(1 - record.relative_wis),
    }
    if record.relative_wis < 1:
        return tr(
            "Tested on this field's last {number} visits, the forecast's error was "
            '{change:%} less than that of "same as the last visit", and {inside} of the counts '
            "fell inside its 90% range.",
            **values,
        )
    return tr(
        "Tested on this field's last {number} visits, the forecast's error was "
        '{change:%} more than that of "same as the last visit", and {inside} of the counts '
        "fell inside its 90% range.",
        **values,
    )
