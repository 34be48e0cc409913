"""The doses, on given days, that hold the pest down with the fewest natural enemies."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from scipy.optimize import NonlinearConstraint, minimize
from scipy.special import expit, logit

from joaninha.engine.futures import Futures, Treatment
from joaninha.engine.outlook import is_above, pest_days
from joaninha.results import Floats

# From pest paths of shape (times, members) to numbers that must not be above zero.
Margins: TypeAlias = Callable[[Floats], Floats]

# A known pest is held this far under the threshold, in logarithms, to cover peaks between times.
_CLEARANCE = 1e-4
# The width, in log density, over which a future goes from safe to failed, so that risk has a slope.
_BLUR = 0.08
_CHECKS_PER_RELEASE = 7
# A dose under this share of the greatest is not worth a trip.
_DUST = {"known": 1e-5, "uncertain": 0.03}
# Where the threshold cannot be kept, this share of the possible cut in harm is given up to save
# insects: the last of it costs the most.
_HARM_SLACK = {"known": 0.005, "uncertain": 0.1}


@dataclass(frozen=True, eq=False)
class Task:
    """Keep the pest at or under `threshold` until `end`, in all but a share `risk` of futures.

    Where the futures run past `end`, half of them must also stay under it there, so that no
    outbreak is left just beyond the horizon. `prices` weighs the dose of each of `days`, and
    `fixed` holds treatments that are already decided.
    """

    threshold: float
    end: float
    days: Floats
    max_dose: float
    risk: float = 0.0
    prices: Floats | None = None
    fixed: tuple[Treatment, ...] = ()


@dataclass(frozen=True, eq=False)
class Schedule:
    """A task on one set of futures. Doses are arrays with one value for each of the task's days."""

    task: Task
    futures: Futures

    @cached_property
    def within(self) -> slice:
        """The rows of the paths up to the horizon."""
        return slice(0, int(np.searchsorted(self.futures.times, self.task.end + 1e-9)))

    @property
    def greatest(self) -> Floats:
        return np.full(len(self.task.days), self.task.max_dose)

    def paths(self, doses: Floats) -> Floats:
        releases = map(Treatment, self.task.days.tolist(), doses)
        return self.futures.pest([*self.task.fixed, *releases])

    def risk(self, paths: Floats) -> float:
        return float(is_above(paths[self.within], self.task.threshold).any(axis=0).mean())

    def is_met(self, doses: Floats) -> bool:
        paths = self.paths(doses)
        beyond = is_above(paths[self.within.stop :], self.task.threshold).any(axis=0).mean()
        return self.risk(paths) <= self.task.risk and bool(beyond <= 0.5)

    def harm(self, paths: Floats) -> float:
        """Mean pest-days above the threshold, on a log scale so that no one future rules it."""
        area = pest_days(self.futures.times, paths, self.task.threshold)
        return float(np.log1p(area / self.task.threshold).mean())

    def least_multiple(self, doses: Floats) -> Floats | None:
        """The doses, all scaled alike up to the limit, just so far as to meet the task."""
        return _least_multiple(doses, self.task.max_dose, self.is_met, self._precision)

    def least_doses(self) -> Floats | None:
        """The cheapest doses that meet the task, or None if not even the greatest do."""
        start = self.least_multiple(self.greatest / 4)
        if start is None:
            return None
        margins = self._peak_margins() if self._is_known else self._risk_margins(start)
        found = self.least_multiple(self._cheapest(start, margins))
        return start if found is None or self._cost(found) > self._cost(start) else found

    def least_harm(self) -> Floats:
        """The cheapest doses that cut the pest-days above the threshold nearly as far as any."""
        nothing = self.greatest * 0
        worst, best = self.harm(self.paths(nothing)), self.harm(self.paths(self.greatest))
        if best >= worst * (1 - _HARM_SLACK[self._kind] / 2):
            return nothing
        allowed = best + _HARM_SLACK[self._kind] * (worst - best)

        def scaled(doses: Floats) -> Floats | None:
            return _least_multiple(
                doses,
                self.task.max_dose,
                lambda trial: self.harm(self.paths(trial)) <= allowed,
                self._precision,
            )

        start = scaled(self.greatest)
        assert start is not None
        found = scaled(
            self._cheapest(
                start, lambda paths: np.array([(self.harm(paths) - allowed) / (worst - best)])
            )
        )
        return start if found is None or self._cost(found) > self._cost(start) else found

    @property
    def _is_known(self) -> bool:
        return self.futures.members == 1

    @property
    def _kind(self) -> str:
        return "known" if self._is_known else "uncertain"

    @property
    def _precision(self) -> float:
        return 1e-5 if self._is_known else 0.02

    @property
    def _prices(self) -> Floats:
        return np.ones(len(self.task.days)) if self.task.prices is None else self.task.prices

    def _cost(self, doses: Floats) -> float:
        return float(self._prices @ doses)

    def _log_excess(self, paths: Floats) -> Floats:
        return np.log(np.clip(paths / self.task.threshold, 1e-12, 1e12))

    def _peak_margins(self) -> Margins:
        """The peak in each short stretch of time, since the peak over all time has no slope."""
        rows = len(self.futures.times)
        stretches = min(_CHECKS_PER_RELEASE * len(self.task.days) + 20, rows, 800)
        firsts = np.linspace(0, rows, stretches, endpoint=False).astype(int)

        def peaks(paths: Floats) -> Floats:
            return np.asarray(np.maximum.reduceat(self._log_excess(paths[:, 0]), firsts))

        allowed = np.maximum(peaks(self.paths(self.greatest)) + 1e-9, -_CLEARANCE)
        return lambda paths: peaks(paths) - allowed

    def _risk_margins(self, start: Floats) -> Margins:
        parts = [self.within, slice(self.within.stop, None)]
        if self.within.stop == len(self.futures.times):
            parts.pop()

        def blurred(paths: Floats) -> Floats:
            peaks = [self._log_excess(paths[part].max(axis=0)) for part in parts]
            return np.asarray(
                logit(np.clip(expit(np.array(peaks) / _BLUR).mean(axis=1), 1e-9, 1 - 1e-9))
            )

        # Blurring shifts the risk a little; the start, which meets the task, must stay allowed.
        wanted = logit([max(self.task.risk, 1e-4), 0.5][: len(parts)])
        allowed = np.maximum(wanted, blurred(self.paths(start)))
        return lambda paths: blurred(paths) - allowed

    def _cheapest(self, start: Floats, margins: Margins) -> Floats:
        unit, count = float(start.max()), len(start)
        step = 1e-5 if self._is_known else 5e-3

        def slack(shares: Floats) -> Floats:
            return -margins(self.paths(unit * shares))

        def slopes(shares: Floats) -> Floats:
            trials = unit * (shares[:, None] + step * np.eye(count, count + 1, 1))
            if self._is_known:
                runs = list(self.paths(trials).T[:, :, None])
            else:
                runs = [self.paths(trial) for trial in trials.T]
            values = np.array([margins(paths) for paths in runs]).T
            return np.asarray((values[:, :1] - values[:, 1:]) / step)

        found = minimize(
            lambda shares: float(self._prices @ shares),
            start / unit,
            jac=lambda _: self._prices.copy(),
            method="SLSQP",
            bounds=[(0, self.task.max_dose / unit)] * count,
            constraints=NonlinearConstraint(slack, 0, np.inf, jac=slopes),
            tol=1e-6 if self._is_known else 5e-3,
            options={"maxiter": 100 if self._is_known else 15},
        )
        doses = np.clip(unit * found.x, 0, self.task.max_dose)
        if not np.isfinite(doses).all() or not doses.any():
            return start
        return np.where(doses < _DUST[self._kind] * doses.max(), 0.0, doses)


def _least_multiple(
    doses: Floats, max_dose: float, is_enough: Callable[[Floats], bool], precision: float
) -> Floats | None:
    """Search outward from the doses as they are, which are often nearly right, and then bisect."""

    def times(log_factor: float) -> Floats:
        return np.asarray(np.minimum(doses * np.exp(log_factor), max_dose))

    if not doses.any():
        return doses if is_enough(doses) else None
    enough = is_enough(times(0.0))
    near, far = 0.0, (-2 if enough else 2) * precision
    while is_enough(times(far)) == enough:
        if far < -25:
            return doses * 0
        if not enough and (times(far)[doses > 0] == max_dose).all():
            return None
        near, far = far, 4 * far
    low, high = sorted((near, far))
    while high - low > precision:
        middle = (low + high) / 2
        low, high = (low, middle) if is_enough(times(middle)) else (middle, high)
    return times(high)
