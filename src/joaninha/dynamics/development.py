"""The days that insects take to pass through their stages, one after another, in thermal time."""

from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from joaninha.biology.pest import Stage
from joaninha.core.results import DEFAULT_SEED, Floats
from joaninha.weather.season import SeasonTemperatures

_DRAWS = 2000
# Where a pest's file gives none: food and the canopy's warmth are not the laboratory's.
_USUAL_SPREAD = 0.1
# The weather errs by each of this many evenly spaced quantiles.
_ERROR_LEVELS = 20
_SHIFTS = np.arange(-8.0, 8.5, 0.5)


class Step(NamedTuple):
    """A stage, or the part of one, that takes `degree_days` above the stage's base."""

    stage: Stage
    degree_days: float


def typical_ends(steps: Sequence[Step], season: SeasonTemperatures, upper: float) -> Floats:
    """The days from the season's first until each step ends; infinite if not within it."""
    day, ends = np.zeros(1), []
    for stage, degree_days in steps:
        day = _when_summed(season.degree_days(stage.base.value, upper), day, degree_days)
        ends.append(day[0])
    return np.array(ends)


def drawn_ends(steps: Sequence[Step], season: SeasonTemperatures, upper: float) -> Floats:
    """As `typical_ends`, with a row for each step and a column for each of many insects.

    An insect meets one error in the weather and one in the thermal constants all its life, and
    varies by itself in each stage.
    """
    random = np.random.default_rng(DEFAULT_SEED)
    shape = (_ERROR_LEVELS, _DRAWS // _ERROR_LEVELS)
    errors = [NormalDist().inv_cdf((level + 0.5) / _ERROR_LEVELS) for level in range(_ERROR_LEVELS)]
    of_field, days, ends = random.standard_normal(shape), np.zeros(shape), []
    for stage, degree_days in steps:
        of_insect = np.sqrt(np.log1p(stage.variation.value**2)) * random.standard_normal(shape)
        spread = stage.degree_days.spread or _USUAL_SPREAD
        needed = degree_days * np.exp(spread * of_field + of_insect)
        shifted = np.array([season.degree_days(stage.base.value, upper, by) for by in _SHIFTS])
        days = np.array(
            [
                _when_summed(_at_shifts(shifted, error * season.doubt), start, own)
                for error, start, own in zip(errors, days, needed, strict=True)
            ]
        )
        ends.append(days.ravel())
    return np.array(ends)


def _at_shifts(shifted: Floats, shifts: Floats) -> Floats:
    """Each day's degree-days at its own shift, between those of `_SHIFTS`."""
    place = np.interp(shifts, _SHIFTS, np.arange(len(_SHIFTS)))
    below, days = np.minimum(place.astype(int), len(_SHIFTS) - 2), np.arange(len(shifts))
    low, high = shifted[below, days], shifted[below + 1, days]
    return np.asarray(low + (place - below) * (high - low))


def _when_summed(daily: Floats, start: Floats, needed: Floats | float) -> Floats:
    """A day's heat is spread evenly over it."""
    total = np.concatenate([[0.0], daily.cumsum()])
    goal = np.interp(start, np.arange(len(total)), total) + needed
    day = np.minimum(np.searchsorted(total, goal), len(daily)) - 1
    within = (goal - total[day]) / np.maximum(daily[day], 1e-9)
    return np.where(goal <= total[-1], day + within, np.inf)
