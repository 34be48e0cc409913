"""What a programme would do to a field's futures, and the best course of each agent."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.special import expit

from joaninha.advice.crops.courses import Course, Farm, Programme
from joaninha.advice.decision import SPRAY, Option, two_digits
from joaninha.biology.agent import Agent
from joaninha.core.results import Floats
from joaninha.engine.outlook import Outlook, Passing, Quantiles, Reduction, pest_days
from joaninha.inference.stages.futures import StageFutures
from joaninha.inference.stages.guide import Check, Guide

# One more release, or a later start, must add this much to the cut in feeding.
_WORTHWHILE_CUT = 0.015
_LATER_STARTS = (0.5, 1.0)  # in scouting intervals
# A sized dose stops growing this near the least risk that any sensible dose reaches.
_RISK_LEFT = 0.05
# No sensible release could take every pest in fewer days than this.
_DAYS_TO_CLEAR = 0.25
_DOSES_TRIED = np.geomspace(1 / 300, 1, 8)
_BLUR = 0.05
# A product has this long, after the days within which the guide wants control, to show its work.
_DAYS_TO_WORK = 4


@dataclass(frozen=True, eq=False)
class Outcome:
    """`excess` is the pest over its action level, and `feeding` its sum, for each future."""

    programme: Programme
    run: Floats
    excess: Floats
    feeding: Floats

    @cached_property
    def peaks(self) -> Floats:
        return np.asarray(self.excess.max(axis=0))

    @property
    def risk(self) -> float:
        return float((self.peaks > 1).mean())


@dataclass(eq=False)
class Scales:
    """Weighs programmes on one set of futures; `unsure` once a chance was too near to call."""

    farm: Farm
    guide: Guide
    futures: StageFutures
    unsure: bool = field(default=False, init=False)

    @cached_property
    def untreated(self) -> Outcome:
        return self.outcome(())

    def outcome(self, programme: Programme) -> Outcome:
        run = self.futures.run(self.farm.events(programme))
        feeding = self.futures.gauges.feeding(run)[1:].sum(axis=0)
        return Outcome(programme, run, self.guide.excess(self.futures, run), feeding)

    def at_least(self, chance: float, bar: float) -> bool:
        self.unsure |= abs(chance - bar) < 3 * math.sqrt(bar * (1 - bar) / self.futures.size)
        return chance >= bar

    def reduction(self, outcome: Outcome) -> Reduction:
        return Reduction.of(outcome.feeding, self.untreated.feeding)

    def passing(self, outcome: Outcome) -> Passing:
        return self.guide.passing(self.futures, outcome.run)

    def outlook(self, outcome: Outcome) -> Outlook:
        days, check = self.futures.days, self.guide.actions[0]
        paths = check.paths(self.futures, outcome.run)
        above = pest_days(days, paths / check.threshold.on(days)[:, None], 1.0)
        area = float(np.median(above)) * check.level(days[0])
        return Outlook(days, Quantiles.of(paths), self.passing(outcome), area)

    def chance_in_time(self, outcome: Outcome, check: Check) -> float:
        """That the pest is soon under its levels. Leaves already eaten are left out of that."""
        field = self.farm.field
        within = field.system.scouting_days if check.rule.within is None else check.rule.within
        day = min(round(within) + _DAYS_TO_WORK, len(self.futures.days) - 1)
        living = tuple(one for one in self.guide.actions if one.kinds != ("defoliation",))
        if not living:
            left = (self.futures.gauges.feeding(one.run)[day] for one in (outcome, self.untreated))
            return float((np.divide(*left) < 0.5).mean())
        excess = replace(self.guide, actions=living).excess(self.futures, outcome.run)
        return float((excess[min(2, day) : day + 1].min(axis=0) < 1).mean())

    @cached_property
    def loss(self) -> float | None:
        """A hectare's, if nothing is done: in proportion to the peak of the pest."""
        practice = self.farm.request.practice
        if not (practice.crop_value and practice.loss_per_pest):
            return None
        check = self.guide.actions[0]
        peaks = check.paths(self.futures, self.untreated.run).max(axis=0)
        return float(np.minimum(practice.loss_per_pest * peaks, 1).mean()) * practice.crop_value

    def option(self, outcome: Outcome) -> Option:
        farm, programme = self.farm, outcome.programme
        cost = farm.cost(programme)
        firsts = [farm.release(one, one.days[0]) for one in programme if one.agent]
        insects = next((one for one in firsts if one.released), None)
        spared = 1 - outcome.feeding.sum() / max(self.untreated.feeding.sum(), 1e-300)
        return Option(
            tuple(course.agent.name if course.agent else SPRAY for course in programme),
            tuple(sorted({day for course in programme for day in course.days})),
            insects.per_ha if insects else None,
            cost and cost / farm.terms.hectares,
            outcome.risk,
            self.reduction(outcome),
            insects.released if insects else None,
            self.loss and self.loss * float(spared),
        )

    def best_course(self, agent: Agent, start: float, *, at_once: bool) -> Outcome | None:
        """None if the limits allow none. Unless it is wanted `at_once`, it may start later."""
        amount = self.farm.label_amount(agent)
        if amount is None:
            return self._sized(agent, start)
        gap = self.farm.field.system.scouting_days
        best = None
        for later in (0.0, *(() if at_once else _LATER_STARTS)):
            tried = self._allowed(agent, start + round(later * gap), 1, amount)
            best = tried if tried and self._is_better(tried, best) else best
        most = 1 if agent.is_microbial else round(agent.releases.value) - self.recent_uses(agent)
        for number in range(2, most + 1):
            if best is None or best.risk <= self.farm.request.risk:
                break
            tried = self._allowed(agent, best.programme[0].days[0], number, amount)
            if tried and self._is_better(tried, best) and self.option(tried).pays:
                best = tried
        return best

    def recent_uses(self, agent: Agent) -> int:
        """Those that belong to the label's present programme."""
        span = 2 * agent.releases.value * agent.interval.value
        return sum(day > self.farm.field.today - span for day in self.farm.uses(agent))

    def _allowed(self, agent: Agent, start: float, number: int, amount: float) -> Outcome | None:
        course = Course(agent, self.farm.calendar(agent, start, number), amount)
        allowed = len(course.days) == number and self.farm.allows((course,))
        return self.outcome((course,)) if allowed else None

    def _is_better(self, tried: Outcome, best: Outcome | None) -> bool:
        gain = self.reduction(tried).estimate - (self.reduction(best).estimate if best else -1.0)
        return gain >= _WORTHWHILE_CUT

    def _sized(self, agent: Agent, start: float) -> Outcome | None:
        """The least dose that holds the risk, with a second like it if the count calls for one."""
        farm, days = self.farm, self.farm.calendar(agent, start, 2)
        if not days:
            return None
        most = min(self.sensible_amount(agent), farm.greatest_amount)

        def risk(amount: float) -> float:
            peaks = self.outcome((Course(agent, days, amount),)).peaks
            return float(expit(np.log(peaks + 1e-12) / _BLUR).mean())

        amounts = most * _DOSES_TRIED
        risks = np.minimum.accumulate([risk(amount) for amount in amounts])
        goal = max(0.9 * farm.request.risk, risks[-1] + _RISK_LEFT)
        amount = two_digits(
            math.exp(np.interp(-goal, -risks + 1e-9 * amounts / most, np.log(amounts)))
        )
        for share in (1.0, 0.7, 0.5, 0.3, 0.15):
            for some_days in (days, days[:1]):
                course = Course(agent, some_days, min(two_digits(share * amount), most))
                if farm.allows((course,)):
                    return self.outcome((course,))
        return None

    def sensible_amount(self, agent: Agent) -> float:
        """In the model's unit, for the pest as it is or at half its level."""
        check, today = self.guide.actions[0], self.farm.field.today
        pests = max(check.latest(self.farm.field) or 0.0, check.level(today) / 2) / check.size
        return pests / (agent.capacity.value if agent.capacity else 1.0) / _DAYS_TO_CLEAR
