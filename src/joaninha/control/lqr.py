"""The linear-quadratic regulator about the target (Bueno, Molter and Piovesan).

The enemy's rate gains U = u* − K(state − target), where K = R⁻¹BᵀS and
SA + AᵀS − SBR⁻¹BᵀS + Q = 0. A is the Jacobian at the target, and B picks the enemy.

Bueno, Molter and Piovesan. Modelagem matemática aplicada ao controle biológico de pragas em
    lavouras de milhos.
Kalman (1960). Contributions to the theory of optimal control. Boletín de la Sociedad Matemática
    Mexicana 5, 102–119.
"""

import contextlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import solve_continuous_are

from joaninha.control.closed_loop import Feedback
from joaninha.control.targets import Target, undetectable_states, unstabilisable_states
from joaninha.control.weights import weight_matrix
from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Parameter
from joaninha.core.results import Floats
from joaninha.models.expressions import Expression, apply
from joaninha.models.scenario import Scenario

PAPER_Q, PAPER_R = 10.0, 1.0


@dataclass(frozen=True, eq=False)
class Regulator:
    """`feedforward` is in enemies a day. `poles` are the eigenvalues of A − BK."""

    feedforward: float
    gain: Floats
    q: Floats
    r: float
    jacobian: Floats
    riccati: Floats
    poles: NDArray[np.complex128]
    feedback: Feedback


def regulator_gain(jacobian: Floats, enemy: int, q: Floats, r: float) -> tuple[Floats, Floats]:
    """K and S."""
    riccati = solve_continuous_are(jacobian, np.eye(len(q))[:, [enemy]], q / r, np.eye(1)) * r
    return np.asarray(riccati[enemy] / r, dtype=float), np.asarray(riccati, dtype=float)


def checked_weights(
    scenario: Scenario, q: ArrayLike | None, r: float | None
) -> tuple[Floats, float]:
    """Q and R, which are the paper's unless given."""
    weights = weight_matrix(scenario, PAPER_Q if q is None else q)
    r = PAPER_R if r is None else r
    if r <= 0:
        raise JoaninhaError(
            "{@r} is {value:6}, but must be above zero. It is the cost of releasing: if that were "
            "free, the best law would release without limit.",
            value=r,
        )
    limits.require_positive(Parameter("r"), r)
    return weights, r


def design_regulator(
    scenario: Scenario, target: Target, q: ArrayLike | None, r: float | None
) -> Regulator:
    states, enemy = np.array(scenario.model.states), scenario.enemy_index
    weights, r = checked_weights(scenario, q, r)
    # A state that never changes, such as a super-predator that does not die, is a parameter.
    moving = target.jacobian.any(axis=1) | (states == states[enemy])
    part = np.ix_(moving, moving)
    gain, riccati = np.zeros(len(states)), np.zeros_like(weights)
    gain[moving], riccati[part], poles = _stabilise(
        states[moving], target.jacobian[part], int(moving[:enemy].sum()), weights[part], r
    )
    law: Expression = "#steady"
    constants = {"#steady": target.release}
    for row, name in enumerate(scenario.model.states):
        law = apply("-", law, apply("*", f"#gain{row}", apply("-", name, f"#target{row}")))
        constants |= {f"#gain{row}": gain[row], f"#target{row}": target.state[row]}
    return Regulator(
        feedforward=target.release,
        gain=gain,
        q=weights,
        r=r,
        jacobian=target.jacobian,
        riccati=riccati,
        poles=np.sort_complex(poles)[::-1],
        feedback=Feedback(law, constants),
    )


def _stabilise(
    states: NDArray[np.str_], jacobian: Floats, enemy: int, q: Floats, r: float
) -> tuple[Floats, Floats, NDArray[np.complex128]]:
    if (stuck := unstabilisable_states(jacobian, enemy)).any():
        raise JoaninhaError(
            "The target cannot be stabilised: a disturbance of {names} does not die away by "
            "itself, and releasing enemies has no hold on it. Choose another target, or check the "
            "equations.",
            names=tuple(states[stuck].tolist()),
        )
    if (unseen := undetectable_states(jacobian, q)).any():
        raise JoaninhaError(
            "{@q} puts no cost on a swing of {names} that does not die away by itself, so the law "
            "has no reason to stop it. Give these a weight above zero.",
            names=tuple(states[unseen].tolist()),
        )
    with np.errstate(all="ignore"), contextlib.suppress(ValueError):
        gain, riccati = regulator_gain(jacobian, enemy, q, r)
        poles = np.linalg.eigvals(jacobian - np.outer(states == states[enemy], gain))
        if (poles.real < 0).all():
            return gain, riccati, poles.astype(complex)
    raise JoaninhaError(
        "No stabilising law could be computed: the enemy's hold on the pest is too faint, or "
        "{@q} and {@r} are too far apart in size. Bring them closer."
    )
