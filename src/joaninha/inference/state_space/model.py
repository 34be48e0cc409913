"""General predator–prey equations, behind the interface of `pest_model.py`."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice, Parameter
from joaninha.core.parallel.workers import JobExecutor
from joaninha.core.results import DEFAULT_SEED, Floats
from joaninha.data.counts import Counts, FieldCounts
from joaninha.inference.history import (
    PastField,
    after_releases,
    learned_priors,
    pooled_scale,
    summarise,
    usual_release,
)
from joaninha.inference.pest_model import FittedField, PestModel
from joaninha.inference.state_space.analogues import Clock, calendar_of, shared_clocks
from joaninha.inference.state_space.candidates import (
    NO_EFFECT,
    PREDATOR_PREY,
    Candidate,
    candidates_for,
)
from joaninha.inference.state_space.posterior import (
    EFFECTIVE_SIZE,
    ModelPosterior,
    Posterior,
    fit_posterior,
)
from joaninha.inference.state_space.prior import Prior, scaled_prior
from joaninha.inference.state_space.projection import Projection, project
from joaninha.inference.state_space.release_effect import ReleaseEffect
from joaninha.inference.state_space.scale import RESIDENT_IF_RELEASED, FieldScale, field_scale
from joaninha.inference.state_space.stacking import SeasonalPattern
from joaninha.inference.state_space.summary import fit_warnings
from joaninha.models.loading import ScenarioSource, load_scenario
from joaninha.models.scenario import Scenario
from joaninha.models.zero_growth import zero_growth_density

_Learned: TypeAlias = tuple[list[tuple[Candidate, Prior]], SeasonalPattern | None]

# Where releases are on record, a count before and one after already tell what they did.
_LEAST_VISITS_IN_HISTORY, _LEAST_VISITS_IN_TRIAL = 4, 2
# A fresh fit is made once the visits have grown by this factor.
_REFIT_GROWTH = 1.6
_OUTSCORED_WEIGHT = 1e-4
# Five quantiles of a count need fewer draws than a parameter's interval or a plan does.
_QUICK_EFFECTIVE_SIZE = 100
_DRAWS_OF_A_COUNT, _MOST_STEPS_TO_A_COUNT = 2000, 120
# For an insect that is scouted weekly; a slower organism gets more.
_USEFUL_DAYS = 42
# A field may be unlike its history, so these models also compete with their weak priors.
_UNLEARNED, _UNLEARNED_WEIGHT = (PREDATOR_PREY[0], NO_EFFECT), 0.03


@dataclass(frozen=True, eq=False)
class EquationModel(PestModel):
    """Several `candidates` are weighed by their forecasts. `system` is the crop's preset."""

    candidates: tuple[Candidate, ...]
    system: Scenario | None = None
    _learned: dict[tuple[tuple[PastField, ...], tuple[Clock, ...]], _Learned] = field(
        default_factory=dict, init=False, repr=False
    )

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """About the history and the preset. A preset's starting values play no part in a fit."""
        history = self.history.warnings if self.history else ()
        return history + (self.system.notices_without_start if self.system else ())

    def fit(self, counts: FieldCounts, *, quick: bool = False) -> "EquationFit":
        size = _QUICK_EFFECTIVE_SIZE if quick else EFFECTIVE_SIZE
        return EquationFit(self, self.posterior(counts, size))

    def posterior(
        self,
        counts: FieldCounts,
        effective_size: float = EFFECTIVE_SIZE,
        kept: Sequence[ModelPosterior] = (),
    ) -> Posterior:
        if not np.isfinite(counts.pest).any():
            raise JoaninhaError("The pest was not counted on any visit. Add its counts.")
        past = self.past_fields(counts)
        scale = self.scale(counts, past)
        learned, season = self._learned_from(past, counts)
        weak = self.candidates
        if learned:
            rivals = [one for one in weak if one.name in _UNLEARNED] or weak
            weak = tuple(replace(one, weight=_UNLEARNED_WEIGHT) for one in rivals)
        priors = [(one, scaled_prior(one.scenario, one.priors, scale)) for one in weak]
        learned = [(replace(one, learned=True), prior) for one, prior in learned]
        fitted = fit_posterior(counts, scale, [*learned, *priors], self.seed, effective_size, kept)
        return replace(fitted, season=season)

    def next_posterior(
        self, previous: Posterior | None, counts: FieldCounts, effective_size: float
    ) -> Posterior:
        """The fit after more visits: the previous draws weighed again, while they still serve.

        A fresh fit comes each time the visits grow by a share, so a season costs a few fits.
        Between those, a model that is far behind gets no new draws unless it catches up.
        """
        outscored: Sequence[ModelPosterior] = ()
        if previous and previous.drawn_at:
            visits, drawn = previous.drawn_at
            scale = self.scale(counts, self.past_fields(counts))
            if len(counts.days) <= _REFIT_GROWTH * visits and scale.is_near(drawn):
                with contextlib.suppress(JoaninhaError):
                    updated = previous.updated(counts, scale)
                    if updated.effective_size >= effective_size / 3:
                        return updated
                    outscored = [
                        now
                        for before, now in zip(previous.models, updated.models, strict=True)
                        if now.weight and max(before.weight, now.weight) < _OUTSCORED_WEIGHT
                    ]
        return self.posterior(counts, effective_size, outscored)

    def scale(self, counts: FieldCounts, past: tuple[PastField, ...]) -> FieldScale:
        usual_pest = self.threshold / 20 if self.threshold else 1.0
        zero_growth = zero_growth_density(self.system) if self.system else None
        usual_enemy = zero_growth / 4 if zero_growth else None
        if any(one.enemy_counted for one in past):
            usual_enemy = pooled_scale(past).enemy.typical
        if past:
            usual_pest = pooled_scale(past).pest.typical / 20
        scale = field_scale(counts, usual_pest, usual_enemy)
        if past and not (counts.enemy > 0).any():
            return scale.with_resident(pooled_scale(past).enemy.resident)
        return scale

    def _learned_from(self, past: tuple[PastField, ...], counts: FieldCounts) -> _Learned:
        """The last answer is kept, since the next field usually has the same history."""
        courses = [one.course for one in past if one.course]
        clocks = shared_clocks(courses, counts)
        if (past, clocks) not in self._learned:
            priors, season = learned_priors(past, self.candidates), None
            if priors and courses:
                season = SeasonalPattern.of(courses, clocks, pooled_scale(past).pace)
                side_by_side = replace(season.analogues, clock=calendar_of(courses))
                if effect := ReleaseEffect.measured(side_by_side):
                    priors = after_releases(priors, effect, past, self.seed)
            self._learned.clear()
            self._learned[past, clocks] = priors, season
        return self._learned[past, clocks]

    def _summarise(self, sheet: Counts, executor: JobExecutor) -> list[list[PastField]]:
        is_trial = any(map(usual_release, sheet.fields))
        enemy_seen = any((one.enemy > 0).any() for one in sheet.fields)
        only_released = is_trial and not enemy_seen and self.system is None
        # The threshold is left out, so that a prior learned now equals one that was saved earlier.
        model, least_visits = replace(self, threshold=None), self._least_visits_to_learn(sheet)
        return executor.map(partial(_past_field, model, least_visits, only_released), sheet.fields)

    def _least_visits_to_learn(self, sheet: Counts) -> int:
        is_trial = any(map(usual_release, sheet.fields))
        return _LEAST_VISITS_IN_TRIAL if is_trial else _LEAST_VISITS_IN_HISTORY


