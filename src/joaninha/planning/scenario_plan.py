"""The least releases for a scenario whose values are taken as known."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Unpack

import numpy as np

from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice, Parameter
from joaninha.core.results import Floats, Result
from joaninha.data.events import Event
from joaninha.data.practice import PracticeOptions
from joaninha.engine.futures import Futures
from joaninha.engine.outlook import Passing
from joaninha.models.loading import ScenarioSource, load_scenario
from joaninha.models.scenario import Scenario
from joaninha.models.zero_growth import zero_growth_density
from joaninha.options.commands import PLAN
from joaninha.options.keywords import with_options
from joaninha.planning.plans import Plan, plan_known, plan_warnings
from joaninha.planning.practice_limits import (
    greatest_sensible_dose,
    harvest_day,
    longest_gap,
    release_days,
    with_limits,
)
from joaninha.planning.practice_units import Threshold, settle
from joaninha.planning.schedule import Schedule, Task

_FINEST_STEP, _MOST_TIMES = 0.05, 4000
_DAYS_LOOKED_BEYOND = 7


@dataclass(frozen=True, eq=False)
class ScenarioPlan(Plan, Result):
    """The future is known, so `risk` is 0 or 1."""

    view: ClassVar[str] = "plans.view"

    scenario: Scenario
    warnings: tuple[Notice, ...]
    assumptions: tuple[Notice, ...]


@with_options(PLAN)
def plan(
    scenario: ScenarioSource,
    *,
    days: float,
    every: float | None = None,
    threshold: Threshold | None = None,
    values: Mapping[str, float] | None = None,
    **practice: Unpack[PracticeOptions],
) -> ScenarioPlan:
    """Find the cheapest releases that keep the pest under its threshold, the values being known.

    An option of practice, such as `area`, replaces the scenario's own value.

    Args:
        scenario: A preset or catalogue model by name, a TOML file, the same tables as a dictionary,
            or the result of `load_scenario`.
        values: Parameters or starting values to replace, by name, in the scenario's units.

    Returns:
        A `ScenarioPlan`. `total` is the sum of its `releases`, in the unit of the counts. A plan
        that cannot keep the threshold is returned, and says why.

    Raises:
        JoaninhaError: The scenario cannot be loaded or has no enemy or threshold, or an argument is
            unknown, out of range or useless without another.
    """
    setting = settle(load_scenario(scenario).with_values(values), threshold, practice)
    chosen, terms, farm = setting.scenario, setting.terms, setting.terms.practice
    assert chosen is not None
    limits.require_positive(Parameter("days"), days)
    limits.require_between(Parameter("days"), days, 0, limits.MAX_DAYS)
    chosen.require_enemy()
    harvest = harvest_day(farm, 0.0, farm.start)
    end = min(days, harvest)
    allowed = release_days(farm, 0.0, end, every, day_zero=farm.start)
    task = Task(setting.threshold, end, allowed, math.inf)
    # A crop that is known to stand past the plan's end is kept safe a little longer.
    last = min(end + _DAYS_LOOKED_BEYOND, harvest) if math.isfinite(harvest) else end
    future = Futures.known(chosen, _times(chosen, task, last, whole_days=bool(farm.spray_kill)))
    gap = longest_gap(farm, allowed, end)
    sensible = greatest_sensible_dose(_natural_dose(chosen, task, future), gap)
    found = plan_known(with_limits(replace(task, max_dose=sensible), terms, every), future, terms)
    if (found.with_releases.density.q50 >= 1e300).any():
        raise JoaninhaError(
            "{scenario} cannot be followed for {days} days: a state grows without bound or changes "
            "too fast. Check it with: joaninha simulate",
            scenario=chosen.name,
            days=days,
        )
    warnings = (
        *setting.warnings,
        *plan_warnings(found, sensible),
        *_outbreak_beyond(chosen, found, min(end + _DAYS_LOOKED_BEYOND, harvest)),
        *chosen.notices,
    )
    return ScenarioPlan(
        **vars(found), scenario=chosen, warnings=warnings, assumptions=setting.assumptions
    )


def _times(scenario: Scenario, task: Task, last: float, *, whole_days: bool) -> Floats:
    marks = np.array([*task.days, *(event.day for event in scenario.events if event.day <= last)])
    grid = np.linspace(0, last, min(max(math.ceil(last / _FINEST_STEP), 200), _MOST_TIMES) + 1)
    # Just before an event too, since a spray hides the peak that it ends.
    just_before = np.maximum(marks - 1e-7, 0)
    days = np.arange(math.ceil(last) if whole_days else 0)
    return np.unique(np.concatenate([grid, marks, just_before, days, [task.end]]))


def _natural_dose(scenario: Scenario, task: Task, future: Futures) -> float:
    """The zero-growth density; for an enemy that acts indirectly, a dose that halves the harm."""
    if level := zero_growth_density(scenario):
        return level
    if not len(task.days):
        return task.threshold
    schedule = Schedule(task, future)
    ladder = task.threshold * np.append(0, np.geomspace(1e-6, 1e6, 49))
    runs = schedule.paths(np.tile(ladder, (len(task.days), 1)))
    harms = np.array([schedule.harm(run[:, None]) for run in runs.T])
    if harms.min() > 0.999 * harms[0] or not harms[0]:
        return task.threshold
    return float(ladder[np.argmax(harms <= (harms[0] + harms.min()) / 2)])


def _outbreak_beyond(scenario: Scenario, found: Plan, last: float) -> list[Notice]:
    end, farm = float(found.without.days[-1]), found.terms.practice
    if not found.feasible or last <= end:
        return []
    times = np.append(0.0, np.linspace(end, last, 141))
    kills = (farm.spray_kill or 0.0, farm.spray_enemy_kill or 0.0)
    sprays = [Event(day, "spray", 0.0, *kills) for day in found.sprays]
    releases = [Event(one.day, "release", one.amount) for one in found.releases]
    paths = Futures.known(scenario, times).run([*sprays, *releases])
    day = Passing.of(times, paths, scenario.required_threshold()).day
    if day is None:
        return []
    return [
        Notice(
            "outbreak-beyond-horizon",
            "The pest passes the threshold on day {day}, just after this plan ends. If the crop is "
            "still in the field then, plan for more days, or give {@harvest}.",
            day=day,
        )
    ]
