"""Does a plan that states a 10% risk fail in at most 13% of simulated fields?

Each field is counted five times and advised. Its true state then runs on under the whole plan,
many times over and with no replanning, in a simulator that shares no code with the product's.
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from prior_fields import MODEL, SCALE, prior

from joaninha import advise
from joaninha.core.parallel.workers import JobExecutor
from joaninha.core.results import Floats
from joaninha.data.counts import Counts, FieldCounts
from joaninha.inference.state_space import noise
from joaninha.inference.state_space.prior import noise_values

VISITS, HORIZON, RERUNS, STEPS_A_DAY = 5, 21, 100, 10
TYPICAL = np.array([[SCALE.pest.typical], [SCALE.enemy.typical]])
# Of the field's last count, so that many fields need releases and can be held by them.
THRESHOLD_TIMES = 4

Values = dict[str, Floats]
Growth = Callable[[Values, Floats, Floats], tuple[Floats, Floats]]


def logistic(v: Values, pest: Floats, enemy: Floats) -> tuple[Floats, Floats]:
    return v["a"] - v["gamma"] * pest - v["alpha"] * enemy, v["beta"] * pest - v["b"]


def interference(v: Values, pest: Floats, enemy: Floats) -> tuple[Floats, Floats]:
    """A Beddington–DeAngelis response: enemies become satiated and interfere with each other.

    The catalogue has no such model. It equals the logistic model at the typical counts, but a mass
    release does much less.
    """
    hunting = 1.5 / (1 + pest / (4 * SCALE.pest.typical) + enemy / (4 * SCALE.enemy.typical))
    return logistic(v | {name: v[name] * hunting for name in ("alpha", "beta")}, pest, enemy)


class Field:
    """One draw of the prior. `state` has one column for each run of it."""

    def __init__(self, growth: Growth, rng: np.random.Generator) -> None:
        self.growth, self.rng = growth, rng
        self.values = prior().values(rng.standard_normal((len(prior().names), 1)))
        self.levels = noise_values(self.values)
        self.state = TYPICAL * rng.lognormal(0, noise.INITIAL_SPREAD, (2, 1))
        self.trend = rng.normal(0, self.levels["trend"])

    def both(self, name: str) -> Floats:
        return np.array([self.levels[f"pest_{name}"], self.levels[f"enemy_{name}"]])

    def pass_day(self) -> None:
        rng, levels, step, runs = self.rng, self.levels, 1 / STEPS_A_DAY, len(self.trend)
        kept, size = np.exp(-step / noise.TREND_MEMORY), levels["crash_size"]
        jumps = [
            (0, levels["crash_rate"], (-size, noise.CRASH_SPREAD * size)),
            (0, noise.SURGE_RATE, noise.SURGE),
            (1, noise.ENEMY_CRASH_RATE, noise.ENEMY_CRASH),
            (1, noise.SURGE_RATE, noise.SURGE),
        ]
        drift, immigration = self.both("drift") * step**0.5, self.both("immigration") * step
        for _ in range(STEPS_A_DAY):
            change = np.minimum(step * np.array(self.growth(self.values, *self.state)), 3)
            change[0] += step * self.trend
            change += drift * rng.standard_normal((2, runs))
            for species, rate, jump in jumps:
                change[species] += (rng.random(runs) < rate * step) * rng.normal(*jump, runs)
            self.state = self.state * np.exp(change) + immigration
            self.trend = rng.normal(kept * self.trend, levels["trend"] * np.sqrt(1 - kept**2))
            drop = noise.DOWNTURN * rng.normal(1, noise.DOWNTURN_SPREAD, runs)
            self.trend -= drop * (rng.random(runs) < levels["downturn_rate"] * step)

    def scouted(self) -> FieldCounts:
        counts, step = [], SCALE.pest.resolution
        for visit in range(VISITS):
            for _ in range(7 if visit else 0):
                self.pass_day()
            outlying = self.rng.random((2, 1)) < noise.OUTLIER_SHARE
            errors = self.both("error") * np.where(outlying, noise.OUTLIER_WIDTH, 1)
            counts.append(
                step * self.rng.poisson(self.rng.lognormal(0, errors) * self.state / step)
            )
        return FieldCounts.of("", 7.0 * np.arange(VISITS), *np.hstack(counts))

    def share_failing(self, releases: dict[int, float], threshold: float) -> float:
        self.state, self.trend = np.tile(self.state, RERUNS), np.tile(self.trend, RERUNS)
        failed = self.state[0] > threshold
        for day in range(HORIZON):
            self.state[1] += releases.get(day, 0.0)
            self.pass_day()
            failed |= self.state[0] > threshold
        return float(failed.mean())


class Case(NamedTuple):
    action: str
    stated: float
    failed: float


def case(growth: Growth, model: str | None, seed: tuple[int, int]) -> Case:
    field = Field(growth, np.random.default_rng(seed))
    counts = field.scouted()
    threshold = THRESHOLD_TIMES * max(counts.pest[-1], 0.1)
    (advice,) = advise(Counts((counts,)), threshold=threshold, model=model, seed=seed[1]).fields
    if advice.plan is None:
        return Case(advice.action, np.nan, np.nan)
    releases = {round(one.day - counts.days[-1]): one.amount for one in advice.plan.releases}
    return Case(advice.action, advice.plan.risk, field.share_failing(releases, threshold))


def report(title: str, cases: list[Case]) -> None:
    print(title)
    groups = {action: {action} for action in ("release", "wait", "out-of-reach", "need-data")}
    for name, actions in ({"stated 10% or less": {"release", "wait"}} | groups).items():
        chosen = np.array([one[1:] for one in cases if one.action in actions])
        if len(chosen) > 1:
            stated, failed = chosen.T
            margin = 1.96 * failed.std(ddof=1) / np.sqrt(len(failed))
            print(
                f"  {name:<20}{len(chosen):>4} fields: stated {stated.mean():5.1%}, "
                f"failed {failed.mean():5.1%} ± {margin:.1%}"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fields", type=int, default=160, help="for each of the three checks")
    parser.add_argument("--seed", type=int, default=2026)
    arguments = parser.parse_args()
    seeds = [(arguments.seed, place) for place in range(arguments.fields)]
    for title, truth, fitted in (
        ("Truth from the prior, fitted with its own model", logistic, MODEL.name),
        ("Truth from the prior, fitted with the default models", logistic, None),
        ("Truth from another model, fitted with the default models", interference, None),
    ):
        report(title, JobExecutor().map(partial(case, truth, fitted), seeds))
