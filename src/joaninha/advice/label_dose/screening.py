"""Screens the agents for a level, a trigger or the forecast. A rejected agent keeps its reason."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from joaninha.advice.constants import CLEARLY_SAFER, LEAST_FEEDING_CUT, LEAST_RISK_CUT, SURE
from joaninha.advice.decision import Rejection
from joaninha.advice.label_dose.evaluator import ProgrammeOutcome
from joaninha.advice.label_dose.situation import Situation
from joaninha.biology.agent import Agent
from joaninha.guide.check import LevelCheck

_Test: TypeAlias = Callable[[ProgrammeOutcome], Rejection | None]


@dataclass(frozen=True, eq=False)
class Screening:
    """`fitting` are the courses that would do the job, whatever they cost."""

    situation: Situation
    fitting: list[ProgrammeOutcome]
    rejected: dict[str, Rejection]

    @property
    def purchase(self) -> ProgrammeOutcome | None:
        """The preferred course among those that pay."""
        return self.preferred(list(filter(self.situation.evaluator.pays, self.fitting)))

    def preferred(self, courses: list[ProgrammeOutcome]) -> ProgrammeOutcome | None:
        """The cheapest of those that hold the risk about as well. With no prices, the first."""
        if not courses:
            return None
        least = min(one.risk for one in courses)
        safe = [one for one in courses if one.risk <= least + CLEARLY_SAFER]
        costs = [self.situation.planner.cost(one.programme) for one in safe]
        return safe[0] if None in costs else safe[int(np.argmin(np.array(costs, float)))]


def for_level(now: Situation, check: LevelCheck) -> Screening:
    """At an urgent level, an agent must arrive in time and have a fair chance of working."""

    def test(course: ProgrammeOutcome) -> Rejection | None:
        within = check.rule.within
        in_time = within is None or (
            course.first_day <= now.today + within
            and now.judge.at_least(now.evaluator.chance_in_time(course, check), 1 - SURE)
        )
        return None if in_time else "too-slow"

    return _screened(now, now.named_by(check), test)


def for_trigger(now: Situation, check: LevelCheck) -> Screening:
    def test(course: ProgrammeOutcome) -> Rejection | None:
        has_effect = now.evaluator.reduction(course).estimate >= LEAST_FEEDING_CUT
        return None if has_effect else "misses-its-stage"

    return _screened(now, now.named_by(check), test)


def helpful_ahead(now: Situation) -> Screening:
    """Ahead of the level any allowed agent may serve, if it takes enough off the risk."""

    def test(course: ProgrammeOutcome) -> Rejection | None:
        helps = now.judge.at_least(now.risk - course.risk, LEAST_RISK_CUT)
        return None if helps else "helps-too-little"

    return _screened(now, now.agents, test)


def due_ahead(now: Situation) -> Screening:
    """Of the helpful courses, those that cannot be ordered after the next count."""
    helpful = helpful_ahead(now)
    delivery = now.count_by_risk + now.planner.request.practice.lead_time
    return Screening(
        now, [one for one in helpful.fitting if one.first_day < delivery], helpful.rejected
    )


def _screened(now: Situation, agents: list[Agent], test: _Test) -> Screening:
    rejected: dict[str, Rejection] = {
        one.name: "not-in-the-guide" for one in now.agents if one not in agents
    }
    fitting = []
    for agent in agents:
        course = now.course_from_today(agent)
        if course is None:
            rejected[agent.name] = "beyond-limits"
        elif now.is_past_limit(agent, course.first_day):
            rejected[agent.name] = "past-the-limit"
        elif rejection := test(course):
            rejected[agent.name] = rejection
        else:
            fitting.append(course)
    return Screening(now, fitting, rejected)
