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
from joaninha.inference.state_space.course import FEWEST_CHANGES, Course
from joaninha.inference.state_space.filtering import Filtered, FilterState, run_filter
from joaninha.inference.state_space.prequential import Prequential
from joaninha.inference.state_space.prior import Prior
from joaninha.inference.state_space.scale import FieldScale
from joaninha.inference.state_space.stacking import SeasonalPattern, Stacking

EFFECTIVE_SIZE = 400
_BATCH = 384
_FIRST_SIZE, _MOST_ROUNDS = 60, 32
# A draw with under this share of an equal weight is dropped from an update.
_NEGLIGIBLE = 0.01


@dataclass(frozen=True, eq=False)
class ModelPosterior:
    """`pest_score` is the log probability that it gave to the pest's counts, one visit ahead.

    `state` is the filtered state at the last visit, for each point of the sample. `record` is
    what it foretold of each visit.
    """

    candidate: Candidate
    prior: Prior
    sample: WeightedSample
    state: FilterState
    pest_score: float
    record: Prequential
    weight: float = 1.0

    def updated(self, counts: FieldCounts, scale: FieldScale) -> "ModelPosterior":
        """The same draws, weighed again by the visits that they have not seen."""
        if self.sample.effective_size == 0:
            return self
        kept = np.flatnonzero(self.sample.weights > _NEGLIGIBLE / len(self.sample.weights))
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
    """`drawn_at` holds the visits and the scale at which the priors were set and drawn from.

    `season` is what the history says of the pest's course through the season.
    """

    counts: FieldCounts
    scale: FieldScale
    models: tuple[ModelPosterior, ...]
    drawn_at: tuple[int, FieldScale] | None = None
    season: SeasonalPattern | None = None

    def updated(self, counts: FieldCounts, scale: FieldScale) -> "Posterior":
        """For the same field with later visits added. It costs those visits alone."""
        models = _weighed([model.updated(counts, scale) for model in self.models])
        return replace(self, counts=counts, scale=scale, models=models)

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

    @cached_property
    def course(self) -> Course:
        """With what the models together foretold of each count, weighed as they then stood."""
        visits = len(self.counts.days)
        models = [model for model in self.models if len(model.record.means) == visits]
        record = Prequential.mixed(
            [model.record for model in models], [model.candidate.weight for model in models]
        )
        return Course.of(self.counts, record, self.scale.pest.resolution)

    @cached_property
    def stacking(self) -> Stacking | None:
        """None where the models have no rival, or an event has outdated the last count."""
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
    kept: Sequence[ModelPosterior] = (),
) -> Posterior:
    """Every model gets a rough fit, and then more draws in proportion to its weight.

    Those `kept` have seen these counts already, and compete as they are.
    """
    fitted = {(model.candidate.key, model.candidate.learned) for model in kept}
    fits = [
        _ModelFit(candidate, prior, counts, scale, np.random.default_rng([seed, index]))
        for index, (candidate, prior) in enumerate(candidates)
        if (candidate.key, candidate.learned) not in fitted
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
    return Posterior(counts, scale, _weighed([*models, *kept]), (len(counts.days), scale))


def _weighed(models: Sequence[ModelPosterior]) -> tuple[ModelPosterior, ...]:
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
    """One model's sampler, with what the filter found for every draw."""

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
        self.last_resort: ModelPosterior | None = None

    def reach(self, size: float, rounds: int, *, insist: bool = False) -> ModelPosterior:
        if self.last_resort:
            return self.last_resort
        sample = self.sampler.extend_to(size, rounds)
        assert sample.log_prior_ratio is not None
        pest, enemy, predicted, mean, covariance = (
            np.concatenate(parts, axis=-1) for parts in zip(*self.batches, strict=True)
        )
        state = FilterState(len(self.counts.days), mean, covariance)
        record = Prequential.of(sample.log_prior_ratio, pest, enemy, predicted)
        result = ModelPosterior(self.candidate, self.prior, sample, state, record.score, record)
        if insist and 0 < sample.effective_size < size / 4:
            result = self.last_resort = self._in_sequence(result, size)
        return result

    def _in_sequence(self, rejected: ModelPosterior, size: float) -> ModelPosterior:
        """Sequential Monte Carlo's draws and score, in place of importance sampling's."""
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
        """The pest's and the enemy's terms in turn, visit by visit."""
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
