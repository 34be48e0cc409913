"""The plan that is made at each visit: its horizon, its release days and its futures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from joaninha.advice.decision import URGENT_RISK, alarm_count
from joaninha.advice.general.doses import dose_limit
from joaninha.advice.general.urgency import Urgency
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice
from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts
from joaninha.engine.futures import Futures
from joaninha.engine.outlook import is_above
from joaninha.inference.field_prior import FieldPrior
from joaninha.inference.state_space.posterior import Posterior
from joaninha.inference.state_space.projection import project
from joaninha.planning.orders import Terms
from joaninha.planning.plans import Plan, plan_uncertain, plan_warnings
from joaninha.planning.practice_limits import harvest_day, longest_gap, release_days, with_limits
from joaninha.planning.schedule import Schedule, Task
from joaninha.planning.uncertain_doses import in_two_digits, least_doses

# In days, at a pace of 1.
_HORIZON, _DAYS_BEYOND, _SCOUTING_GAP, _URGENT_GAP = 21, 7, 7, 3
_MOST_TIMES = 120
# A second fit, for the track record or for more draws, takes no more visits than this.
MOST_VISITS_REFITTED = 60
# A dose under this share of a sensible one's limit is not worth a trip to the field.
_CRUMB = 0.03


@dataclass(frozen=True)
class Request:
    """What the grower asks for. `days` and `every` are None where the visits' tempo sets them."""

    threshold: float
    risk: float = 0.1
    days: float | None = None
    every: float | None = None
    terms: Terms = field(default_factory=Terms)


@dataclass(frozen=True, eq=False)
class Visit:
    """The task that a field sets at its last visit, and the `times` of its futures."""

    task: Task
    terms: Terms
    sensible_dose: float
    field_prior: FieldPrior
    posterior: Posterior
    times: Floats
    rng: np.random.Generator

    def draw(self, number: int) -> Futures:
        """So many fresh futures."""
        return project(self.posterior, self.times, number, self.rng).futures

    def _draw_refitted(self, number: int) -> Futures:
        """From a fit with draws of its own, so that batches differ as much as seeds would."""
        posterior = self.posterior
        if len(posterior.counts.days) <= MOST_VISITS_REFITTED:
            reseeded = replace(self.field_prior, seed=int(self.rng.integers(2**62)))
            posterior = reseeded.posterior(posterior.counts)
        return project(posterior, self.times, number, self.rng).futures

    def urgency(self, draws: int) -> Urgency:
        gap = _in_days(_SCOUTING_GAP, self.posterior)
        projection = project(self.posterior, self.times, draws, self.rng)
        return Urgency(projection, Schedule(self.task, projection.futures), gap)

    def plan(self, urgency: Urgency) -> tuple[Plan, list[Notice]]:
        above = urgency.is_above
        # A spray waits for the next count on the same terms as a purchase.
        delay = 0.0 if above or urgency.is_pressing else _in_days(_URGENT_GAP, self.posterior)
        idle = urgency.idle.with_terms(waiting=not urgency.buys, spray_from=self.times[0] + delay)
        settle_on = self._draw_refitted if urgency.buys else None
        plan = plan_uncertain(idle, self.draw, self.terms, settle_on=settle_on, above=above)
        return plan, plan_warnings(plan, self.sensible_dose)

    def forecast_alone(self, urgency: Urgency) -> Plan:
        """An empty plan, for a field whose data cannot size a dose."""
        idle = replace(urgency.idle, task=replace(self.task, days=self.task.days[:0], spray=None))
        plan = plan_uncertain(idle, self.draw, self.terms)
        return plan if plan.feasible else replace(plan, obstacle="no-data")

    def purchase(self, draws: int) -> float:
        """What `advise` would buy today, for a grower who has no other means of control."""
        urgency = self.urgency(draws)
        if not (urgency.is_above or urgency.buys):
            return 0.0
        return float(least_doses(urgency.idle)[self.task.is_firm].sum())

    def next_count(self, urgency: Urgency, plan: Plan) -> float | None:
        """Sooner if the threshold may not hold or a spray is due, and never after the harvest."""
        counts, today = self.posterior.counts, float(self.times[0])
        usual = today + urgency.gap
        outlook = plan.with_releases if any(one.firm for one in plan.releases) else plan.without
        soon = np.interp(usual, outlook.days, outlook.passing.risk_by_day)
        urgent = soon >= URGENT_RISK or urgency.is_above or min(plan.sprays, default=usual) < usual
        day = today + _in_days(_URGENT_GAP, self.posterior) if urgent else usual
        return day if day < harvest_day(self.terms.practice, today, counts.day_zero) else None

    def alarm(self, urgency: Urgency, day: float | None) -> float:
        """The count on that `day` at which a release would be ordered; at most the threshold."""
        level, row = (
            self.task.threshold,
            np.searchsorted(self.times, np.inf if day is None else day),
        )
        if row >= len(self.times) - 1:
            return level
        paths = np.minimum(urgency.idle.paths(urgency.idle.nothing)[row:], 1e6 * level)
        counted = urgency.projection.counted(paths[0], self.rng)
        passes = is_above(paths.max(axis=0), level)
        alarm = max(alarm_count(counted, passes, urgency.bar, level), urgency.least_alarm)
        return min(in_two_digits(alarm, 1.0, math.ceil), level)


