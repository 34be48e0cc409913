"""Sprays, for when releases alone cannot keep the threshold, and the rebound that follows one."""

from dataclasses import dataclass, replace

import numpy as np

from joaninha.engine.futures import Futures
from joaninha.engine.outlook import Outlook, Passing, is_above
from joaninha.planning.schedule import Schedule, Spray, Task
from joaninha.planning.schedule_days import DosedSchedule, choose

# Sprays that still miss the threshold must cut the harm to this share to be worth making.
_WORTHWHILE_HARM = 0.8


@dataclass(frozen=True, eq=False)
class Rebound:
    """The median future after sprays on `days` with no release, as far as the futures run.

    `selective` is the same with sprays that spare the enemy, which isolates what its loss does.
    `above_again` is the first day after the last spray with the pest above the threshold.
    """

    days: tuple[float, ...]
    sprayed: Outlook
    selective: Outlook
    untreated: Outlook
    above_again: float | None

    def peak_after(self, outlook: Outlook) -> float:
        return float(outlook.density.q50[outlook.days > self.days[-1] + 1e-6].max(initial=0.0))


def with_sprays(
    task: Task, unsprayed: DosedSchedule, futures: Futures, rough: Futures | None
) -> DosedSchedule:
    """Add one spray at a time, each on the last day before the plan so far gives way."""
    assert task.spray is not None
    kept = latest = unsprayed
    for number in range(len(task.spray_days) + 1, task.spray.most + 1):
        day = _last_safe_day(latest)
        if latest.reached or day is None or number * task.spray.cost > task.budget:
            break
        task = replace(task, spray_days=(*task.spray_days, day))
        latest = choose(task, futures, rough)
        if latest.reached or latest.outcome.harm < _WORTHWHILE_HARM * kept.outcome.harm:
            kept = latest
    return kept


def sprays_alone(task: Task, futures: Futures, *, at_once: bool) -> DosedSchedule:
    """With no release: one spray at least, and today if it is wanted `at_once`."""
    idle = choose(replace(task, days=task.days[:0]), futures)
    first = None if at_once else _last_safe_day(idle)
    day = max(float(futures.times[0]), task.spray_from) if first is None else first
    once = choose(replace(idle.schedule.task, spray_days=(day,)), futures)
    return with_sprays(once.schedule.task, once, futures, None)


def rebound_of(schedule: Schedule) -> Rebound | None:
    """Of the task's sprays; with none, of one on the day that the pest would pass the threshold."""
    times, task = schedule.futures.times, schedule.task
    if task.spray is None:
        return None

    def outlook(days: tuple[float, ...], spray: Spray = task.spray) -> Outlook:
        alone = replace(task, end=float(times[-1]), spray=spray, spray_days=days)
        return Schedule(alone, schedule.futures).outlook(schedule.nothing)

    untreated, days = outlook(()), task.spray_days
    if not days:
        if untreated.passing.day is None or untreated.passing.risk <= task.risk:
            return None
        days = (float(times[0] + np.floor(untreated.passing.day - times[0])),)
    sprayed = outlook(days)
    again = times[is_above(sprayed.density.q50, task.threshold) & (times > days[-1] + 1e-6)]
    selective = outlook(days, replace(task.spray, enemy_kill=0.0))
    return Rebound(days, sprayed, selective, untreated, float(again[0]) if len(again) else None)


def _last_safe_day(choice: DosedSchedule) -> float | None:
    """The last whole day before half of the risk that is left has been run."""
    schedule, task = choice.schedule, choice.schedule.task
    times = schedule.futures.times[schedule.within]
    paths = schedule.paths(choice.doses)[schedule.within]
    since = task.spray_days[-1] if task.spray_days else -np.inf
    after = times > since + 1e-6
    if not after.any():
        return None
    risks = Passing.of(times[after], paths[after], task.threshold).risk_by_day
    if risks[-1] <= task.risk / 2:
        return None
    elapsed = np.round(times[after] - times[0], 6)
    whole_days = elapsed[(elapsed % 1 == 0) & (times[after] >= task.spray_from)]
    safe = whole_days[whole_days < elapsed[np.argmax(risks > task.risk / 2)]]
    if not len(whole_days):
        return None
    return float(times[0] + (safe[-1] if len(safe) else whole_days[0]))
