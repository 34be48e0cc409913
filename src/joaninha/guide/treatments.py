"""The treatments on a field's record: which may still be working, and which have failed."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from joaninha.biology.agent import Agent
from joaninha.core.messages import Notice
from joaninha.data.events import Event
from joaninha.guide.check import LevelCheck
from joaninha.guide.field import ScoutedField
from joaninha.guide.trend import FALLING_SHARE
from joaninha.tables.counts.event_words import names_fungicide

# Days. A chemical spray has done most of its killing by then.
DAYS_FOR_A_SPRAY = 2.0
# Days. A predator lives for weeks, but one that will check the pest has begun to by then.
_DAYS_FOR_A_PREDATOR = 6.0
# Days. The most persistent insecticides, such as methomyl, kill wasps for about this long.
_LONGEST_RESIDUE_DAYS = 30
# A share of the label's dose. A smaller dose on record is a slip of the pen, or can do nothing.
_LEAST_PLAUSIBLE_DOSE = 0.1
# Scouting intervals. Treatments that are further apart than this are not one programme.
_LONGEST_GAP_INTERVALS = 3


class Failure(NamedTuple):
    """Uses of one agent that did not bring a count down. With no agent, they were sprays."""

    agent: Agent | None
    days: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Treatments:
    field: ScoutedField

    def uses(self, agent: Agent) -> list[float]:
        """The days on which the agent was used at a plausible dose."""
        events = (one for one in self.field.counts.events if self.field.agent_of(one) is agent)
        return [one.day for one in events if not _is_implausible(one, agent)]

    def sprays(self, *, named_too: bool = False) -> list[float]:
        """The days of chemical sprays and cuts.

        A spray that names no product is taken to be against this pest. A product that is named
        but not known may act on something else, so it is left out unless `named_too`.
        """
        counts = self.field.counts
        if self.field.protocol.fungicide_days:
            return sorted(one.day for one in counts.diary if names_fungicide(one.text))
        events = (one for one in counts.events if one.kind != "release")
        return [
            one.day
            for one in events
            if not one.agent or (named_too and not self.field.agent_of(one))
        ]

    def days_to_act(self, agent: Agent | None) -> float:
        if agent is None:
            return self.field.protocol.fungicide_days or DAYS_FOR_A_SPRAY
        days = agent.active_days.value + agent.delay.value
        return min(days, _DAYS_FOR_A_PREDATOR) if agent.kind == "predator" else days

    def last_working(self, check: LevelCheck | None = None) -> float | None:
        """The day of the last treatment that is within its time to act.

        With a `check`, only a treatment that acts on what that level counts.
        """
        agents = [one for one in self.field.protocol.agents if not check or acts_on(one, check)]
        uses = [(None, self.sprays()), *((one, self.uses(one)) for one in agents)]
        return max(
            (day for one, days in uses for day in days if self._is_working(one, day)), default=None
        )

    @cached_property
    def last_chemical(self) -> float | None:
        """The day of a chemical spray so recent that it would kill a released insect."""
        days = self.sprays(named_too=True)
        return max((day for day in days if self._is_working(None, day)), default=None)

    @property
    def last_unknown(self) -> float | None:
        """The day of a spray of a product that is not known, if it may not have acted yet."""
        named = (
            one for one in self.field.counts.events if one.agent and not self.field.agent_of(one)
        )
        return max((one.day for one in named if self._is_working(None, one.day)), default=None)

    @property
    def may_have_residue(self) -> bool:
        sprays = (one for one in self.field.counts.events if one.kind == "spray")
        days = [one.day for one in sprays if not self.field.agent_of(one)]
        return any(self.field.today - day <= _LONGEST_RESIDUE_DAYS for day in days)

    def failure(self, check: LevelCheck, agent: Agent | None) -> Failure | None:
        """The latest run of uses, if it has had its time and the count is still no lower."""
        field = self.field
        days = self.uses(agent) if agent else self.sprays()
        run: list[float] = []
        longest_gap = _LONGEST_GAP_INTERVALS * field.protocol.scouting_days
        for day in sorted({day for day in days if day <= field.today}, reverse=True):
            if (run[0] if run else field.today) - day <= longest_gap:
                run.insert(0, day)
        run = [day for day in run if not self._is_working(agent, day)]
        if not run or check.latest is None or check.is_damage or field.protocol.fungicide_days:
            return None
        # Released insects work over generations. A product is judged by its last use alone.
        run = run if agent and not agent.is_microbial else run[-1:]
        counted = np.isfinite(check.compared)
        before = check.compared[counted & (field.counts.days <= run[0])]
        between = check.compared[counted & (field.counts.days > run[-1])]
        if len(before) and len(between) and between.min() >= FALLING_SHARE * before[-1]:
            return Failure(agent, tuple(run))
        return None

    @property
    def notices(self) -> list[Notice]:
        return [
            Notice(
                "dose-implausible",
                "{dose} of {agent} per hectare is far below the label's {label}. Check the record: "
                "that release was not counted on.",
                dose=event.per_ha,
                agent=agent.title,
                label=agent.dose.value,
            )
            for event in self.field.counts.events
            if (agent := self.field.agent_of(event))
            and agent.dose
            and _is_implausible(event, agent)
        ]

    def _is_working(self, agent: Agent | None, day: float) -> bool:
        # A treatment that is dated after tomorrow is only planned.
        return -1 <= self.field.today - day <= self.days_to_act(agent)


def acts_on(agent: Agent, check: LevelCheck) -> bool:
    """Whether the agent attacks a life stage that the level counts, in most of the insects."""
    stages = {stage for part in check.parts for stage in part.way.stages}
    attacks = any(agent.attacks.get(stage) for stage in stages) or not stages
    return attacks and spared_share(agent, check) <= 0.5


def spared_share(agent: Agent, check: LevelCheck) -> float:
    """The share of today's count that is of species which the agent does not harm."""
    field, visit = check.field, -1 if check.visit is None else check.visit
    columns = [column for part in field.main for column in part.series.columns]
    found = np.nan_to_num([column.values[visit] for column in columns])
    is_spared = np.array([field.is_spared(column, agent.name) for column in columns])
    return float(found[is_spared].sum() / found.sum() if found.any() else is_spared.all())


def _is_implausible(event: Event, agent: Agent) -> bool:
    return bool(
        agent.dose and event.per_ha and event.per_ha < _LEAST_PLAUSIBLE_DOSE * agent.dose.value
    )
