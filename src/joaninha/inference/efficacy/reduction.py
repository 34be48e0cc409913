"""The share by which a treatment cut the pest, with its 90% interval.

Abbott (1925), "A method of computing the effectiveness of an insecticide", Journal of Economic
Entomology 18: 265-267, takes 1 - T/C of the arms' means. Henderson and Tilton (1955), "Tests with
acaricides against the brown wheat mite", same journal 48: 157-161, divide each arm's mean by its
mean before treatment. Blocks of unequal sizes take Mantel and Haenszel's weights, which leave the
plain means where blocks are alike.

The interval is Student's on the logarithm of the ratio. Its variance is the jackknife's, over plots
or over blocks, so it assumes no distribution of the counts.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from joaninha.core.results import Floats

_TAIL_PROBABILITY = 0.05
# No interval is narrower than the 80% one of Poisson counts. The 90% one would cover too often.
_LEAST_POISSON_ERRORS = 1.28
# Leaving out the only plot that has insects would make the variance infinite.
_LARGEST_SHARE = 0.7


@dataclass(frozen=True, eq=False)
class Arms:
    """One value a plot. `before` is all ones for Abbott's formula, and `block` all zeros for none.

    `insects` is how many insects a value of 1 stands for in one plot; infinite if they are many.
    """

    after: Floats
    before: Floats
    treated: NDArray[np.bool_]
    block: NDArray[np.intp]
    insects: float = math.inf

    def __getitem__(self, plots: NDArray[np.bool_]) -> "Arms":
        chosen = (self.after[plots], self.before[plots], self.treated[plots], self.block[plots])
        return Arms(*chosen, self.insects)

    def comparable(self) -> "Arms":
        """The plots that were counted, in the blocks where both arms were."""
        counted = self[np.isfinite(self.after + self.before)]
        shared = np.intersect1d(counted.block[counted.treated], counted.block[~counted.treated])
        return counted[np.isin(counted.block, shared)]

    @property
    def plots(self) -> tuple[int, int]:
        """Treated and untreated."""
        return int(self.treated.sum()), int((~self.treated).sum())

    @property
    def weights(self) -> Floats:
        """Each plot's share of its arm's mean."""
        treated = np.bincount(self.block, self.treated)[self.block]
        size = np.bincount(self.block)[self.block]
        weights = np.where(self.treated, size - treated, treated) / size
        return np.asarray(weights / weights[self.treated].sum())

    def means(self, values: Floats) -> tuple[float, float]:
        """Treated and untreated."""
        weighted = self.weights * values
        return float(weighted[self.treated].sum()), float(weighted[~self.treated].sum())


class Reduction(NamedTuple):
    """Shares; negative where the treated plots had more. NaN where it cannot be told."""

    estimate: float
    low: float = math.nan
    high: float = math.nan


def reduction(arms: Arms) -> Reduction:
    """There is no estimate where the control had no pest, and no interval without replicates."""
    arms = arms.comparable()
    if not min(arms.plots):
        return Reduction(math.nan)
    (treated, control), before = arms.means(arms.after), arms.means(arms.before)
    if not (control and all(before)):
        return Reduction(math.nan)
    # What the treated plots would hold had the treatment done nothing.
    expected = control * before[0] / before[1]
    ratio = treated / expected
    if min(arms.plots) < 2:
        return Reduction(1 - ratio)
    if not treated:
        return Reduction(1.0, 1 - _most_behind_zeros(arms) / expected, 1.0)
    variance, freedom = _log_variance(arms)
    by_chance = sum(
        1 / (mean * plots * arms.insects)
        for mean, plots in zip((treated, control), arms.plots, strict=True)
    )
    # A few plots can agree by luck more closely than counting itself allows.
    least = _LEAST_POISSON_ERRORS * math.sqrt(by_chance)
    margin = max(float(stdtrit(freedom, 1 - _TAIL_PROBABILITY)) * math.sqrt(variance), least)
    return Reduction(1 - ratio, 1 - ratio * math.exp(margin), 1 - ratio * math.exp(-margin))


def _log_variance(arms: Arms) -> tuple[float, float]:
    """Of the ratio, with Satterthwaite's degrees of freedom."""
    cell = 2 * arms.block + arms.treated
    sizes, blocks = np.bincount(cell)[cell], np.unique(arms.block)
    if sizes.min() == 1 and (len(blocks) > 2 or sizes.max() == 1):
        variance = (len(blocks) - 1) * _changes_without(arms, arms.block)[blocks].var()
        # One block with most of the insects tells nearly all, and the others check it poorly.
        insects = np.bincount(arms.block, arms.weights * arms.after)
        evenness = insects.sum() ** 2 / (insects**2).sum() / len(blocks)
        return float(variance), max((len(blocks) - 1) * float(evenness), 1.0)
    # Where each arm has replicates within each block, plots are compared within their own.
    strata = cell if sizes.min() > 1 else arms.treated
    changes = _changes_without(arms, np.arange(len(cell)))
    # A change overstates a plot's pull by n / (n - 1), with n the plots of its arm.
    plots = np.where(arms.treated, *arms.plots)
    groups = [(changes * (1 - 1 / plots))[strata == own] for own in np.unique(strata)]
    parts = np.array([len(group) * group.var(ddof=1) for group in groups])
    spread = sum(part**2 / (len(group) - 1) for part, group in zip(parts, groups, strict=True))
    return float(parts.sum()), float(parts.sum() ** 2 / spread) if spread else 1.0


def _changes_without(arms: Arms, unit: NDArray[np.intp]) -> Floats:
    """How the logarithm of the ratio changes when each unit is left out."""
    change = np.zeros(unit.max() + 1)
    for arm, arm_sign in ((arms.treated, 1), (~arms.treated, -1)):
        for values, sign in ((arms.after, 1), (arms.before, -1)):
            weighted = arms.weights * values * arm
            share = np.bincount(unit, weighted) / weighted.sum()
            change += arm_sign * sign * np.log1p(-np.minimum(share, _LARGEST_SHARE))
    return change


def _most_behind_zeros(arms: Arms) -> float:
    """The largest mean that would leave every treated plot empty one time in twenty.

    Counts are taken to be negative binomial, and as clumped as those of the control.
    """
    counts = arms.after[~arms.treated] * arms.insects
    mean, variance = counts.mean(), counts.var(ddof=1)
    clumping = max((variance - mean) / mean**2, 1e-9)
    surprise = -math.log(_TAIL_PROBABILITY)
    most = math.expm1(surprise * clumping / arms.plots[0]) / clumping
    doubt_of_control = math.exp(surprise / 2 * max(variance, mean) / (len(counts) * mean**2))
    return float(most * doubt_of_control / arms.insects)
