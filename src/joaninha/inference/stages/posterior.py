"""A field's posterior under a crop system.

The mode is found by Gauss–Newton at three levels of noise, which Laplace's approximation weighs.
Draws from the normal about each mode are then bent to follow the model's curvature, as in
randomised maximum likelihood (Oliver, He and Reynolds 1996, Conditioning permeability fields to
pressure data).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from joaninha.core.errors import JoaninhaError
from joaninha.core.results import Floats
from joaninha.engine.stages import DailyInputs
from joaninha.inference.stages.field import SystemField
from joaninha.inference.stages.gauges import Gauges
from joaninha.inference.stages.likelihood import Observed, observations
from joaninha.inference.stages.prior import StagePrior
from joaninha.inference.stages.timeline import Timeline
from joaninha.inference.stages.traits import LearnedTraits, Trait

# The noise of a calm, a usual and an erratic field, in prior deviations from the history's level.
_NOISE_LEVELS = np.array([-1.3, 0.0, 1.3])
# The step of the finite differences that give the slopes.
_DIFFERENCE = 0.02
_STEP_LENGTHS = np.array([1.0, 0.6, 0.3, 0.1, 0.03])
_MOST_ITERATIONS, _ENOUGH_GAIN = 25, 0.02
_CORRECTIONS = 2
_MEDIAN_DRAWS, _WIDEST_GAP = 200, 2.5


def counting_error(noise: Floats | float) -> Floats:
    return np.asarray(0.24 * np.exp(0.55 * noise))


def volatility(noise: Floats | float) -> Floats:
    """The factor on a field's own Gaussian processes, at a level of noise."""
    return np.asarray(np.exp(0.5 * noise))


class Mode(NamedTuple):
    """The likeliest coordinates at one level of noise, with the residuals and their slopes."""

    noise: float
    point: Floats
    residuals: Floats
    slopes: Floats
    log_evidence: float

    @property
    def precision(self) -> Floats:
        return np.asarray(self.slopes.T @ self.slopes + np.eye(len(self.point)))


@dataclass(frozen=True, eq=False)
class StageFit:
    """A prior, set against a field's observations."""

    prior: StagePrior
    observed: Sequence[Observed]

    @cached_property
    def gauges(self) -> Gauges:
        return Gauges(
            self.prior.field, self.prior.stepper, tuple(one.kind for one in self.observed)
        )

    @cached_property
    def _past(self) -> DailyInputs:
        return self.prior.timeline.calendar.during(slice(0, self.prior.timeline.now))

    def expected(self, points: Floats, noise: float) -> list[Floats]:
        prior = self.prior
        values = prior.values(points)
        members = prior.members(points, values, volatility(noise))
        run = prior.stepper.run(prior.start(values), self._past, members, self.gauges.readouts)
        return [
            self.gauges.intensity(one.kind, run, values, one.rows, one.exposure)
            for one in self.observed
        ]

    def residuals(self, points: Floats, noise: float) -> Floats:
        with np.errstate(all="ignore"):
            pairs = zip(self.observed, self.expected(points, noise), strict=True)
            found = np.vstack([one.residuals(mean, counting_error(noise)) for one, mean in pairs])
        return np.nan_to_num(found, nan=30.0, posinf=30.0, neginf=-30.0)

    def mode(self, noise: float, point: Floats) -> Mode:
        nudges = _DIFFERENCE * np.eye(len(point), len(point) + 1, 1)
        for iteration in range(_MOST_ITERATIONS + 1):
            near = self.residuals(point[:, None] + nudges, noise)
            found = Mode(noise, point, near[:, 0], (near[:, 1:] - near[:, :1]) / _DIFFERENCE, 0.0)
            cost = (found.residuals @ found.residuals + point @ point) / 2
            slope = found.slopes.T @ found.residuals + point
            step = -np.linalg.solve(found.precision, slope)
            if -slope @ step / 2 < _ENOUGH_GAIN or iteration == _MOST_ITERATIONS:
                break
            trials = point[:, None] + step[:, None] * _STEP_LENGTHS
            costs = (np.square(self.residuals(trials, noise)).sum(0) + np.square(trials).sum(0)) / 2
            if costs.min() > cost - _ENOUGH_GAIN / 4:
                break
            point = trials[:, costs.argmin()]
        best = sum(one.best_log_likelihood(float(counting_error(noise))) for one in self.observed)
        return found._replace(log_evidence=best - cost - np.linalg.slogdet(found.precision)[1] / 2)

    def curved_draws(self, mode: Mode, normals: Floats, rng: np.random.Generator) -> Floats:
        """Draws about a mode, each moved until it fits the counts as the linear model said.

        A draw that still fits far worse is outside the posterior, and is replaced by another.
        """
        root = np.linalg.cholesky(np.linalg.inv(mode.precision))
        straight = mode.point[:, None] + root @ normals
        gain = root @ root.T @ mode.slopes.T

        def linear(points: Floats) -> Floats:
            return np.asarray(
                mode.residuals[:, None] + mode.slopes @ (points - mode.point[:, None])
            )

        points, pull = straight, np.zeros_like(straight)
        for _ in range(_CORRECTIONS):
            pull += 0.8 * (gain @ (self.residuals(points, mode.noise) - linear(points)) - pull)
            points = straight - pull
        misfit = np.square(self.residuals(points, mode.noise)) - np.square(linear(straight))
        excess = misfit.sum(axis=0) / 2
        sound = excess - np.quantile(excess, 0.6) < 1 + rng.exponential(size=len(excess))
        points[:, ~sound] = points[:, rng.choice(np.flatnonzero(sound), (~sound).sum())]
        return points


