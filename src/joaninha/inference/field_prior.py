"""What is believed before a field's own counts: the models, the crop's preset, the history."""

import contextlib
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TypeAlias

import numpy as np

from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice, Parameter
from joaninha.core.parallel.workers import JobExecutor
from joaninha.core.results import DEFAULT_SEED
from joaninha.data.counts import FieldCounts
from joaninha.inference.history import (
    History,
    PastField,
    after_releases,
    learned_priors,
    pooled_scale,
    summarise,
    usual_release,
)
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
from joaninha.inference.state_space.release_effect import ReleaseEffect
from joaninha.inference.state_space.scale import RESIDENT_IF_RELEASED, FieldScale, field_scale
from joaninha.inference.state_space.stacking import SeasonalPattern
from joaninha.models.loading import ScenarioSource, load_scenario
from joaninha.models.scenario import Scenario
from joaninha.models.zero_growth import zero_growth_density
from joaninha.tables.counts.reader import CountsSource, read_counts
from joaninha.tables.formats.sources import Upload

HistorySource: TypeAlias = History | CountsSource
_Learned: TypeAlias = tuple[list[tuple[Candidate, Prior]], SeasonalPattern | None]

# Where releases are on record, a count before and one after already tell what they did.
_LEAST_VISITS_IN_HISTORY, _LEAST_VISITS_IN_TRIAL = 4, 2
_REFIT_GROWTH = 1.6
_OUTSCORED_WEIGHT = 1e-4
# A field may be unlike its history, so these models also compete with their weak priors.
_UNLEARNED, _UNLEARNED_WEIGHT = (PREDATOR_PREY[0], NO_EFFECT), 0.03


@dataclass(frozen=True, eq=False)
class FieldPrior:
    candidates: tuple[Candidate, ...]
    system: Scenario | None = None
    history: History | None = None
    threshold: float | None = None
    seed: int = DEFAULT_SEED
    _learned: dict[tuple[tuple[PastField, ...], tuple[Clock, ...]], _Learned] = field(
        default_factory=dict, init=False, repr=False
    )

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """About the history and the preset. A preset's starting values play no part in a fit."""
        history = self.history.warnings if self.history else ()
        return history + (self.system.notices_without_start if self.system else ())

    def posterior(
        self,
        counts: FieldCounts,
        effective_size: float = EFFECTIVE_SIZE,
        kept: Sequence[ModelPosterior] = (),
    ) -> Posterior:
        """The fit of one field. It depends on no other field, except through the history."""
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

    def past_fields(self, counts: FieldCounts) -> tuple[PastField, ...]:
        return self.history.without(counts) if self.history else ()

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


def field_prior_from(
    *,
    model: ScenarioSource | None = None,
    system: ScenarioSource | None = None,
    history: HistorySource | None = None,
    threshold: float | None = None,
    seed: int = DEFAULT_SEED,
    executor: JobExecutor | None = None,
) -> FieldPrior:
    """Check the options that every fit shares, and learn from the history once."""
    scenario = None if system is None else load_scenario(system).with_values(threshold=threshold)
    if threshold is not None:
        limits.require_positive(Parameter("threshold"), threshold)
    elif scenario:
        threshold = scenario.threshold
    limits.require_between(Parameter("seed"), seed, 0, 2**63)
    field_prior = FieldPrior(candidates_for(model, scenario), scenario, None, threshold, seed)
    if history is None:
        return field_prior
    return replace(
        field_prior, history=history_from(history, field_prior, executor or JobExecutor())
    )


def saved_history(source: object) -> History | None:
    """The prior in `source`, if it is a saved one and not a sheet of counts."""
    from joaninha.inference import history_file

    if isinstance(source, History):
        return source
    if isinstance(source, Upload) and history_file.looks_like_history(source.content):
        return history_file.history_from_bytes(source.content, source.name)
    start = b""
    if isinstance(source, str | os.PathLike):
        with contextlib.suppress(OSError, ValueError):
            if Path(source).is_file():
                with Path(source).open("rb") as stream:
                    start = stream.read(200)
        if history_file.looks_like_history(start):
            return history_file.load_history(source)
    return None


def history_from(source: HistorySource, field_prior: FieldPrior, executor: JobExecutor) -> History:
    """A saved prior as it is, or one learned by fitting each field of a sheet."""
    if isinstance(source, History):
        return source
    if saved := saved_history(source):
        return saved
    sheet = read_counts(source)
    is_trial = any(map(usual_release, sheet.fields))
    least_visits = _LEAST_VISITS_IN_TRIAL if is_trial else _LEAST_VISITS_IN_HISTORY
    enemy_seen = any((one.enemy > 0).any() for one in sheet.fields)
    only_released = is_trial and not enemy_seen and field_prior.system is None
    # Without the threshold, so that a prior learned now equals one saved earlier.
    job = partial(_past_field, replace(field_prior, threshold=None), least_visits, only_released)
    found = executor.map(job, sheet.fields)
    fields = tuple(past for past in found if past)
    if not fields:
        raise JoaninhaError(
            "{file} has no field to learn from. A field needs {visits} visits with the pest "
            "counted, not all of them zero.",
            file=sheet.source,
            visits=least_visits,
        )
    skipped = tuple(one.field for one, past in zip(sheet.fields, found, strict=True) if not past)
    left_out = Notice(
        "history-fields-skipped",
        "These fields of the history have too few counts to learn from: {fields}.",
        fields=skipped,
    )
    return History(fields, (left_out,) if skipped else ())


def _past_field(
    field_prior: FieldPrior, least_visits: int, only_released: bool, counts: FieldCounts
) -> PastField | None:
    """`only_released` says that nothing but the releases gives the enemy a size."""
    if np.isfinite(counts.pest).sum() < least_visits or not (counts.pest > 0).any():
        return None
    scale = field_prior.scale(counts, ())
    if only_released:
        scale = field_scale(counts, scale.pest.typical, usual_release(counts))
        scale = scale.with_resident(RESIDENT_IF_RELEASED)
    models: list[ModelPosterior] = []
    for candidate in field_prior.candidates:
        # Each model is fitted in full, whatever its weight in this field.
        prior = scaled_prior(candidate.scenario, candidate.priors, scale)
        with contextlib.suppress(JoaninhaError):
            models += fit_posterior(
                counts, scale, [(candidate, prior)], field_prior.seed, 500
            ).models
    return summarise(Posterior(counts, scale, tuple(models))) if models else None
