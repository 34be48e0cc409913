"""What a programme would do to a field's futures, and the best course of each agent."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit

from joaninha.advice.constants import (
    DAYS_TO_CLEAR,
    DAYS_TO_WORK,
    LATER_STARTS,
    RISK_AIMED_SHARE,
    RISK_LEFT_BY_DOSE,
    WORTHWHILE_FEEDING_CUT,
)
from joaninha.advice.decision import SPRAY, WeighedOption
from joaninha.advice.label_dose.courses import Course, CoursePlanner, Programme, first_day
from joaninha.biology.agent import Agent
from joaninha.core.results import Floats
from joaninha.engine.outlook import Outlook, Passing, Quantiles, Reduction, pest_days
from joaninha.guide.check import LevelCheck
from joaninha.inference.stages.futures import StageFutures
from joaninha.planning.dose_search import least_dose
from joaninha.planning.rounding import two_digits

# The greatest sensible dose is this many times the least that is tried.
_DOSE_RANGE = 300
# A future that peaks within about this share of its level counts as partly lost. The risk then
# changes smoothly with the dose, and the dose changes little with the seed.
_SMOOTHING_WIDTH = 0.05
# If the limits do not allow a sized dose, these shares of it are tried in turn.
_SHARES_OF_DOSE = (1.0, 0.7, 0.5, 0.3, 0.15)


@dataclass(frozen=True, eq=False)
class ProgrammeOutcome:
    """What becomes of each future under one programme.

    Attributes:
        excess: The pest as a multiple of its action level, by day and future.
        feeding: The pest's total feeding in each future.
    """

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


@dataclass(frozen=True, eq=False)
class OptionEvaluator:
    """Runs programmes on one set of futures."""

    planner: CoursePlanner
    futures: StageFutures

    @cached_property
    def untreated(self) -> ProgrammeOutcome:
        return self.outcome(())

    def outcome(self, programme: Programme) -> ProgrammeOutcome:
        futures = self.futures
        run = futures.run(self.planner.events(programme))
        feeding = futures.gauges.feeding(run)[1:].sum(axis=0)
        return ProgrammeOutcome(programme, run, futures.excess(run, futures.actions), feeding)

    def reduction(self, outcome: ProgrammeOutcome) -> Reduction:
        return Reduction.of(outcome.feeding, self.untreated.feeding)

    def passing(self, outcome: ProgrammeOutcome) -> Passing:
        passing = self.futures.passing(outcome.run)
        assert passing is not None
        return passing

    def outlook(self, outcome: ProgrammeOutcome) -> Outlook:
        days, check = self.futures.days, self.futures.actions[0]
        paths = self.futures.against(check, outcome.run)
        above = pest_days(days, paths / check.threshold.on(days)[:, None], 1.0)
        area = float(np.median(above)) * check.level(days[0])
        return Outlook(days, Quantiles.of(paths), self.passing(outcome), area)

    def chance_in_time(self, outcome: ProgrammeOutcome, check: LevelCheck) -> float:
        """The chance that the pest is under its levels by the time that the guide allows.

        Eaten leaves do not grow back that soon, so levels of damage are left out. If there is no
        other level, the pest's feeding must be halved.
        """
        futures, within = self.futures, check.rule.within
        within = futures.field.system.scouting_days if within is None else within
        day = min(round(within) + DAYS_TO_WORK, len(futures.days) - 1)
        if living := [one for one in futures.actions if not one.is_damage]:
            excess = futures.excess(outcome.run, living)
            return float((excess[min(2, day) : day + 1].min(axis=0) < 1).mean())
        feeding = (futures.gauges.feeding(one.run)[day] for one in (outcome, self.untreated))
        return float((np.divide(*feeding) < 0.5).mean())

    @cached_property
    def loss(self) -> float | None:
        """The money lost on a hectare if nothing is done, in proportion to the pest's peak."""
        practice = self.planner.request.practice
        if not (practice.crop_value and practice.loss_per_pest):
            return None
        peaks = self.futures.against(self.futures.actions[0], self.untreated.run).max(axis=0)
        return float(np.minimum(practice.loss_per_pest * peaks, 1).mean()) * practice.crop_value

    def option(self, outcome: ProgrammeOutcome) -> WeighedOption:
        planner, programme = self.planner, outcome.programme
        cost = planner.cost(programme)
        firsts = [planner.release(one, one.days[0]) for one in programme if one.agent]
        insects = next((one for one in firsts if one.released), None)
        spared = 1 - outcome.feeding.sum() / max(self.untreated.feeding.sum(), 1e-300)
        return WeighedOption(
            tuple(course.agent.name if course.agent else SPRAY for course in programme),
            tuple(sorted({day for course in programme for day in course.days})),
            insects.per_ha if insects else None,
            cost and cost / planner.terms.hectares,
            outcome.risk,
            self.reduction(outcome),
            insects.released if insects else None,
            self.loss and self.loss * float(spared),
        )

    def pays(self, outcome: ProgrammeOutcome) -> bool:
        return self.option(outcome).pays

    @cached_property
    def spray_today(self) -> ProgrammeOutcome | None:
        """None unless the grower allows a chemical spray, and can afford it."""
        planner = self.planner
        programme = (Course(None, (planner.field.today,)),)
        allowed = planner.request.practice.spray_kill and planner.affords(programme)
        return self.outcome(programme) if allowed else None

    def best_course(self, agent: Agent, start: float, *, at_once: bool) -> ProgrammeOutcome | None:
        """None if the limits allow no course. Unless it is wanted `at_once`, it may start later."""
        planner, amount = self.planner, self.planner.label_amount(agent)
        if amount is None:
            return self._sized_course(agent, start)
        interval, best = planner.field.protocol.scouting_days, None
        for later in (0.0, *(() if at_once else LATER_STARTS)):
            tried = self._if_allowed(agent, start + round(later * interval), 1, amount)
            best = tried if tried and self._is_better(tried, best) else best
        most = 1 if agent.is_microbial else round(agent.releases.value) - planner.recent_uses(agent)
        for releases in range(2, most + 1):
            if best is None or best.risk <= planner.request.risk:
                break
            tried = self._if_allowed(agent, first_day(best.programme), releases, amount)
            if tried and self._is_better(tried, best) and self.pays(tried):
                best = tried
        return best

    def _if_allowed(
        self, agent: Agent, start: float, releases: int, amount: float
    ) -> ProgrammeOutcome | None:
        course = Course(agent, self.planner.calendar(agent, start, releases), amount)
        allowed = len(course.days) == releases and self.planner.allows((course,))
        return self.outcome((course,)) if allowed else None

    def _is_better(self, tried: ProgrammeOutcome, best: ProgrammeOutcome | None) -> bool:
        gain = self.reduction(tried).estimate - (self.reduction(best).estimate if best else -1.0)
        return gain >= WORTHWHILE_FEEDING_CUT

    def _sized_course(self, agent: Agent, start: float) -> ProgrammeOutcome | None:
        """For an agent with no label: two releases of the least dose that holds the risk."""
        planner, days = self.planner, self.planner.calendar(agent, start, 2)
        if not days:
            return None
        most = min(self._sensible_amount(agent), planner.greatest_sized_amount(agent))

        def risk(amount: float) -> float:
            peaks = self.outcome((Course(agent, days, amount),)).peaks
            return float(expit(np.log(peaks + 1e-12) / _SMOOTHING_WIDTH).mean())

        goal = max(RISK_AIMED_SHARE * planner.request.risk, risk(most) + RISK_LEFT_BY_DOSE)
        amount = two_digits(least_dose(lambda dose: risk(dose) <= goal, most / _DOSE_RANGE, most))
        for share in _SHARES_OF_DOSE:
            for some_days in (days, days[:1]):
                course = Course(agent, some_days, min(two_digits(share * amount), most))
                if planner.allows((course,)):
                    return self.outcome((course,))
        return None

    def _sensible_amount(self, agent: Agent) -> float:
        """The greatest sensible density, for the pest as counted or at half its level."""
        check = self.futures.actions[0]
        pests = max(check.latest or 0.0, check.level(check.field.today) / 2) / check.size
        return pests / (agent.capacity.value if agent.capacity else 1.0) / DAYS_TO_CLEAR
