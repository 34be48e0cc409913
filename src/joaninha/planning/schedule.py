"""What a schedule of releases must achieve, and what given doses do to a set of futures."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats
from joaninha.data.events import Event
from joaninha.engine.futures import Futures
from joaninha.engine.outlook import Outlook, is_above, pest_days

# A spray on a later day falls just after that day's report, so that the peak it ends is seen.
_MOMENT = 1e-6
_RUNS_KEPT = 5


@dataclass(frozen=True)
class Spray:
    """The shares that one spray kills. `cost` is in doses, as in `Task`."""

    pest_kill: float
    enemy_kill: float
    most: int = 1
    cost: float = 0.0


@dataclass(frozen=True, eq=False)
class Task:
    """Keep the pest at or under `threshold` until `end`, in all but a share `risk` of futures.

    Where the futures run past `end`, half of them must also stay under it there, so that no
    outbreak is left just beyond the horizon. Releases before `firm_until` are bought now; later
    ones will be planned again after a new count. `pack`, `trip` and `budget` are in the unit of
    the doses: money is counted as the enemies that it would buy. A dose of 1 is `bought_per_dose`
    in the unit in which an order is read. No spray is planned before `spray_from`. A grower who is
    `waiting` buys nothing before the next count, so all doses are provisional.
    """

    threshold: float
    end: float
    days: Floats
    max_dose: float
    risk: float = 0.0
    firm_until: float = math.inf
    max_releases: int | None = None
    min_interval: float = 0.0
    pack: float = 0.0
    trip: float = 0.0
    budget: float = math.inf
    spray: Spray | None = None
    spray_days: tuple[float, ...] = ()
    spray_from: float = -math.inf
    waiting: bool = False
    least_dose: float = 0.0
    bought_per_dose: float = 1.0

    @property
    def is_firm(self) -> NDArray[np.bool_]:
        return self.days < self.firm_until


class Outcome(NamedTuple):
    """The shares of futures that pass the threshold up to the horizon and past it, and the harm.

    Harm is the mean of pest-days above the threshold, on a log scale so that no one future rules.
    """

    risk: float
    beyond: float
    harm: float

    def meets(self, goal: "Outcome") -> bool:
        return all(value <= most for value, most in zip(self, goal, strict=True))


@dataclass(frozen=True, eq=False)
class Schedule:
    """A task on one set of futures. Doses are arrays with one value for each of the task's days."""

    task: Task
    futures: Futures
    _runs: dict[bytes, Floats] = field(default_factory=dict, init=False, repr=False)

    @property
    def is_known(self) -> bool:
        return self.futures.members == 1

    @cached_property
    def within(self) -> slice:
        """The rows of the paths up to the horizon."""
        return slice(0, int(np.searchsorted(self.futures.times, self.task.end + 1e-9)))

    @property
    def nothing(self) -> Floats:
        return np.zeros(len(self.task.days))

    @property
    def greatest(self) -> Floats:
        return np.full(len(self.task.days), self.task.max_dose)

    @cached_property
    def worst(self) -> Outcome:
        return self.outcome(self.nothing)

    @cached_property
    def best(self) -> Outcome:
        return self.outcome(self.greatest)

    @property
    def needs_nothing(self) -> bool:
        return self.worst.meets(Outcome(self.task.risk, 0.5, math.inf))

    def with_terms(self, *, waiting: bool, spray_from: float) -> Self:
        """These change what is planned and not what doses do, so the runs made so far are kept."""
        other = replace(self, task=replace(self.task, waiting=waiting, spray_from=spray_from))
        other._runs.update(self._runs)
        return other

    def paths(self, doses: Floats) -> Floats:
        """The pest, of shape (times, members). The latest runs are kept."""
        key = bytes(doses.ndim) + doses.tobytes()
        paths = self._runs.pop(key) if key in self._runs else self._run(doses)
        self._runs[key] = paths
        if len(self._runs) > _RUNS_KEPT:
            del self._runs[next(iter(self._runs))]
        return paths

    def _run(self, doses: Floats) -> Floats:
        task = self.task
        kills = (task.spray.pest_kill, task.spray.enemy_kill) if task.spray else ()
        sprays = [Event(self._moment(day), "spray", 0.0, *kills) for day in task.spray_days]
        releases = [
            Event(self._moment(day), "release", dose)
            for day, dose in zip(task.days.tolist(), doses, strict=True)
        ]
        return self.futures.run([*sprays, *releases])

    def lost(self, doses: Floats) -> NDArray[np.bool_]:
        """Which futures pass the threshold: a row for up to the horizon, and one for past it."""
        above = is_above(self.paths(doses), self.task.threshold)
        return np.array([above[self.within].any(axis=0), above[self.within.stop :].any(axis=0)])

    def risk(self, doses: Floats) -> float:
        return float(self.lost(doses)[0].mean())

    def outcome(self, doses: Floats) -> Outcome:
        risk, beyond = self.lost(doses).mean(axis=1).tolist()
        return Outcome(risk, beyond, self.harm(self.paths(doses)))

    def harm(self, paths: Floats) -> float:
        area = pest_days(self.futures.times, paths, self.task.threshold)
        return float(np.log1p(area / self.task.threshold).mean())

    def outlook(self, doses: Floats) -> Outlook:
        times, paths = self.futures.times[self.within], self.paths(doses)[self.within]
        return Outlook.of(times, paths, self.task.threshold)

    def cost(self, doses: Floats) -> float:
        task = self.task
        sprays = task.spray.cost * len(task.spray_days) if task.spray else 0.0
        return float(doses.sum() + task.trip * np.count_nonzero(doses) + sprays)

    def is_affordable(self, doses: Floats) -> bool:
        return self.cost(doses) <= self.task.budget * (1 + 1e-9)

    def in_packs(self, doses: Floats) -> Floats:
        """Rounded up to whole packs."""
        pack = self.task.pack
        return np.maximum(np.ceil(doses / pack - 1e-9), 0) * pack if pack else doses

    def _moment(self, day: float) -> float:
        return day + _MOMENT * (day in self.task.spray_days and day > self.futures.times[0])
