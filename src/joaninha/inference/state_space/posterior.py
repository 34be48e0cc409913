"""A field's posterior: each candidate model fitted, and weighed by how it predicted the pest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from joaninha.core.errors import JoaninhaError
from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts
from joaninha.inference.samplers.importance import ImportanceSampler
from joaninha.inference.samplers.sequential_monte_carlo import sample_in_sequence
from joaninha.inference.samplers.weights import WeightedSample, effective_size_of, normalised
from joaninha.inference.state_space.candidates import Candidate
from joaninha.inference.state_space.course import FEWEST_CHANGES, PestSeries
from joaninha.inference.state_space.filtering import Filtered, FilterState, run_filter
from joaninha.inference.state_space.prequential import Prequential
from joaninha.inference.state_space.prior import Prior
from joaninha.inference.state_space.scale import FieldScale
from joaninha.inference.state_space.stacking import SeasonalPattern, Stacking

EFFECTIVE_SIZE = 400
_BATCH = 384
_FIRST_SIZE, _MOST_ROUNDS = 60, 32
# An update drops the draws whose weight is below this share of the mean weight.
_NEGLIGIBLE_SHARE = 0.01


@dataclass(frozen=True, eq=False)
class ModelPosterior:
    """One candidate model fitted to a field.

    `pest_score` is the log probability of the pest's counts, each predicted one visit ahead, and
    `record` holds those predictions. `state` is each draw's filtered state at the last visit.
    """

    candidate: Candidate
    prior: Prior
    sample: WeightedSample
    state: FilterState
    pest_score: float
    record: Prequential
    weight: float = 1.0

    def updated(self, counts: FieldCounts, scale: FieldScale) -> "ModelPosterior":
        """The same draws, reweighted by the likelihood of the new visits."""
        if self.sample.effective_size == 0:
            return self
        kept = np.flatnonzero(self.sample.weights > _NEGLIGIBLE_SHARE / len(self.sample.weights))
        points = self.sample.points[:, kept]
        filtered = run_filter(
            self.candidate.scenario,
            self.prior.values(points),
            counts,
            scale,
            self.state.of_draws(kept),
        )
        log_weights = np.log(self.sample.weights[kept])
        weights, total = normalised(log_weights + filtered.log_likelihood)
        size = effective_size_of(weights) if total > -math.inf else 0.0
        record = Prequential.of(
            log_weights, filtered.pest_terms, filtered.enemy_terms, filtered.predicted
        )
        return replace(
            self,
            sample=WeightedSample(points, weights, size, math.nan, None),
            state=filtered.last,
            pest_score=self.pest_score + record.score,
            record=self.record.followed_by(record),
        )


@dataclass(frozen=True, eq=False)
class Posterior:
    """All the candidate models fitted to a field, with their weights.

    `drawn_at` holds the number of visits and the scale at the last full fit. `season` is the
    seasonal pattern of the pest in past fields.
    """

    counts: FieldCounts
    scale: FieldScale
    models: tuple[ModelPosterior, ...]
    drawn_at: tuple[int, FieldScale] | None = None
    season: SeasonalPattern | None = None

    def updated(self, counts: FieldCounts, scale: FieldScale) -> "Posterior":
        """The posterior after more visits to the same field. Only the new visits are filtered."""
        models = _reweighted([model.updated(counts, scale) for model in self.models])
        return replace(self, counts=counts, scale=scale, models=models)

    @property
    def best(self) -> ModelPosterior:
        return max(self.models, key=lambda model: model.weight)

    @property
    def weights(self) -> dict[str, float]:
        """The total weight of each model, by name, greatest first."""
        totals = dict.fromkeys((model.candidate.name for model in self.models), 0.0)
        for model in self.models:
            totals[model.candidate.name] += model.weight
        return dict(sorted(totals.items(), key=lambda item: -item[1]))

    @property
    def effective_size(self) -> float:
        """The effective sample size of the mixture of all models."""
        return 1 / sum(
            model.weight**2 / max(model.sample.effective_size, 1) for model in self.models
        )

    @cached_property
    def course(self) -> PestSeries:
        """The pest's counts, with the model-averaged prediction of each from earlier visits."""
        visits = len(self.counts.days)
        models = [model for model in self.models if len(model.record.means) == visits]
        record = Prequential.mixed(
            [model.record for model in models], [model.candidate.weight for model in models]
        )
        return PestSeries.of(self.counts, record, self.scale.pest.resolution)

    @cached_property
    def stacking(self) -> Stacking | None:
        """None if there is no other forecast, or if an event has outdated the last count."""
        own = self.course
        season = self.season if self.season and self.season.is_in_unit_of(own) else None
        outdated = (
            (own.event_days >= own.days[-1]) & (own.event_days < self.counts.days[-1])
        ).any()
        if outdated or (season is None and len(own.days) <= FEWEST_CHANGES):
            return None
        return Stacking.of(own, season, self.scale.pest.detection)

    @property
    def no_effect_weight(self) -> float:
        return sum(model.weight for model in self.models if not model.candidate.enemy_acts)

    @property
    def preset_weight(self) -> float:
        """The total weight of the models centred on given values, or 1 if there are none."""
        anchored = [model.weight for model in self.models if model.candidate.anchored]
        return sum(anchored) if anchored else 1.0

    @property
    def enemy_evidence(self) -> float | None:
        """The Bayes factor of the models with an enemy effect against those without."""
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
    kept: Sequence[ModelPosterior] = (),
) -> Posterior:
    """Every model gets a rough fit, and then more draws in proportion to its weight.

    The models in `kept` are already fitted to these counts, and are only weighed with the rest.
    """
    fitted = {(model.candidate.key, model.candidate.learned) for model in kept}
    fits = [
        _ModelFit(candidate, prior, counts, scale, np.random.default_rng([seed, index]))
        for index, (candidate, prior) in enumerate(candidates)
        if (candidate.key, candidate.learned) not in fitted
    ]
    models = _reweighted([fit.sample_to(_FIRST_SIZE, _MOST_ROUNDS // 3) for fit in fits])
    for _ in range(2):
        models = _reweighted(
            [
                fit.sample_to(effective_size * model.weight, _MOST_ROUNDS, allow_fallback=True)
                if model.sample.effective_size < effective_size * model.weight
                else model
                for fit, model in zip(fits, models, strict=True)
            ]
        )
    return Posterior(counts, scale, _reweighted([*models, *kept]), (len(counts.days), scale))


def _reweighted(models: Sequence[ModelPosterior]) -> tuple[ModelPosterior, ...]:
    scores = [math.log(model.candidate.weight) + model.pest_score for model in models]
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
    """One model's sampler, with the filter's output for every draw."""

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
        self.batches: list[tuple[NDArray[np.floating[Any]], ...]] = []
        self.sampler = ImportanceSampler(self._recorded, len(prior.names), rng, _BATCH)
        self.fallback: ModelPosterior | None = None

    def sample_to(
        self, size: float, rounds: int, *, allow_fallback: bool = False
    ) -> ModelPosterior:
        if self.fallback:
            return self.fallback
        sample = self.sampler.extend_to(size, rounds)
        assert sample.log_prior_ratio is not None
        pest, enemy, predicted, mean, covariance = (
            np.concatenate(parts, axis=-1) for parts in zip(*self.batches, strict=True)
        )
        state = FilterState(len(self.counts.days), mean, covariance)
        record = Prequential.of(sample.log_prior_ratio, pest, enemy, predicted)
        result = ModelPosterior(self.candidate, self.prior, sample, state, record.score, record)
        if allow_fallback and 0 < sample.effective_size < size / 4:
            result = self.fallback = self._fit_by_smc(result, size)
        return result

    def _fit_by_smc(self, rejected: ModelPosterior, size: float) -> ModelPosterior:
        """Fit by sequential Monte Carlo, after importance sampling gave too few effective draws."""
        sample, predictive = sample_in_sequence(
            self._terms,
            2 * len(self.counts.days),
            len(self.prior.names),
            self.rng,
            max(_BATCH, math.ceil(size)),
        )
        if sample.effective_size == 0:
            return rejected
        record = replace(rejected.record, scores=predictive[::2])
        state = self._filtered(sample.points).last
        return replace(rejected, sample=sample, state=state, pest_score=record.score, record=record)

    def _terms(self, points: Floats, number: int) -> Floats:
        """The first `number` log-likelihood terms, alternating pest and enemy, visit by visit."""
        found = self._filtered(points, math.ceil(number / 2))
        terms = np.stack([found.pest_terms, found.enemy_terms], axis=1)
        return terms.reshape(-1, points.shape[1])[:number]

    def _filtered(self, points: Floats, visits: int | None = None) -> Filtered:
        counts = self.counts.first_visits(visits) if visits else self.counts
        return run_filter(self.candidate.scenario, self.prior.values(points), counts, self.scale)

    def _recorded(self, points: Floats) -> Floats:
        found = self._filtered(points)
        last, predicted = found.last, found.predicted.astype(np.float32)
        self.batches.append(
            (found.pest_terms, found.enemy_terms, predicted, last.mean, last.covariance)
        )
        return found.log_likelihood
