"""Applies the rules to a field, and works out what the deciding rule buys and when to count."""

import math
from dataclasses import dataclass

from joaninha.advice.constants import DAYS_TO_SEE_AN_EFFECT, LIKELY
from joaninha.advice.decision import DecisionKind, Rejection
from joaninha.advice.label_dose import screening
from joaninha.advice.label_dose.evaluator import ProgrammeOutcome
from joaninha.advice.label_dose.rules import RULES, controls_at_level, triggered_purchases
from joaninha.advice.label_dose.screening import Screening
from joaninha.advice.label_dose.situation import Situation
from joaninha.advice.rules import NextCount, Rule, deciding_rule
from joaninha.guide.check import LevelCheck


@dataclass(frozen=True, eq=False)
class Verdict:
    """The deciding rule, with its grounds in one field.

    Attributes:
        check: The level that the rule is about.
        today: What is bought or sprayed today.
        unprofitable: What would have been done today, if it paid.
    """

    rule: Rule[Situation]
    check: LevelCheck
    today: ProgrammeOutcome | None = None
    unprofitable: ProgrammeOutcome | None = None

    @property
    def kind(self) -> DecisionKind:
        agent = self.today.programme[0].agent if self.today else None
        return "apply" if agent and agent.is_microbial else self.rule.decision


def verdict_for(now: Situation) -> Verdict:
    rule = deciding_rule(RULES, now)
    check = _level_meant(now, rule)
    match rule.decision:
        case "release":
            purchase = _screening(now, rule, check).purchase
            assert purchase is not None
            return Verdict(rule, check, _with_triggered_releases(now, purchase))
        case "control-now":
            return Verdict(rule, check, now.evaluator.spray_today)
        case "not-worth-it" if rule.topic == "level":
            return Verdict(rule, check, unprofitable=controls_at_level(now)[0])
        case "not-worth-it":
            screened = _screening(now, rule, check)
            return Verdict(rule, check, unprofitable=screened.preferred(screened.fitting))
    return Verdict(rule, check)


def _level_meant(now: Situation, rule: Rule[Situation]) -> LevelCheck:
    match rule.topic:
        case "level":
            return now.level_to_control() or now.levels_reached()[0]
        case "trigger" if rule.decision == "release":
            return triggered_purchases(now)[0][0]
        case "trigger":
            return now.triggers_reached()[0]
    return now.guide.actions[0]


def _screening(now: Situation, rule: Rule[Situation], check: LevelCheck) -> Screening:
    if rule.topic == "forecast":
        return screening.due_ahead(now)
    return (screening.for_level if rule.topic == "level" else screening.for_trigger)(now, check)


def _with_triggered_releases(now: Situation, purchase: ProgrammeOutcome) -> ProgrammeOutcome:
    """Adds the insects that triggers call for, where the farm's limits allow them as well."""
    for _, screened in triggered_purchases(now):
        assert screened.purchase is not None
        (course,) = screened.purchase.programme
        is_new = all(one.agent is not course.agent for one in purchase.programme)
        both = (*purchase.programme, course)
        if is_new and course.agent and not course.agent.is_microbial and now.planner.allows(both):
            purchase = now.evaluator.outcome(both)
    return purchase


def rejections(now: Situation, verdict: Verdict) -> dict[str, Rejection]:
    """Why each allowed agent is not bought today."""
    rule, found = verdict.rule, dict[str, Rejection]()
    if rule.decision not in ("wait", "need-data") or rule.reason in ("too-late", "no-remedy"):
        screened = _screening(now, rule, verdict.check)
        found = dict(screened.rejected)
        for one in screened.fitting:
            (name,) = now.evaluator.option(one).agents
            found[name] = "outdone" if now.evaluator.pays(one) else "unprofitable"
    bought = now.evaluator.option(verdict.today).agents if verdict.today else ()
    return {
        one.name: found.get(one.name, "not-needed-today")
        if one in now.agents
        else "spares-the-pest"
        for one in now.planner.request.agents
        if one.name not in bought
    }


def next_count(now: Situation, verdict: Verdict) -> float:
    """The day that the rule's `next_count` stands for."""
    is_slow_level = verdict.rule.topic == "level" and verdict.check.rule.within is None
    match verdict.rule.next_count:
        case NextCount.USUAL:
            return now.usual_count
        case NextCount.EARLY:
            return now.early_count
        case NextCount.EARLY_IF_LIKELY if now.risk >= LIKELY:
            return now.early_count
        case NextCount.BY_URGENCY if is_slow_level:
            return now.usual_count
        case NextCount.WHEN_LEVEL_DROPS if lower := now.reading(verdict.check).lower:
            return min(float(math.ceil(lower[0])), now.usual_count)
        case NextCount.AFTER_PURCHASE if verdict.today:
            agent, interval = verdict.today.programme[0].agent, now.field.system.scouting_days
            if agent and agent.is_microbial:
                days_to_work = round(agent.delay.value) + DAYS_TO_SEE_AN_EFFECT
                return verdict.today.first_day + min(days_to_work, interval)
            # An early count cannot help where what the level goes by is not being counted.
            if is_slow_level or not now.guide.actions[0].is_scouted:
                return now.usual_count
    return now.count_by_risk
