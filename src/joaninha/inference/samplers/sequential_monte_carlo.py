"""Sequential Monte Carlo, in coordinates that are standard normal a priori.

Observations enter one at a time: Chopin (2002), "A sequential particle filter method for static
models", doi:10.1093/biomet/89.3.539. One that says too much enters by degrees: Del Moral, Doucet
and Jasra (2006), "Sequential Monte Carlo samplers", doi:10.1111/j.1467-9868.2006.00553.x.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from joaninha.core.results import Floats
from joaninha.inference.samplers.proposals import StudentT, antithetic_normals, log_standard_normal
from joaninha.inference.samplers.weights import (
    LogLikelihood,
    WeightedSample,
    evaluated,
    normalised,
    systematic_indices,
    tempering_power,
)

# Points and a number n, to the log-likelihood of each of the first n observations given those
# before it, of shape (n, draws).
LikelihoodTerms: TypeAlias = Callable[[Floats, int], Floats]

_MOST_TEMPERATURES = 120
_MOST_MOVES = 12
# Particles that stay more correlated with their start than this make the scores too low.
_MAX_CORRELATION = 0.25


def sequential_monte_carlo(
    log_likelihood: LogLikelihood, dimension: int, rng: np.random.Generator, particles: int
) -> WeightedSample:
    """Raise the likelihood's power from 0 to 1, resampling and moving the particles each time."""
    return sample_in_sequence(
        lambda points, _: log_likelihood(points)[None], 1, dimension, rng, particles
    )[0]


def sample_in_sequence(
    terms_of: LikelihoodTerms,
    observations: int,
    dimension: int,
    rng: np.random.Generator,
    particles: int,
) -> tuple[WeightedSample, Floats]:
    """The posterior, and the log predictive probability of each observation given those before.

    The effective size is the particles times 1 - r², for the greatest correlation r between a
    coordinate before and after the last moves; it is 0 if not every observation entered.
    """

    def tempered(whole: int, power: float, points: Floats) -> Floats:
        terms = terms_of(points, whole + (power > 0))
        return np.asarray(terms[:whole].sum(axis=0) + (power * terms[whole] if power else 0))

    points, predictive = antithetic_normals(dimension, particles, rng), np.zeros(observations)
    # `whole` observations have entered, and `power` of the next.
    whole, power, memory = 0, 0.0, 1.0
    for _ in range(_MOST_TEMPERATURES):
        terms = evaluated(lambda at: terms_of(at, observations), points)
        log_weights, log_mean = np.zeros(particles), 0.0
        wanted = np.isfinite(terms[whole]).sum() / 2
        while whole < observations:
            rise = tempering_power(log_weights, terms[whole], 1 - power, wanted)
            log_weights = log_weights + rise * terms[whole]
            before, log_mean = log_mean, normalised(log_weights)[1]
            predictive[whole] += log_mean - before
            power += rise
            if power < 1 - 1e-12 or log_mean == -math.inf:
                break
            whole, power = whole + 1, 0.0
        if log_mean == -math.inf:
            whole = 0
            break
        kept = systematic_indices(normalised(log_weights)[0], particles, rng)
        points, terms = points[:, kept], terms[:, kept]
        values = terms[:whole].sum(axis=0) + (power * terms[whole] if power else 0)
        done = whole == observations
        memory = _rejuvenate(partial(tempered, whole, power), points, values, rng, last=done)
        if done:
            break
    size = particles * (1 - memory**2) if whole == observations else 0.0
    weights = np.full(particles, 1 / particles)
    return WeightedSample(points, weights, size, float(predictive.sum()), None), predictive


def _rejuvenate(
    log_likelihood: LogLikelihood,
    points: Floats,
    values: Floats,
    rng: np.random.Generator,
    *,
    last: bool,
) -> float:
    """Move the particles until they decorrelate from their start. Returns the last correlation."""
    before, memory = points.copy(), 1.0
    for move in range(_MOST_MOVES * (4 if last else 1)):
        _move(log_likelihood, points, values, rng, independent=move % 3 == 0)
        memory = _greatest_correlation(before, points)
        if memory < _MAX_CORRELATION:
            break
    return memory


def _move(
    log_likelihood: LogLikelihood,
    points: Floats,
    values: Floats,
    rng: np.random.Generator,
    *,
    independent: bool,
) -> None:
    """One Metropolis step in place: from a fitted Student-t, or along a difference of particles.

    The latter is ter Braak (2006), "A Markov chain Monte Carlo version of the genetic algorithm
    Differential Evolution", doi:10.1007/s11222-006-8769-1.
    """
    dimension, particles = points.shape
    if independent:
        proposal = StudentT.fitted(points, np.full(particles, 1 / particles))
        trials = proposal.draw(particles, rng)
        correction = proposal.log_density(points) - proposal.log_density(trials)
    else:
        differences = points[:, rng.permutation(particles)] - points[:, rng.permutation(particles)]
        lengths = 1.7 / math.sqrt(dimension) * np.exp(rng.normal(-0.4, 0.7, particles))
        trials, correction = points + lengths * differences, np.zeros(particles)
    trial_values = evaluated(log_likelihood, trials)
    gain = (
        trial_values
        - values
        + log_standard_normal(trials)
        - log_standard_normal(points)
        + correction
    )
    accepted = -rng.exponential(size=particles) < gain
    points[:, accepted], values[accepted] = trials[:, accepted], trial_values[accepted]


def _greatest_correlation(before: Floats, after: Floats) -> float:
    before, after = (array - array.mean(axis=1, keepdims=True) for array in (before, after))
    sizes = np.sqrt(np.square(before).sum(axis=1) * np.square(after).sum(axis=1))
    return float(((before * after).sum(axis=1) / sizes).max()) if (sizes > 0).all() else 1.0
