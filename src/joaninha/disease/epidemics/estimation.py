"""Fit one candidate, by its posterior or by least squares.

AICc: Hurvich and Tsai (1989). Regression and time series model selection in small samples.
    Biometrika 76, 297–307. doi:10.1093/biomet/76.2.297
"""

import math
from dataclasses import dataclass

import numpy as np

from joaninha.core.results import Floats
from joaninha.disease.epidemics.series_model import SeriesModel
from joaninha.inference.classical.multistart import refine, screen
from joaninha.inference.samplers.importance import sample_posterior

DRAWS = 1_000
_WIDEST_COORDINATE = 8.0
_TIGHT_TOLERANCE = 1e-11


@dataclass(frozen=True, eq=False)
class Estimation:
    """Draws of the coordinates and of the scatter. Least squares adds its `optimum`.

    `support` is the log evidence, or minus half of AICc: either compares models on one series.
    """

    points: Floats
    scatter: Floats
    support: float
    effective_size: float
    optimum: Floats | None = None
    sum_of_squares: float | None = None


def by_posterior(candidate: SeriesModel, rng: np.random.Generator) -> Estimation | None:
    data = candidate.data

    def log_likelihood(points: Floats) -> Floats:
        return data.log_likelihood(candidate.expected(points), data.scatter_at(points[-1]))

    sample = sample_posterior(log_likelihood, len(candidate.coordinates) + 1, rng)
    if sample.log_evidence == -math.inf:
        return None
    points = sample.resample(DRAWS, rng)
    scatter = data.scatter_at(points[-1])
    return Estimation(points, scatter, sample.log_evidence, sample.effective_size)


def by_least_squares(candidate: SeriesModel, rng: np.random.Generator) -> Estimation | None:
    """The intervals come from drawing on the sum of squares, which follows a curved valley."""
    data = candidate.data
    count, dimension = len(data.values), max(len(candidate.coordinates), 1)

    def residuals(points: Floats, tolerance: float = _TIGHT_TOLERANCE) -> Floats:
        return np.asarray(candidate.expected(points, tolerance) - data.values[:, None])

    trials = 1.5 * rng.standard_normal((dimension, 2_000))
    starts = screen(lambda points: residuals(points, 1e-6), trials, keep=12)
    widest = np.full(dimension, _WIDEST_COORDINATE)
    optima = refine(residuals, starts, iterations=150, difference=1e-6, bounds=(-widest, widest))
    least = float(optima.sums_of_squares[0])
    if not math.isfinite(least):
        return None
    # An exact fit would leave the draws no width to find.
    floor = count * (1e-3 * data.values.max()) ** 2

    def log_likelihood(points: Floats) -> Floats:
        return np.asarray(
            -count / 2 * np.log(np.square(residuals(points, 1e-6)).sum(axis=0) + floor)
        )

    sample = sample_posterior(log_likelihood, dimension, rng)
    optimum = optima.best[:, None]
    scatters = data.scatter_at(np.linspace(-4, 3, 71))
    expected = np.repeat(candidate.expected(optimum), len(scatters), axis=1)
    scatter = scatters[np.argmax(data.log_likelihood(expected, scatters))]
    scatter *= math.sqrt(count / max(count - dimension, 1))
    unknowns = dimension + 1
    penalty = unknowns + unknowns * (unknowns + 1) / max(count - unknowns - 1, 0.5)
    support = -count / 2 * math.log((least + floor) / count) - penalty
    points = sample.resample(DRAWS, rng)
    return Estimation(
        points, np.full(DRAWS, scatter), support, sample.effective_size, optimum, least
    )
