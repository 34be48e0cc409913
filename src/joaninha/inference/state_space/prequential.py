"""A model's prediction of each visit from the visits before it.

Dawid (1984), "Statistical theory: the prequential approach", doi:10.2307/2981683.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from joaninha.core.results import Floats

# A draw has failed numerically if its predicted |log count| plus variance exceeds this.
_MAX_LOG_PREDICTION = 1e3


@dataclass(frozen=True, eq=False)
class Prequential:
    """For each visit: the pest count's log probability, and its predicted log mean and variance."""

    scores: Floats
    means: Floats
    variances: Floats

    @classmethod
    def of(
        cls, log_weights: Floats, pest_terms: Floats, enemy_terms: Floats, predicted: Floats
    ) -> Self:
        """Average the filter's output over draws that have `log_weights` before the first visit."""
        scores, means, variances = np.full((3, len(pest_terms)), np.nan)
        with np.errstate(all="ignore"):
            for visit, (pest, enemy) in enumerate(zip(pest_terms, enemy_terms, strict=True)):
                top = log_weights.max()
                weights = np.exp(log_weights - top)
                log_weights = log_weights + pest
                peak = log_weights.max()
                ratio = np.exp(log_weights - peak).sum() / weights.sum()
                scores[visit] = peak - top + np.log(ratio)
                means[visit], variances[visit] = _moments(weights, *predicted[visit])
                log_weights += enemy
        if not np.isfinite(log_weights).any():
            scores[-1] = -math.inf
        return cls(np.where(np.isfinite(scores), scores, -np.inf), means, variances)

    @classmethod
    def mixed(cls, records: Sequence[Self], prior_weights: Sequence[float]) -> Self:
        """Average several models, weighting each at each visit by its earlier scores."""
        scores = np.array([record.scores for record in records])
        after = np.log(prior_weights)[:, None] + scores.cumsum(axis=1)
        before = np.column_stack([np.log(prior_weights), after[:, :-1]])
        with np.errstate(all="ignore"):
            total = np.logaddexp.reduce(before)
            means, variances = _moments(
                np.exp(before - total),
                np.array([record.means for record in records]),
                np.array([record.variances for record in records]),
            )
            return cls(np.logaddexp.reduce(after) - total, means, variances)

    @property
    def score(self) -> float:
        return float(self.scores.sum())

    def followed_by(self, later: Self) -> Self:
        return type(self)(
            np.append(self.scores, later.scores),
            np.append(self.means, later.means),
            np.append(self.variances, later.variances),
        )


def _moments(weights: Floats, means: Floats, variances: Floats) -> tuple[Floats, Floats]:
    """The mean and variance of a mixture along the first axis, without its failed components."""
    sound = np.abs(means) + variances < _MAX_LOG_PREDICTION
    weights, means, variances = (np.where(sound, part, 0) for part in (weights, means, variances))
    weights = weights / weights.sum(axis=0)
    mean = (weights * means).sum(axis=0)
    return mean, (weights * (variances + np.square(means - mean))).sum(axis=0)
