"""The policies that a crop trial compares. Each sees only its own scouting log."""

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

# Values tried for an agent with no label dose: enemies released per pest, and the share of the
# action level at which releases start.
_RELEASE_RATIOS, _START_SHARES = (0.03, 0.1, 0.3, 1.0), (0.01, 0.1, 0.3)


class Orders(NamedTuple):
    """The treatments decided at a visit. With no `next_visit`, the field is not counted again."""

    treatments: list[SimulatedTreatment]
    next_visit: int | None = None


Policy: TypeAlias = Callable[[ScoutingLog], Orders]


def label_amount(setting: TrialSetting, agent: Agent) -> float | None:
    """The label dose as a density. None without a label dose, or in a greenhouse (no area)."""
    if agent.is_microbial:
        return 1.0
    return agent.dose.value / setting.units_per_ha if agent.dose and setting.units_per_ha else None


def do_nothing(sheet: ScoutingLog) -> Orders:
    return Orders([])


@dataclass(frozen=True)
class CalendarRule:
    """Treats at the label's interval all season.

    Without a label dose, it releases `ratio` times the pest's density at the action level.
    """

    agent: Agent
    ratio: float | None = None

    def __call__(self, sheet: ScoutingLog) -> Orders:
        setting = sheet.setting
        amount = label_amount(setting, self.agent) or (self.ratio or 0.0) * _action_density(setting)
        days = range(0, setting.days, math.ceil(self.agent.interval.value))
        return Orders([SimulatedTreatment(day, self.agent, amount) for day in days])


@dataclass(frozen=True)
class GuideRule:
    """Follows the crop system's guide.

    A trigger level starts the label's programme of releases, once a season unless `again` is set.
    An action level calls for the first agent that it names, or else a spray. An `agent` with no
    label dose is released at `ratio` enemies per pest, once the count reaches `share` of the level.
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
            agent, amount = next(_usable_agents(sheet, reached), (None, 1.0))
            if agent is None or _is_due(sheet, agent):
                orders.append(SimulatedTreatment(sheet.today, agent, amount))
        for rule in setting.system.guide:
            if rule.role == "trigger" and _is_reached(sheet, rule):
                orders += self._programme(sheet, rule, orders)
        if self.agent and self.ratio and self.share and not orders:
            action = setting.actions[0]
            pests = sheet.latest(action.series) / setting.size(setting.way(action.series[0]))
            if pests >= self.share * _action_density(setting) and _is_due(sheet, self.agent):
                orders.append(SimulatedTreatment(sheet.today, self.agent, self.ratio * pests))
        return Orders(orders, next_visit)

    def _programme(
        self, sheet: ScoutingLog, rule: GuideLevel, today: list[SimulatedTreatment]
    ) -> list[SimulatedTreatment]:
        for agent, amount in _usable_agents(sheet, rule):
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
class AdvicePolicy:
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
        for release in advice.releases:
            agent = setting.system.agent(release.agent)
            if agent and release.firm and release.day < next_visit:
                amount = release.released
                if setting.units_per_ha and release.per_ha:
                    amount = release.per_ha / setting.units_per_ha
                orders.append(SimulatedTreatment(round(release.day), agent, amount or 1.0))
        return Orders(orders, next_visit)


def calendars(setting: TrialSetting) -> list[CalendarRule]:
    return [
        CalendarRule(agent, ratio)
        for agent in setting.system.agents_on_sale
        for ratio in ((None,) if label_amount(setting, agent) else _RELEASE_RATIOS)
    ]


def guide_rules(setting: TrialSetting) -> list[GuideRule]:
    on_sale = setting.system.agents_on_sale
    named = {name for rule in setting.system.guide for name in rule.agents}
    if any(agent.name in named and label_amount(setting, agent) for agent in on_sale):
        return [GuideRule(again=False), GuideRule(again=True)]
    return [
        GuideRule(False, *choice) for choice in product(on_sale, _RELEASE_RATIOS, _START_SHARES)
    ]


def _action_density(setting: TrialSetting) -> float:
    """The first action level, as a density."""
    action = setting.actions[0]
    return action.level.value / setting.size(setting.way(action.series[0]))


def _is_reached(sheet: ScoutingLog, rule: GuideLevel) -> bool:
    count, level = sheet.latest(rule.series), rule.level.value
    if rule.series == ("trap",):
        count *= min(TRAP_DAYS / sheet.setting.system.scouting_days, 1)
    return bool(reaches(count, level, rule.role) and sheet.setting.holds(rule, sheet.today))


def _usable_agents(sheet: ScoutingLog, rule: GuideLevel) -> Iterator[tuple[Agent, float]]:
    """A rule's agents with their label doses, except agents for which it is too late."""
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
