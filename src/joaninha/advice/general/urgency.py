"""Whether a purchase can wait for the next count."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from joaninha.advice.decision import LEAST_RISK_CUT, Reason, buying_risk, is_falling
from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts
from joaninha.inference.state_space.projection import Projection
from joaninha.planning.schedule import Schedule

# A count is compared with the highest of this many scouting intervals.
_RECENT_GAPS = 3
# Waiting must lose this share of the risk that is accepted, or that no purchase could avoid.
_COSTLY_WAIT = 0.5
# Losing this share of the buying risk by waiting is reason enough, however low the count.
_RUINOUS_WAIT = 0.5
# In standard errors of the futures; the posterior adds some error of its own.
_CLOSE = 2.5


@dataclass(eq=False)
class Urgency:
    """`idle` is today's task on the projection's futures, and `gap` the days between counts.

    A forecast alone is often wrong about a pest that is far from its threshold or past its peak,
    so the counts must bear it out, unless waiting would be ruinous or releases hold them down.
    """

    projection: Projection
    idle: Schedule
    gap: float
    _unsure: bool = field(default=False, init=False)

    @property
    def counts(self) -> FieldCounts:
        return self.projection.posterior.counts

    @property
    def risk(self) -> float:
        return self.idle.worst.risk

    @property
    def bar(self) -> float:
        return buying_risk(self.idle.task.risk)

    @cached_property
    def cost_of_waiting(self) -> float:
        """The risk that the greatest doses would avoid if ordered today, and not if later."""
        later = self.idle.greatest * ~self.idle.task.is_firm
        return self.idle.risk(later) - self.idle.best.risk

    @property
    def last_count(self) -> float:
        return float(self.counts.pest[np.isfinite(self.counts.pest)][-1])

    @property
    def last_treatment(self) -> float | None:
        """The day of a spray or cut that the last count does not show yet."""
        counted = self.counts.days[np.isfinite(self.counts.pest)][-1]
        return max((day for day in self._kills if day >= counted), default=None)

    @property
    def is_above(self) -> bool:
        return self.last_count >= self.idle.task.threshold and self.last_treatment is None

    @property
    def is_pressing(self) -> bool:
        """Whether an outbreak is likely enough to act on before the count reaches the threshold."""
        if self.is_held_down:
            return True
        if self.is_past_peak or not self._reaches(self.risk, self.bar):
            return False
        return self.is_borne_out or self._reaches(self.cost_of_waiting, self._ruinous_wait)

    @property
    def is_held_down(self) -> bool:
        """By recent releases, so that a low or falling count says nothing of what comes next."""
        today = self.counts.days[-1]
        return any(
            one.kind == "release" and 0 < today - one.day <= _RECENT_GAPS * self.gap
            for one in self.counts.events
        )

    @property
    def is_past_peak(self) -> bool:
        pests = self._recent[1]
        return not len(pests) or is_falling(np.array([pests.max(), pests[-1]]))

    @property
    def reason_to_wait(self) -> Reason | None:
        """None if what is bought after the next count would come too late."""
        if self.risk <= self.idle.task.risk:
            return "below"
        if not self.is_pressing:
            return "falling" if is_falling(self._recent[1]) else "can-wait"
        if not self.is_worth(self.idle.best.risk):
            return "no-remedy"
        if self._reaches(self.cost_of_waiting, self._costly_wait):
            return None
        return "no-remedy" if self.idle.best.risk >= self.bar else "can-wait"

    @property
    def buys(self) -> bool:
        return not self.is_above and self.reason_to_wait is None

    def is_worth(self, risk_left: float) -> bool:
        return self._reaches(self.risk - risk_left, self._least_cut)

    @property
    def is_borne_out(self) -> bool:
        """Whether the counts are near the threshold, or half as near and steadily on their way."""
        (days, pests), task = self._recent, self.idle.task
        near = self.bar * task.threshold
        if pests[-1] >= near:
            return True
        if pests[-1] < near / 2 or len(pests) < 3 or not (pests[-3:] > 0).all():
            return False
        growth = (np.diff(np.log(pests[-3:])) / np.diff(days[-3:])).min()
        until_held = task.firm_until + self.gap - days[-1]
        return bool(growth * until_held >= math.log(task.threshold / pests[-1]))

    @property
    def least_alarm(self) -> float:
        """The next count from which it would be borne out for certain."""
        return max(self.bar * self.idle.task.threshold, self._recent[1].max(initial=0.0))

    def is_close(self, *, sized: bool) -> bool:
        """Whether other draws might change the answer. `sized` is whether a dose can be given."""
        limit = self.idle.task.risk
        if self._reaches(self.risk, limit) and sized and not self.is_above:
            self._reaches(self.idle.best.risk, limit)
            self.reason_to_wait  # noqa: B018 - it makes the other comparisons
        return self._unsure

    def _reaches(self, chance: float, bar: float) -> bool:
        error = math.sqrt(bar * (1 - bar) / self.idle.futures.members)
        self._unsure |= abs(chance - bar) < _CLOSE * error
        return chance >= bar

    @property
    def _least_cut(self) -> float:
        return self._costly_wait if self.is_held_down else min(LEAST_RISK_CUT, self.bar / 2)

    @property
    def _ruinous_wait(self) -> float:
        """A forecast that rests on the crop's known rates needs less support from the counts."""
        models = self.projection.posterior.models
        known = sum(one.weight for one in models if one.candidate.anchored) >= 0.5
        return min(_RUINOUS_WAIT * self.bar, self.idle.task.risk if known else 1.0)

    @property
    def _costly_wait(self) -> float:
        return _COSTLY_WAIT * max(self.idle.task.risk, self.idle.best.risk)

    @property
    def _kills(self) -> list[float]:
        today = self.counts.days[-1]
        return [one.day for one in self.counts.events if one.kind != "release" and one.day <= today]

    @cached_property
    def _recent(self) -> tuple[Floats, Floats]:
        """The days and counts of the last few intervals, since any spray or cut."""
        days, pests = self.counts.days, self.counts.pest
        kept = np.isfinite(pests) & (days > max(self._kills, default=-math.inf))
        days, pests = days[kept], pests[kept]
        if not len(days):
            return days, pests
        recent = days >= min(days[-1] - _RECENT_GAPS * self.gap, days[-2:][0])
        return days[recent], pests[recent]
