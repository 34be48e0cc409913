"""How a policy did over many seasons, with 95% intervals."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from joaninha.core.results import Floats
from joaninha.trials.rivals import Settings
from joaninha.trials.seasons import SeasonTotals

_UPPER_QUANTILE = 0.975


@dataclass(frozen=True)
class Interval:
    estimate: float
    low: float
    high: float


@dataclass(frozen=True)
class Standing:
    """Means per season. `saving` is the share of this policy's insects that replanning saved."""

    insects: Interval
    seasons_above: int
    share_above: Interval
    pest_days: Interval
    saving: Interval | None
    settings: Settings


def standing_of(tally: SeasonTotals, settings: Settings, replanning: SeasonTotals) -> Standing:
    above = int(tally.above.sum())
    return Standing(
        mean_of(tally.insects),
        above,
        wilson(above, len(tally.above)),
        mean_of(tally.pest_days),
        None if tally is replanning else saving_of(tally.insects, replanning.insects),
        settings,
    )


def wilson(events: int, trials: int) -> Interval:
    """Wilson's score interval for a share."""
    z, share = float(ndtri(_UPPER_QUANTILE)), events / trials
    centre = (events + z**2 / 2) / (trials + z**2)
    half = z * math.sqrt(events * (1 - share) + z**2 / 4) / (trials + z**2)
    return Interval(
        share, float(np.clip(centre - half, 0, share)), float(np.clip(centre + half, share, 1))
    )


def mean_of(values: Floats) -> Interval:
    mean, half = float(values.mean()), _half_width(values)
    return Interval(mean, max(mean - half, 0.0), mean + half)


def saving_of(theirs: Floats, ours: Floats) -> Interval | None:
    """One minus the ratio of paired means, with an interval by the delta method."""
    if not theirs.any():
        return None
    ratio = float(ours.mean() / theirs.mean())
    half = _half_width((ours - ratio * theirs) / theirs.mean())
    return Interval(1 - ratio, 1 - ratio - half, min(1 - ratio + half, 1.0))


def paired_difference(ours: Floats, theirs: Floats) -> Interval:
    mean, half = float((ours - theirs).mean()), _half_width(ours - theirs)
    return Interval(mean, mean - half, mean + half)


def _half_width(values: Floats) -> float:
    return float(
        stdtrit(len(values) - 1, _UPPER_QUANTILE) * values.std(ddof=1) / math.sqrt(len(values))
    )
