"""The count at which a grower who is waiting should act."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from joaninha.core.results import Floats
from joaninha.planning.rounding import two_digits


def alarm_count(counts: Floats, passes: NDArray[np.bool_], chance: float, level: float) -> float:
    """The next count from which the level will be passed with that chance; at most the level.

    Each future gives a count and whether it `passes`. A logistic regression relates the two.
    """
    logs = np.log(np.clip(counts / level, 1e-2, 1e2))
    design, weights = np.column_stack([np.ones(len(logs)), logs]), np.zeros(2)
    for _ in range(12):
        chances = expit(design @ weights)
        curvature = design.T * (chances * (1 - chances)) @ design + 1e-2 * np.eye(2)
        weights += np.linalg.solve(curvature, design.T @ (passes - chances) - 1e-2 * weights)
    if weights[1] <= 0:
        return level
    place = (np.log(chance / (1 - chance)) - weights[0]) / weights[1]
    return min(two_digits(level * float(np.exp(np.clip(place, -4, 0)))), level)
