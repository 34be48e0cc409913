"""A result as a list of things to do, each with its own description."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, TypeAlias

from joaninha.advice.advising import Advice
from joaninha.advice.field_advice import FieldAdvice
from joaninha.core.messages import Message
from joaninha.data.counts import FieldCounts
from joaninha.planning.orders import Release, Terms
from joaninha.planning.scenario_plan import ScenarioPlan
from joaninha.report.advice import details as advice_details
from joaninha.report.advice.phrases import agent_title, dose_phrase
from joaninha.report.advice.three_lines import ThreeLines
from joaninha.report.day_names import on_day, the_day
from joaninha.report.plans import view as plan_view
from joaninha.report.plans.order_text import dose_text
from joaninha.report.translation import Translator

Scheduled: TypeAlias = Advice | ScenarioPlan
Kind: TypeAlias = Literal["count", "control", "spray", "release", "application", "note"]

# In the order in which they are done on one day.
_KINDS: dict[Kind, Message] = {
    "count": Message("count again"),
    "control": Message("control now"),
    "spray": Message("spray"),
    "release": Message("release"),
    "application": Message("application"),
    "note": Message("nothing scheduled"),
}


@dataclass(frozen=True)
class Entry:
    """One thing to do. A release that is not `for_sale` has no packs, cost or day to order."""

    kind: Kind
    day: float | None
    details: str
    firm: bool = True
    release: Release | None = None
    agent: str = ""
    dose: str = ""
    for_sale: bool = False

    def what(self, tr: Translator) -> str:
        if self.firm:
            return tr(_KINDS[self.kind])
        if self.kind == "release":
            return tr("release, provisional")
        return tr("{step} (provisional)", step=_KINDS[self.kind])


@dataclass(frozen=True, eq=False)
class FieldSchedule:
    """For a scenario's plan, `counts` only supplies dates. It is None without a start date."""

    counts: FieldCounts | None
    terms: Terms
    entries: list[Entry]

    @property
    def field(self) -> str:
        return self.counts.field if self.counts else ""

    def date_of(self, day: float | None) -> date | None:
        return self.counts.date_of(day) if self.counts and day is not None else None


def field_schedules(result: Scheduled, tr: Translator) -> list[FieldSchedule]:
    if isinstance(result, ScenarioPlan):
        return [_of_scenario(result, tr)]
    return [_of_field(result, field, tr) for field in result.fields]


def chat_message(result: Scheduled, tr: Translator, *, farm: str | None = None) -> str:
    """Each field's three lines under its name, with the cautions that go with them."""
    if isinstance(result, ScenarioPlan):
        parts = [[part.text for part in plan_view.decision(result, tr)]]
        parts.append(list(map(tr, result.warnings)))
    else:
        parts = [
            [
                " - ".join(filter(None, (farm, field.field))),
                *ThreeLines(result, field, tr).lines,
                *advice_details.field_cautions(field, tr),
            ]
            for field in result.fields
        ]
        parts.append(advice_details.cautions(result.warnings, tr))
    blocks = ("\n".join(" ".join(line.split()) for line in part if line) for part in parts)
    return "\n\n".join(filter(None, blocks)) + "\n"


def _of_scenario(plan: ScenarioPlan, tr: Translator) -> FieldSchedule:
    counts, warnings = plan_view.date_source(plan), list(map(tr, plan.warnings))
    entries = [_spray(day, counts, warnings, tr, firm=True) for day in plan.sprays]
    for one in plan.releases:
        dose = dose_text(one, plan.terms, tr)
        said = tr("Release {dose} {when}.", dose=dose, when=on_day(counts, one.day, tr))
        details = " ".join([said, *_order(one, plan.terms, counts, tr), *warnings])
        entries.append(Entry("release", one.day, details, release=one, dose=dose, for_sale=True))
    if not entries:
        decision = [part.text for part in plan_view.decision(plan, tr)]
        entries.append(Entry("note", 0.0, " ".join(decision + warnings)))
    return FieldSchedule(counts, plan.terms, _in_order(entries))


def _of_field(result: Advice, field: FieldAdvice, tr: Translator) -> FieldSchedule:
    lines, plan, counts = ThreeLines(result, field, tr), field.plan, field.counts
    cautions = advice_details.field_cautions(field, tr)
    cautions += advice_details.cautions(result.warnings, tr)
    whole = " ".join(lines.lines + cautions)
    if field.terms is None:
        return FieldSchedule(counts, result.terms, [Entry("note", None, whole)])
    today, buys = float(counts.days[-1]), bool(field.agents_bought)
    grounds, entries, sprays = [lines.why, *cautions], [], plan.sprays if plan else ()
    if buys or field.decision == "wait":
        # While waiting, a release that is due before the next count will not be made.
        first = today if buys else field.next_count or today
        due = [one for one in field.releases if one.day >= first]
        entries += [
            _release(lines, one, grounds, buys=one.agent in field.agents_bought) for one in due
        ]
    if field.decision not in ("not-worth-it", "need-data"):
        # A spray that follows the next count waits for it.
        entries += [
            _spray(day, counts, grounds, tr, firm=field.decision != "wait" and day == today)
            for day in sprays
        ]
    if field.decision == "control-now" and today not in sprays:
        entries.append(Entry("control", today, " ".join([lines.what, *grounds])))
    acts = any(entry.firm for entry in entries)
    if field.next_count is not None:
        entries.append(Entry("count", field.next_count, lines.when if acts else whole))
    elif not acts:
        entries.append(Entry("note", today, whole))
    return FieldSchedule(counts, field.terms, _in_order(entries))


def _release(lines: ThreeLines, one: Release, grounds: list[str], *, buys: bool) -> Entry:
    tr, counts, firm = lines.tr, lines.field.counts, one.firm and buys
    agent, when = agent_title(lines.result, one.agent, tr), on_day(counts, one.day, tr)
    if one.released:
        dose = dose_phrase(lines.result, lines.field, one, tr)
        said = [tr("Release {agent} {when}: {dose}.", agent=agent, when=when, dose=dose)]
    else:
        dose = tr("at the label's dose")
        said = [tr("Apply {agent} {when}, at the label's dose.", agent=agent, when=when)]
    if buys:
        said += _order(one, lines.field.terms or lines.result.terms, counts, tr)
    else:
        said = [tr("If the next count calls for it: {agent}, {dose}.", agent=agent, dose=dose)]
    details = " ".join(said + grounds if firm else [_provisional(tr), *said])
    kind: Kind = "release" if one.released else "application"
    return Entry(kind, one.day, details, firm, one, agent, dose, for_sale=buys)


def _order(one: Release, terms: Terms, counts: FieldCounts | None, tr: Translator) -> list[str]:
    said = []
    if one.packs:
        said.append(tr("Packs for {area:6} ha: {packs}.", area=terms.hectares, packs=one.packs))
    if one.order_by < one.day:
        said.append(tr("Order by {day}.", day=the_day(counts, one.order_by, tr)))
    return said


def _spray(
    day: float, counts: FieldCounts | None, grounds: list[str], tr: Translator, *, firm: bool
) -> Entry:
    said = tr("Spray {when}.", when=on_day(counts, day, tr))
    parts = [said, *grounds] if firm else [_provisional(tr), said]
    return Entry("spray", day, " ".join(parts), firm)


def _provisional(tr: Translator) -> str:
    return tr("Provisional: buy nothing for this until a new count confirms it.")


def _in_order(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: (entry.day or 0.0, list(_KINDS).index(entry.kind)))
