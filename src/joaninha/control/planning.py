"""The least releases for a scenario whose values are taken as known."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from joaninha import limits
from joaninha.control.plans import Plan, plan_known
from joaninha.control.schedule import Schedule, Task
from joaninha.engine.futures import Futures, Treatment
from joaninha.engine.outlook import Passing
from joaninha.errors import JoaninhaError, LimitError
from joaninha.messages import Notice
from joaninha.models.halting import halting_level
from joaninha.models.loading import ScenarioSource, load_scenario
from joaninha.models.scenario import Scenario
from joaninha.results import Floats, Result

_FINEST_STEP, _MOST_TIMES = 0.05, 4000
_DAYS_LOOKED_BEYOND = 7


@dataclass(frozen=True, eq=False)
class ScenarioPlan(Plan, Result):
    """The future is known, so `risk` is 0 or 1."""

    view: ClassVar[str] = "plan"

    scenario: Scenario
    warnings: tuple[Notice, ...]


def plan(
    scenario: ScenarioSource,
    *,
    days: float,
    every: float = 7,
    threshold: float | None = None,
    max_dose: float | None = None,
    values: Mapping[str, float] | None = None,
) -> ScenarioPlan:
    """The least total, released on days 0, `every`, ..., that keeps the threshold for `days` days.

    `values` replaces parameters or starting values by name.
    """
    chosen = load_scenario(scenario).with_values(values, threshold=threshold)
    limits.require_positive("--days", days)
    limits.require_between("--days", days, 0, limits.MAX_DAYS)
    chosen.enemy_index  # noqa: B018 - refuses a scenario that has no enemy to release
    task = Task(chosen.required_threshold(), days, release_days(0, days, every), math.inf)
    marks = [*task.days, *(event.day for event in chosen.events if event.day <= days)]
    grid = np.linspace(0, days, min(max(math.ceil(days / _FINEST_STEP), 200), _MOST_TIMES) + 1)
    # Just before an event too, since a spray hides the peak that it ends.
    just_before = np.maximum(np.array(marks) - 1e-7, 0)
    future = Futures.known(chosen, np.unique(np.concatenate([grid, marks, just_before])))
    if max_dose is not None:
        limits.require_positive("--max-dose", max_dose)
    cap = (
        max_dose
        or chosen.practice.max_dose
        or greatest_sensible_dose(_natural_dose(chosen, task, future), every)
    )
    found = plan_known(replace(task, max_dose=cap), future)
    if (found.with_releases.density.q50 >= 1e300).any():
        raise JoaninhaError(
            "{scenario} cannot be followed for {days} days: a state grows without bound or changes "
            "too fast. Check it with: joaninha simulate",
            scenario=chosen.name,
            days=days,
        )
    warnings = (*_outbreak_beyond(chosen, found, days), *chosen.notices)
    return ScenarioPlan(**vars(found), scenario=chosen, warnings=warnings)


def release_days(start: float, end: float, every: float) -> Floats:
    limits.require_positive("--every", every)
    if (end - start) / every > limits.MAX_RELEASE_DAYS:
        raise LimitError(
            "A plan is limited to {limit} release days. Raise --every or lower --days.",
            limit=limits.MAX_RELEASE_DAYS,
        )
    return start + np.round(np.arange(0, end - start - 1e-9, every, dtype=float), 9)


def greatest_sensible_dose(halting: float, every: float) -> float:
    """Several times the enemies that stop the pest's growth, and more if they must last long."""
    return halting * max(5.0, every / 2)


def _natural_dose(scenario: Scenario, task: Task, future: Futures) -> float:
    """The halting level; where the enemy acts through other states, a dose that halves the harm."""
    if level := halting_level(scenario):
        return level
    schedule = Schedule(task, future)
    ladder = task.threshold * np.append(0, np.geomspace(1e-6, 1e6, 49))
    runs = schedule.paths(np.tile(ladder, (len(task.days), 1)))
    harms = np.array([schedule.harm(run[:, None]) for run in runs.T])
    if harms.min() > 0.999 * harms[0] or not harms[0]:
        return task.threshold
    return float(ladder[np.argmax(harms <= (harms[0] + harms.min()) / 2)])


def _outbreak_beyond(scenario: Scenario, found: Plan, days: float) -> list[Notice]:
    if not found.feasible:
        return []
    times = np.append(0.0, days + np.linspace(0, _DAYS_LOOKED_BEYOND, 141))
    paths = Futures.known(scenario, times).pest(
        Treatment(one.day, one.amount) for one in found.releases
    )
    day = Passing.of(times, paths, scenario.required_threshold()).day
    if day is None:
        return []
    return [
        Notice(
            "outbreak-beyond-horizon",
            "The pest passes the threshold on day {day}, just after this plan ends. If the crop is "
            "still in the field then, plan for more days.",
            day=day,
        )
    ]
