"""Simulated seasons of a crop, and what a weekly scout counts in them.

The noise here is the fit's own without its jumps, which favours replanning.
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
# The first day's medians, as shares of the threshold and of the enemy's zero-growth
# density, and their spread.
_FIRST_PEST, _FIRST_ENEMY, _FIRST_SPREAD = 0.2, 0.125, 0.6
# Each day's arrivals, as a share of those medians.
_ARRIVALS = 0.005
# The deviation of each day's change in a log population.
_DAILY_NOISE = 0.08
# Weather moves the pest's daily growth rate by this much, in spells of about this many days.
_WEATHER, _SPELL = 0.03, 10.0
# The insects that a scout finds with the pest at the threshold and the enemy at the
# zero-growth density.
_PESTS_FOUND, _ENEMIES_FOUND = 100.0, 40.0
_FEW = 4


class Record(NamedTuple):
    """What a policy may see: one row a visit, one column a season. Today's dose is not in it."""

    pest: Floats
    enemy: Floats
    doses: Floats

    @property
    def day(self) -> float:
        return float(WEEK * len(self.doses))


# Today's dose in each season.
Policy: TypeAlias = Callable[[Record], Floats]


class SeasonTotals(NamedTuple):
    """One value a season."""

    insects: Floats
    above: NDArray[np.bool_]
    pest_days: Floats


@dataclass(frozen=True, eq=False)
class Crop:
    """What every policy knows. `zero_growth` enemies stop the growth of the scenario's own pest."""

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
    """Every chance is drawn beforehand, so that all policies meet the same ones.

    Arrays end in one column a season. `errors` and `luck` are for each visit and species.
    """

    crop: Crop
    parameters: Floats
    initial: Floats
    shocks: Floats
    errors: Floats
    luck: Floats

    @classmethod
    def drawn(cls, crop: Crop, number: int, spread: float, error: float, seed: list[int]) -> Self:
        """A season depends on the seed and its place, and not on how many are drawn."""
        rngs = (np.random.default_rng([*seed, place]) for place in range(number))
        columns = zip(*(_season(crop, spread, error, rng) for rng in rngs), strict=True)
        return cls(crop, *(np.stack(parts, axis=-1) for parts in columns))

    @property
    def number(self) -> int:
        return int(self.initial.shape[1])

    def taken(self, places: ArrayLike) -> Self:
        names = ("parameters", "initial", "shocks", "errors", "luck")
        return replace(self, **{name: getattr(self, name).take(places, -1) for name in names})

    def future(self) -> Futures:
        """The whole truth, for the oracle."""
        jumps = self._jumps(0, self.crop.days)
        ensemble = ModelEnsemble(self.crop.scenario, self.parameters, self.initial, jumps)
        return Futures(
            (ensemble,), np.arange(self.crop.days + 1.0), tolerance=1e-8, max_steps=20_000
        )

    def played(self, policy: Policy) -> SeasonTotals:
        crop, scenario = self.crop, self.crop.scenario
        seen = np.zeros((2, len(crop.visits), self.number))
        doses, state = np.zeros_like(seen[0]), self.initial.copy()
        paths = [self.initial[[scenario.pest_index]]]
        for visit, day in enumerate(range(0, crop.days, WEEK)):
            seen[:, visit] = self._counted(state, visit)
            doses[visit] = policy(Record(seen[0, : visit + 1], seen[1, : visit + 1], doses[:visit]))
            state[scenario.enemy_index] += doses[visit]
            jumps = self._jumps(day, min(day + WEEK, crop.days))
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
        # A season that broke down counts as lost.
        pest = np.nan_to_num(np.vstack(paths), nan=np.inf)
        area = pest_days(np.arange(crop.days + 1.0), pest, crop.threshold)
        return SeasonTotals(doses.sum(axis=0), is_above(pest.max(axis=0), crop.threshold), area)

    def _jumps(self, start: int, end: int) -> Jumps:
        arrivals = np.zeros((end - start, *self.initial.shape))
        arrivals[:, _counted_states(self.crop)] = _ARRIVALS * _first_medians(self.crop)[:, None]
        return Jumps(np.arange(start + 1.0, end + 1), self.shocks[start:end], arrivals)

    def _counted(self, state: Floats, visit: int) -> Floats:
        crop = self.crop
        effort = np.array([[_PESTS_FOUND / crop.threshold], [_ENEMIES_FOUND / crop.zero_growth]])
        present = np.nan_to_num(state[_counted_states(crop)], nan=0.0)
        expected = np.minimum(effort * present * self.errors[visit], 1e12)
        return np.asarray(poisson_quantile(expected, self.luck[visit]) / effort)


def poisson_quantile(mean: Floats, normal: Floats) -> Floats:
    """The count at the level of a standard normal: by Cornish and Fisher, and exact when few."""
    found = np.round(mean + np.sqrt(mean) * normal + (normal**2 - 1) / 6)
    few = mean < _FEW
    ratios = mean[few] / np.arange(1, 5 * _FEW)[:, None]
    chances = np.cumprod(np.vstack([np.exp(-mean[few]), ratios]), axis=0)
    found[few] = (chances.cumsum(axis=0) < ndtr(normal[few])).sum(axis=0)
    return np.asarray(np.maximum(found, 0))


def _season(
    crop: Crop, spread: float, error: float, rng: np.random.Generator
) -> tuple[Floats, ...]:
    scenario = crop.scenario
    parameters = scenario.parameter_vector * rng.lognormal(
        0, spread, len(scenario.model.parameters)
    )
    initial = np.array([scenario.initial.get(name, 0.0) for name in scenario.model.states])
    initial[_counted_states(crop)] = _first_medians(crop) * rng.lognormal(0, _FIRST_SPREAD, 2)
    shocks = rng.normal(0, _DAILY_NOISE, (crop.days, len(initial)))
    kept, weather = math.exp(-1 / _SPELL), rng.normal(0, _WEATHER)
    for day, change in enumerate(rng.normal(0, _WEATHER * math.sqrt(1 - kept**2), crop.days)):
        weather = kept * weather + change
        shocks[day, scenario.pest_index] += weather
    shape = (len(crop.visits), 2)
    return parameters, initial, shocks, rng.lognormal(0, error, shape), rng.standard_normal(shape)


def _counted_states(crop: Crop) -> list[int]:
    return [crop.scenario.pest_index, crop.scenario.enemy_index]


def _first_medians(crop: Crop) -> Floats:
    return np.array([_FIRST_PEST * crop.threshold, _FIRST_ENEMY * crop.zero_growth])
