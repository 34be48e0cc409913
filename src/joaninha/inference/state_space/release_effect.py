"""The effect of past releases, measured against untreated fields, as evidence about a model.

A field fitted alone cannot tell a weak enemy from a fast-growing pest. A comparison of treated and
untreated units (fields or plots) can, even with two counts per unit and no count of the enemy. The
comparison is reduced to three statistics that are taken as normal, and that a model must reproduce:
Wood (2010), "Statistical inference for noisy nonlinear ecological dynamic systems".
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats
from joaninha.engine.futures import Futures, ModelEnsemble
from joaninha.engine.problem import Jumps
from joaninha.inference.samplers.importance import ImportanceSampler
from joaninha.inference.samplers.proposals import shrunk_moments
from joaninha.inference.state_space.analogues import RELEASE_EFFECT_DAYS, Analogues
from joaninha.inference.state_space.course import PestSeries
from joaninha.inference.state_space.prior import Prior, typical_states
from joaninha.inference.state_space.scale import RESIDENT_IF_RELEASED, FieldScale
from joaninha.inference.state_space.steering import steered
from joaninha.models.scenario import Scenario

# In days after the first release, at a pace of 1: the time grid, and the ends of the three periods.
_LAGS = np.linspace(0.0, RELEASE_EFFECT_DAYS, 15)
_PERIOD_ENDS = np.array([8.0, 18.0, RELEASE_EFFECT_DAYS])
# The prior standard deviation of a unit's log growth, and the prior's weight in units.
_UNIT_SPREAD, _UNIT_SPREAD_WEIGHT = 0.4, 2.0
# A log-scale error for the model and the next field, which more units do not reduce.
_DISCREPANCY = 0.15
_MAX_UNITS_SIMULATED = 8
_BATCH, _EFFECTIVE_SIZE, _MOST_ROUNDS = 256, 150, 8


class _TreatedUnit(NamedTuple):
    """A treated field or plot.

    `untreated` is its estimated pest density without releases at each lag, and `doses` is what was
    released then. `averaging` turns values at the lags into a mean over its visits in each period.
    `contrasts` are those means of log(treated / untreated), or NaN. `control_variances` is the
    variance that scatter among the untreated units adds to the contrasts.
    """

    untreated: Floats
    doses: Floats
    averaging: Floats
    contrasts: Floats
    control_variances: Floats


@dataclass(frozen=True, eq=False)
class ReleaseEffect:
    """The mean log ratio of treated to untreated in each period with counts, and its variance."""

    units: tuple[_TreatedUnit, ...]
    lags: Floats
    offset: float
    periods: NDArray[np.bool_]
    means: Floats
    variances: Floats

    @classmethod
    def measured(cls, analogues: Analogues) -> Self | None:
        """None unless a release of known size can be compared with untreated units."""
        found = (_treated_unit(course, analogues) for course in analogues.courses)
        units = tuple(unit for unit in found if unit)
        if not units:
            return None
        contrasts = np.array([unit.contrasts for unit in units])
        periods = np.isfinite(contrasts).any(axis=0)
        contrasts = contrasts[:, periods]
        treated, means = np.isfinite(contrasts).sum(axis=0), np.nanmean(contrasts, axis=0)
        squares = np.nansum(np.square(contrasts - means), axis=0)
        scatter = _variance(squares, treated)
        # The units share their controls, whose error therefore does not average out.
        shared = np.array([unit.control_variances for unit in units]).sum(axis=0)[periods] / treated
        variances = scatter / treated + shared + _DISCREPANCY**2
        run = units[:: math.ceil(len(units) / _MAX_UNITS_SIMULATED)]
        return cls(run, _LAGS / analogues.pace, analogues.offset, periods, means, variances)

    def updated(
        self, scenario: Scenario, prior: Prior, scale: FieldScale, rng: np.random.Generator
    ) -> tuple[Prior, float]:
        """The prior updated on this evidence and approximated as normal, and the log evidence."""
        sampler = ImportanceSampler(
            lambda points: self._log_likelihood(self._modelled(scenario, prior, scale, points)),
            len(prior.names),
            rng,
            _BATCH,
        )
        sample = sampler.extend_to(_EFFECTIVE_SIZE, _MOST_ROUNDS)
        if sample.effective_size == 0:
            return prior, self.log_probability_of_none
        mean, covariance = shrunk_moments(sample.points, sample.weights)
        root = prior.root @ np.linalg.cholesky(covariance)
        return replace(prior, mean=prior.mean + prior.root @ mean, root=root), sample.log_evidence

    @property
    def log_probability_of_none(self) -> float:
        """The log-likelihood of the measured effect if releases do nothing."""
        return float(self._log_likelihood(np.zeros((len(self.means), 1)))[0])

    def _log_likelihood(self, modelled: Floats) -> Floats:
        misses = np.square(modelled - self.means[:, None]) / self.variances[:, None]
        return np.asarray(-0.5 * misses.sum(axis=0))

    def _modelled(
        self, scenario: Scenario, prior: Prior, scale: FieldScale, points: Floats
    ) -> Floats:
        """Each draw's log(treated / untreated), with its untreated path fixed to the controls'."""
        draws, enemy = points.shape[1], scenario.enemy_index
        parameters = scenario.model.parameter_vector(prior.values(points)).reshape(-1, draws)
        untreated, doses = (
            np.repeat(np.array([getattr(unit, name) for unit in self.units]).T, draws, axis=1)
            for name in ("untreated", "doses")
        )
        initial = np.array(list(typical_states(scenario, scale).values()))
        initial[enemy] *= RESIDENT_IF_RELEASED
        nothing = np.zeros((len(self.lags), len(initial), 1))
        ensemble = ModelEnsemble(
            scenario,
            np.tile(parameters, len(self.units)),
            np.tile(initial[:, None], untreated.shape[1]),
            Jumps(self.lags, nothing, nothing),
        )
        ensemble = steered(ensemble, untreated)
        ensemble.jumps.amounts[:, enemy] += doses
        treated = Futures((ensemble,), self.lags, max_steps=300).run()
        ratios = np.log((treated + self.offset) / (untreated + self.offset))
        averaging = np.array([unit.averaging for unit in self.units])[:, self.periods]
        sums = np.einsum("upl,lud->pd", averaging, ratios.reshape(len(self.lags), -1, draws))
        counted = averaging.sum(axis=(0, 2))[:, None]
        # If no simulated unit has counts in a period, that period adds nothing to the likelihood.
        return np.asarray(np.where(counted > 0, sums / counted, self.means[:, None]))


def _treated_unit(course: PestSeries, analogues: Analogues) -> _TreatedUnit | None:
    """Compare a field's growth since just before its first release with that of untreated units."""
    if not course.releases or course.releases[0].day < course.days[0]:
        return None
    first, lags, offset = course.releases[0].day, _LAGS / analogues.pace, analogues.offset
    before = np.searchsorted(course.days, first, "right") - 1
    start = course.days[before]
    unknown = (release.day for release in course.releases if release.amount is None)
    end = min([first + lags[-1], *unknown, *(day for day in course.kills if day >= start)])
    visits = np.flatnonzero((course.days > first) & (course.days <= end))
    levels = course.levels(offset)
    days = np.concatenate([course.days[visits], first + lags])
    growth, variances = _untreated_growth(course, before, days, analogues)
    expected, path = np.split(levels[before] + growth, [len(visits)])
    kept = np.flatnonzero(np.isfinite(expected))
    visits, expected, variances = visits[kept], expected[kept], variances[kept]
    if not len(visits):
        return None
    known = np.isfinite(path)
    path = np.interp(lags, lags[known], path[known])
    since = course.days[visits] - first
    within = np.searchsorted(_PERIOD_ENDS[:-1], since * analogues.pace) == np.arange(3)[:, None]
    shares = within / np.maximum(within.sum(axis=1, keepdims=True), 1)
    interpolation = np.array([np.interp(since, lags, row) for row in np.eye(len(lags))]).T
    doses = np.zeros(len(lags))
    for day, amount in course.releases:
        if amount and day < end:
            doses[np.abs(lags - (day - first)).argmin()] += amount
    contrasts = np.where(within.any(axis=1), shares @ (levels[visits] - expected), np.nan)
    untreated = np.maximum(np.exp(path) - offset, offset / 10)
    return _TreatedUnit(untreated, doses, shares @ interpolation, contrasts, shares @ variances)


