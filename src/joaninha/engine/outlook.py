"""Many futures of the pest, summed up: bands, and when a threshold is passed."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats

LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])


def pest_quantiles(values: Floats) -> Floats:
    """The five quantiles over the last axis, as the first axis. Each is one of the values."""
    positions = np.round(LEVELS * (values.shape[-1] - 1)).astype(int)
    quantiles = np.moveaxis(np.sort(values, axis=-1)[..., positions], -1, 0)
    return np.asarray(np.minimum(quantiles, 1e300))


def is_above(paths: Floats, threshold: float) -> NDArray[np.bool_]:
    """A pest exactly at the threshold has not passed it, whatever the rounding of its logarithm."""
    return paths > threshold * (1 + 1e-9)


def pest_days(times: Floats, paths: Floats, threshold: float) -> Floats:
    """The area between each path and the threshold, where the path is above it."""
    excess = np.clip(paths - threshold, 0, 1e12 * threshold)
    return np.asarray(np.trapezoid(excess, times, axis=0))


class Reduction(NamedTuple):
    """The share of the pest that a treatment takes away: its median and 90% interval."""

    low: float
    estimate: float
    high: float

    @classmethod
    def of(cls, treated: Floats, untreated: Floats) -> "Reduction":
        """From each future's sum over time, with the treatment and without."""
        with np.errstate(all="ignore"):
            cuts = np.nan_to_num(1 - treated / untreated, nan=0.0, neginf=0.0)
        return cls(*np.quantile(cuts, [0.05, 0.5, 0.95]).tolist())


@dataclass(frozen=True, eq=False)
class Quantiles:
    q05: Floats
    q25: Floats
    q50: Floats
    q75: Floats
    q95: Floats

    @classmethod
    def of(cls, paths: Floats) -> Self:
        """From paths of shape (days, draws)."""
        return cls(*pest_quantiles(paths))


@dataclass(frozen=True, eq=False)
class Passing:
    """When the true density is first above a threshold, from the first day of the paths on.

    `risk_by_day` is the chance that it has been by each day. `day` is the median of the first
    such day, among the futures that have one, and `earliest` and `latest` bound 90% of them.
    """

    threshold: float
    risk_by_day: Floats
    earliest: float | None
    day: float | None
    latest: float | None

    @property
    def above_now(self) -> float:
        return float(self.risk_by_day[0])

    @property
    def risk(self) -> float:
        return float(self.risk_by_day[-1])

    @classmethod
    def of(cls, times: Floats, paths: Floats, threshold: float) -> Self:
        passed = np.logical_or.accumulate(is_above(paths, threshold), axis=0)
        firsts = times[passed[:, passed[-1]].argmax(axis=0)]
        earliest, day, latest = (
            np.quantile(firsts, [0.05, 0.5, 0.95], method="nearest").tolist()
            if len(firsts)
            else [None] * 3
        )
        return cls(threshold, passed.mean(axis=1), earliest, day, latest)


@dataclass(frozen=True, eq=False)
class Outlook:
    """What becomes of the pest under one course of action. `pest_days` is the median."""

    days: Floats
    density: Quantiles
    passing: Passing
    pest_days: float

    @classmethod
    def of(cls, times: Floats, paths: Floats, threshold: float) -> Self:
        return cls(
            times,
            Quantiles.of(paths),
            Passing.of(times, paths, threshold),
            float(np.median(pest_days(times, paths, threshold))),
        )
