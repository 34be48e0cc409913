"""Where a field stands today: the levels it has reached, and what was lately done in it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from joaninha.advice.buy_or_wait import is_falling
from joaninha.advice.close_calls import ChanceJudge
from joaninha.advice.constants import (
    DAYS_FOR_A_SPRAY,
    EARLY_COUNT_RISK,
    INTERVALS_TO_A_LOWER_LEVEL,
    LIKELY,
    OLD_DAMAGE_SHARE,
    SURE,
)
from joaninha.advice.label_dose.courses import CoursePlanner
from joaninha.advice.label_dose.evaluator import OptionEvaluator, ProgrammeOutcome
from joaninha.biology.agent import Agent
from joaninha.data.scouting_kinds import INDIVIDUALS, KINDS
from joaninha.guide.check import LevelCheck
from joaninha.guide.levels import FieldGuide
from joaninha.guide.reading import GuideReading
from joaninha.inference.stages.field import SystemField


@dataclass(frozen=True, eq=False)
class Situation:
    """The facts that the rules ask about. Every chance is compared through the `judge`."""

    guide: FieldGuide
    evaluator: OptionEvaluator
    judge: ChanceJudge
    _readings: dict[LevelCheck, GuideReading] = field(default_factory=dict, init=False)
    _courses: dict[str, ProgrammeOutcome | None] = field(default_factory=dict, init=False)

    @property
    def planner(self) -> CoursePlanner:
        return self.evaluator.planner

    @property
    def field(self) -> SystemField:
        return self.planner.field

    @property
    def today(self) -> float:
        return self.field.today

    @property
    def risk(self) -> float:
        """The chance that an action level is passed if nothing is done."""
        return self.evaluator.untreated.risk

    # The levels

    def reading(self, check: LevelCheck) -> GuideReading:
        """The guide's reading. Where there is no fresh count, the model's estimate stands in."""
        if check not in self._readings:
            self._readings[check] = replace(
                self._estimate(check) if check.latest is None else check.reading(),
                agents=tuple(one.name for one in self.named_by(check)),
                lower=check.threshold.next_lower(self.today, self.today + self.planner.horizon),
            )
        return self._readings[check]

    def _estimate(self, check: LevelCheck) -> GuideReading:
        today = self.evaluator.futures.against(check, self.evaluator.untreated.run)[0]
        reading = check.reading(float(np.median(today)))
        # Moths and eggs alone cannot show that the larvae are there.
        sees_pest = KINDS[self.field.main[0].kind].measure in ("individuals", "infestation")
        may_be_reached = sees_pest and reading.reached and not is_falling(self.field.counts.pest)
        chance = float(check.is_reached_by(today, self.today).mean())
        return replace(reading, reached=may_be_reached and self.judge.at_least(chance, SURE))

    def levels_reached(self) -> list[LevelCheck]:
        return [one for one in self.guide.actions if self.reading(one).reached]

    def triggers_reached(self) -> list[LevelCheck]:
        return [one for one in self.guide.triggers if self.reading(one).reached]

    def level_to_control(self) -> LevelCheck | None:
        """The first action level that is reached, leaving out old damage."""
        return next((one for one in self.levels_reached() if not self._is_old_damage(one)), None)

    def _is_old_damage(self, check: LevelCheck) -> bool:
        on_insects = [one for one in self.guide.actions if one.kinds[0] in INDIVIDUALS]
        if not (check.is_damage and on_insects):
            return False
        return bool(self.field.counts.pest[-1] < OLD_DAMAGE_SHARE * on_insects[0].level(self.today))

    def has_level_ahead(self) -> bool:
        """Whether some action level is in force on some day of the forecast."""
        days = self.evaluator.futures.days
        return any(np.isfinite(one.threshold.on(days)).any() for one in self.guide.actions)

    def is_over_coming_level(self) -> bool:
        """Whether the count already reaches an action level that will soon come into force."""
        reading = self.reading(self.guide.actions[0])
        if reading.lower is None or reading.estimated or reading.in_force:
            return False
        day, level = reading.lower
        soon = self.today + INTERVALS_TO_A_LOWER_LEVEL * self.field.system.scouting_days
        return day <= soon and reading.value >= level

    # The agents

    @cached_property
    def agents(self) -> list[Agent]:
        """The allowed agents that harm the species that was counted.

        Where the counted enemies are released ones, their species comes first.
        """
        field = self.field
        harmless = field.relative.spared_by if field.relative else ()
        agents = [one for one in self.planner.request.agents if one.name not in harmless]
        if field.system.habitat.counts_released_enemies:
            agents.sort(key=lambda one: one is not field.agent)
        return agents

    def named_by(self, check: LevelCheck) -> list[Agent]:
        return [one for one in self.agents if one.name in check.rule.agents]

    def guide_answers(self, check: LevelCheck) -> bool:
        """Whether the guide names an agent that could be had in time, once its level is reached."""
        within = check.rule.within
        in_time = within is None or self.planner.request.practice.lead_time <= within
        return bool(self.named_by(check)) and in_time

    def course_from_today(self, agent: Agent) -> ProgrammeOutcome | None:
        """The agent's best course that starts as soon as the farm's limits allow."""
        if agent.name not in self._courses:
            self._courses[agent.name] = self.evaluator.best_course(agent, self.today, at_once=True)
        return self._courses[agent.name]

    def is_past_limit(self, agent: Agent, day: float) -> bool:
        """Whether a limit for the agent is passed today, or is likely to be by the day of use."""
        evaluator = self.evaluator
        for check in (one for one in self.guide.limits if agent.name in one.rule.agents):
            if self.reading(check).reached:
                return True
            if day >= self.early_count:
                paths = evaluator.futures.against(check, evaluator.untreated.run)
                passed = check.is_reached_by(paths[round(day - self.today)], day)
                if self.judge.at_least(float(passed.mean()), LIKELY):
                    return True
        return False

    # Earlier treatments

    @cached_property
    def last_treatment(self) -> float | None:
        """The day of the last treatment that has not finished its work."""
        spans: list[tuple[Agent | None, float]] = [(None, DAYS_FOR_A_SPRAY)]
        spans += [
            (one, one.active_days.value + one.delay.value) for one in self.field.system.agents
        ]
        uses = ((day, span) for one, span in spans for day in self.planner.uses(one))
        return max((day for day, span in uses if self.today - day <= span), default=None)

    def use_within_interval(self, check: LevelCheck) -> float | None:
        """The day of a named agent's last use, if its next one could wait for an early count."""
        planner = self.planner
        next_delivery = self.early_count + planner.request.practice.lead_time
        for agent in self.named_by(check):
            last = max(planner.uses(agent), default=None)
            if last is not None and last + planner.interval(agent) >= next_delivery:
                return last
        return None

    def end_of_programme(self, check: LevelCheck) -> float | None:
        """The day of a named agent's last use, if its label's releases are done or have worked."""
        planner = self.planner
        for agent in self.named_by(check):
            uses = planner.recent_uses(agent)
            has_worked = uses and not self.judge.at_least(self.risk, planner.request.risk)
            if uses >= agent.releases.value or has_worked:
                return max(planner.uses(agent))
        return None

    # The days on which the next count may fall

    @property
    def usual_count(self) -> float:
        return self.today + self.field.system.scouting_days

    @property
    def early_count(self) -> float:
        return self.today + max(self.field.system.scouting_days // 2, 1)

    @cached_property
    def count_by_risk(self) -> float:
        until_usual = self.evaluator.untreated.excess[: self.field.system.scouting_days + 1]
        is_urgent = (until_usual.max(axis=0) > 1).mean() >= EARLY_COUNT_RISK
        return self.early_count if is_urgent else self.usual_count