@dataclass(frozen=True, eq=False)
class StagePosterior:
    fit: StageFit
    modes: tuple[Mode, ...]
    weights: Floats

    @property
    def prior(self) -> StagePrior:
        return self.fit.prior

    @property
    def field(self) -> SystemField:
        return self.prior.field

    @property
    def best(self) -> Mode:
        return self.modes[int(self.weights.argmax())]

    def draw(self, draws: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Coordinates, the future's included, and each draw's level of noise."""
        half = rng.standard_normal((self.prior.size, (draws + 1) // 2))
        points = np.stack([half, -half], axis=-1).reshape(len(half), -1)[:, :draws]
        # The golden ratio spreads the levels evenly over any leading part of the draws.
        spread = (rng.random() + np.arange(draws) // 2 * (math.sqrt(5) - 1) / 2) % 1
        levels = np.searchsorted(np.cumsum(self.weights)[:-1], spread)
        past = self.prior.past_size
        for level, mode in enumerate(self.modes):
            if (chosen := levels == level).any():
                points[:past, chosen] = self.fit.curved_draws(mode, points[:past, chosen], rng)
        return points, np.array([mode.noise for mode in self.modes])[levels]


def fit_stages(
    field: SystemField, timeline: Timeline, learned: LearnedTraits | None, *, to_learn: bool = False
) -> StagePosterior:
    prior = StagePrior.of(field, timeline)
    fit = StageFit(prior, observations(field, timeline))
    if not any(one.kind == main.kind for one in fit.observed for main in field.main):
        raise JoaninhaError("The pest was not counted on the recent visits. Add its counts.")
    fit = replace(fit, prior=replace(prior, traits=_with_arrivals_centred(fit), learned=learned))
    mean, variance = 0.0, 1.0
    if learned and "noise" in learned.names:
        at = learned.names.index("noise")
        mean, variance = float(learned.mean[at]), float(learned.covariance[at, at])
    if to_learn and learned:
        fit = _at_the_median(fit, mean)
    usual = fit.mode(mean, np.zeros(fit.prior.past_size))
    modes = tuple(
        fit.mode(mean + by, usual.point) if by else usual for by in _NOISE_LEVELS.tolist()
    )
    scores = [mode.log_evidence for mode in modes] - np.square(_NOISE_LEVELS) / variance / 2
    if not np.isfinite(scores).all():
        raise JoaninhaError("The calculation broke down on these counts. Check them for a slip.")
    return StagePosterior(fit, modes, softmax(scores))


def _with_arrivals_centred(fit: StageFit) -> dict[str, Trait]:
    """The traits, with the prior of the arrivals centred on what the counts suggest."""
    traits = dict(fit.prior.traits)
    if fit.prior.dynamics.is_fed_by_arrivals:
        expected = fit.expected(np.zeros((fit.prior.past_size, 1)), 0.0)
        ratios = [
            np.log((one.intensity.mean() + one.step.mean() / 2) / (mean.mean() + 1e-9))
            for one, mean in zip(fit.observed, expected, strict=True)
            if one.kind != "parasitised"
        ]
        traits["level"] = traits["level"]._replace(centre=float(np.mean(ratios)))
    return traits


def _at_the_median(fit: StageFit, noise: float) -> StageFit:
    """With the counts divided by how far the prior's median run lies from its central one.

    The model is curved, so the two differ. A forecast gives the median, and it is the median that
    should agree with what the history saw.
    """
    half = np.random.default_rng(0).standard_normal((fit.prior.past_size, _MEDIAN_DRAWS // 2))
    half[fit.prior.names.index("level")] = 0
    runs = fit.expected(np.column_stack([np.zeros(len(half)), half, -half]), noise)
    observed = []
    for one, run in zip(fit.observed, runs, strict=True):
        gap = (np.median(run[:, 1:], axis=1) + one.step) / (run[:, 0] + one.step)
        gap = np.clip(gap, 1 / _WIDEST_GAP, _WIDEST_GAP)
        observed.append(replace(one, intensity=one.intensity / gap, step=one.step / gap))
    return replace(fit, observed=observed)