def check_request(request: Request, fields: Sequence[FieldCounts]) -> None:
    """Refuse at once, as bad input, the options that no field could use."""
    practice, faults = request.terms.practice, []
    with_limits(Task(request.threshold, 0.0, np.empty(0), 1.0), request.terms, request.every)
    for counts in fields:
        today = float(counts.days[-1]) if len(counts.days) else 0.0
        try:
            harvest = harvest_day(practice, today, counts.day_zero)
            end = min(today + (request.days or _HORIZON), harvest)
            release_days(practice, today, end, request.every, day_zero=counts.day_zero)
        except JoaninhaError as error:
            faults.append(error)
        else:
            return
    if faults:
        raise faults[0]


def visit_of(
    field_prior: FieldPrior, request: Request, posterior: Posterior, rng: np.random.Generator
) -> Visit:
    counts, practice = posterior.counts, request.terms.practice
    today, gap = float(counts.days[-1]), _in_days(_SCOUTING_GAP, posterior)
    harvest = harvest_day(practice, today, counts.day_zero)
    # By default the plan reaches as far past the first possible delivery as it would past today.
    end = min(today + (request.days or _in_days(_HORIZON, posterior) + practice.lead_time), harvest)
    past = [event.day for event in counts.events if event.kind == "release" and event.day <= today]
    days = release_days(
        practice,
        today,
        end,
        request.every,
        usual_gap=gap,
        day_zero=counts.day_zero,
        last_release=max(past, default=-math.inf),
    )
    sensible = dose_limit(
        field_prior, posterior, request.threshold, longest_gap(practice, days, end)
    )
    firm_until, bought = today + gap + practice.lead_time, request.terms.bought_per_dose
    most = in_two_digits(sensible, bought, round)
    task = Task(request.threshold, end, days, most, request.risk, firm_until)
    task = with_limits(task, request.terms, request.every)
    task = replace(task, least_dose=_CRUMB * min(most, task.max_dose), bought_per_dose=bought)
    last = min(end + _in_days(_DAYS_BEYOND, posterior), harvest)
    step = math.ceil((last - today) / _MOST_TIMES) if last - today >= 3 else (last - today) / 12
    times = np.union1d(today + np.arange(0, last - today - 1e-9, step), [end, last])
    return Visit(task, request.terms, sensible, field_prior, posterior, times, rng)


def _in_days(usual_days: int, posterior: Posterior) -> float:
    """A span that suits weekly scouting of insects, stretched for an organism of slower tempo."""
    return float(max(usual_days, round(usual_days / posterior.scale.pace)))