@dataclass(frozen=True, eq=False)
class EquationFit(FittedField):
    model: EquationModel
    posterior: Posterior

    @property
    def counts(self) -> FieldCounts:
        return self.posterior.counts

    @property
    def model_weights(self) -> dict[str, float]:
        return self.posterior.weights

    @property
    def useful_days(self) -> float:
        return _USEFUL_DAYS / self.posterior.scale.pace

    def warnings(self, days: int = 0) -> list[Notice]:
        return fit_warnings(self.posterior, self.model.system, self.model.history)

    def draw(self, days: int, number: int, rng: np.random.Generator) -> Projection:
        return self.draw_at(self.counts.days[-1] + np.arange(days + 1.0), number, rng)

    def draw_at(self, times: Floats, number: int, rng: np.random.Generator) -> Projection:
        """Futures at any `times`, of which the first is the last visit."""
        return replace(project(self.posterior, times, number, rng), threshold=self.model.threshold)

    def count_on(self, day: float, rng: np.random.Generator) -> Floats:
        today = self.counts.days[-1]
        steps = min(math.ceil((day - today) * self.posterior.scale.pace), _MOST_STEPS_TO_A_COUNT)
        futures = self.draw_at(np.linspace(today, day, steps + 1), _DRAWS_OF_A_COUNT, rng)
        return futures.counted(futures.run(), rng, slice(-1, None)).ravel()

    def updated(self, counts: FieldCounts) -> "EquationFit":
        posterior = self.model.next_posterior(self.posterior, counts, _QUICK_EFFECTIVE_SIZE)
        return EquationFit(self.model, posterior)


def equation_model(
    *,
    model: ScenarioSource | None = None,
    system: ScenarioSource | None = None,
    threshold: float | None = None,
    seed: int = DEFAULT_SEED,
) -> EquationModel:
    """A model with no history yet. `model` is one set of equations, to be used alone."""
    scenario = None if system is None else load_scenario(system).with_values(threshold=threshold)
    if threshold is not None:
        limits.require_positive(Parameter("threshold"), threshold)
    elif scenario:
        threshold = scenario.threshold
    limits.require_between(Parameter("seed"), seed, 0, 2**63)
    return EquationModel(candidates_for(model, scenario), scenario, threshold=threshold, seed=seed)


def _past_field(
    model: EquationModel, least_visits: int, only_released: bool, counts: FieldCounts
) -> list[PastField]:
    """`only_released` says that nothing but the releases gives the enemy a size."""
    if np.isfinite(counts.pest).sum() < least_visits or not (counts.pest > 0).any():
        return []
    scale = model.scale(counts, ())
    if only_released:
        scale = field_scale(counts, scale.pest.typical, usual_release(counts))
        scale = scale.with_resident(RESIDENT_IF_RELEASED)
    models: list[ModelPosterior] = []
    for candidate in model.candidates:
        # Each model is fitted in full, whatever its weight in this field.
        prior = scaled_prior(candidate.scenario, candidate.priors, scale)
        with contextlib.suppress(JoaninhaError):
            models += fit_posterior(counts, scale, [(candidate, prior)], model.seed, 500).models
    return [summarise(Posterior(counts, scale, tuple(models)))] if models else []
