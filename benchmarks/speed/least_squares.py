"""Least squares on the hare and lynx pelts, against SciPy with odeint from several starts.

SciPy is charged the fewest starts that reach the optimum 99% of the time, going by the share of
STARTS that reach it, and gets the quicker of its two methods.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import least_squares
from timing import best_seconds, show

from joaninha import fit, read_counts
from joaninha.core.results import Floats

FILE = Path(__file__).resolve().parents[3] / "shared" / "data" / "raw" / "hudson-bay-lynx-hare.csv"
OPTIMUM, SEEDS, STARTS, CONFIDENCE = 2.01866, 20, 100, 0.99
MOST_STEPS = 30


def run() -> None:
    if not FILE.exists():
        print("  skipped: the pelts are not in ../shared/data")
        return
    counts = read_counts(FILE, pest="Hare", enemy="Lynx")
    (field,) = counts.fields
    years, logs = field.days / field.days_per_time_unit, np.log([field.pest, field.enemy]).T

    def ours(seed: int) -> float:
        (found,) = fit(counts, model="lotka-volterra", method="least-squares", seed=seed).fields
        return found.statistics["sum_of_squares"]

    ours(0)
    seconds, reached = each_try(ours, range(SEEDS))
    show("joaninha", seconds, seconds, f"{reached} of {SEEDS} seeds at the optimum")
    theirs, note = min(scipy_from_enough_starts(years, logs, method) for method in ("lm", "trf"))
    show("scipy", theirs, seconds, note)


def each_try(sum_of_squares: Callable, tries: Sequence) -> tuple[float, int]:
    """The mean seconds of a try, and how many reached the optimum."""
    sums = []
    seconds = best_seconds(lambda: sums.extend(map(sum_of_squares, tries)), 1)
    return seconds / len(tries), int(np.isclose(sums, OPTIMUM, atol=1e-4).sum())


def scipy_from_enough_starts(years: Floats, logs: Floats, method: str) -> tuple[float, str]:
    def residuals(point):
        a, alpha, b, beta = np.exp(point[:4]).tolist()

        def slopes(state, _):
            x, y = state.tolist()
            return a - alpha * math.exp(min(y, 50)), beta * math.exp(min(x, 50)) - b

        path = odeint(slopes, point[4:], years)
        return np.nan_to_num(path - logs, nan=20, posinf=20, neginf=20).ravel()

    def solve(start: Floats) -> float:
        # Four decimals are asked of the optimum, and a start that wanders is soon given up.
        return (
            2 * least_squares(residuals, start, method=method, ftol=1e-5, max_nfev=MOST_STEPS).cost
        )

    centre = [0, -logs[:, 1].mean(), 0, -logs[:, 0].mean(), *logs[0]]
    with warnings.catch_warnings(action="ignore"):
        seconds, reached = each_try(
            solve, np.random.default_rng(0).normal(centre, 0.5, (STARTS, 6))
        )
    if not reached:
        return math.inf, f"{method}: no start at the optimum"
    needed = 1
    while (1 - reached / STARTS) ** needed > 1 - CONFIDENCE:
        needed += 1
    return needed * seconds, f"{needed} starts of {method}; {reached} of {STARTS} at the optimum"
