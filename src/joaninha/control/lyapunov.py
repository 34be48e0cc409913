"""The optimal per-capita law for the logistic Lotka–Volterra model (Bueno, Molter and Piovesan).

V = Σ cᵢ(xᵢ − xᵢ* − xᵢ* ln(xᵢ/xᵢ*)) solves the Hamilton–Jacobi–Bellman equation of the cost
∫ YᵀQY + ru² dt, with Y = state − target, when y′ gains y(u* + u), u = −c₂(y − y*)/(2r), and
c₁ = q₁₁/γ, c₂ = (c₁α − q₁₂ − q₂₁)/β, r = c₂²/(4(q₂₂ − c₂δ)).

Bueno, Molter and Piovesan. Modelagem matemática aplicada ao controle biológico de pragas em
    lavouras de milhos.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from joaninha.control.closed_loop import Feedback
from joaninha.control.lotka_volterra_form import LotkaVolterraForm, lotka_volterra_form
from joaninha.control.targets import Target
from joaninha.control.weights import weight_matrix
from joaninha.core.errors import JoaninhaError
from joaninha.core.results import Floats
from joaninha.models.expressions import parse, substitute
from joaninha.models.scenario import Scenario

PAPER_Q = (3.75e-5, 0.0125)

_LAW = parse("steady - slope*(y - y_target)")
_COST = parse(
    "q11*(x - x_target)^2 + q12*(x - x_target)*(y - y_target) + q22*(y - y_target)^2"
    " + r*(slope*(y - y_target))^2"
)


@dataclass(frozen=True, eq=False)
class LyapunovLaw:
    """U = y(feedforward − slope·(y − y*)). `q` and `c` list the pest first.

    `value_at_start` is V, which is the least cost of all the time to come.
    """

    feedforward: float
    slope: float
    q: Floats
    c: Floats
    r: float
    value_at_start: float
    feedback: Feedback


def design_lyapunov(scenario: Scenario, target: Target, q: ArrayLike | None) -> LyapunovLaw:
    form = _required_form(scenario)
    roles = [scenario.pest_index, scenario.enemy_index]
    weights = np.diag(PAPER_Q) if q is None else weight_matrix(scenario, q)[np.ix_(roles, roles)]
    if not (np.diag(weights) > 0).all():
        raise JoaninhaError(
            "The Lyapunov law needs a cost on both the pest and the enemy. Give {@q} two weights "
            "above zero."
        )
    c1 = weights[0, 0] / form.gamma
    c2 = (c1 * form.alpha - 2 * weights[0, 1]) / form.beta
    if c2 <= 0:
        raise JoaninhaError(
            "The cross terms of {@q} outweigh the enemy's attack on the pest, so no Lyapunov law "
            "exists. Keep their sum under {limit}.",
            limit=c1 * form.alpha,
        )
    spare = weights[1, 1] - c2 * form.delta
    if spare <= 0:
        raise JoaninhaError(
            "Crowding among the enemies already damps them more than {@q} asks, so no Lyapunov law "
            "exists. Give the enemy a weight above {limit}.",
            limit=c2 * form.delta,
        )
    goal, start = target.state[roles], scenario.initial_vector[roles]
    constants = {
        "steady": target.release / goal[1],
        "slope": 2 * spare / c2,
        "r": c2**2 / (4 * spare),
        "x_target": goal[0],
        "y_target": goal[1],
        "q11": weights[0, 0],
        "q12": 2 * weights[0, 1],
        "q22": weights[1, 1],
    }
    names = {name: f"#{name}" for name in constants}
    names |= {"x": scenario.model.states[roles[0]], "y": scenario.model.states[roles[1]]}
    c = np.array([c1, c2])
    return LyapunovLaw(
        feedforward=float(constants["steady"]),
        slope=float(constants["slope"]),
        q=weights,
        c=c,
        r=float(constants["r"]),
        value_at_start=float(c @ (start - goal - goal * np.log(start / goal))),
        feedback=Feedback(
            substitute(_LAW, names),
            {names[name]: float(value) for name, value in constants.items()},
            per_capita=True,
            cost=substitute(_COST, names),
        ),
    )


def _required_form(scenario: Scenario) -> LotkaVolterraForm:
    form = lotka_volterra_form(scenario)
    if form is None:
        raise JoaninhaError(
            "The Lyapunov law is defined for the logistic Lotka–Volterra model alone, and the "
            "equations of {scenario} have another form. Use {@law} lqr.",
            scenario=scenario.label,
        )
    if min(form.gamma, form.alpha, form.beta) <= 0:
        raise JoaninhaError(
            "The Lyapunov law needs pests that crowd one another (γ > 0) and an enemy that kills "
            "them and feeds on them (α > 0, β > 0). In {scenario}, γ = {gamma}, α = {alpha} and "
            "β = {beta}. Use {@law} lqr.",
            scenario=scenario.label,
            gamma=form.gamma,
            alpha=form.alpha,
            beta=form.beta,
        )
    return form
