"""Simulated seasons of a scenario, and what a weekly scout counts in them.

The noise is of the kind that the fit assumes, minus crashes and surges, which favours replanning.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr

from joaninha.core.results import Floats
from joaninha.engine.futures import Futures, ModelEnsemble
from joaninha.engine.integrate import integrate_ensemble
from joaninha.engine.outlook import is_above, pest_days
from joaninha.engine.problem import Jumps
from joaninha.models.scenario import Scenario
from joaninha.planning.practice_limits import greatest_sensible_dose

WEEK = 7
# The first day's median densities, as shares of the threshold and of the enemy's zero-growth
# density, and their log-scale standard deviation.
_FIRST_PEST, _FIRST_ENEMY, _FIRST_SPREAD = 0.2, 0.125, 0.6
# Daily immigration, as a share of those medians.
_ARRIVAL_SHARE = 0.005
_DAILY_LOG_NOISE_SD = 0.08
# The weather's effect on the pest's daily growth rate, and how long that effect persists.
_WEATHER_SD, _WEATHER_MEMORY_DAYS = 0.03, 10.0
# The insects that a scout finds with the pest at the threshold and the enemy at the
# zero-growth density.
_PESTS_FOUND, _ENEMIES_FOUND = 100.0, 40.0
_EXACT_BELOW_MEAN = 4


class SeasonSoFar(NamedTuple):
    """What a policy may see: a row per visit and a column per season. `doses` ends before today."""

    pest: Floats
    enemy: Floats
    doses: Floats

    @property
    def day(self) -> float:
        return float(WEEK * len(self.doses))


# A policy returns today's dose for each season.
Policy: TypeAlias = Callable[[SeasonSoFar], Floats]


class SeasonTotals(NamedTuple):
    """Each array has one value per season."""

    insects: Floats
    above: NDArray[np.bool_]
    pest_days: Floats


@dataclass(frozen=True, eq=False)
class TrialSite:
    """What every policy knows. At the enemy density `zero_growth`, the pest stops growing."""

    scenario: Scenario
    threshold: float
    zero_growth: float
    days: int

    @property
    def visits(self) -> Floats:
        return np.arange(0.0, self.days, WEEK)

    @property
    def max_dose(self) -> float:
        return self.scenario.max_dose or greatest_sensible_dose(self.zero_growth, WEEK)


@dataclass(frozen=True, eq=False)
class Seasons:
    """Seasons whose random events are drawn in advance, so that all policies face the same ones.

    The last axis of each array is the season. `errors` (the scout's) and `sampling_noise` (standard
    normal) have a value for each visit and species.
    """

    site: TrialSite
    parameters: Floats
    initial: Floats
    shocks: Floats
    errors: Floats
    sampling_noise: Floats

    @classmethod
    def drawn(
        cls, site: TrialSite, number: int, spread: float, error: float, seed: list[int]
    ) -> Self:
        """Each season depends only on the seed and its index, not on how many are drawn."""
        rngs = (np.random.default_rng([*seed, place]) for place in range(number))
        columns = zip(*(_season(site, spread, error, rng) for rng in rngs), strict=True)
        return cls(site, *(np.stack(parts, axis=-1) for parts in columns))

    @property
    def number(self) -> int:
        return int(self.initial.shape[1])

    def taken(self, places: ArrayLike) -> Self:
        names = ("parameters", "initial", "shocks", "errors", "sampling_noise")
        return replace(self, **{name: getattr(self, name).take(places, -1) for name in names})

    def future(self) -> Futures:
        """The seasons' true dynamics, for the oracle policy that knows the future."""
        jumps = self._jumps(0, self.site.days)
        ensemble = ModelEnsemble(self.site.scenario, self.parameters, self.initial, jumps)
        return Futures(
            (ensemble,), np.arange(self.site.days + 1.0), tolerance=1e-8, max_steps=20_000
        )

    def played(self, policy: Policy) -> SeasonTotals:
        site, scenario = self.site, self.site.scenario
        seen = np.zeros((2, len(site.visits), self.number))
        doses, state = np.zeros_like(seen[0]), self.initial.copy()
        paths = [self.initial[[scenario.pest_index]]]
        for visit, day in enumerate(range(0, site.days, WEEK)):
            seen[:, visit] = self._counted(state, visit)
            doses[visit] = policy(
                SeasonSoFar(seen[0, : visit + 1], seen[1, : visit + 1], doses[:visit])
            )
            state[scenario.enemy_index] += doses[visit]
            jumps = self._jumps(day, min(day + WEEK, site.days))
            week = integrate_ensemble(
                scenario.model,
                self.parameters,
                state,
                jumps.times,
                start=day,
                jumps=jumps,
                tolerance=1e-5,
            ).values
            paths.append(week[:, scenario.pest_index])
            state = week[-1].copy()
        # A season in which the solver failed counts as lost.
        pest = np.nan_to_num(np.vstack(paths), nan=np.inf)
        area = pest_days(np.arange(site.days + 1.0), pest, site.threshold)
        return SeasonTotals(doses.sum(axis=0), is_above(pest.max(axis=0), site.threshold), area)

    def _jumps(self, start: int, end: int) -> Jumps:
        arrivals = np.zeros((end - start, *self.initial.shape))
        arrivals[:, _counted_states(self.site)] = (
            _ARRIVAL_SHARE * _first_medians(self.site)[:, None]
        )
        return Jumps(np.arange(start + 1.0, end + 1), self.shocks[start:end], arrivals)

    def _counted(self, state: Floats, visit: int) -> Floats:
        site = self.site
        effort = np.array([[_PESTS_FOUND / site.threshold], [_ENEMIES_FOUND / site.zero_growth]])
        present = np.nan_to_num(state[_counted_states(site)], nan=0.0)
        expected = np.minimum(effort * present * self.errors[visit], 1e12)
        return np.asarray(poisson_quantile(expected, self.sampling_noise[visit]) / effort)


