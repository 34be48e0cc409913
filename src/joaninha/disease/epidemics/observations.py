"""A series as a likelihood sees it, and the scatter of counts and of shares about a curve."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import gammaln, log_ndtr

from joaninha.core.results import Floats
from joaninha.tables.disease.case_series import Series

# Stray reports, so that one case long after the end does not bend the whole curve.
_BACKGROUND_CASES = 0.02
_LEAST_SCATTER = 1e-3
_SMALLEST_SEEN = 0.005


@dataclass(frozen=True, eq=False)
class Observations:
    """Levels on the days `ends` or, where there are `starts`, the cases between the two.

    Shares run from 0 to 1. `before` is the number of cases known before the first period.
    """

    ends: Floats
    values: Floats
    starts: Floats | None
    before: float
    are_shares: bool

    @classmethod
    def of(cls, series: Series, *, from_arrival: bool) -> Self:
        """With `from_arrival`, a long run of zeros at the start is left out."""
        ends, starts, before = series.days, series.period_starts, 0.0
        values = series.values / (series.whole or 1)
        if series.observed == "cumulative":
            starts, ends, before, values = ends[:-1], ends[1:], float(values[0]), np.diff(values)
        zeros_kept = 1 if starts is None else 2
        first = max(int(np.argmax(values > 0)) - zeros_kept, 0) if values.any() else 0
        kept = slice(min(first, max(len(values) - 4, 0)) if from_arrival else 0, None)
        starts = None if starts is None else starts[kept]
        return cls(ends[kept], values[kept], starts, before, series.whole is not None)

    @property
    def start(self) -> float:
        return float(self.ends[0] if self.starts is None else self.starts[0])

    @property
    def span(self) -> float:
        return float(self.ends[-1]) - self.start

    @cached_property
    def times(self) -> Floats:
        return self.ends if self.starts is None else np.union1d(self.starts, self.ends)

    @cached_property
    def spacing(self) -> float:
        return float(np.median(np.diff(self.times)))

    @property
    def extent(self) -> float:
        """The cases seen in all, or the highest level."""
        return float(self.values.max() if self.starts is None else self.values.sum())

    def expected(self, levels: Floats) -> Floats:
        """What should be observed, from the levels at `times`."""
        if self.starts is None:
            return levels
        first, last = (np.searchsorted(self.times, days) for days in (self.starts, self.ends))
        return np.asarray(levels[last] - levels[first])

    def scatter_at(self, coordinate: Floats) -> Floats:
        """The scatter's prior, from a standard normal coordinate."""
        return np.hypot((0.04 if self.are_shares else 0.3) * np.exp(coordinate), _LEAST_SCATTER)

    def log_likelihood(self, expected: Floats, scatter: Floats) -> Floats:
        """One value a member; `expected` is (observations, members)."""
        values = self.values[:, None]
        if not self.are_shares:
            means = np.maximum(expected, 0) + _BACKGROUND_CASES
            return np.asarray(count_log_density(values, means, scatter).sum(axis=0))
        # A 0 or a 1 says only that the share is nearer to it than the assessor could tell.
        edge = min(self.values[self.values > 0].min() / 2, _SMALLEST_SEEN)
        misses = (
            angle(np.clip(values, edge, 1 - _SMALLEST_SEEN * (values == 1))) - angle(expected)
        ) / scatter
        densities = -0.5 * np.square(misses) - np.log(scatter)
        none, full = self.values == 0, self.values == 1
        densities[none], densities[full] = log_ndtr(misses[none]), log_ndtr(-misses[full])
        return np.asarray(densities.sum(axis=0))


def angle(shares: Floats) -> Floats:
    """The arcsine of the root, on which scale an assessor's error is nearly constant."""
    return np.arcsin(np.sqrt(np.clip(shares, 0, 1)))


def count_log_density(counts: Floats, means: Floats, scatter: Floats) -> Floats:
    """Negative binomial, of variance mean + (scatter·mean)²."""
    size = 1 / np.square(scatter)
    ways = gammaln(counts + size) - gammaln(size) - gammaln(counts + 1)
    return np.asarray(ways - size * np.log1p(means / size) - counts * np.log1p(size / means))


def draw_counts(means: Floats, scatter: Floats, rng: np.random.Generator) -> Floats:
    size = 1 / np.square(scatter)
    rates = rng.gamma(size, np.clip(means, 0, 1e15) / size)
    return np.asarray(rng.poisson(np.minimum(rates, 1e17)), dtype=float)
