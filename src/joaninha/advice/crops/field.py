"""The advice for one field of a crop system: fit, weigh, choose, and write the plan."""

import math
from dataclasses import replace

import numpy as np

from joaninha.advice.crops.choosing import Choice, choose
from joaninha.advice.crops.courses import Farm
from joaninha.advice.crops.explaining import basis_of, decision_of, plan_notices
from joaninha.advice.crops.request import CropRequest
from joaninha.advice.crops.situation import Situation
from joaninha.advice.crops.weighing import Outcome, Scales
from joaninha.advice.field_advice import (
    FieldAdvice,
    Measure,
    action_of,
    record_warnings,
    track_record,
)
from joaninha.core.errors import JoaninhaError
from joaninha.data.counts import FieldCounts
from joaninha.inference.stages.curves import fitted_curve, stage_curves
from joaninha.inference.stages.futures import futures_of
from joaninha.inference.stages.guide import guide_for
from joaninha.inference.stages.system_prior import SystemPrior
from joaninha.planning.money import Balance
from joaninha.planning.plans import Obstacle, Plan

# More futures are drawn while a chance is too near its bar to call. A sized dose needs many.
_DRAWS = (800, 3200, 12800)
_DRAWS_TO_SIZE = 6400
_MOST_MEMBER_DAYS = 2_000_000
_VISITS_SCORED = 4
# A provisional course is worth listing if it takes this much off the risk.
_WORTH_LISTING = 0.05


def advise_crop_field(
    prior: SystemPrior, request: CropRequest, counts: FieldCounts, *, scored: bool = True
) -> FieldAdvice:
    """`scored` adds the forecast's track record, which changes no decision."""
    field = prior.field_of(counts)
    farm, guide = Farm(field, request), guide_for(field, prior.threshold)
    if not guide.actions:
        raise JoaninhaError(
            "No guide gives an action level for {system}. Give your own with {@threshold}.",
            system=field.system.name,
        )
    posterior, rng = prior.posterior(field, farm.horizon), np.random.default_rng(prior.seed)
    sized = any(farm.label_amount(agent) is None for agent in request.agents)
    most = _MOST_MEMBER_DAYS // posterior.prior.timeline.length
    for draws in (_DRAWS_TO_SIZE, _DRAWS[-1]) if sized else _DRAWS:
        futures = futures_of(posterior, min(draws, most), rng, guide.kinds)
        now = Situation(Scales(farm, guide, futures))
        choice = choose(now)
        if not now.scales.unsure:
            break
    next_count = _next_count(now, choice)
    plan = _plan(now, choice, next_count)
    decision = decision_of(now, choice, next_count, rng)
    decision = replace(decision, basis=basis_of(posterior, decision.agents))
    record = track_record(prior, counts, _VISITS_SCORED) if scored else None
    warnings = (
        *field.notices,
        *guide.notices,
        *posterior.prior.timeline.notices,
        *plan_notices(farm, decision),
        *record_warnings(record),
    )
    first = guide.actions[0]
    nothing = np.full(len(counts.days), np.nan)
    counted = nothing if first.counted is None else first.counted
    return FieldAdvice(
        field.counts,
        "need-data" if choice.kind == "need-data" else action_of(plan),
        warnings,
        decision,
        plan,
        next_count if next_count < farm.harvest else None,
        fitted_curve(futures) if first.is_of_main(field) else None,
        {field.system.name: 1.0},
        record,
        stage_curves(posterior),
        Measure(first.title(field), counted, first.threshold),
    )


def _next_count(now: Situation, choice: Choice) -> float:
    """After a product, once it has had time to work."""
    gap = now.field.system.scouting_days
    course = choice.outcome.programme[0] if choice.outcome else None
    if choice.kind == "apply" and course and course.agent:
        return course.days[0] + min(round(course.agent.delay.value) + 3, gap)
    if choice.kind == "control-now" or choice.reason in ("no-remedy", "data"):
        return now.early_count
    if choice.reason == "level-ahead" and (lower := now.reading(choice.check).lower):
        return min(float(math.ceil(lower[0])), now.today + gap)
    if choice.reason in ("old-damage", "no-level"):
        return now.today + gap
    if choice.reason == "too-late" and now.scales.untreated.risk >= 0.5:
        return now.early_count
    within = choice.check.rule.within
    if within is None and now.reading(choice.check).reached and choice.check.rule.role == "action":
        return now.today + gap
    if choice.kind == "release" and now.guide.actions[0].counted is None:
        return now.today + gap
    return now.next_count


def _plan(now: Situation, choice: Choice, next_count: float) -> Plan:
    scales, farm = now.scales, now.farm
    outcome = choice.outcome or _provisional(now, choice, next_count) or scales.untreated
    releases = [
        farm.release(
            course,
            day,
            firm=choice.outcome is not None and _is_firm(farm, course.days, day, next_count),
        )
        for course in outcome.programme
        for day in course.days
        if course.agent
    ]
    sprays = tuple(day for one in outcome.programme if not one.agent for day in one.days)
    without = scales.outlook(scales.untreated)
    option, hectares = scales.option(outcome), farm.terms.hectares
    balance = None
    if scales.loss is not None or option.cost_per_ha:
        loss = scales.loss and scales.loss * hectares
        left = loss and loss - (option.saves_per_ha or 0.0) * hectares
        balance = Balance(farm.cost(outcome.programme), loss, left, ())
    return Plan(
        releases=tuple(sorted(releases, key=lambda one: one.day)),
        obstacle=_obstacle(farm, outcome, without.passing.above_now),
        without=without,
        with_releases=scales.outlook(outcome) if outcome.programme else without,
        max_dose=max((one.amount for one in releases), default=0.0),
        risk_limit=farm.request.risk,
        terms=replace(farm.terms, pest_unit=scales.guide.actions[0].unit),
        sprays=sprays,
        risk_unsprayed=without.passing.risk if sprays else None,
        rebound=None,
        balance=balance,
        reduction=option.reduction,
    )


def _is_firm(farm: Farm, days: tuple[float, ...], day: float, next_count: float) -> bool:
    return day == days[0] or day - farm.request.practice.lead_time < next_count


def _provisional(now: Situation, choice: Choice, next_count: float) -> Outcome | None:
    """What would hold the risk best, if it were ordered after the next count."""
    scales, request = now.scales, now.farm.request
    if (
        choice.kind != "wait"
        or choice.reason in ("harvest", "old-damage")
        or scales.untreated.risk <= request.risk
    ):
        return None
    check = scales.guide.actions[0]
    named = check.rule.agents if now.guide_answers(check) else None
    start = next_count + request.practice.lead_time
    courses = [
        scales.best_course(agent, start, at_once=False)
        for agent in now.agents
        if named is None or agent.name in named
    ]
    useful = [
        one
        for one in courses
        if one
        and one.risk <= max(scales.untreated.risk - _WORTH_LISTING, request.risk)
        and scales.option(one).pays
    ]
    return min(useful, key=lambda one: round(one.risk, 1), default=None)


def _obstacle(farm: Farm, outcome: Outcome, above_now: float) -> Obstacle | None:
    if outcome.risk <= farm.request.risk:
        return None
    if above_now >= 0.5:
        return "already-above"
    if not farm.request.agents:
        return "no-effect"
    if not len(farm.open_days):
        return "no-days"
    return "limits" if farm.request.practice.budget is None else "budget"
