"""What a verdict rests on: the other options, the counts that would change it, and its evidence."""

from dataclasses import replace

import numpy as np

from joaninha.advice.alarms import alarm_count
from joaninha.advice.buy_or_wait import buying_risk
from joaninha.advice.decision import Basis, Decision, Option, Window
from joaninha.advice.label_dose.courses import CoursePlanner
from joaninha.advice.label_dose.evaluator import ProgrammeOutcome
from joaninha.advice.label_dose.situation import Situation
from joaninha.advice.label_dose.verdict import Verdict, rejections
from joaninha.biology.pest import Stage
from joaninha.biology.values import text
from joaninha.core.messages import Notice
from joaninha.guide.reading import GuideReading
from joaninha.inference.stages.posterior import StagePosterior

# An efficacy counts as learned from the farm once its records cut the variance to this share.
_LEARNED_VARIANCE_SHARE = 0.8
# An agent has done nine tenths of its work by this multiple of its mean life.
_WORKING_TIME_IN_LIVES = 1.9


def decision_of(
    now: Situation, verdict: Verdict, next_count: float, rng: np.random.Generator
) -> Decision:
    guide, rule, check = now.guide, verdict.rule, verdict.check
    if verdict.kind == "wait" and not check.is_scouted and guide.triggers:
        # A trigger that was counted is better to quote than a level that was only estimated.
        check = guide.triggers[0]
    programme = verdict.today.programme if verdict.today else ()
    bought = tuple(course.agent.name for course in programme if course.agent)
    outcomes, allowed = _outcomes(now, verdict), {agent.name for agent in now.agents}
    return Decision(
        kind=verdict.kind,
        reason=rule.reason,
        rule=rule.name,
        reading=now.reading(check),
        agents=bought,
        options=tuple(_option(now, verdict, one) for one in outcomes),
        rejected=tuple(rejections(now, verdict).items()),
        alarms=_alarms(now, next_count, rng) if verdict.kind == "wait" else (),
        limits=tuple(
            now.reading(one)
            for one in guide.limits
            if one.holds(now.today) and allowed & set(one.rule.agents)
        ),
        since=rule.since(now) if rule.since else None,
        maturing=_maturing(now),
        windows=tuple(
            Window(agent.name, day, day + _WORKING_TIME_IN_LIVES * agent.active_days.value)
            for one in outcomes
            if len(one.programme) == 1 and (agent := one.programme[0].agent)
            for day in one.programme[0].days
        ),
        basis=_basis(now.evaluator.futures.posterior, bought),
    )


def _basis(posterior: StagePosterior, agents: tuple[str, ...]) -> Basis | None:
    """Where the efficacy of the first agent that is bought comes from."""
    prior = posterior.prior
    agent = prior.field.system.agent(agents[0]) if agents else None
    if agent is None:
        return None
    name = f"efficacy:{agent.name}"
    if name in prior.names:
        root = prior.normal[1][prior.names.index(name)]
        size = len(root)
        variance = root @ np.linalg.inv(posterior.best.precision)[:size, :size] @ root
        if variance < _LEARNED_VARIANCE_SHARE * agent.efficacy.spread**2:
            return "farm"
    return "assumed" if agent.efficacy.origin == "illustrative" else "publications"


def plan_notices(planner: CoursePlanner, decision: Decision) -> list[Notice]:
    notices, system, practice = [], planner.field.system, planner.request.practice
    for agent in filter(None, map(system.agent, decision.agents)):
        if not agent.registered:
            notices.append(
                Notice(
                    "not-registered",
                    "No product of {agent} is registered in Brazil.",
                    agent=agent.title,
                )
            )
        if agent.note:
            notices.append(Notice("agent-note", "{note}", note=text(agent.note)))
        if agent.dose and agent.name not in planner.request.doses:
            notices.append(Notice("dose-to-check", "Check the dose on your product's label."))
    if decision.basis == "assumed":
        notices.append(
            Notice(
                "efficacy-illustrative",
                "No trial gives this agent's efficacy here: its effect is an illustrative "
                "estimate.",
            )
        )
    if decision.reading and decision.reading.note:
        notices.append(Notice("guide-note", "{note}", note=decision.reading.note))
    unpriced = any(one.agents and one.cost_per_ha is None for one in decision.options if one.chosen)
    if unpriced and (practice.budget is not None or practice.crop_value):
        notices.append(
            Notice(
                "agent-not-priced",
                "What was chosen has no price, so it was not held against the budget or the loss. "
                "Give {@price}.",
            )
        )
    return notices