def _untreated_growth(
    course: PestSeries, before: int | np.intp, days: Floats, analogues: Analogues
) -> tuple[Floats, Floats]:
    """The untreated units' mean log growth from visit `before` to `days`, and its variance.

    Units that started from a similar count weigh most, because growth depends on density.
    """
    start, level = course.days[before : before + 1], course.levels(analogues.offset)[before]
    growth, weights = np.zeros((2, len(analogues.courses), len(days)))
    for row, other in enumerate(analogues.courses):
        shift = analogues.shift(course, other)
        last, at = other.undisturbed_until(start + shift)[0], start + shift
        if other is course or last <= at[0] or not analogues.has_begun(other, at)[0]:
            continue
        if other.was_released(at, RELEASE_EFFECT_DAYS / analogues.pace)[0]:
            continue
        theirs = np.interp([*at, *(days + shift)], other.days, other.levels(analogues.offset))
        growth[row] = theirs[1:] - theirs[0]
        weights[row] = (days + shift <= last) / (1 + np.square(2 * (theirs[0] - level))) ** 2
    with np.errstate(invalid="ignore"):
        weights /= weights.sum(axis=0)
    mean, number = (weights * growth).sum(axis=0), 1 / np.square(weights).sum(axis=0)
    squares = number * (weights * np.square(growth - mean)).sum(axis=0)
    return mean, _variance(squares, number) / number


def _variance(squares: Floats, units: Floats) -> Floats:
    """The variance between units, shrunk towards its prior so that even one unit gives a value."""
    return (squares + _UNIT_SPREAD_WEIGHT * _UNIT_SPREAD**2) / (units - 1 + _UNIT_SPREAD_WEIGHT)
