"""Scales taken from a field's own counts, so that priors and errors do not depend on the unit."""

import math
from dataclasses import dataclass, replace

import numpy as np

from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts

# Insects are scouted at gaps in this range. Other gaps suggest a faster or slower organism.
_USUAL_GAP_DAYS = (3.0, 10.0)
# An enemy known only from its releases is assumed to be almost absent without them.
RESIDENT_IF_RELEASED = 0.02


@dataclass(frozen=True)
class CountScale:
    """`resolution` is the finest step in the counts; a zero means fewer than `detection`.

    `resident` is the share of the typical number that is there with no release.
    """

    typical: float
    resolution: float
    detection: float
    resident: float = 1.0


@dataclass(frozen=True)
class FieldScale:
    """`pace` is the organism's speed, judged from the gaps between visits: 1 for a typical insect.

    It multiplies every rate in the prior, and divides every duration.
    """

    pest: CountScale
    enemy: CountScale
    pace: float = 1.0

    def with_resident(self, share: float) -> "FieldScale":
        return replace(self, enemy=replace(self.enemy, resident=share))

    def is_near(self, other: "FieldScale") -> bool:
        """Whether priors set at the two scales would differ by much less than their spread."""
        ratios = [self.pest.typical / other.pest.typical, self.enemy.typical / other.enemy.typical]
        return bool(np.abs(np.log([*ratios, (self.pace / other.pace) ** 2])).max() < np.log(1.7))


def field_scale(counts: FieldCounts, usual_pest: float, usual_enemy: float | None) -> FieldScale:
    """`usual_pest` and `usual_enemy` are the typical counts to assume if none was found."""
    pest = _count_scale(counts.pest, usual_pest)
    enemy = _count_scale(counts.enemy, usual_enemy or pest.typical / 10)
    if found := int((counts.enemy > 0).sum()):
        # An enemy that is seldom found is probably below the density at which it has an effect.
        rarity = math.sqrt(np.isfinite(counts.enemy).sum() / found)
        enemy = replace(enemy, typical=enemy.typical * rarity)
    return FieldScale(pest, enemy, _pace(counts.days))


def _count_scale(counts: Floats, usual: float) -> CountScale:
    positive = counts[counts > 0]
    if not len(positive):
        return CountScale(usual, usual / 10, usual / 10)
    levels = np.unique(np.append(positive, 0.0))
    steps = np.diff(levels)
    # Equal means may differ by floating-point rounding.
    resolution = float(steps[steps > 1e-9 * levels[1:]].min())
    # With few distinct counts the finest step overstates how coarse the sampling is, unless
    # zeros and repeats of one step show that the step is a single insect.
    if not ((counts == 0).any() and np.isclose(positive, resolution, atol=0).sum() > 1):
        resolution = min(resolution, float(positive.max()) / 30)
    detection = float(np.sqrt(resolution * positive.min()))
    return CountScale(float(positive.mean()), resolution, detection)


def _pace(days: Floats) -> float:
    if len(days) < 2:
        return 1.0
    gap = float(np.median(np.diff(days)))
    shortest, longest = _USUAL_GAP_DAYS
    return longest / gap if gap > longest else max(shortest / gap, 1.0) ** 0.75
