"""Which days to release on, when their number, their spacing or the trips' cost is limited."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import TypeAlias

import numpy as np

from joaninha.core.results import Floats
from joaninha.engine.futures import Futures
from joaninha.planning import uncertain_doses
from joaninha.planning.schedule import Outcome, Schedule, Task
from joaninha.planning.schedule_doses import affordable_doses, least_doses

# Positions in a task's days.
Calendar: TypeAlias = tuple[int, ...]

_MOST_DAYS_TRIED_IN_FULL = 4
# The release days, summed over all calendars, that a search may solve for.
_KNOWN_WORK, _UNCERTAIN_WORK = 260, 40
# A release after the next count may prove needless, so it weighs less in choosing the days.
_LATER_PRICE = 0.7


@dataclass(frozen=True, eq=False)
class DosedSchedule:
    """Doses for the days of `schedule`, and their outcome on its futures."""

    schedule: Schedule
    doses: Floats
    outcome: Outcome
    cut_by_budget: bool

    @property
    def reached(self) -> bool:
        return self.outcome.risk <= self.schedule.task.risk

    @property
    def rank(self) -> tuple[bool, bool, float]:
        """Lower is better."""
        task = self.schedule.task
        if not self.reached:
            return True, True, self.outcome.harm
        weighed = self.doses * np.where(task.is_firm, 1.0, _LATER_PRICE)
        return False, self.outcome.beyond > 0.5, self.schedule.cost(weighed)


def choose(task: Task, futures: Futures, rough: Futures | None = None) -> DosedSchedule:
    """The best of the calendars tried. They are compared on the `rough` futures, if given."""
    if _is_allowed(task, tuple(range(len(task.days)))) and not (task.trip and len(task.days)):
        return solved(Schedule(task, futures))
    tried: dict[Calendar, DosedSchedule] = {}

    def best_with(calendars: Iterator[Calendar], work: float) -> Calendar:
        for calendar in calendars:
            if tried and sum(map(len, tried)) > work:
                break
            if calendar not in tried and _is_allowed(task, calendar):
                days = task.days[list(calendar)]
                tried[calendar] = solved(Schedule(replace(task, days=days), rough or futures))
        return min(tried, key=lambda calendar: tried[calendar].rank)

    work = _KNOWN_WORK if rough is None else _UNCERTAIN_WORK
    best = best_with(_first_calendars(task), work)
    while (better := best_with(_neighbours(best, len(task.days)), 1.5 * work)) != best:
        best = better
    return tried[best] if rough is None else solved(replace(tried[best].schedule, futures=futures))


def solved(schedule: Schedule, doses: Floats | None = None) -> DosedSchedule:
    """The least doses for the schedule's own days, or the given ones, cut to the budget."""
    if doses is None:
        doses = (least_doses if schedule.is_known else uncertain_doses.least_doses)(schedule)
    if not (schedule.is_known or schedule.is_affordable(doses)):
        doses = uncertain_doses.even_doses(schedule)
    if cut := not schedule.is_affordable(doses):
        doses = affordable_doses(schedule)
        if not schedule.is_known:
            doses = uncertain_doses.rounded_down(schedule, doses)
    return DosedSchedule(schedule, doses, schedule.outcome(doses), cut)


def _is_allowed(task: Task, calendar: Calendar) -> bool:
    gaps = np.diff(task.days[list(calendar)])
    few = task.max_releases is None or len(calendar) <= task.max_releases
    return few and bool((gaps > max(task.min_interval - 1e-9, 0)).all())


def _first_calendars(task: Task) -> Iterator[Calendar]:
    """All of them where the days are few, and else evenly spread ones."""
    count = len(task.days)
    most = count if task.max_releases is None else min(count, task.max_releases)
    if count <= _MOST_DAYS_TRIED_IN_FULL:
        for size in range(most, 0, -1):
            yield from combinations(range(count), size)
        return
    if task.min_interval:
        most = min(most, math.floor(np.ptp(task.days) / task.min_interval + 1e-9) + 1)
    sizes = np.unique(np.geomspace(1, most, 7).round())[::-1] if task.trip else [most]
    for first in dict.fromkeys(round(share * count) for share in (0, 0.08, 0.16, 0.3, 0.5, 0.7)):
        yield from (_spread(task, first, int(size)) for size in sizes)


def _spread(task: Task, first: int, size: int) -> Calendar:
    days, chosen = task.days, [first]
    for wanted in np.linspace(days[first], task.end, size + 1)[1:-1]:
        open_days = np.flatnonzero(days - days[chosen[-1]] > max(task.min_interval - 1e-9, 0))
        if len(open_days):
            chosen.append(int(open_days[np.abs(days[open_days] - wanted).argmin()]))
    return tuple(chosen)


def _neighbours(calendar: Calendar, count: int) -> Iterator[Calendar]:
    """With one release moved to the next allowed day, or left out."""
    for place, day in reversed(list(enumerate(calendar))):
        for instead in ((day - 1,), (day + 1,), ()):
            moved = (*calendar[:place], *instead, *calendar[place + 1 :])
            if moved and moved[0] >= 0 and moved[-1] < count:
                yield moved
