"""Fields drawn from the default prior of the logistic model, by a simulator of their own.

It shares the prior's constants with the product, and neither its solver nor its filter.
"""

import numpy as np

from joaninha import load_scenario
from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts
from joaninha.inference.state_space import noise
from joaninha.inference.state_space.prior import Prior, noise_values, scaled_prior
from joaninha.inference.state_space.scale import CountScale, FieldScale

MODEL = load_scenario("logistic-lotka-volterra")
SCALE = FieldScale(CountScale(20.0, 0.01, 0.01), CountScale(4.0, 0.01, 0.01))
_STEPS_A_DAY = 20


def prior() -> Prior:
    return scaled_prior(MODEL, MODEL.priors, SCALE)


def draw_fields(
    number: int, visits: int, rng: np.random.Generator
) -> tuple[list[FieldCounts], dict[str, Floats]]:
    """Weekly counts of each field, and the true values."""
    truth = prior().values(rng.standard_normal((len(prior().names), number)))
    levels, step = noise_values(truth), 1 / _STEPS_A_DAY
    drift, error, immigration = (
        np.array([levels[f"pest_{name}"], levels[f"enemy_{name}"]])
        for name in ("drift", "error", "immigration")
    )
    typical = np.array([[SCALE.pest.typical], [SCALE.enemy.typical]])
    state = typical * rng.lognormal(0, noise.INITIAL_SPREAD, (2, number))
    trend, kept = rng.normal(0, levels["trend"]), np.exp(-step / noise.TREND_MEMORY)
    crash = (-levels["crash_size"], noise.CRASH_SPREAD * levels["crash_size"])
    jumps = [
        (0, levels["crash_rate"], crash),
        (0, noise.SURGE_RATE, noise.SURGE),
        (1, noise.ENEMY_CRASH_RATE, noise.ENEMY_CRASH),
        (1, noise.SURGE_RATE, noise.SURGE),
    ]
    counts = []
    for visit in range(visits):
        for _ in range(7 * _STEPS_A_DAY if visit else 0):
            pest, enemy = state
            growth = np.array(
                [
                    truth["a"] - truth["gamma"] * pest - truth["alpha"] * enemy + trend,
                    truth["beta"] * pest - truth["b"],
                ]
            )
            change = np.minimum(growth * step, 3) + rng.normal(0, drift * step**0.5)
            for species, rate, size in jumps:
                change[species] += (rng.random(number) < rate * step) * rng.normal(*size, number)
            state = state * np.exp(change) + immigration * step
            trend = kept * trend + rng.normal(0, levels["trend"] * np.sqrt(1 - kept**2))
            drop = noise.DOWNTURN * rng.normal(1, noise.DOWNTURN_SPREAD, number)
            trend -= drop * (rng.random(number) < levels["downturn_rate"] * step)
        widths = np.where(rng.random((2, number)) < noise.OUTLIER_SHARE, noise.OUTLIER_WIDTH, 1)
        seen = state * rng.lognormal(0, error * widths)
        counts.append(SCALE.pest.resolution * rng.poisson(seen / SCALE.pest.resolution))
    days, table = 7.0 * np.arange(visits), np.array(counts)
    return [
        FieldCounts.of(str(n), days, table[:, 0, n], table[:, 1, n]) for n in range(number)
    ], truth
