"""The likelihood of a count, given a normal distribution for the log population.

Each function returns the log-likelihood, its slope with respect to that distribution's mean, and
its curvature (minus the second derivative). Those give the exact mean and variance after the count.
The variance passed in already includes the visit's own log-normal error.
"""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from scipy.special import gammaln, log_ndtr

from joaninha.core.results import Floats
from joaninha.data.series import Sample
from joaninha.inference.state_space.scale import CountScale

Evidence: TypeAlias = tuple[Floats, Floats, Floats]

_LOG_2PI = math.log(2 * math.pi)
_NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(5)
# The variance of the log threshold below which a sample is empty.
_DETECTION_VARIANCE = 0.5


def mean_count(count: float, scale: CountScale, mean: Floats, variance: Floats) -> Evidence:
    """A mean count of unknown sample size: log-normal, wider for few insects, censored at zero."""
    if count > 0:
        precision = 1 / (variance + scale.resolution / count)
        gap = math.log(count) - mean
        slope = gap * precision
        return 0.5 * (np.log(precision) - gap * slope - _LOG_2PI), slope, precision
    deviation = np.sqrt(variance + _DETECTION_VARIANCE)
    margin = (math.log(scale.detection) - mean) / deviation
    log_chance = log_ndtr(margin)
    hazard = np.exp(-0.5 * (np.square(margin) + _LOG_2PI) - log_chance)
    return log_chance, -hazard / deviation, hazard * (hazard + margin) / np.square(deviation)


def raw_counts(
    samples: Sequence[Sample], clumping: Floats, mean: Floats, variance: Floats
) -> Evidence:
    """Negative-binomial samples; one sampling unit has variance m + clumping·m².

    The population enters only through the samples' total, so one quadrature is enough.
    """
    total = sum(sample.insects for sample in samples)
    effort = sum(sample.effort for sample in samples)
    shape = effort / clumping
    offset = np.log(clumping)

    def derivatives(level: Floats) -> tuple[Floats, Floats]:
        share = 1 / (1 + np.exp(-level - offset))
        return total - (total + shape) * share, (total + shape) * share * (1 - share)

    guess_precision = 1 / (1 / (total + 0.5) + 1 / shape)
    guess = math.log((total + 0.5) / effort)
    mode = (mean / variance + guess * guess_precision) / (1 / variance + guess_precision)
    for _ in range(4):
        slope, curvature = derivatives(mode)
        width_squared = 1 / (curvature + 1 / variance)
        mode = mode + np.clip((slope - (mode - mean) / variance) * width_squared, -2, 2)
    width = np.sqrt(width_squared)
    nodes = _NODES.reshape(-1, *[1] * mode.ndim)
    levels = mode + width * nodes
    odds = levels + offset
    logs = total * odds - (total + shape) * np.log1p(np.exp(odds))
    logs += 0.5 * (np.square(nodes) - np.square(levels - mean) / variance)
    top = logs.max(axis=0)
    weights = _NODE_WEIGHTS.reshape(nodes.shape) * np.exp(logs - top)
    mass = weights.sum(axis=0)
    first, second = ((weights * nodes**power).sum(axis=0) / mass for power in (1, 2))
    constant = sum(
        gammaln(insects + units / clumping) - gammaln(units / clumping) - math.lgamma(insects + 1)
        for insects, units in samples
    )
    log_likelihood = constant + top + np.log(mass * width / np.sqrt(2 * math.pi * variance))
    after = width_squared * (second - np.square(first))
    return (
        log_likelihood,
        (mode + width * first - mean) / variance,
        (1 - after / variance) / variance,
    )
