"""Stacking: a weighted average of the models' forecast and five simpler forecasts.

Three are baselines from the field's own counts, and two come from past seasons. Quantiles are
averaged, as in Lichtendahl, Grushka-Cockayne and Winkler (2013), "Is it better to average
probabilities or quantiles?". Each set of weights on a grid is judged by the interval score that it
would have had at earlier visits, in this field and in past fields. The scores give a posterior, as
in Bissiri, Holmes and Walker (2016), "A general framework for updating belief distributions",
doi:10.1111/rssb.12158.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, Self

import numpy as np
from scipy.special import log_softmax, softmax, stdtrit

from joaninha.core.results import Floats
from joaninha.inference.scoring import LEVELS, interval_score
from joaninha.inference.state_space.analogues import AnalogueForecast, Analogues, Clock
from joaninha.inference.state_space.course import PestSeries

# The six forecasts, in the order of the columns of a set of weights.
MODELS, PERSISTENCE, REVERSION, TREND, GROWTH, LEVEL = range(6)
_GRID_STEPS, _FINER_GRID_STEPS = 6, 8
_WIDTHS = np.array([0.25, 0.5, 0.75, 1.0, 1.3])
_WIDTH_PRIOR = np.array([0.002, 0.003, 0.03, 1.0, 0.1])
# The fall in log prior probability if all the weight goes to each forecast.
_PRIOR_PENALTIES = np.array([0.0, 9.0, 11.0, 7.0, 2.0, 2.0])
# Halving the mean score adds this many times ln 2 to the log posterior, for each visit.
_LEARNING_RATE = 2.0
# The history counts as at most this many of the field's own visits, because years differ.
_HISTORY_WEIGHT_IN_VISITS = 15.0
# The chance that this season is unlike the past ones, and the added penalty on their forecasts.
_UNLIKE_CHANCE, _UNLIKE_PENALTY = 0.25, 4.0
_MOST_VISITS, _MOST_FIELDS_SCORED = 60, 30
_STUDENT_T_DF = 5
_CLEAR_LOG_LEAD = 1.0
# A forecast from past fields keeps at least this share of the models' spread.
_MIN_SPREAD_SHARE = 0.5
# Counts this many times outside the history's range are assumed to be in another unit.
_OTHER_UNIT_FACTOR = 30.0


@dataclass(frozen=True, eq=False)
class SeasonalPattern:
    """Past fields' counts, and the log weight that they give to each point of the grid."""

    analogues: Analogues
    log_weights: Floats

    @classmethod
    def of(cls, courses: Sequence[PestSeries], clocks: Sequence[Clock], pace: float) -> Self:
        """Forecast each past field from the others. Use the first clock unless clearly beaten."""
        counts = np.concatenate([course.pest for course in courses])
        offset = 0.05 * float(np.median(counts[counts > 0]))
        options = []
        for clock in clocks:
            analogues = Analogues(courses, clock, offset, pace)
            every = math.ceil(len(courses) / _MOST_FIELDS_SCORED)
            scores = np.hstack(
                [
                    _past_scores(
                        course,
                        offset,
                        replace(analogues, courses=[one for one in courses if one is not course]),
                    )
                    for course in courses[::every]
                ]
            )
            visits = scores.shape[1]
            worth = visits * _HISTORY_WEIGHT_IN_VISITS / (visits + _HISTORY_WEIGHT_IN_VISITS)
            options.append(cls(analogues, _log_evidence(scores, worth)))
        first, last = options[0], options[-1]
        return last if last.log_weights.max() > first.log_weights.max() + _CLEAR_LOG_LEAD else first

    def is_in_unit_of(self, own: PestSeries) -> bool:
        found = own.pest[own.pest > 0]
        counts = np.concatenate([course.pest for course in self.analogues.courses])
        low, high = counts[counts > 0].min() / _OTHER_UNIT_FACTOR, counts.max() * _OTHER_UNIT_FACTOR
        return not len(found) or bool(low < np.median(found) < high)


class Stacked(NamedTuple):
    """The stacked forecast for each day.

    A quantile is `median` + `modelled` × (the models' quantile - their median) + `plain` × the
    standard quantile.
    """

    median: Floats
    modelled: Floats
    plain: Floats


