"""The matrix Q, which says how much each population's distance from its target costs."""

import numpy as np
from numpy.typing import ArrayLike

from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Parameter
from joaninha.core.results import Floats
from joaninha.models.scenario import Scenario


def weight_matrix(scenario: Scenario, weights: ArrayLike) -> Floats:
    """From one weight for all, one a state, the pest's and the enemy's, or the whole matrix."""
    states = scenario.model.states
    count = len(states)
    try:
        given = np.asarray(weights, dtype=float).ravel()
    except (TypeError, ValueError):
        given = np.empty(0)
    if len(given) not in (1, 2, count, count**2) or not np.isfinite(given).all():
        raise JoaninhaError(
            "{@q} takes one weight for each of {states}, or the whole matrix row by row.",
            states=states,
        )
    limits.require_between(Parameter("q"), float(np.abs(given).max()), 0, 1e30)
    if len(given) == count**2:
        matrix = given.reshape(count, count)
    elif len(given) in (1, count):
        matrix = np.eye(count) * given
    else:
        matrix = np.zeros((count, count))
        roles = [scenario.pest_index, scenario.enemy_index]
        matrix[roles, roles] = given
    matrix = matrix / 2 + matrix.T / 2
    diagonal = np.diag(matrix)
    if (diagonal < 0).any():
        raise JoaninhaError(
            '{@q} gives "{name}" a negative weight, which would reward that population for '
            "straying from its target. Weights must be zero or more.",
            name=states[int(diagonal.argmin())],
        )
    if not matrix.any():
        raise JoaninhaError(
            "{@q} is all zeros, so no distance from the target would cost anything. Give the pest "
            "a weight above zero."
        )
    sizes = np.outer(np.sqrt(diagonal), np.sqrt(diagonal))
    correlations = np.divide(matrix, sizes, out=2.0 * (matrix != 0), where=sizes > 0)
    if np.linalg.eigvalsh(correlations).min() < -1e-10:
        raise JoaninhaError(
            "{@q} is not positive semidefinite: its cross terms would reward the populations for "
            "straying from the target together. Make them smaller than the weights on the diagonal."
        )
    return np.asarray(matrix)
