"""Adaptive multiple importance sampling, in coordinates that are standard normal a priori.

Cornuet, Marin, Mira and Robert (2012), "Adaptive multiple importance sampling",
doi:10.1111/j.1467-9469.2011.00756.x.
"""

import math

import numpy as np

from joaninha.core.results import Floats
from joaninha.inference.samplers.proposals import StudentT, antithetic_normals, log_standard_normal
from joaninha.inference.samplers.sequential_monte_carlo import sequential_monte_carlo
from joaninha.inference.samplers.weights import (
    LogLikelihood,
    WeightedSample,
    effective_size_of,
    evaluated,
    normalised,
    tempering_power,
)


def sample_posterior(
    log_likelihood: LogLikelihood,
    dimension: int,
    rng: np.random.Generator,
    *,
    effective_size: float = 400,
    batch: int = 1024,
    rounds: int = 14,
) -> WeightedSample:
    """Draw until `effective_size` is reached. The caller must check the size that it gets.

    A posterior too curved for importance sampling goes to sequential Monte Carlo.
    """
    sampler = ImportanceSampler(log_likelihood, dimension, rng, batch)
    sample = sampler.extend_to(effective_size, rounds)
    if sample.effective_size >= effective_size / 4 or sample.log_evidence == -math.inf:
        return sample
    return sequential_monte_carlo(log_likelihood, dimension, rng, batch)


class ImportanceSampler:
    """Each round draws from a Student-t fitted to all the weighted draws so far."""

    def __init__(
        self, log_likelihood: LogLikelihood, dimension: int, rng: np.random.Generator, batch: int
    ) -> None:
        self._evaluate, self._rng, self._batch = log_likelihood, rng, batch
        self._points = antithetic_normals(dimension, batch, rng)
        self._log_likelihoods = evaluated(log_likelihood, self._points)
        self._proposals: list[StudentT] = []
        self._log_prior = log_standard_normal(self._points)
        self._log_proposal_sum = self._log_prior.copy()

    def extend_to(self, effective_size: float, rounds: int) -> WeightedSample:
        """Add rounds until the size is reached or there are `rounds` in all."""
        while True:
            log_ratio = (
                self._log_prior - self._log_proposal_sum + math.log(1 + len(self._proposals))
            )
            weights, log_evidence = normalised(log_ratio + self._log_likelihoods)
            size = effective_size_of(weights) if log_evidence > -math.inf else 0.0
            if size >= effective_size or size == 0 or len(self._proposals) + 1 >= rounds:
                return WeightedSample(self._points, weights, size, log_evidence, log_ratio)
            self._add_round(log_ratio)

    def _add_round(self, log_ratio: Floats) -> None:
        dimension = len(self._points)
        # Flatten the likelihood until enough draws count to estimate a covariance.
        power = tempering_power(log_ratio, self._log_likelihoods, 1.0, 20 + 5 * dimension)
        weights, _ = normalised(log_ratio + power * self._log_likelihoods)
        proposal = StudentT.fitted(self._points, weights)
        points = proposal.draw(self._batch, self._rng)
        log_prior = log_standard_normal(points)
        earlier = np.logaddexp.reduce(
            [log_prior, *(other.log_density(points) for other in self._proposals)]
        )
        self._proposals.append(proposal)
        self._points = np.hstack([self._points, points])
        self._log_likelihoods = np.append(self._log_likelihoods, evaluated(self._evaluate, points))
        self._log_prior = np.append(self._log_prior, log_prior)
        self._log_proposal_sum = np.logaddexp(
            np.append(self._log_proposal_sum, earlier), proposal.log_density(self._points)
        )