def poisson_quantile(mean: Floats, normal: Floats) -> Floats:
    """The Poisson quantile that matches a normal deviate: Cornish–Fisher, exact for small means."""
    found = np.round(mean + np.sqrt(mean) * normal + (normal**2 - 1) / 6)
    few = mean < _EXACT_BELOW_MEAN
    ratios = mean[few] / np.arange(1, 5 * _EXACT_BELOW_MEAN)[:, None]
    chances = np.cumprod(np.vstack([np.exp(-mean[few]), ratios]), axis=0)
    found[few] = (chances.cumsum(axis=0) < ndtr(normal[few])).sum(axis=0)
    return np.asarray(np.maximum(found, 0))


def _season(
    site: TrialSite, spread: float, error: float, rng: np.random.Generator
) -> tuple[Floats, ...]:
    scenario = site.scenario
    parameters = scenario.parameter_vector * rng.lognormal(
        0, spread, len(scenario.model.parameters)
    )
    initial = np.array([scenario.initial.get(name, 0.0) for name in scenario.model.states])
    initial[_counted_states(site)] = _first_medians(site) * rng.lognormal(0, _FIRST_SPREAD, 2)
    shocks = rng.normal(0, _DAILY_LOG_NOISE_SD, (site.days, len(initial)))
    kept, weather = math.exp(-1 / _WEATHER_MEMORY_DAYS), rng.normal(0, _WEATHER_SD)
    for day, change in enumerate(rng.normal(0, _WEATHER_SD * math.sqrt(1 - kept**2), site.days)):
        weather = kept * weather + change
        shocks[day, scenario.pest_index] += weather
    shape = (len(site.visits), 2)
    return parameters, initial, shocks, rng.lognormal(0, error, shape), rng.standard_normal(shape)


def _counted_states(site: TrialSite) -> list[int]:
    return [site.scenario.pest_index, site.scenario.enemy_index]


def _first_medians(site: TrialSite) -> Floats:
    return np.array([_FIRST_PEST * site.threshold, _FIRST_ENEMY * site.zero_growth])
