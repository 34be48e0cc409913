"""Where a field stands today: its readings, its usable agents, and what was lately done to it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from joaninha.advice.crops.courses import Farm
from joaninha.advice.crops.weighing import Scales
from joaninha.advice.decision import URGENT_RISK, is_falling
from joaninha.biology.agent import Agent
from joaninha.data.scouting_kinds import INDIVIDUALS
from joaninha.data.thresholds import Reading
from joaninha.inference.stages.field import SystemField
from joaninha.inference.stages.guide import Check, Guide

# To go against a count, or to act on an estimate in place of one, the model must be this sure.
SURE = 0.7
_DAYS_FOR_A_SPRAY = 2.0


@dataclass(frozen=True, eq=False)
class Situation:
    scales: Scales

    @property
    def farm(self) -> Farm:
        return self.scales.farm

    @property
    def field(self) -> SystemField:
        return self.farm.field

    @property
    def guide(self) -> Guide:
        return self.scales.guide

    @property
    def today(self) -> float:
        return self.field.today

    @cached_property
    def agents(self) -> list[Agent]:
        """Those allowed that can harm this species, led in a house by the one its sheet names."""
        field = self.field
        useless = field.relative.spared_by if field.relative else ()
        allowed = [one for one in self.farm.request.agents if one.name not in useless]
        return sorted(allowed, key=lambda one: field.system.is_open_field or one is not field.agent)

    def named_by(self, check: Check) -> list[Agent]:
        return [one for one in self.agents if one.name in check.rule.agents]

    @property
    def early_count(self) -> float:
        return self.today + max(self.field.system.scouting_days // 2, 1)

    @cached_property
    def next_count(self) -> float:
        """For a field that is left alone."""
        gap, untreated = self.field.system.scouting_days, self.scales.untreated
        soon = float((untreated.excess[: gap + 1].max(axis=0) > 1).mean())
        return self.early_count if soon >= URGENT_RISK else self.today + gap

    @property
    def next_delivery(self) -> float:
        return self.next_count + self.farm.request.practice.lead_time

    def reading(self, check: Check) -> Reading:
        field, scales = self.field, self.scales
        if check.latest(field) is not None:
            reading = check.reading(field, 0.0)
        else:
            now = check.paths(scales.futures, scales.untreated.run)[0]
            reading = check.reading(field, float(np.median(now)))
            # Moths and eggs alone cannot show that larvae are there.
            sees_pest = field.main[0].kind in (*INDIVIDUALS, "attacked")
            could = sees_pest and reading.reached and not is_falling(field.counts.pest)
            chance = float(check.is_passed_by(now, self.today).mean())
            reading = replace(reading, reached=could and scales.at_least(chance, SURE))
        change = check.threshold.next_lower(self.today, float(scales.futures.days[-1]))
        return replace(
            reading, agents=tuple(one.name for one in self.named_by(check)), lower=change
        )

    def is_too_late_for(self, agent: Agent, day: float) -> bool:
        """Whether a limit is passed today or, more likely than not, by a later day of its use."""
        scales, ahead = self.scales, round(day - self.today)
        for check in (one for one in self.guide.limits if agent.name in one.rule.agents):
            if self.reading(check).reached:
                return True
            if day >= self.early_count:
                then = check.paths(scales.futures, scales.untreated.run)[ahead]
                if scales.at_least(float(check.is_passed_by(then, day).mean()), 0.5):
                    return True
        return False

    def guide_answers(self, check: Check) -> bool:
        """Whether the guide names an agent that could be had in time, once its level is reached."""
        within = check.rule.within
        in_time = within is None or self.farm.request.practice.lead_time <= within
        return bool(self.named_by(check)) and in_time

    def resting_since(self, agent: Agent) -> float | None:
        """The day of its last use, while the label's interval since then outlasts a delivery."""
        last, lead = max(self.farm.uses(agent), default=None), self.farm.request.practice.lead_time
        is_due = last is None or last + self.farm.interval(agent) < self.early_count + lead
        return None if is_due else last

    @cached_property
    def last_treatment(self) -> float | None:
        """The day of the last one that has not finished its work."""
        spans: list[tuple[Agent | None, float]] = [(None, _DAYS_FOR_A_SPRAY)]
        spans += [
            (one, one.active_days.value + one.delay.value) for one in self.field.system.agents
        ]
        uses = ((day, span) for one, span in spans for day in self.farm.uses(one))
        return max((day for day, span in uses if self.today - day <= span), default=None)
