"""Turns a verdict into a plan: today's order, or what may be ordered after the next count."""

from dataclasses import replace

from joaninha.advice.constants import LIKELY, WORTH_LISTING
from joaninha.advice.label_dose.courses import CoursePlanner, Programme
from joaninha.advice.label_dose.evaluator import ProgrammeOutcome
from joaninha.advice.label_dose.situation import Situation
from joaninha.advice.label_dose.verdict import Verdict
from joaninha.planning.money import Balance
from joaninha.planning.orders import Release
from joaninha.planning.plans import Obstacle, Plan


def releases_of(
    now: Situation, programme: Programme, next_count: float | None
) -> tuple[Release, ...]:
    """A course's first use is firm, and so is any that must be ordered before the next count.

    With no `next_count` nothing is firm.
    """
    lead_time = now.planner.request.practice.lead_time

    def is_firm(day: float, days: tuple[float, ...]) -> bool:
        return next_count is not None and (day == days[0] or day - lead_time < next_count)

    releases = [
        now.planner.release(course, day, firm=is_firm(day, course.days))
        for course in programme
        for day in course.days
        if course.agent
    ]
    return tuple(sorted(releases, key=lambda one: one.day))


def plan_of(now: Situation, verdict: Verdict, next_count: float | None) -> Plan:
    evaluator, planner = now.evaluator, now.planner
    if verdict.today:
        outcome = now.outcome(verdict.today)
    else:
        outcome = _provisional(now, verdict, next_count) or evaluator.untreated
    releases = releases_of(now, outcome.programme, next_count if verdict.today else None)
    sprays = tuple(day for one in outcome.programme if not one.agent for day in one.days)
    without = evaluator.outlook(evaluator.untreated)
    option, hectares = evaluator.option(outcome), planner.terms.hectares
    balance = None
    if evaluator.loss is not None or option.cost_per_ha:
        loss = evaluator.loss and evaluator.loss * hectares
        loss_left = loss and loss - (option.saves_per_ha or 0.0) * hectares
        balance = Balance(planner.cost(outcome.programme), loss, loss_left, ())
    return Plan(
        releases=releases,
        obstacle=_obstacle(planner, outcome, without.passing.above_now),
        without=without,
        with_releases=evaluator.outlook(outcome) if outcome.programme else without,
        max_dose=max((one.amount for one in releases), default=0.0),
        risk_limit=planner.request.risk,
        terms=replace(planner.terms, pest_unit=now.guide.actions[0].unit),
        sprays=sprays,
        risk_unsprayed=without.passing.risk if sprays else None,
        rebound=None,
        balance=balance,
        reduction=option.reduction,
    )


def _provisional(
    now: Situation, verdict: Verdict, next_count: float | None
) -> ProgrammeOutcome | None:
    """The course that would hold the risk best, if it were ordered after the next count."""
    evaluator, request, check = now.evaluator, now.planner.request, now.guide.actions[0]
    may_need_one = verdict.kind == "wait" and verdict.rule.reason not in ("harvest", "old-damage")
    if next_count is None or not may_need_one or now.risk <= request.risk:
        return None
    start = next_count + request.practice.lead_time
    agents = now.named_by(check) if now.guide_answers(check) else now.agents
    courses = (evaluator.best_course(agent, start, at_once=False) for agent in agents)
    most_risk = max(now.risk - WORTH_LISTING, request.risk)
    useful = [one for one in courses if one and one.risk <= most_risk and evaluator.pays(one)]
    return min(useful, key=lambda one: round(one.risk, 1), default=None)


def _obstacle(
    planner: CoursePlanner, outcome: ProgrammeOutcome, above_now: float
) -> Obstacle | None:
    if outcome.risk <= planner.request.risk:
        return None
    if above_now >= LIKELY:
        return "already-above"
    if not planner.request.agents:
        return "no-effect"
    if not len(planner.open_days):
        return "no-days"
    return "limits" if planner.request.practice.budget is None else "budget"
