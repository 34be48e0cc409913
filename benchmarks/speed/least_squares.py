"""Least squares on the hare and lynx pelts, against 50 starts of SciPy with odeint."""

import warnings
from pathlib import Path

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import least_squares
from timing import best_seconds, show

from joaninha import fit, read_counts

FILE = Path(__file__).resolve().parents[3] / "shared" / "data" / "raw" / "hudson-bay-lynx-hare.csv"
OPTIMUM, SEEDS = 2.01866, 20


def run() -> None:
    if not FILE.exists():
        print("  skipped: the pelts are not in ../shared/data")
        return
    counts = read_counts(FILE, pest="Hare", enemy="Lynx")
    (field,) = counts.fields
    years, logs = field.days / field.days_per_time_unit, np.log([field.pest, field.enemy]).T
    sums = {"joaninha": [], "scipy": []}

    def ours() -> None:
        seed = len(sums["joaninha"])
        (found,) = fit(counts, model="lotka-volterra", method="least-squares", seed=seed).fields
        sums["joaninha"].append(found.statistics["sum_of_squares"])

    def residuals(point):
        a, alpha, b, beta, *start = np.exp(point).tolist()
        path = odeint(
            lambda s, _: [s[0] * (a - alpha * s[1]), s[1] * (beta * s[0] - b)], start, years
        )
        return np.nan_to_num(np.log(path) - logs, nan=20, posinf=20, neginf=20).ravel()

    def theirs() -> None:
        centre = [0, -logs[:, 1].mean(), 0, -logs[:, 0].mean(), *logs[0]]
        for start in np.random.default_rng(0).normal(centre, 0.5, (50, 6)):
            with warnings.catch_warnings(action="ignore"):
                sums["scipy"].append(2 * least_squares(residuals, start).cost)

    ours()
    seconds = best_seconds(lambda: [ours() for _ in range(SEEDS - 1)], 1) / (SEEDS - 1)
    for name, time, tries in (
        ("joaninha", seconds, "seeds"),
        ("scipy", best_seconds(theirs, 1), "starts"),
    ):
        reached = np.isclose(sums[name], OPTIMUM, atol=1e-4).sum()
        show(name, time, seconds, f"{reached} of {len(sums[name])} {tries} at the optimum")
