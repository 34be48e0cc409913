"""A field's posterior: each candidate model fitted, and weighed by how it predicted the pest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from joaninha.errors import JoaninhaError
from joaninha.inference.candidates import Candidate
from joaninha.inference.filtering import run_filter
from joaninha.inference.prior import Prior
from joaninha.inference.sampler import (
    ImportanceSampler,
    WeightedSample,
    normalised,
    sequential_monte_carlo,
)
from joaninha.inference.scale import FieldScale
from joaninha.results import Floats
from joaninha.tables.counts import FieldCounts

EFFECTIVE_SIZE = 400
_BATCH = 768
_FIRST_SIZE, _MOST_ROUNDS = 60, 16
SCORE_POWER = 1.0


@dataclass(frozen=True, eq=False)
class ModelPosterior:
    """`pest_score` is the log probability that it gave to the pest's counts, one visit ahead."""

    candidate: Candidate
    prior: Prior
    sample: WeightedSample
    pest_score: float
    weight: float = 1.0


@dataclass(frozen=True, eq=False)
class Posterior:
    counts: FieldCounts
    scale: FieldScale
    models: tuple[ModelPosterior, ...]

    @property
    def best(self) -> ModelPosterior:
        return max(self.models, key=lambda model: model.weight)

    @property
    def weights(self) -> dict[str, float]:
        """By the model's name, greatest first."""
        totals = dict.fromkeys((model.candidate.name for model in self.models), 0.0)
        for model in self.models:
            totals[model.candidate.name] += model.weight
        return dict(sorted(totals.items(), key=lambda item: -item[1]))

    @property
    def effective_size(self) -> float:
        """Of the mixture of all models."""
        return 1 / sum(
            model.weight**2 / max(model.sample.effective_size, 1) for model in self.models
        )

    @property
    def no_effect_weight(self) -> float:
        return sum(model.weight for model in self.models if not model.candidate.enemy_acts)

    @property
    def preset_weight(self) -> float:
        """Of the models centred on given values; 1 if none competed."""
        anchored = [model.weight for model in self.models if model.candidate.anchored]
        return sum(anchored) if anchored else 1.0

    @property
    def enemy_evidence(self) -> float | None:
        """How many times better the models with an enemy effect predicted than those without."""
        scores = []
        for acts in (True, False):
            side = [model for model in self.models if model.candidate.enemy_acts == acts]
            if not side:
                return None
            weights = np.array([model.candidate.weight for model in side])
            terms = np.log(weights / weights.sum()) + [model.pest_score for model in side]
            scores.append(float(np.logaddexp.reduce(terms)))
        return math.exp(min(scores[0] - scores[1], 50))


def fit_posterior(
    counts: FieldCounts,
    scale: FieldScale,
    candidates: Sequence[tuple[Candidate, Prior]],
    seed: int,
    effective_size: float = EFFECTIVE_SIZE,
) -> Posterior:
    """Every model gets a rough fit, and then more draws in proportion to its weight."""
    fits = [
        _ModelFit(candidate, prior, counts, scale, np.random.default_rng([seed, index]))
        for index, (candidate, prior) in enumerate(candidates)
    ]
    models = _weighed([fit.reach(_FIRST_SIZE, _MOST_ROUNDS // 3) for fit in fits])
    for _ in range(2):
        models = _weighed(
            [
                fit.reach(effective_size * model.weight, _MOST_ROUNDS, insist=True)
                if model.sample.effective_size < effective_size * model.weight
                else model
                for fit, model in zip(fits, models, strict=True)
            ]
        )
    return Posterior(counts, scale, models)


def _weighed(models: Sequence[ModelPosterior]) -> tuple[ModelPosterior, ...]:
    scores = [math.log(model.candidate.weight) + SCORE_POWER * model.pest_score for model in models]
    weights, total = normalised(np.array(scores))
    if total == -math.inf:
        raise JoaninhaError(
            "No model could follow these counts. Check them for a slip, and the model's equations "
            "if they are your own."
        )
    return tuple(
        replace(model, weight=float(weight)) for model, weight in zip(models, weights, strict=True)
    )


class _ModelFit:
    """One model's sampler, with the log-likelihood of every draw kept visit by visit."""

    def __init__(
        self,
        candidate: Candidate,
        prior: Prior,
        counts: FieldCounts,
        scale: FieldScale,
        rng: np.random.Generator,
    ) -> None:
        self.candidate, self.prior, self.counts, self.scale = candidate, prior, counts, scale
        self.rng = rng
        self.terms: list[Floats] = []
        self.sampler = ImportanceSampler(self._recorded, len(prior.names), rng, _BATCH)
        self.last_resort: ModelPosterior | None = None

    def reach(self, size: float, rounds: int, *, insist: bool = False) -> ModelPosterior:
        if self.last_resort:
            return self.last_resort
        sample = self.sampler.extend_to(size, rounds)
        result = ModelPosterior(self.candidate, self.prior, sample, self._pest_score(sample))
        if insist and 0 < sample.effective_size < size / 4:
            sample = sequential_monte_carlo(
                lambda points: self._terms(points).sum(axis=(0, 1)),
                len(self.prior.names),
                self.rng,
                max(_BATCH // 2, math.ceil(size)),
            )
            result = self.last_resort = replace(result, sample=sample)
        return result

    def _terms(self, points: Floats) -> Floats:
        """Shape (visits, 2, draws): the pest's term, then the enemy's."""
        values = self.prior.values(points)
        filtered = run_filter(self.candidate.scenario, values, self.counts, self.scale)
        terms = np.stack([filtered.pest_terms, filtered.enemy_terms], axis=1)
        # A draw that broke down on a visit with no count must still be ruled out.
        terms[-1, 0, ~np.isfinite(filtered.covariance).all(axis=(0, 1))] = -np.inf
        return np.where(np.isfinite(terms), terms, -np.inf)

    def _recorded(self, points: Floats) -> Floats:
        self.terms.append(self._terms(points))
        return np.asarray(self.terms[-1].sum(axis=(0, 1)))

    def _pest_score(self, sample: WeightedSample) -> float:
        assert sample.log_prior_ratio is not None
        log_weights, score = sample.log_prior_ratio, 0.0
        if sample.effective_size == 0:
            return -math.inf
        for pest, enemy in np.concatenate(self.terms, axis=2):
            score += normalised(log_weights + pest)[1] - normalised(log_weights)[1]
            log_weights = log_weights + pest + enemy
        return score
