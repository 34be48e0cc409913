"""The doses for one calendar of release days, where the future is uncertain.

Counts cannot tell the best shape of a schedule, so only two numbers are sized: the firm dose, for
the days before the next count, and one dose for every later day. Each is a quantile of what single
futures need, or the dose that does nearly all the good that can be done, if that is more.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats
from joaninha.engine.futures import Futures
from joaninha.planning.dose_search import PRECISION, least_dose
from joaninha.planning.rounding import in_two_digits
from joaninha.planning.schedule import Schedule, Task

# Some futures need a flood of enemies, so saving them all would always take the greatest dose.
# Today's dose may lose this share of the risk that is accepted, or that no dose could avoid.
_RISK_GIVEN_UP = 0.25
# A release that is made at all is large enough to make all but this share of the possible cut in
# harm. That rests on every future, so it is steady where a quantile of a few would not be.
_HARM_GIVEN_UP = 0.08
# Harm is a logarithm, so this is a cut of a tenth in pest-days. Less is not worth any release.
_LEAST_HARM_CUT = 0.1
# The fewest futures on which a plan's risk is measured.
CHECK_DRAWS = 2000
# Draws go on until a dose has this relative standard error: six seeds then agree within a tenth.
_STANDARD_ERROR = 0.018
_BATCH, _LEAST_BATCHES, _MOST_BATCHES = 3000, 4, 16


def least_doses(schedule: Schedule) -> Floats:
    """The least doses that hold the risk, whatever the budget."""
    return _ordered(schedule, _unrounded(schedule))


def settled_doses(schedule: Schedule, draw: Callable[[int], Futures]) -> Floats:
    """The mean of `least_doses` over batches of fresh futures, of which `draw(n)` gives n."""
    batches: list[Floats] = []
    while len(batches) < _MOST_BATCHES:
        batches.append(_unrounded(Schedule(schedule.task, draw(_BATCH))))
        firsts = np.array(batches)[:, np.argmax(np.any(batches, axis=0))]
        allowed = _STANDARD_ERROR * firsts.mean() * math.sqrt(len(firsts))
        if len(batches) >= _LEAST_BATCHES and firsts.std(ddof=1) <= allowed:
            break
    return _ordered(schedule, np.mean(batches, axis=0))


def even_doses(schedule: Schedule) -> Floats:
    """One dose for every day. The total is under that of `least_doses`, but none is put off."""
    return least_doses(replace(schedule, task=replace(schedule.task, firm_until=-math.inf)))


def topped_up(schedule: Schedule, doses: Floats) -> Floats:
    """With later doses, or the only ones, raised until they hold the risk on these futures."""
    task = schedule.task
    free = doses > 0 if task.waiting or task.is_firm.all() else ~task.is_firm
    dose = _as_ordered(schedule, _least_holding(schedule, doses, free), math.ceil)
    return np.where(free, np.maximum(doses, dose), doses)


def rounded_down(schedule: Schedule, doses: Floats) -> Floats:
    """Round down the doses that a budget has cut, so that they stay within it."""
    kept = doses * (doses >= schedule.task.least_dose)
    return np.minimum(kept, [_as_ordered(schedule, dose, math.floor) for dose in kept])


def _unrounded(schedule: Schedule) -> Floats:
    task, later = schedule.task, ~schedule.task.is_firm
    if not len(task.days):
        return schedule.nothing
    harm_dose = cache(partial(_harm_dose, schedule))
    room_to_wait = _aim(task) - _risk_given_up(task)
    if later.any() and not task.waiting:
        firm = _firm_dose(schedule)
        doses = np.where(later, 0.0, firm and max(firm, harm_dose()))
        free = later
    elif later.any() and schedule.risk(schedule.greatest * later) <= room_to_wait:
        doses, free = schedule.nothing, later
    else:
        doses, free = np.full(len(later), harm_dose()), np.ones_like(later)
    if schedule.risk(np.where(free, task.max_dose, doses)) > task.risk:
        return np.maximum(doses, harm_dose())
    return np.where(free, np.maximum(doses, _least_holding(schedule, doses, free)), doses)


def _firm_dose(schedule: Schedule) -> float:
    """The least dose today that loses few of the futures which later releases could save.

    What that count will show is then paid for only in the fields that show it.
    """
    task = schedule.task
    return _least(
        schedule,
        lambda dose: np.where(task.is_firm, dose, task.max_dose),
        lambda best: np.array([best[0] + _risk_given_up(task, best[0]), 1.0]),
    )


def _least_holding(schedule: Schedule, doses: Floats, free: NDArray[np.bool_]) -> float:
    """The one dose for the `free` days that holds the risk, and leaves no outbreak just beyond."""
    return _least(
        schedule,
        lambda dose: np.where(free, dose, doses),
        lambda best: np.maximum(best, [_aim(schedule.task), 0.5]),
    )


def _ordered(schedule: Schedule, doses: Floats) -> Floats:
    """A firm dose is rounded to the nearest, and the others up, so that the risk still holds."""
    task = schedule.task
    nearest = task.is_firm & (not task.waiting and not task.is_firm.all())
    return np.array(
        [
            _as_ordered(schedule, dose, round if near else math.ceil)
            for dose, near in zip(doses.tolist(), nearest, strict=True)
        ]
    )


def _as_ordered(schedule: Schedule, dose: float, whole: Callable[[float], int]) -> float:
    """The dose in two significant digits and whole packs. A negligible dose becomes 0."""
    task = schedule.task
    if dose <= task.least_dose / 2:
        return 0.0
    if dose > 100 * task.pack:
        dose = in_two_digits(max(dose, task.least_dose), task.bought_per_dose, whole)
    return min(float(schedule.in_packs(np.array(dose))), task.max_dose)


def _risk_given_up(task: Task, unavoidable: float = 0.0) -> float:
    return _RISK_GIVEN_UP * max(task.risk, unavoidable)


def _aim(task: Task) -> float:
    """The risk to aim at: under the limit by two standard errors of its later measurement."""
    return task.risk - 2 * math.sqrt(task.risk * (1 - task.risk) / CHECK_DRAWS)


def _least(
    schedule: Schedule, doses: Callable[[float], Floats], goal: Callable[[Floats], Floats]
) -> float:
    """The least dose whose shares of lost futures meet the `goal` set by the greatest dose's.

    Shares come in pairs: up to the horizon, and past it. Each step of the search runs only
    the futures that are lost at the low dose and saved at the high dose.
    """
    task, members = schedule.task, schedule.futures.members
    at_high = schedule.lost(doses(task.max_dose))
    at_low = schedule.lost(doses(0.0)) | at_high
    allowed = goal(at_high.mean(axis=1)) * members + 1e-6
    if (at_low.sum(axis=1) <= allowed).all():
        return 0.0

    def is_enough(dose: float) -> bool:
        nonlocal at_low, at_high
        binding = at_low.sum(axis=1) > allowed
        undecided = (at_low != at_high)[binding].any(axis=0)
        lost, some = at_low.copy(), replace(schedule, futures=schedule.futures.taken(undecided))
        lost[:, undecided] = (some.lost(doses(dose)) | at_high[:, undecided]) & lost[:, undecided]
        enough = bool((lost.sum(axis=1) <= allowed).all())
        at_low, at_high = (at_low, lost) if enough else (lost, at_high)
        return enough

    return least_dose(is_enough, task.least_dose, task.max_dose)


def _harm_dose(schedule: Schedule) -> float:
    """The dose that, on every day, makes most of the cut in harm that the greatest would."""
    from scipy.optimize import brentq

    task, harmed = schedule.task, np.logical_or(*schedule.lost(schedule.nothing))
    if schedule.worst.harm - schedule.best.harm < _LEAST_HARM_CUT:
        return 0.0
    some = replace(schedule, futures=schedule.futures.taken(harmed))
    worst, best = (
        some.harm(schedule.paths(doses)[:, harmed])
        for doses in (schedule.nothing, schedule.greatest)
    )

    @cache
    def shortfall(log_share: float) -> float:
        harm = some.outcome(schedule.greatest * math.exp(log_share)).harm if log_share else best
        # On this scale the curve is nearly straight, and the root takes few runs.
        return math.log(max((harm - best) / (worst - best) / _HARM_GIVEN_UP, 0.0) / 2 + 0.5)

    least = math.log(task.least_dose / task.max_dose)
    if shortfall(least) <= 0:
        return task.least_dose
    return task.max_dose * math.exp(brentq(shortfall, least, 0.0, xtol=PRECISION))
