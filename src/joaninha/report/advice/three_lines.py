"""A decision in three lines: what to do, why, and when to count again."""

import math
from dataclasses import dataclass

from joaninha.advice.advising import Advice
from joaninha.advice.decision import DecisionKind
from joaninha.advice.field_advice import FieldAdvice
from joaninha.core.messages import Message, Notice, Plural
from joaninha.data.units import PERCENT, per_unit
from joaninha.guide.reading import GuideReading
from joaninha.planning.orders import Release
from joaninha.planning.rounding import two_digits
from joaninha.report.advice.phrases import agent_title, capitalised, dose_phrase, quantity
from joaninha.report.day_names import on_day, the_day
from joaninha.report.document import Tone
from joaninha.report.plans.order_text import money
from joaninha.report.translation import Translator

DECISIONS: dict[DecisionKind, tuple[Message, Tone]] = {
    "wait": (Message("wait"), "good"),
    "release": (Message("release"), "caution"),
    "apply": (Message("apply"), "caution"),
    "control-now": (Message("control now"), "bad"),
    "not-worth-it": (Message("does not pay"), "caution"),
    "need-data": (Message("more data needed"), "plain"),
}
# The risk from which a wait is said with a warning; it is lower where nothing can be bought.
_UNEASY, _UNEASY_UNAIDED = 0.5, 0.25


