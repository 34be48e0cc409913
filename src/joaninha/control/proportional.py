"""Releases in proportion to the enemies present, U = ky (Monteiro, Barbosa and Moura).

That is the same as lowering the enemy's death rate by k. For Lotka–Volterra, k = b − βx*.

Monteiro, Barbosa and Moura. Ecologia matemática: um modelo para controle de pragas com emprego da
    teoria dos jogos.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from joaninha.control.closed_loop import Feedback
from joaninha.control.lotka_volterra_form import lotka_volterra_form
from joaninha.control.targets import Target
from joaninha.core.errors import JoaninhaError
from joaninha.models.scenario import Scenario


@dataclass(frozen=True, eq=False)
class ProportionalLaw:
    """`feedforward` is k. An enemy with `equivalent_beta` would need no releases at all."""

    feedforward: float
    equivalent_beta: float | None
    poles: NDArray[np.complex128]
    feedback: Feedback

    @property
    def damped(self) -> bool:
        return bool((self.poles.real < 0).all())


def design_proportional(scenario: Scenario, target: Target) -> ProportionalLaw:
    pest, enemy = scenario.pest_index, scenario.enemy_index
    k = target.release / float(target.state[enemy])
    matrix = target.jacobian.copy()
    matrix[enemy, enemy] += k
    moving = matrix.any(axis=1) | np.isin(np.arange(len(matrix)), [pest, enemy])
    poles = np.linalg.eigvals(matrix[np.ix_(moving, moving)]).astype(complex)
    poles.real[np.abs(poles.real) < 1e-9 * np.abs(poles).max()] = 0.0
    if (poles.real > 0).any():
        raise JoaninhaError(
            "The proportional law cannot hold the pest at {level} in {scenario}. It makes that "
            "level an equilibrium, but an unstable one: the populations swing ever farther from "
            "it, and the law does nothing to damp them. Use {@law} lqr.",
            level=float(target.state[pest]),
            scenario=scenario.label,
        )
    form = lotka_volterra_form(scenario)
    return ProportionalLaw(
        feedforward=k,
        equivalent_beta=None if form is None else form.beta + k / float(target.state[pest]),
        poles=np.sort_complex(poles)[::-1],
        feedback=Feedback("#k", {"#k": k}, per_capita=True),
    )
