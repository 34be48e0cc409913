"""Today's choice under a crop system. The guide decides, unless the model has a reason to give."""

from dataclasses import dataclass, replace

import numpy as np

from joaninha.advice.crops.courses import Course
from joaninha.advice.crops.situation import SURE, Situation
from joaninha.advice.crops.weighing import Outcome, Scales
from joaninha.advice.decision import LEAST_RISK_CUT, DecisionKind, Reason, buying_risk, is_falling
from joaninha.biology.agent import Agent
from joaninha.data.scouting_kinds import INDIVIDUALS
from joaninha.inference.stages.guide import Check

# A triggered agent that would cut the feeding by less than this has missed its stage.
_LEAST_CUT = 0.025
# A later agent in the list must hold the risk better by this much, to be preferred.
_CLEARLY_SAFER = 0.1
# With the pest under this share of its own level, lost leaves are old damage.
_FEW = 0.25
# No control pays with the harvest this many days away.
_DAYS_TO_HARVEST = 3


@dataclass(frozen=True, eq=False)
class Choice:
    """`outcome` is that of what is bought today; `spurned` is what did not pay."""

    kind: DecisionKind
    reason: Reason
    check: Check
    outcome: Outcome | None = None
    since: float | None = None
    spurned: Outcome | None = None


def choose(now: Situation) -> Choice:
    guide = now.guide
    reached = [one for one in guide.actions if now.reading(one).reached]
    if reached and now.farm.harvest - now.today <= _DAYS_TO_HARVEST:
        return Choice("wait", "harvest", reached[0])
    triggered = [_on_trigger(now, one) for one in guide.triggers if now.reading(one).reached]
    if living := [one for one in reached if not _is_old_damage(now, one)]:
        return _joined(now.scales, _at_level(now, living[0]), triggered)
    if buying := [choice for choice in triggered if choice.outcome]:
        return _joined(now.scales, buying[0], buying[1:])
    if reached:
        return Choice("wait", "old-damage", reached[0])
    return triggered[0] if triggered else _ahead(now)


def spray_today(now: Situation) -> Outcome | None:
    """Where the grower allows one."""
    programme = (Course(None, (now.today,)),)
    allowed = now.farm.request.practice.spray_kill and now.farm.affords(programme)
    return now.scales.outcome(programme) if allowed else None


def _is_old_damage(now: Situation, check: Check) -> bool:
    insects = [one for one in now.guide.actions if one.kinds[0] in INDIVIDUALS]
    if check.kinds != ("defoliation",) or not insects:
        return False
    return bool(now.field.counts.pest[-1] < _FEW * insects[0].level(now.today))


def _at_level(now: Situation, check: Check) -> Choice:
    scales, within, courses = now.scales, check.rule.within, []
    if subsiding := _subsiding(now, check):
        return subsiding
    for agent in now.named_by(check):
        if within is None and (since := now.resting_since(agent)) is not None:
            return Choice("wait", "still-working", check, since=since)
        course = _prompt_course(now, agent)
        if course and (
            within is None
            or (
                course.programme[0].days[0] <= now.today + within
                and scales.at_least(scales.chance_in_time(course, check), 1 - SURE)
            )
        ):
            courses.append(course)
    if courses and (choice := _bought(scales, courses, "level", check)).outcome:
        return choice
    spray = spray_today(now)
    tried = [*courses, *filter(None, [spray])]
    if tried and not any(scales.option(one).pays for one in tried):
        return Choice("not-worth-it", "prices", check, spurned=tried[0])
    return Choice("control-now", "level", check, spray)


def _subsiding(now: Situation, check: Check) -> Choice | None:
    """A wait above the level, where something in the field is about to bring the pest under it."""
    field, since = now.field, now.last_treatment
    reason: Reason
    if since is not None:
        reason = "still-working"
    elif check.counted is not None and is_falling(check.counted):
        reason = "falling"
    elif not field.system.is_open_field and field.counts.enemy[-1] > 0:
        reason = "enemies"
    else:
        return None
    chance = now.scales.chance_in_time(now.scales.untreated, check)
    sure = now.scales.at_least(chance, SURE if since is None else 0.5)
    return Choice("wait", reason, check, since=since) if sure else None