@dataclass(frozen=True)
class ThreeLines:
    result: Advice
    field: FieldAdvice
    tr: Translator

    @property
    def lines(self) -> list[str]:
        return [self.what, self.why, self.when]

    @property
    def tone(self) -> Tone:
        field = self.field
        bar = _UNEASY_UNAIDED if field.verdict.reason == "none-on-sale" else _UNEASY
        uneasy = field.decision == "wait" and (field.risk_without or 0) >= bar
        return "caution" if uneasy else DECISIONS[self.field.decision][1]

    @property
    def what(self) -> str:
        tr, field = self.tr, self.field
        match field.decision:
            case "release" | "apply":
                return " ".join(map(self._order, self._first_releases))
            case "control-now" if field.plan and field.counts.days[-1] in field.plan.sprays:
                return tr("Control now: spray today. No biological option acts in time.")
            case "control-now":
                return tr(
                    "Control now: no biological option acts in time. Ask your agronomist for a "
                    "selective product."
                )
            case "not-worth-it":
                return self._does_not_pay()
            case "need-data":
                return tr("Buy nothing yet: more data are needed.")
        if field.verdict.reason == "none-on-sale":
            return self._residents()
        if (field.risk_without or 0) >= _UNEASY:
            return tr("Wait, and watch closely: nothing to buy today.")
        return tr("Wait: nothing to buy today.")

    @property
    def why(self) -> str:
        verdict = self.field.verdict
        if verdict.kind == "need-data" and verdict.reason != "no-level":
            return self._missing()
        reading = verdict.reading
        parts = [self._reading(reading), self._lower(reading)] if reading else []
        parts.append(self._reason())
        return " ".join(filter(None, [*parts, self._maturing()]))

    @property
    def when(self) -> str:
        tr, field = self.tr, self.field
        if field.plan is None:
            return tr("Ask again once that is mended.")
        if field.next_count is None:
            return tr("The harvest comes before the next count.")
        parts = [tr("Count again {when}.", when=self._on(field.next_count))]
        if alarms := [self._alarm(one) for one in field.verdict.alarms]:
            # A count that calls for one agent, within its limits, gets a sentence of its own.
            first = [said for said, bounded in alarms if not bounded] or [alarms[0][0]]
            counts, still = tr("; or ").join(first), field.verdict.alarms[0].reached
            parts.append(
                tr("Act if there are still {counts}.", counts=counts)
                if still
                else tr("Act on finding {counts}.", counts=counts)
            )
            parts += [
                tr("Also on {counts}.", counts=said) for said, _ in alarms if said not in first
            ]
        if field.decision in ("release", "wait") and field.plan.sprays:
            day = self._the(field.plan.sprays[0])
            parts.append(tr("A spray may be needed by {day}.", day=day))
        if field.decision == "release":
            parts.append(tr("Leave a strip untreated, to see whether it worked."))
        return " ".join(parts)

    @property
    def _first_releases(self) -> list[Release]:
        releases = self.field.plan.releases if self.field.plan else ()
        return [
            next(one for one in releases if one.agent == agent and one.firm)
            for agent in self.field.verdict.agents
        ]

    def _order(self, release: Release) -> str:
        tr = self.tr
        values = {
            "agent": agent_title(self.result, release.agent, tr),
            "when": self._on(release.day),
        }
        if not release.released:
            return tr("Apply {agent} {when}, at the label's dose.", **values)
        dose = dose_phrase(self.result, self.field, release, tr)
        if release.packs and self.result.terms.practice.area:
            packs = Plural("{number} pack", "{number} packs", release.packs)
            dose += f" ({tr(packs)})"
        said = tr("Release {agent} {when}: {dose}.", dose=dose, **values)
        if release.order_by < release.day and len(self.field.verdict.agents) == 1:
            said += " " + tr("Order by {day}.", day=self._the(release.order_by))
        return said

    def _does_not_pay(self) -> str:
        tr, hectares = self.tr, self.result.terms.hectares
        priced = [one for one in self.field.verdict.options if not one.pays]
        best = min(priced, key=lambda one: (one.cost_per_ha or 0) - (one.saves_per_ha or 0))
        loss = money(two_digits(max(best.saves_per_ha or 0, 0) * hectares), tr, rough=True)
        return tr(
            "Buy nothing: at your prices, control would cost {cost} and avoid a loss of only "
            "{loss}.",
            cost=money((best.cost_per_ha or 0) * hectares, tr, rough=True),
            loss=loss if self.result.terms.practice.area else f"{loss} {tr('per hectare')}",
        )

    def _residents(self) -> str:
        tr, risk = self.tr, self.field.risk_without or 0.0
        if not (self.field.counts.enemy > 0).any():
            return tr("Wait: no natural enemy was counted, and none is on sale for this pest.")
        if risk < _UNEASY_UNAIDED:
            return tr("Wait: the natural enemies present should hold the pest. None is on sale.")
        return tr(
            "Wait, and watch closely: the natural enemies present may not hold the pest. None is "
            "on sale."
        )

    def _reading(self, reading: GuideReading) -> str:
        tr = self.tr
        value = quantity(reading.value, reading.unit, tr, 2 if reading.estimated else 3)
        if reading.estimated:
            value = tr("about {value}, by estimate", value=value)
        level = tr.number(reading.level, 4) + "%" * (reading.unit == PERCENT)
        values = {
            "what": capitalised(tr(reading.what)),
            "value": value,
            "level": tr("the guide's level ({level})", level=level)
            if reading.source is not None
            else tr("the action level ({level})", level=level),
        }
        if not reading.in_force:
            return tr("{what}: {value}; {level} does not apply at this crop stage.", **values)
        if not reading.level:
            if reading.reached:
                return tr("{what}: {value}; the guide releases at the first ones.", **values)
            return tr("{what}: {value}.", **values)
        if reading.reached:
            return tr("{what}: {value}, which reaches {level}.", **values)
        if reading.value >= reading.level:
            return tr("{what}: {value}, but it is not sure that this reaches {level}.", **values)
        return tr("{what}: {value}, short of {level}.", **values)

    def _lower(self, reading: GuideReading) -> str:
        if reading.lower is None or self.field.decision != "wait":
            return ""
        day, level = reading.lower
        values = {
            "day": self._the(math.ceil(day)),
            "level": quantity(level, reading.unit, self.tr, 4),
        }
        return self.tr("From about {day}, the level is {level}.", **values)

    def _reason(self) -> str:
        tr, field, plan = self.tr, self.field, self.field.plan
        verdict = field.verdict
        assert plan is not None
        values = {
            "risk": tr.chance(plan.without.passing.risk),
            "day": self._the(plan.without.days[-1]),
        }
        risk = tr("The risk of passing it by {day} is {risk}.", **values)
        if self.result.has_guide:
            # A guide has several levels, and the risk is that of reaching any of them.
            risk = tr("The risk that control is needed by {day} is {risk}.", **values)
        match verdict.reason:
            case "level" if verdict.kind == "control-now":
                return self._too_slow()
            case "trigger" if plan.risk >= 0.5:
                still = tr(
                    "Control may still be needed: the risk is {risk}.", risk=tr.chance(plan.risk)
                )
                return f"{self._effect()} {still}"
            case "level" if plan.risk >= 0.5:
                return f"{self._effect()} {tr('The count may stay above the level for some days.')}"
            case "level" | "trigger":
                return self._effect()
            case "level-ahead":
                return tr("A release would come too late: be ready to control then.")
            case "enemies":
                return tr("The natural enemies present should bring it down within a week.")
            case "old-damage":
                return tr("Few of the pest are left, so the damage is old.")
            case "harvest":
                return tr("The harvest is too near for control to pay.")
            case "no-level":
                return tr("No level is known from here on: ask your agronomist for one.")
            case "forecast":
                cut = tr("The whole plan cuts it to {risk}.", risk=tr.chance(plan.risk))
                return f"{risk} {cut}"
            case "can-wait":
                return f"{risk} {tr('There is time to count again before buying.')}"
            case "falling":
                return tr("The counts are falling.") + ("" if self._is_above else f" {risk}")
            case "still-working" if verdict.since is not None:
                return tr(
                    "The treatment made {when} needs time to work.", when=self._on(verdict.since)
                )
            case "programme-done" if verdict.since is not None:
                done = tr(
                    "No further release is due after the one {when}.", when=self._on(verdict.since)
                )
                return f"{done} {risk}"
            case "too-late":
                return f"{self._too_late()} {risk}"
            case "no-remedy":
                return f"{risk} {tr('No release within your limits would prevent it.')}"
            case "prices" if verdict.kind == "wait":
                return (
                    f"{risk} {tr('At your prices a release does not pay, though a spray might.')}"
                )
            case "prices":
                return "" if self._is_above else risk
        return risk

    @property
    def _is_above(self) -> bool:
        return bool(self.field.verdict.reading and self.field.verdict.reading.reached)

    def _effect(self) -> str:
        chosen = next(
            (one for one in self.field.verdict.options if one.chosen and one.agents), None
        )
        if chosen is None or not self.field.plan:
            return ""
        values = {
            name: max(two_digits(cut), 0.0) for name, cut in chosen.reduction._asdict().items()
        }
        day = self._the(self.field.plan.without.days[-1])
        if len(chosen.days) > 1:
            return self.tr(
                "Repeated up to {last}, it should cut the damage until {day} by {estimate:%} "
                "({low:%} to {high:%}).",
                last=self._the(chosen.days[-1]),
                day=day,
                **values,
            )
        return self.tr(
            "It should cut the damage until {day} by {estimate:%} ({low:%} to {high:%}).",
            day=day,
            **values,
        )

    def _too_slow(self) -> str:
        reading, tr = self.field.verdict.reading, self.tr
        if not (reading and reading.agents):
            return ""
        agent = agent_title(self.result, reading.agents[0], tr)
        return tr("Within your limits, {agent} would not bring that down in time.", agent=agent)

    def _too_late(self) -> str:
        tr, verdict = self.tr, self.field.verdict
        named = verdict.reading.agents if verdict.reading else ()
        agent = ", ".join(agent_title(self.result, name, tr) for name in named)
        if passed := next((one for one in verdict.limits if one.reached), None):
            return tr(
                "It is too late for {agent}, with {count}.",
                agent=agent,
                count=self._counted(passed.value, passed),
            )
        return tr(
            "{agent} does not fit your limits, or would miss its stage.", agent=capitalised(agent)
        )

    def _maturing(self) -> str:
        verdict = self.field.verdict
        if verdict.kind != "wait" or verdict.maturing is None:
            return ""
        young, older, day = verdict.maturing
        return self.tr(
            "By {day}, half of today's {young} will be {older}.",
            day=self._the(day),
            young=young.title,
            older=older.title,
        )

    def _alarm(self, alarm: GuideReading) -> tuple[str, bool]:
        """The count to act on, and whether a limit bounds it."""
        tr, verdict = self.tr, self.field.verdict
        said = self._counted(alarm.level, alarm)
        if not alarm.level:
            said = tr("the first {what}", what=alarm.what)
        limits = [one for one in verdict.limits if set(one.agents) & set(alarm.agents)]
        if not limits:
            return said, False
        agent = ", ".join(agent_title(self.result, name, tr) for name in alarm.agents)
        bounded = tr(
            "{count}, for {agent}, while {what} do not pass {level}",
            count=said,
            agent=agent,
            what=limits[0].what,
            level=quantity(limits[0].level, limits[0].unit, tr),
        )
        return bounded, True

    def _counted(self, value: float, of: GuideReading) -> str:
        """As "20 large caterpillars per beat cloth"."""
        tr = self.tr
        if of.unit == PERCENT:
            return tr("{value}% {what}", value=value, what=of.what)
        return f"{tr.number(value)} {tr(of.what)} {tr(per_unit(of.unit))}"

    def _missing(self) -> str:
        wanted = ("need-", "field-", "level-estimated")
        reasons: list[Notice] = [one for one in self.field.warnings if one.code.startswith(wanted)]
        return self.tr((reasons or list(self.field.warnings))[0])

    def _on(self, day: float) -> str:
        return on_day(self.field.counts, day, self.tr, with_year=False)

    def _the(self, day: float) -> str:
        return the_day(self.field.counts, day, self.tr, with_year=False)
