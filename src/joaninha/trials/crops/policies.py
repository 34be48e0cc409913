"""The ways of deciding that a trial compares. Each sees only its own sheet."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple, TypeAlias

from joaninha.advice.label_dose.request import CropRequest
from joaninha.advice.label_dose.strategy import LabelDoseStrategy
from joaninha.biology.agent import Agent
from joaninha.biology.protocol import GuideLevel
from joaninha.core.errors import JoaninhaError
from joaninha.guide.check import TRAP_DAYS, reaches
from joaninha.inference.stages.model import LifeStageModel
from joaninha.trials.crops.cohorts import SimulatedTreatment
from joaninha.trials.crops.scouting import ScoutingLog
from joaninha.trials.crops.setting import TrialSetting

# Where no label gives a dose: enemies for each pest, and the share of the level to start at.
_RATIOS, _SHARES = (0.03, 0.1, 0.3, 1.0), (0.01, 0.1, 0.3)


class Orders(NamedTuple):
    """What a visit ends in. With no `next_visit`, the field is not counted again."""

    treatments: list[SimulatedTreatment]
    next_visit: int | None = None


Policy: TypeAlias = Callable[[ScoutingLog], Orders]


def label_amount(setting: TrialSetting, agent: Agent) -> float | None:
    """The amount of one use. None in a greenhouse, whose leaves have no known area."""
    if agent.is_microbial:
        return 1.0
    return agent.dose.value / setting.units_per_ha if agent.dose and setting.units_per_ha else None


def do_nothing(sheet: ScoutingLog) -> Orders:
    return Orders([])


@dataclass(frozen=True)
class Calendar:
    """At the label's interval all season. With no label, `ratio` enemies a pest at the level."""

    agent: Agent
    ratio: float | None = None

    def __call__(self, sheet: ScoutingLog) -> Orders:
        setting = sheet.setting
        amount = label_amount(setting, self.agent) or (self.ratio or 0.0) * _level(setting)
        days = range(0, setting.days, math.ceil(self.agent.interval.value))
        return Orders([SimulatedTreatment(day, self.agent, amount) for day in days])


@dataclass(frozen=True)
class GuideRule:
    """A trigger starts the label's programme, and starts it `again` later or only once a season.

    An action level gets the first agent that it names, or else a spray. An `agent` with no label
    is released at `ratio` enemies a pest counted, from that `share` of the level.
    """

    again: bool = False
    agent: Agent | None = None
    ratio: float | None = None
    share: float | None = None

    def __call__(self, sheet: ScoutingLog) -> Orders:
        setting, orders = sheet.setting, list[SimulatedTreatment]()
        next_visit = sheet.today + setting.system.scouting_days
        reached = next((rule for rule in setting.actions if _is_reached(sheet, rule)), None)
        if reached:
            agent, amount = next(_remedies(sheet, reached), (None, 1.0))
            if agent is None or _is_due(sheet, agent):
                orders.append(SimulatedTreatment(sheet.today, agent, amount))
        for rule in setting.system.guide:
            if rule.role == "trigger" and _is_reached(sheet, rule):
                orders += self._programme(sheet, rule, orders)
        if self.agent and self.ratio and self.share and not orders:
            action = setting.actions[0]
            pests = sheet.latest(action.series) / setting.size(setting.way(action.series[0]))
            if pests >= self.share * _level(setting) and _is_due(sheet, self.agent):
                orders.append(SimulatedTreatment(sheet.today, self.agent, self.ratio * pests))
        return Orders(orders, next_visit)

    def _programme(
        self, sheet: ScoutingLog, rule: GuideLevel, today: list[SimulatedTreatment]
    ) -> list[SimulatedTreatment]:
        for agent, amount in _remedies(sheet, rule):
            used = any(one.agent is agent for one in sheet.treatments)
            covered = any(
                one.agent is agent or (agent.is_microbial and one.agent and one.agent.is_microbial)
                for one in today
            )
            if covered or not _is_due(sheet, agent) or (used and not self.again):
                return []
            gap = math.ceil(agent.interval.value)
            days = range(sheet.today, sheet.setting.days, gap)[: round(agent.releases.value)]
            return [
                SimulatedTreatment(day, agent, amount)
                for day in days
                if sheet.setting.holds(rule, day)
            ]
        return []


@dataclass(frozen=True)
class Advised:
    """Buys what the advice orders before its next count, and sprays when told to control now."""

    model: LifeStageModel
    request: CropRequest

    def __call__(self, sheet: ScoutingLog) -> Orders:
        setting, today = sheet.setting, sheet.today
        practice = replace(self.request.practice, harvest=float(setting.days))
        strategy = LabelDoseStrategy(
            self.model, replace(self.request, practice=practice), scored=False
        )
        try:
            advice = strategy.advise_field(sheet.counts())
        except JoaninhaError:
            # `advise` answers this with "need-data".
            sheet.unanswered += 1
            return Orders([], today + setting.system.scouting_days)
        next_visit = max(round(advice.next_count or setting.days), today + 1)
        orders = [SimulatedTreatment(today, None)] if advice.decision == "control-now" else []
        for release in advice.plan.releases if advice.plan else ():
            agent = setting.system.agent(release.agent)
            if agent and release.firm and release.day < next_visit:
                amount = release.released
                if setting.units_per_ha and release.per_ha:
                    amount = release.per_ha / setting.units_per_ha
                orders.append(SimulatedTreatment(round(release.day), agent, amount or 1.0))
        return Orders(orders, next_visit)


def calendars(setting: TrialSetting) -> list[Calendar]:
    return [
        Calendar(agent, ratio)
        for agent in setting.system.agents_on_sale
        for ratio in ((None,) if label_amount(setting, agent) else _RATIOS)
    ]


def guide_rules(setting: TrialSetting) -> list[GuideRule]:
    on_sale = setting.system.agents_on_sale
    named = {name for rule in setting.system.guide for name in rule.agents}
    if any(agent.name in named and label_amount(setting, agent) for agent in on_sale):
        return [GuideRule(again=False), GuideRule(again=True)]
    return [GuideRule(False, *choice) for choice in product(on_sale, _RATIOS, _SHARES)]


def _level(setting: TrialSetting) -> float:
    """The first action level, as a density."""
    action = setting.actions[0]
    return action.level.value / setting.size(setting.way(action.series[0]))


def _is_reached(sheet: ScoutingLog, rule: GuideLevel) -> bool:
    count, level = sheet.latest(rule.series), rule.level.value
    if rule.series == ("trap",):
        count *= min(TRAP_DAYS / sheet.setting.system.scouting_days, 1)
    return bool(reaches(count, level, rule.role) and sheet.setting.holds(rule, sheet.today))


def _remedies(sheet: ScoutingLog, rule: GuideLevel) -> Iterator[tuple[Agent, float]]:
    """The agents that a rule names, with their label's dose, but for those that are too late."""
    system = sheet.setting.system
    limits = [one for one in system.guide if one.role == "limit" and _is_reached(sheet, one)]
    for agent in filter(None, map(system.agent, rule.agents)):
        late = any(agent.name in limit.agents for limit in limits)
        amount = label_amount(sheet.setting, agent)
        if amount and not late and agent.name not in system.not_sold:
            yield agent, amount


def _is_due(sheet: ScoutingLog, agent: Agent) -> bool:
    uses = [one.day for one in sheet.treatments if one.agent is agent]
    return not uses or sheet.today >= max(uses) + agent.interval.value
