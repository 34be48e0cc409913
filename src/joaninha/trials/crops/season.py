"""A season's random events, drawn in advance so that every policy faces the same season.

This simulator shares no code with the engine that the fit uses. All the individuals of a day's
cohort moult together, and their thermal constants differ at random from those in the pest's file.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.signal import lfilter

from joaninha.biology.agent import Agent
from joaninha.core.results import Floats
from joaninha.data.scouting_kinds import SeriesKind
from joaninha.trials.crops.setting import TrialSetting

FAILING_SHARE = 0.15
# Standard deviations of a stage's true log degree-days and base temperature about the file's.
DEGREE_DAYS_LOG_SD, _BASE_SD_CELSIUS = 0.15, 1.0
# In °C: the standard deviations between seasons and between days, and the swing within a day.
_SEASON_SD, _DAY_SD, _DAILY_SWING = 1.5, 2.0, np.array([-4.5, 0.0, 4.5])
_DAILY_STORM_CHANCE = 0.08
_RESIDENTS_PER_M2 = 2.0


class Strain(NamedTuple):
    """An agent's true traits in one season. `quality` is that of the batch used on each day."""

    strength: float
    life: int
    delay: int
    offspring: float
    quality: Floats
    matures: NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class SimulatedSeason:
    """Rows are days from the start of the lead-in, and columns are cohorts.

    The cohorts born on each day come first, then the adults that arrive on each day. An absent
    cohort has the `stage` after the adult's. `survival` is the share alive the next morning, and
    `laying` is the offspring per individual. `seen` is the true conversion factor of each scouting
    method. `scarce` is the pest density below which enemies in a greenhouse starve.
    """

    setting: TrialSetting
    seed: tuple[int, ...]
    stage: NDArray[np.intp]
    survival: Floats
    laying: Floats
    arrivals: Floats
    residents: Floats
    strains: tuple[Strain, ...]
    spray_kills: Floats
    seen: dict[SeriesKind, float]
    scarce: float


def draw_season(setting: TrialSetting, pressure: float, seed: Sequence[int]) -> SimulatedSeason:
    """`pressure` scales the pest's arrivals, and nothing else."""
    system, rng = setting.system, np.random.default_rng(seed)
    pest, rows = system.pest, setting.lead_in + setting.days + 1
    mean = system.usual.temperature.value + rng.normal(0, _SEASON_SD)
    hours = (mean + _DAY_SD * _autoregressive(rng, rows, 0.7))[:, None] + _DAILY_SWING
    # Above the upper temperature limit, development slows. The fitted model holds it constant.
    hours = np.minimum(hours, 2 * pest.upper.value - hours)
    rates = [
        _degree_days(hours, one.base.value + rng.normal(0, _BASE_SD_CELSIUS))
        / (one.degree_days.value * rng.lognormal(0, DEGREE_DAYS_LOG_SD))
        for one in pest.stages
    ]
    adult = len(pest.stages) - 1
    mature = min(pest.before_laying.value / pest.stages[-1].degree_days.value, 0.9)
    ages = _ages(np.column_stack([*rates, np.zeros(rows)]), adult + mature)
    stage = ages.astype(np.intp)
    lived = np.clip(np.diff(ages, axis=0, append=ages[-1:]), 0, None)

    harshness = rng.lognormal(0, setting.spread, adult + 1)
    deaths = np.append(-np.log([one.survival.value for one in pest.stages]) * harshness, 0)
    survival = np.exp(-deaths[stage] * lived)
    survival[:-1][(stage[:-1] < adult) & (stage[1:] == adult)] *= pest.staying.value
    residents = np.zeros(rows)
    if setting.habitat.is_outdoors:
        storms = (rng.random(rows) < _DAILY_STORM_CHANCE) * rng.uniform(0.1, 0.4, rows)
        exposed = np.array([*(not one.sheltered for one in pest.stages), False])
        survival *= 1 - storms[:, None] * exposed[stage]
    if system.residents:
        residents = _RESIDENTS_PER_M2 * np.exp(0.5 * _autoregressive(rng, rows, 0.97))
        search = system.residents.search.value * rng.lognormal(0, system.residents.search.spread)
        prey = np.append(system.pest.by_stage(system.residents.attacks), 0)
        survival *= np.exp(-search * residents[:, None] * prey[stage])

    young = pest.fecundity.value * rng.lognormal(0, pest.fecundity.spread) * pest.females.value
    host_quality = np.exp(0.3 * _autoregressive(rng, rows, 0.9))[:, None]
    fertile = (stage == adult) & (ages >= adult + mature)
    return SimulatedSeason(
        setting,
        tuple(seed),
        stage,
        survival,
        young * host_quality * fertile * lived / (1 - mature),
        pressure * setting.habitat.arrivals(rng, rows),
        residents,
        tuple(_strain(agent, hours, rng) for agent in system.agents),
        rng.uniform(0.7, 0.95, rows),
        {
            way.kind: way.factor.value * rng.lognormal(0, way.factor.spread)
            for way in system.scouting
        },
        0.1 * setting.threshold * rng.lognormal(0, 0.7),
    )


def _degree_days(hours: Floats, base: float) -> Floats:
    return np.asarray(np.maximum(hours - base, 0).mean(axis=1))


def _autoregressive(rng: np.random.Generator, rows: int, memory: float) -> Floats:
    """A first-order autoregression of unit variance."""
    shocks = rng.standard_normal(rows)
    shocks[1:] *= np.sqrt(1 - memory**2)
    return np.asarray(lfilter([1.0], [1.0, -memory], shocks))


def _ages(rates: Floats, on_arrival: float) -> Floats:
    """Each cohort's age on each morning, in stages: 1.5 is halfway through the second."""
    rows, gone = len(rates), rates.shape[1] - 1
    ages, now = np.empty((rows, 2 * rows)), np.full(2 * rows, float(gone))
    for row, rate in enumerate(rates):
        now[row], now[rows + row] = 0.0, on_arrival
        ages[row] = now
        stage = now.astype(np.intp)
        now = now + rate[stage]
        # What is left of the day after a moult passes at the next stage's rate.
        moulted = np.flatnonzero(now > stage + 1)
        old = stage[moulted]
        now[moulted] = old + 1 + np.minimum((now[moulted] - old - 1) * rate[old + 1] / rate[old], 1)
    return ages


def _strain(agent: Agent, hours: Floats, rng: np.random.Generator) -> Strain:
    rows, offspring = len(hours), 0.0
    matures = np.full(rows, rows)
    if agent.breeds and (young := agent.breeding):
        offspring = young.offspring.value * rng.lognormal(0, young.offspring.spread)
        heat = np.cumsum(_degree_days(hours, young.base.value))
        needed = young.degree_days.value * rng.lognormal(0, DEGREE_DAYS_LOG_SD)
        matures = np.searchsorted(heat, heat + needed)
    return Strain(
        rng.lognormal(0, agent.efficacy.spread),
        max(round(agent.active_days.value * rng.lognormal(0, agent.active_days.spread)), 1),
        round(agent.delay.value * rng.lognormal(0, agent.delay.spread)),
        offspring,
        (rng.random(rows) >= FAILING_SHARE) * rng.lognormal(0, 0.3, rows),
        matures,
    )
