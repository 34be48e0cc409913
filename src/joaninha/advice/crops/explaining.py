"""What a choice rests on: the other options, the counts that would change it, and its evidence."""

from dataclasses import replace

import numpy as np

from joaninha.advice.crops.choosing import Choice, spray_today
from joaninha.advice.crops.courses import Farm
from joaninha.advice.crops.situation import Situation
from joaninha.advice.crops.weighing import Outcome
from joaninha.advice.decision import Basis, Decision, Option, Window, alarm_count, buying_risk
from joaninha.biology.pest import Stage
from joaninha.biology.values import text
from joaninha.core.messages import Notice
from joaninha.data.thresholds import Reading
from joaninha.inference.stages.posterior import StagePosterior

# The farm's records have taught an efficacy once they cut its variance to this share.
_TAUGHT = 0.8
# An agent has done nine tenths of its work by this many times its mean life.
_LIVES = 1.9


def decision_of(
    now: Situation, choice: Choice, next_count: float, rng: np.random.Generator
) -> Decision:
    guide, bought = now.guide, choice.outcome.programme if choice.outcome else ()
    check = choice.check
    if choice.kind == "wait" and check.counted is None and guide.triggers:
        check = guide.triggers[0]
    outcomes = _outcomes(now, choice)
    options = tuple(_option(now, choice, one) for one in outcomes)
    allowed = {agent.name for agent in now.agents}
    return Decision(
        choice.kind,
        choice.reason,
        now.reading(check),
        tuple(course.agent.name for course in bought if course.agent),
        options,
        _alarms(now, next_count, rng) if choice.kind == "wait" else (),
        tuple(
            now.reading(one)
            for one in guide.limits
            if one.holds(now.today) and allowed & set(one.rule.agents)
        ),
        choice.since,
        _maturing(now),
        tuple(
            Window(course.agent.name, day, day + _LIVES * course.agent.active_days.value)
            for one in outcomes
            if len(one.programme) == 1 and (course := one.programme[0]).agent
            for day in course.days
        ),
    )


def basis_of(posterior: StagePosterior, agents: tuple[str, ...]) -> Basis | None:
    """For the first agent that is bought."""
    prior = posterior.prior
    agent = prior.field.system.agent(agents[0]) if agents else None
    if agent is None:
        return None
    name = f"efficacy:{agent.name}"
    if name in prior.names:
        root = prior.normal[1][prior.names.index(name)]
        size = len(root)
        variance = root @ np.linalg.inv(posterior.best.precision)[:size, :size] @ root
        if variance < _TAUGHT * agent.efficacy.spread**2:
            return "farm"
    return "assumed" if agent.efficacy.origin == "illustrative" else "publications"


def plan_notices(farm: Farm, decision: Decision) -> list[Notice]:
    notices, system, practice = [], farm.field.system, farm.request.practice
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
        if agent.dose and agent.name not in farm.request.doses:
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


def _outcomes(now: Situation, choice: Choice) -> list[Outcome]:
    """Doing nothing, each agent alone, what was chosen if it is several, and a spray."""
    scales, settled = now.scales, choice.outcome or choice.spurned
    outcomes: list[Outcome | None] = [scales.untreated]
    courses = {id(one.agent): one for one in settled.programme} if settled else {}
    needless = not settled and scales.untreated.risk <= scales.farm.request.risk
    for agent in now.agents:
        if course := courses.get(id(agent)):
            outcomes.append(scales.outcome((course,)))
        elif not (needless and scales.farm.label_amount(agent) is None):
            outcomes.append(scales.best_course(agent, now.today, at_once=False))
    outcomes += [settled if len(courses) > 1 else None, spray_today(now)]
    return [one for one in outcomes if one]


def _option(now: Situation, choice: Choice, outcome: Outcome) -> Option:
    option = now.scales.option(outcome)
    taken = now.scales.option(choice.outcome).agents if choice.outcome else ()
    idle_by_choice = choice.kind != "control-now" or bool(taken)
    return replace(option, chosen=option.agents == taken and idle_by_choice)


def _alarms(now: Situation, next_count: float, rng: np.random.Generator) -> tuple[Reading, ...]:
    """The guide's levels; with no guide, the count at which a release could no longer wait."""
    scales, guide = now.scales, now.guide
    allowed = {agent.name for agent in now.agents}
    scouted = [one for one in guide.actions if one.counted is not None]
    # Leaves do not grow back by the next count.
    scouted = [
        one for one in scouted if one.kinds != ("defoliation",) or not now.reading(one).reached
    ]
    triggers = [one for one in guide.triggers if allowed & set(one.rule.agents)]
    checks = [*(scouted or [*triggers, *guide.actions]), *(triggers if scouted else ())]
    alarms = [
        replace(now.reading(one), level=one.level(next_count))
        for one in checks
        if one.holds(next_count) and not (one.rule.role == "trigger" and now.reading(one).reached)
    ]
    if alarms and now.agents and not scales.farm.field.system.guide:
        day = min(round(next_count - now.today), len(scales.futures.days) - 1)
        counts = scales.futures.pest(scales.untreated.run, rng)[day]
        chance = buying_risk(scales.farm.request.risk)
        level = alarm_count(counts, scales.untreated.peaks > 1, chance, alarms[0].level)
        if level > alarms[0].value:
            alarms[0] = replace(alarms[0], level=level)
    return tuple(alarms)


def _maturing(now: Situation) -> tuple[Stage, Stage, float] | None:
    """When half of the young that were counted reach the stage that the guide goes by."""
    field, check = now.field, now.guide.actions[0]
    pest, timeline = field.system.pest, now.scales.futures.posterior.prior.timeline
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
