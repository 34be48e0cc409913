"""The weighted interval score, and the baseline that a forecast has to beat."""

import numpy as np
from scipy.special import stdtrit

from joaninha.core.results import Floats
from joaninha.engine.outlook import LEVELS as LEVELS

QUANTILE_NAMES = ("q05", "q25", "q50", "q75", "q95")


def interval_score(quantiles: Floats, observed: Floats) -> Floats:
    """Twice the mean pinball loss. The last axis of `quantiles` follows LEVELS.

    Bracher, Ray, Gneiting and Reich (2021), "Evaluating epidemic forecasts in an interval format",
    doi:10.1371/journal.pcbi.1008618.
    """
    misses = np.asarray(observed)[..., None] - quantiles
    return np.asarray(2 * np.maximum(LEVELS * misses, (LEVELS - 1) * misses).mean(axis=-1))


def baseline_quantiles(days: Floats, values: Floats, day: float) -> Floats:
    """ "Same as the last visit": a random walk whose steps are as large as those seen so far."""
    rate = np.mean(np.square(np.diff(values)) / np.diff(days))
    scale = np.sqrt(rate * (day - days[-1])) + 0.001
    return np.asarray(values[-1] + scale * stdtrit(len(values) - 1, LEVELS))
