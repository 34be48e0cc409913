"""The least doses that meet a goal: bisection for their size, SLSQP for their shape.

Kraft (1988), "A software package for sequential quadratic programming", DFVLR-FB 88-28.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from joaninha.core.results import Floats
from joaninha.planning.schedule import Outcome, Schedule

# From pest paths of shape (times, members) to numbers that must not be above zero.
Margins: TypeAlias = Callable[[Floats], Floats]

# A known pest is held this far under the threshold, in logarithms, to cover peaks between times.
_CLEARANCE = 1e-4
_CHECKS_PER_RELEASE = 7
_GENTLE_TRIALS, _GENTLE_STARTS = 256, 6


@dataclass(frozen=True)
class _Effort:
    """`dust` is the share of the greatest dose under which a dose is not worth a trip."""

    precision: float
    step: float
    tolerance: float
    iterations: int
    dust: float


_KNOWN = _Effort(precision=1e-5, step=1e-5, tolerance=1e-6, iterations=100, dust=1e-5)
_UNCERTAIN = _Effort(precision=0.04, step=5e-3, tolerance=5e-3, iterations=15, dust=0.05)


@dataclass(frozen=True, eq=False)
class Search:
    """On a known future. Only `least_harm` also serves for uncertain ones."""

    schedule: Schedule
    goal: Outcome

    def least(self) -> Floats:
        """In whole packs; the greatest doses if nothing less will do."""
        if self._is_enough(self.schedule.nothing) or not len(self.schedule.task.days):
            return self.schedule.nothing
        shaped = self._shaped()
        found = None if shaped is None else self._least_multiple(shaped, near=True)
        return self.schedule.greatest if found is None else self._in_packs(found)

    def least_gentle(self) -> Floats | None:
        """For a known future that the greatest doses do not hold, smaller ones that do, if found.

        A flood of enemies can starve itself and let the pest rebound, so more is not always safer.
        """
        schedule = self.schedule
        sizes = np.geomspace(1e-3, 1, _GENTLE_TRIALS) * schedule.task.max_dose
        trials = sizes * np.random.default_rng(0).random((len(schedule.task.days), _GENTLE_TRIALS))
        peaks = schedule.paths(trials)[schedule.within].max(axis=0)
        if peaks.min() > 0.99 * schedule.paths(schedule.greatest)[schedule.within].max():
            return None
        margins = self._peak_margins(as_flooded=False)
        starts = trials.T[np.argsort(peaks)[:_GENTLE_STARTS]]
        found = [schedule.in_packs(self._cheapest(start, margins)) for start in starts]
        enough = [doses for doses in found if self._is_enough(doses)]
        return min(enough, key=schedule.cost, default=None)

    def least_harm(self, total: float) -> Floats:
        """The split of `total` that does the most good, in whole packs."""
        schedule, count = self.schedule, len(self.schedule.task.days)
        unit = min(total / count, schedule.task.max_dose)

        def harm(paths: Floats) -> Floats:
            return np.array([schedule.harm(paths) / (schedule.worst.harm or 1.0)])

        values, slopes = self._with_slopes(harm, unit)
        found = self._minimise(
            lambda shares: float(values(shares)[0]),
            lambda shares: slopes(shares)[0],
            lambda shares: np.array([total / unit - shares.sum()]),
            lambda _: -np.ones((1, count)),
            np.full(count, unit),
        )
        found *= min(1.0, total / found.sum())
        if pack := schedule.task.pack:
            packs = np.floor(found / pack + 1e-9)
            spare = int(min(total, found.sum() + pack / 2) / pack + 1e-9 - packs.sum())
            packs[np.argsort(packs - found / pack)[:spare]] += 1
            found = np.minimum(packs * pack, schedule.task.max_dose)
        return found

    @property
    def _effort(self) -> _Effort:
        return _KNOWN if self.schedule.is_known else _UNCERTAIN

    def _is_enough(self, doses: Floats) -> bool:
        return self.schedule.outcome(doses).meets(self.goal)

    def _shaped(self) -> Floats | None:
        even = self._least_multiple(self.schedule.greatest / 4)
        if even is None or len(even) == 1:
            return even
        margins = self._peak_margins() if self.goal.risk == 0 else self._harm_margin(even)
        shaped = self._least_multiple(self._cheapest(even, margins), near=True)
        return shaped if shaped is not None and shaped.sum() <= even.sum() else even

    def _least_multiple(
        self, doses: Floats, *, near: bool = False, packed: bool = False
    ) -> Floats | None:
        """Search outward from the doses, in small steps if they are `near` right, and bisect."""
        most, precision = self.schedule.task.max_dose, self._effort.precision

        def times(log_factor: float) -> Floats:
            scaled = np.minimum(doses * np.exp(log_factor), most)
            return self.schedule.in_packs(scaled) if packed else np.asarray(scaled)

        enough = self._is_enough(times(0.0))
        if packed and enough:
            return times(0.0)
        first_step = 2 * precision if near else 0.5
        last, far = 0.0, -first_step if enough else first_step
        while self._is_enough(times(far)) == enough:
            if far < -25 or (not enough and (doses[doses > 0] * np.exp(far) >= most).all()):
                return times(far) if enough else None
            last, far = far, 4 * far
        low, high = sorted((last, far))
        while high - low > 1.001 * precision:
            middle = (low + high) / 2
            low, high = (low, middle) if self._is_enough(times(middle)) else (middle, high)
        return times(high)

    def _in_packs(self, doses: Floats) -> Floats:
        """Round up, and then give back each pack that the goal can spare."""
        pack = self.schedule.task.pack
        if not pack:
            return doses
        packed = self._least_multiple(doses, near=True, packed=True)
        if packed is None:
            return self.schedule.greatest
        for day in np.argsort(doses - packed):
            fewer = self.schedule.in_packs(packed - pack * (np.arange(len(doses)) == day))
            if packed[day] and self._is_enough(fewer):
                packed = fewer
        return packed

    def _cheapest(self, start: Floats, margins: Margins) -> Floats:
        values, slopes = self._with_slopes(lambda paths: -margins(paths), float(start.max()))
        return self._minimise(
            lambda shares: float(shares.sum()), np.ones_like, values, slopes, start
        )

    def _with_slopes(
        self, measure: Margins, unit: float
    ) -> tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]:
        """`measure` and its finite differences, as functions of the doses over `unit`."""
        schedule, step = self.schedule, self._effort.step

        def slopes(shares: Floats) -> Floats:
            nudged = shares[:, None] + step * np.eye(len(shares), len(shares) + 1, 1)
            trials = unit * nudged
            if schedule.is_known:
                runs = list(schedule.paths(trials).T[:, :, None])
            else:
                runs = [schedule.paths(trial) for trial in trials.T]
            found = np.array([measure(paths) for paths in runs]).T
            return np.asarray((found[:, 1:] - found[:, :1]) / step)

        return lambda shares: measure(schedule.paths(unit * shares)), slopes

    def _minimise(
        self,
        cost: Callable[[Floats], float],
        cost_slopes: Callable[[Floats], Floats],
        slack: Callable[[Floats], Floats],
        slack_slopes: Callable[[Floats], Floats],
        start: Floats,
    ) -> Floats:
        from scipy.optimize import minimize

        unit, most = float(start.max()), self.schedule.task.max_dose
        constraint: Any = {"type": "ineq", "fun": slack, "jac": slack_slopes}
        found = minimize(
            cost,
            start / unit,
            jac=cost_slopes,
            method="SLSQP",
            bounds=[(0.0, most / unit)] * len(start),
            constraints=constraint,
            tol=self._effort.tolerance,
            options={"maxiter": self._effort.iterations},
        )
        doses = np.clip(unit * found.x, 0, most)
        if not np.isfinite(doses).all() or not doses.any():
            return start
        return np.where(doses < self._effort.dust * doses.max(), 0.0, doses)

    def _log_excess(self, paths: Floats) -> Floats:
        return np.log(np.clip(paths / self.schedule.task.threshold, 1e-12, 1e12))

    def _peak_margins(self, *, as_flooded: bool = True) -> Margins:
        """The peak in each short stretch of time, since the peak over all time has no slope.

        `as_flooded` allows any peak that the greatest doses leave too.
        """
        schedule = self.schedule
        rows = len(schedule.futures.times) if self.goal.beyond < 1 else schedule.within.stop
        stretches = min(_CHECKS_PER_RELEASE * len(schedule.task.days) + 20, rows, 800)
        firsts = np.linspace(0, rows, stretches, endpoint=False).astype(int)

        def peaks(paths: Floats) -> Floats:
            return self._log_excess(np.maximum.reduceat(paths[:rows], firsts).max(axis=1))

        if not as_flooded:
            return lambda paths: peaks(paths) + 10 * _CLEARANCE
        allowed = np.maximum(peaks(schedule.paths(schedule.greatest)) + 1e-9, -_CLEARANCE)
        return lambda paths: peaks(paths) - allowed

    def _harm_margin(self, start: Floats) -> Margins:
        schedule = self.schedule
        span = max(schedule.worst.harm - schedule.best.harm, 1e-9)
        allowed = max(self.goal.harm, schedule.outcome(start).harm)
        return lambda paths: np.array([(schedule.harm(paths) - allowed) / span])
