"""Weighted draws: their effective size, their tempering and their resampling."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats

# Points of shape (dimension, draws) to log-likelihoods of shape (draws,); NaN counts as -inf.
LogLikelihood: TypeAlias = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class WeightedSample:
    """`points` has shape (dimension, draws), and `weights` sum to 1.

    After importance sampling the points are all those evaluated, in order, and `log_prior_ratio`
    weighs them back to the prior. After sequential Monte Carlo it is None.
    """

    points: Floats
    weights: Floats
    effective_size: float
    log_evidence: float
    log_prior_ratio: Floats | None

    def resample(self, draws: int, rng: np.random.Generator) -> Floats:
        return self.points[:, systematic_indices(self.weights, draws, rng)]


def normalised(log_weights: Floats) -> tuple[Floats, float]:
    """Weights that sum to 1, and the logarithm of their mean before that."""
    top = log_weights.max()
    if not np.isfinite(top):
        return np.full(len(log_weights), 1 / len(log_weights)), -math.inf
    weights = np.exp(log_weights - top)
    return weights / weights.sum(), float(top + math.log(weights.mean()))


def effective_size_of(weights: Floats) -> float:
    """Kong, Liu and Wong (1994), "Sequential imputations and Bayesian missing data problems"."""
    return float(1 / np.square(weights).sum())


def systematic_indices(weights: Floats, draws: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """Indices in proportion to the weights, in random order.

    Systematic resampling: Kitagawa (1996), "Monte Carlo filter and smoother for non-Gaussian
    nonlinear state space models".
    """
    positions = (np.arange(draws) + rng.random()) / max(draws, 1)
    totals = np.cumsum(weights)
    return rng.permutation(np.searchsorted(totals, positions * totals[-1]))


def tempering_power(base: Floats, log_likelihoods: Floats, most: float, wanted: float) -> float:
    """The greatest power of the likelihood, up to `most`, that leaves `wanted` effective draws."""

    def enough(power: float) -> bool:
        return effective_size_of(normalised(base + power * log_likelihoods)[0]) >= wanted

    if enough(most):
        return most
    low, high = math.log(most) - 25, math.log(most)
    for _ in range(9):
        middle = (low + high) / 2
        low, high = (middle, high) if enough(math.exp(middle)) else (low, middle)
    return math.exp(low)


def evaluated(log_likelihood: LogLikelihood, points: Floats) -> Floats:
    with np.errstate(all="ignore"):
        values = log_likelihood(points)
    return np.where(np.isfinite(values), values, -np.inf)