def _outcomes(now: Situation, verdict: Verdict) -> list[ProgrammeOutcome]:
    """Doing nothing, each agent alone, the chosen agents together, and a chemical spray."""
    evaluator, settled = now.evaluator, verdict.today or verdict.unprofitable
    outcomes: list[ProgrammeOutcome | None] = [evaluator.untreated]
    courses = {id(one.agent): one for one in settled.programme} if settled else {}
    is_needless = not settled and now.risk <= now.planner.request.risk
    for agent in now.agents:
        if course := courses.get(id(agent)):
            outcomes.append(evaluator.outcome((course,)))
        elif not (is_needless and now.planner.label_amount(agent) is None):
            outcomes.append(evaluator.best_course(agent, now.today, at_once=False))
    outcomes += [settled if len(courses) > 1 else None, evaluator.spray_today]
    return [one for one in outcomes if one]


def _option(now: Situation, verdict: Verdict, outcome: ProgrammeOutcome) -> Option:
    option = now.evaluator.option(outcome)
    if verdict.today:
        return replace(option, chosen=option.agents == now.evaluator.option(verdict.today).agents)
    # After "control now", doing nothing is not the advice, even if no spray was weighed.
    return replace(option, chosen=not option.agents and verdict.kind != "control-now")


def _alarms(
    now: Situation, next_count: float, rng: np.random.Generator
) -> tuple[GuideReading, ...]:
    """The guide's levels. With no guide, the count at which a release could no longer wait."""
    guide, evaluator = now.guide, now.evaluator
    # Leaves do not grow back by the next count, so damage that is already reached is no alarm.
    scouted = [
        one
        for one in guide.actions
        if one.is_scouted and not (one.is_damage and now.reading(one).reached)
    ]
    triggers = [one for one in guide.triggers if now.named_by(one) and not now.reading(one).reached]
    checks = [*scouted, *triggers] if scouted else [*triggers, *guide.actions]
    alarms = [
        replace(now.reading(one), level=one.level(next_count))
        for one in checks
        if one.holds(next_count)
    ]
    if alarms and now.agents and not now.field.system.guide:
        row = min(round(next_count - now.today), len(evaluator.futures.days) - 1)
        (counts,) = evaluator.futures.counted(evaluator.untreated.run, rng, slice(row, row + 1))
        chance = buying_risk(now.planner.request.risk)
        level = alarm_count(counts, evaluator.untreated.peaks > 1, chance, alarms[0].level)
        if level > alarms[0].value:
            alarms[0] = replace(alarms[0], level=level)
    return tuple(alarms)


def _maturing(now: Situation) -> tuple[Stage, Stage, float] | None:
    """When half of the young that were counted reach the stage that the guide goes by."""
    field, check = now.field, now.guide.actions[0]
    pest, timeline = field.system.pest, now.evaluator.futures.posterior.prior.timeline
    way = field.system.way(check.kinds[0])
    if way is None or len(check.kinds) > 1 or len(way.stages) != 1:
        return None
    older = pest.stage_names.index(next(iter(way.stages)))
    young = [one for one in field.scouted if [*one.way.stages] == [pest.stage_names[older - 1]]]
    if not older or not young or not young[0].values[-1] > 0:
        return None
    done = np.cumsum(timeline.calendar.development[older - 1, timeline.now :])
    if done[-1] < 0.5:
        return None
    return (
        pest.stages[older - 1],
        pest.stages[older],
        now.today + 1 + int(np.argmax(done >= 0.5)),
    )