def _on_trigger(now: Situation, check: Check) -> Choice:
    scales, courses, action = now.scales, [], now.guide.actions[0]
    coming = now.reading(action)
    soon = now.today + 2 * now.field.system.scouting_days
    if coming.lower and not coming.estimated and not coming.in_force:
        day, level = coming.lower
        if day <= soon and coming.value >= level:
            return Choice("wait", "level-ahead", action)
    for agent in now.named_by(check):
        if (since := now.resting_since(agent)) is not None:
            return Choice("wait", "still-working", check, since=since)
        uses = scales.recent_uses(agent)
        safe = uses and not scales.at_least(scales.untreated.risk, now.farm.request.risk)
        if uses >= agent.releases.value or safe:
            return Choice("wait", "programme-done", check, since=max(now.farm.uses(agent)))
        course = _prompt_course(now, agent)
        if course and scales.reduction(course).estimate >= _LEAST_CUT:
            courses.append(course)
    if courses:
        return _bought(scales, courses, "trigger", check)
    ahead = _ahead(now)
    missed = now.named_by(check) and ahead.kind == "wait"
    return Choice("wait", "too-late", check) if missed else ahead


def _ahead(now: Situation) -> Choice:
    """No level is reached. Buy only if the guide's own answer would come too late."""
    scales, accepted = now.scales, now.farm.request.risk
    check, risk = now.guide.actions[0], scales.untreated.risk
    if not any(
        np.isfinite(one.threshold.on(scales.futures.days)).any() for one in now.guide.actions
    ):
        reading = now.reading(check)
        high = not reading.estimated and reading.value >= reading.level
        return Choice("need-data" if high else "wait", "no-level", check)
    blind = now.field.main[0].kind not in INDIVIDUALS and not now.guide.triggers
    if blind and check.counted is None and scales.passing(scales.untreated).above_now >= 0.5:
        return Choice("need-data", "data", check)
    if not now.field.system.agents_on_sale:
        return Choice("wait", "none-on-sale", check)
    if risk <= accepted:
        return Choice("wait", "below", check)
    if is_falling(now.field.counts.pest):
        return Choice("wait", "falling", check)
    if now.guide_answers(check) or not scales.at_least(risk, buying_risk(accepted)):
        return Choice("wait", "can-wait", check)
    courses = filter(None, (_prompt_course(now, agent) for agent in now.agents))
    helpful = [one for one in courses if scales.at_least(risk - one.risk, LEAST_RISK_CUT)]
    due = [one for one in helpful if one.programme[0].days[0] < now.next_delivery]
    if due and not _keeps(now, _preferred(scales, due)):
        return _bought(scales, due, "forecast", check)
    if now.last_treatment is not None:
        return Choice("wait", "still-working", check, since=now.last_treatment)
    return Choice("wait", "can-wait" if helpful else "no-remedy", check)


def _prompt_course(now: Situation, agent: Agent) -> Outcome | None:
    course = now.scales.best_course(agent, now.today, at_once=True)
    return None if course and now.is_too_late_for(agent, course.programme[0].days[0]) else course


def _keeps(now: Situation, today: Outcome) -> bool:
    """Whether the same order, placed after the next count, would do as well."""
    (course,) = today.programme
    assert course.agent is not None
    days = now.farm.calendar(course.agent, now.next_delivery, len(course.days))
    later = now.scales.outcome((replace(course, days=days),))
    return later.risk <= max(today.risk + 0.02, now.farm.request.risk)


def _preferred(scales: Scales, courses: list[Outcome]) -> Outcome:
    """The cheapest of those that hold the risk about as well; with no prices, the first."""
    least = min(one.risk for one in courses)
    safe = [one for one in courses if one.risk <= least + _CLEARLY_SAFER]
    costs = [scales.farm.cost(one.programme) for one in safe]
    return safe[0] if None in costs else safe[int(np.argmin(np.array(costs, float)))]


def _bought(scales: Scales, courses: list[Outcome], reason: Reason, check: Check) -> Choice:
    paying = [one for one in courses if scales.option(one).pays]
    if not paying:
        return Choice("not-worth-it", "prices", check, spurned=_preferred(scales, courses))
    chosen = _preferred(scales, paying)
    agent = chosen.programme[0].agent
    return Choice("apply" if agent and agent.is_microbial else "release", reason, check, chosen)


def _joined(scales: Scales, choice: Choice, others: list[Choice]) -> Choice:
    """With the insects that other triggers call for, where the limits allow both."""
    if choice.kind not in ("apply", "release"):
        return choice
    for other in others:
        if choice.outcome and other.outcome and other.kind == "release":
            both = (*choice.outcome.programme, *other.outcome.programme)
            distinct = len({id(course.agent) for course in both}) == len(both)
            if distinct and scales.farm.allows(both):
                choice = replace(choice, outcome=scales.outcome(both))
    return choice
