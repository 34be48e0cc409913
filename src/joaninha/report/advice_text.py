"""The words of the advice: what to do, how far to trust it, and what it assumes."""

from joaninha.advice.advising import Advice
from joaninha.advice.field_advice import Action, FieldAdvice
from joaninha.control.plans import Plan
from joaninha.messages import Message
from joaninha.report.document import Headline, Paragraph, Tone
from joaninha.report.field_text import day_name, sentences, when_passed
from joaninha.report.labels import scenario_title
from joaninha.report.translation import Translator

_ACTIONS: dict[Action, tuple[Message, Tone]] = {
    "wait": (Message("wait"), "good"),
    "release": (Message("release enemies"), "caution"),
    "out-of-reach": (Message("releases are not enough"), "bad"),
    "need-data": (Message("more data needed"), "plain"),
}


def action_name(action: Action, tr: Translator) -> str:
    return tr(_ACTIONS[action][0])


def decision(field: FieldAdvice, tr: Translator) -> list[Headline | Paragraph]:
    """What to do, the risk with and without it, and when to count again."""
    plan, tone = field.plan, _ACTIONS[field.action][1]
    if plan is None or field.next_count is None:
        return [Headline(tr("No advice can be given for this field; the warnings say why."), tone)]
    again = tr("Count again on {day}.", day=day_name(field.counts, field.next_count, tr))
    return [
        Headline(_headline(field, plan, tr), tone),
        sentences(*_risks(field, plan, tr)),
        Paragraph(again),
    ]


def trust(field: FieldAdvice, tr: Translator) -> list[str]:
    record = field.track_record
    if record is None:
        return [tr("This field has too few visits to test the forecast against its own counts.")]
    values = {
        "number": record.forecasts,
        "inside": round(record.coverage90 * record.forecasts),
        "change": abs(1 - record.relative_wis),
    }
    if record.relative_wis < 1:
        return [
            tr(
                "Tested on this field's last {number} visits, the forecast's error was "
                '{change:%} less than that of "same as the last visit", and {inside} of the counts '
                "fell inside its 90% range.",
                **values,
            )
        ]
    return [
        tr(
            "Tested on this field's last {number} visits, the forecast's error was "
            '{change:%} more than that of "same as the last visit", and {inside} of the counts '
            "fell inside its 90% range.",
            **values,
        )
    ]


def assumptions(result: Advice, tr: Translator) -> list[str]:
    items = [tr(result.counts.summary)] if result.counts.summary else []
    items.append(
        tr(
            "The threshold of {threshold} is in the unit of the pest's counts, and doses are in "
            "that of the enemy's counts.",
            threshold=result.threshold,
        )
    )
    if result.system:
        title = scenario_title(result.system, tr)
        items.append(tr('The fit starts from the values of "{title}".', title=title))
    if any(field.plan and field.plan.releases for field in result.fields):
        items.append(tr("Released enemies are taken to act like those already in the field."))
    return items


def _headline(field: FieldAdvice, plan: Plan, tr: Translator) -> str:
    if field.action == "wait":
        return tr("Wait: no release is needed now.")
    if field.action == "need-data":
        return tr("More data are needed before a dose can be given; the warnings say which.")
    if plan.obstacle:
        return f"{_obstacle(plan, tr)} {_best_effort(field, plan, tr)}"
    first = plan.releases[0]
    values = {"amount": first.amount, "day": day_name(field.counts, first.day, tr)}
    if field.next_count is not None and first.day >= field.next_count:
        return tr(
            "Buy nothing yet. If the next count confirms the forecast, release {amount} natural "
            "enemies on {day}.",
            **values,
        )
    if len(plan.releases) == 1:
        return tr("Release {amount} natural enemies on {day}.", **values)
    return tr(
        "Release {amount} natural enemies on {day}. The later releases of the plan depend on the "
        "next count.",
        **values,
    )


def _obstacle(plan: Plan, tr: Translator) -> str:
    threshold = plan.without.passing.threshold
    if plan.obstacle == "already-above":
        return tr(
            "The pest is already above the threshold of {threshold}, and no release can undo that "
            "at once.",
            threshold=threshold,
        )
    if plan.obstacle == "no-effect":
        return tr("In this model the natural enemy has no effect on the pest.")
    return tr(
        "No plan within the release limits brings the risk down to {limit:%}.",
        limit=plan.risk_limit,
    )


def _best_effort(field: FieldAdvice, plan: Plan, tr: Translator) -> str:
    if not plan.releases:
        return tr("Releases would change little; consider another means of control.")
    return tr(
        "To limit the damage, release {amount} natural enemies on {day}, and consider another "
        "means of control.",
        amount=plan.releases[0].amount,
        day=day_name(field.counts, plan.releases[0].day, tr),
    )


def _risks(field: FieldAdvice, plan: Plan, tr: Translator) -> list[str]:
    passing = plan.without.passing
    values = {
        "threshold": passing.threshold,
        "until": day_name(field.counts, plan.without.days[-1], tr),
        "without": tr.chance(passing.risk),
    }
    if plan.releases:
        risks = tr(
            "The risk that the pest is above {threshold} on some day up to {until} is {without} "
            "without releases and {treated} with them.",
            treated=tr.chance(plan.risk),
            **values,
        )
    else:
        risks = tr(
            "The risk that the pest is above {threshold} on some day up to {until} is {without}.",
            **values,
        )
    parts = [risks]
    if passing.above_now >= 0.05:
        parts.append(
            tr("The chance that it is already above is {now}.", now=tr.chance(passing.above_now))
        )
    if field.action != "wait":
        parts.append(when_passed(field.counts, passing, tr))
    if plan.releases and plan.obstacle and plan.without.pest_days > 0:
        parts.append(
            tr(
                "The releases cut the likely pest-days above the threshold from {before} to "
                "{after}.",
                before=plan.without.pest_days,
                after=plan.with_releases.pest_days,
            )
        )
    return parts
