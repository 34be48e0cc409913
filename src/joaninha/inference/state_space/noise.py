"""The random changes that the equations leave out, shared by the filter and the forecast.

Between visits each log population drifts by Brownian noise and gains immigrants. The pest's growth
rate wanders about the model's (an Ornstein–Uhlenbeck process), and either species may crash or
surge on a day that nobody recorded. In a downturn, as when the crop ages or a fungus spreads, the
pest's growth rate drops at once and recovers slowly.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

import numpy as np

from joaninha.core.results import Floats
from joaninha.data.events import Event
from joaninha.inference.state_space.scale import FieldScale
from joaninha.models.expressions import Expression, apply
from joaninha.models.scenario import ParameterPrior

# Marks a noise level among parameters: no name in an equation can hold a colon.
NOISE = "noise:"
# The memory is in days and the rates are per day, at a pace of 1 (see `FieldScale`).
TREND_MEMORY = 21.0
SURGE_RATE = 0.003
ENEMY_CRASH_RATE = 0.003
# Sizes of jumps, as the mean and deviation of the change in the logarithm.
SURGE = (1.5, 1.0)
ENEMY_CRASH = (-1.5, 1.0)
CRASH_SPREAD = 0.5
# The drop in the daily growth rate, at a pace of 1, and its deviation as a share of that.
DOWNTURN, DOWNTURN_SPREAD = 0.3, 0.5
# This share of counts is off by this many times the usual error.
OUTLIER_SHARE, OUTLIER_WIDTH = 0.05, 3.0
# The deviation of a log population about its typical count, before the first visit.
INITIAL_SPREAD = 2.0

_UNMEASURED_KILL = {"spray": ((-2.0, 1.2), (-1.2, 1.0)), "cut": ((-3.0, 1.2), (-1.5, 1.0))}
_UNMEASURED_RELEASE = (1.0, 0.8)
# A stated kill comes from a label. This is the relative standard deviation of its log survival.
_KILL_RELATIVE_SD = 0.25


def noise_priors(scale: FieldScale) -> dict[str, ParameterPrior]:
    """Several priors scale with the pest's drift, since a field's noise levels go together."""
    pace = scale.pace
    drift = 0.15 * math.sqrt(pace)

    def following_drift(median: float, power: float) -> Expression:
        return apply("*", median, apply("**", apply("/", NOISE + "pest_drift", drift), power))

    priors: dict[str, tuple[Expression, float]] = {
        "pest_drift": (drift, 0.7),
        "enemy_drift": (drift, 0.6),
        "trend": (following_drift(0.07 * pace, 0.7), 0.5),
        "pest_error": (following_drift(0.25, 0.4), 0.55),
        "enemy_error": (0.35, 0.6),
        "pest_immigration": (2e-4 * scale.pest.typical * pace, 2.0),
        "enemy_immigration": (5e-3 * scale.enemy.typical * scale.enemy.resident * pace, 1.5),
        "crash_rate": (following_drift(0.01 * pace, 1.0), 0.9),
        "crash_size": (2.2, 0.4),
        "clumping": (0.2, 1.2),
        "downturn_rate": (following_drift(0.008 * pace, 1.0), 0.9),
    }
    return {NOISE + name: ParameterPrior(*pair) for name, pair in priors.items()}


class Shock(NamedTuple):
    """A jump that comes `rate` times a day, and changes a log population by a normal amount."""

    rate: Floats | float
    mean: Floats | float
    deviation: Floats | float

    def chance(self, days: Floats | float) -> Floats:
        return np.asarray(-np.expm1(-self.rate * days))


def trend_kept(days: float, pace: float) -> float:
    """The share of the trend that is left after `days`."""
    return math.exp(-days * pace / TREND_MEMORY)


def downturn_tilt(days: float, pace: float) -> float:
    """The drop in the trend that remains after `days`, per unit of the fall in the log pest."""
    kept = _mean_kept(days, pace)
    return kept * pace / (TREND_MEMORY * (1 - kept)) if kept < 1 else 0.0


def _mean_kept(days: float, pace: float) -> float:
    """The mean of `trend_kept` from no time to `days`."""
    time_constants = days * pace / TREND_MEMORY
    return -math.expm1(-time_constants) / time_constants if time_constants > 1e-6 else 1.0


@dataclass(frozen=True, eq=False)
class Noise:
    """Noise levels, one per draw. Rows of `drift` and `immigration` follow the model's states."""

    drift: Floats
    immigration: Floats
    trend: Floats
    crash_rate: Floats
    crash_size: Floats
    downturn_rate: Floats

    @classmethod
    def of(cls, values: Mapping[str, Floats], states: int, pest: int, enemy: int | None) -> Self:
        drift = np.tile(values["enemy_drift"], (states, 1))
        drift[pest] = values["pest_drift"]
        immigration = np.zeros_like(drift)
        immigration[pest] = values["pest_immigration"]
        if enemy is not None:
            immigration[enemy] = values["enemy_immigration"]
        levels = (values[name] for name in ("trend", "crash_rate", "crash_size", "downturn_rate"))
        return cls(drift, immigration, *levels)

    def downturn(self, pace: float) -> Shock:
        """A jump in the trend."""
        return Shock(self.downturn_rate, -DOWNTURN * pace, DOWNTURN_SPREAD * DOWNTURN * pace)

    def fall_after_downturn(self, days: float, pace: float) -> Shock:
        """The change in the log pest from a downturn that began at any time in `days`."""
        fall = DOWNTURN * TREND_MEMORY * (1 - _mean_kept(days, pace))
        # A uniform start adds a third of the squared mean to the variance.
        return Shock(self.downturn_rate, -fall, fall * math.sqrt(DOWNTURN_SPREAD**2 + 1 / 3))

    def shocks(self, species: Literal["pest", "enemy"], pace: float) -> tuple[Shock, Shock]:
        """The crash and the surge."""
        crash = (
            Shock(self.crash_rate, -self.crash_size, CRASH_SPREAD * self.crash_size)
            if species == "pest"
            else Shock(ENEMY_CRASH_RATE * pace, *ENEMY_CRASH)
        )
        return crash, Shock(SURGE_RATE * pace, *SURGE)


def event_shifts(event: Event) -> tuple[tuple[float, float], tuple[float, float]]:
    """Mean and deviation of the change in log pest and log enemy, apart from a known release."""
    if event.kind == "release":
        return (0.0, 0.0), (_UNMEASURED_RELEASE if event.amount is None else (0.0, 0.0))

    def shift(kill: float | None, unmeasured: tuple[float, float]) -> tuple[float, float]:
        if kill is None:
            return unmeasured
        mean = math.log1p(-min(kill, 0.999))
        return mean, -_KILL_RELATIVE_SD * mean

    pest, enemy = _UNMEASURED_KILL[event.kind]
    return shift(event.pest_kill, pest), shift(event.enemy_kill, enemy)