@dataclass(frozen=True, eq=False)
class Stacking:
    """`weights` sum to 1, and `width` multiplies the spread. Both are on log(count + offset)."""

    own: PestSeries
    offset: float
    analogues: Analogues | None
    weights: Floats
    width: float

    @classmethod
    def of(cls, own: PestSeries, season: SeasonalPattern | None, detection: float) -> Self:
        weights, widths, log_weights = _grid(season is not None)
        found = own.pest[own.pest > 0]
        offset = max(0.05 * float(np.median(found)), detection / 2) if len(found) else detection
        analogues = season.analogues if season else None
        offset = analogues.offset if analogues else offset
        scores = _past_scores(own, offset, analogues)
        evidence = _log_evidence(scores, scores.shape[1])
        if season:
            alike = log_softmax(log_weights + season.log_weights) + np.log1p(-_UNLIKE_CHANCE)
            unlike = log_softmax(log_weights - _UNLIKE_PENALTY * weights[:, GROWTH:].sum(axis=1))
            unlike += np.log(_UNLIKE_CHANCE)
            log_weights = np.logaddexp(alike, unlike)
        chances = softmax(log_weights + evidence)
        return cls(own, offset, analogues, chances @ weights, float(chances @ widths))

    def forecast(self, days: Floats, median: Floats, spread: Floats) -> Stacked:
        """`median` and `spread` are those that the models give to the count on each of `days`."""
        origins = np.full(len(days), len(self.own.days) - 1)
        analogue = None
        if self.analogues:
            analogue = self.analogues.forecast(self.own, origins, days, median)
        baselines = self.own.baselines(self.offset, origins, days)
        centres, spreads, shares = _component_forecasts(median, spread, baselines, analogue)
        weights = self.weights[:, None] * shares
        weights[MODELS] += 1 - weights.sum(axis=0)
        plain = (weights * spreads)[PERSISTENCE:].sum(axis=0)
        return Stacked(
            (weights * centres).sum(axis=0), self.width * weights[MODELS], self.width * plain
        )


def standard_quantiles(levels: Floats) -> Floats:
    """The quantiles of a Student-t distribution scaled to a standard deviation of 1."""
    return np.asarray(stdtrit(_STUDENT_T_DF, levels) * np.sqrt(1 - 2 / _STUDENT_T_DF))


def _component_forecasts(
    median: Floats,
    spread: Floats,
    baselines: tuple[Floats, Floats],
    analogue: AnalogueForecast | None,
) -> tuple[Floats, Floats, Floats]:
    """Each forecast's centre and standard deviation, and the share of its weight that applies."""
    centres, spreads, shares = np.zeros((3, 6, len(median)))
    centres[MODELS], spreads[MODELS], shares[MODELS] = median, spread, 1.0
    centres[PERSISTENCE:GROWTH] = baselines[0]
    spreads[PERSISTENCE:GROWTH] = np.nan_to_num(baselines[1])
    shares[PERSISTENCE:GROWTH] = np.isfinite(baselines[1])
    if analogue:
        centres[GROWTH:] = analogue.growing_alike, analogue.levelling
        spreads[GROWTH:] = np.hypot(
            [analogue.growth_spread, analogue.level_spread],
            spread * np.sqrt(_MIN_SPREAD_SHARE**2 + (1 - analogue.support) / 2),
        )
        shares[GROWTH:] = analogue.support
    return centres, spreads, shares


@cache
def _grid(with_season: bool) -> tuple[Floats, Floats, Floats]:
    """Every set of weights with every width, and the logarithm of its prior probability."""
    steps = _GRID_STEPS if with_season else _FINER_GRID_STEPS
    every = range(steps + 1)
    seasonal = every if with_season else range(1)
    parts = [
        (steps - sum(rest), *rest)
        for rest in itertools.product(every, every, every, seasonal, seasonal)
        if sum(rest) <= steps
    ]
    weights = np.repeat(np.array(parts) / steps, len(_WIDTHS), axis=0)
    log_prior = np.log(np.tile(_WIDTH_PRIOR, len(parts))) - weights @ _PRIOR_PENALTIES
    return weights, np.tile(_WIDTHS, len(parts)), log_prior


def _past_scores(course: PestSeries, offset: float, analogues: Analogues | None) -> Floats:
    """The interval score of each point of the grid (rows) at each informative visit (columns).

    A visit is skipped if it follows an event, or if its count repeats the last, as zeros do.
    """
    weights, widths, _ = _grid(analogues is not None)
    levels = course.levels(offset)
    calm = np.diff(np.searchsorted(course.event_days, course.days)) == 0
    origins = np.flatnonzero(calm & (np.diff(levels) != 0))[-_MOST_VISITS:]
    if not len(origins):
        return np.empty((len(weights), 0))
    median, spread = (part[origins + 1] for part in course.predicted_levels(offset))
    analogue = None
    if analogues and analogues.courses:
        analogue = analogues.forecast(course, origins, course.days[origins + 1])
    centres, spreads, shares = _component_forecasts(
        median, spread, course.baselines(offset, origins, course.days[origins + 1]), analogue
    )
    centre = median + weights @ (shares * (centres - median))
    deviation = widths[:, None] * (spread + weights @ (shares * (spreads - spread)))
    quantiles = centre[..., None] + deviation[..., None] * standard_quantiles(LEVELS)
    return interval_score(quantiles, levels[origins + 1])


def _log_evidence(scores: Floats, visits: float) -> Floats:
    if not scores.size:
        return np.zeros(len(scores))
    return np.asarray(-_LEARNING_RATE * visits * np.log(scores.mean(axis=1) + 1e-9))
