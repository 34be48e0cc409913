"""A release plan, and how one is made and then judged on futures that it has not seen."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from joaninha.control.schedule import Schedule, Task
from joaninha.engine.futures import Futures
from joaninha.engine.outlook import Outlook
from joaninha.results import Floats

# Why the threshold cannot be kept.
Obstacle: TypeAlias = Literal["already-above", "no-effect", "limits"]

_SEARCH_DRAWS, _CHECK_DRAWS = 600, 3000


@dataclass(frozen=True)
class Release:
    """`amount` is in the unit of the enemy's state or counts."""

    day: float
    amount: float


@dataclass(frozen=True, eq=False)
class Plan:
    """With an `obstacle`, its releases best cut the pest-days above the threshold."""

    releases: tuple[Release, ...]
    obstacle: Obstacle | None
    without: Outlook
    with_releases: Outlook
    max_dose: float
    risk_limit: float

    @property
    def total(self) -> float:
        return math.fsum(release.amount for release in self.releases)

    @property
    def risk(self) -> float:
        """The chance that the pest is above the threshold on some day, with these releases."""
        return self.with_releases.passing.risk

    @property
    def feasible(self) -> bool:
        return self.obstacle is None


def plan_known(task: Task, future: Futures) -> Plan:
    schedule = Schedule(task, future)
    nothing = np.zeros(len(task.days))
    doses = nothing if schedule.is_met(nothing) else schedule.least_doses()
    return _judged(schedule, schedule.least_harm() if doses is None else doses, doses is not None)


def plan_uncertain(task: Task, draw: Callable[[int], Futures]) -> Plan:
    """`draw(n)` gives n fresh futures. One set shapes the plan, one sizes it, one measures it."""
    judge = Schedule(task, draw(_CHECK_DRAWS))
    nothing = np.zeros(len(task.days))
    if judge.is_met(nothing) or not (task.max_dose and len(task.days)):
        return _judged(judge, nothing, judge.is_met(nothing))
    # Aim under the limit by twice the chance difference between two sets of futures.
    error = math.sqrt(2 * task.risk * (1 - task.risk) / _CHECK_DRAWS)
    aim = replace(task, risk=max(task.risk - 2 * error, 0.0))
    search, sizing = Schedule(aim, draw(_SEARCH_DRAWS)), Schedule(aim, draw(_CHECK_DRAWS))
    if not sizing.is_met(sizing.greatest):
        return _judged(judge, search.least_harm(), reached=False)
    shape = search.least_doses()
    doses = None if shape is None else sizing.least_multiple(shape)
    if doses is None:
        doses = sizing.least_multiple(sizing.greatest)
    assert doses is not None
    return _judged(judge, doses, reached=True)


def _judged(schedule: Schedule, doses: Floats, reached: bool) -> Plan:
    task, times = schedule.task, schedule.futures.times[schedule.within]
    untreated, treated = (schedule.paths(given)[schedule.within] for given in (doses * 0, doses))
    without, with_releases = (
        Outlook.of(times, paths, task.threshold) for paths in (untreated, treated)
    )
    obstacle: Obstacle | None = None
    if not reached and with_releases.passing.risk > task.risk:
        flooded = schedule.paths(schedule.greatest)[schedule.within]
        if len(task.days) and task.max_dose and np.allclose(flooded, untreated, rtol=1e-5, atol=0):
            obstacle = "no-effect"
        else:
            obstacle = "already-above" if without.passing.above_now >= 0.5 else "limits"
    releases = tuple(
        Release(day, dose)
        for day, dose in zip(task.days.tolist(), doses.tolist(), strict=True)
        if dose
    )
    return Plan(releases, obstacle, without, with_releases, task.max_dose, task.risk)
