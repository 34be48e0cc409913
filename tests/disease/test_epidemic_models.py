import numpy as np
import pytest
from scipy.optimize import brentq

from joaninha.core.errors import JoaninhaError
from joaninha.disease.epidemics.compartments import compartments_of
from joaninha.disease.epidemics.fitting import model_names
from joaninha.dynamics.simulation import simulate
from joaninha.models.loading import load_scenario

RATES = {"beta": 0.5, "gamma": 0.1, "mu": 0.02, "sigma": 0.25}


@pytest.mark.parametrize("model", ["sir", "sis", "seir"])
def test_the_shares_add_up_to_one(model):
    states = simulate(model, days=400, values={"mu": 0.02}).states
    assert states["I"].max() > 0.05
    assert sum(states.values()) == pytest.approx(1, abs=1e-9)


def test_sis_settles_at_its_endemic_level():
    run = simulate("sis", days=400, values={"beta": 0.5, "gamma": 0.1, "mu": 0.02})
    assert run.states["I"][-1] == pytest.approx(1 - (0.1 + 0.02) / 0.5, rel=1e-7)


def test_sir_without_births_meets_the_final_size_equation():
    run = simulate("sir", days=900, values={"beta": 0.3, "gamma": 0.1, "mu": 0})
    spared = brentq(lambda s: s - 0.999 * np.exp(-3 * (1 - s)), 0, 0.5)
    assert run.states["S"][-1] == pytest.approx(spared, rel=1e-6)


@pytest.mark.parametrize(
    ("model", "closed_form"),
    [
        ("exponential", lambda t: 0.01 * np.exp(0.07 * t)),
        ("monomolecular", lambda t: 1 - 0.99 * np.exp(-0.07 * t)),
        ("logistic", lambda t: 1 / (1 + 99 * np.exp(-0.07 * t))),
        ("gompertz", lambda t: np.exp(np.log(0.01) * np.exp(-0.07 * t))),
    ],
)
def test_progress_curves_follow_their_closed_forms(model, closed_form):
    run = simulate(model, days=60, values={"r": 0.07})
    assert run.states["y"] == pytest.approx(closed_form(run.days), rel=1e-7)


@pytest.mark.parametrize(
    ("model", "r0", "growth"),
    [
        ("sir", 0.5 / 0.12, 0.38),
        ("sis", 0.5 / 0.12, 0.38),
        ("seir", 0.5 * 0.25 / (0.27 * 0.12), np.roots([1, 0.39, 0.27 * 0.12 - 0.125]).max()),
    ],
)
def test_r0_and_growth_come_from_the_equations(model, r0, growth):
    parts = compartments_of(load_scenario(model))
    assert np.ravel(parts.growth_and_r0(RATES, 0)) == pytest.approx([growth, r0], rel=1e-6)
    assert parts.transmission_for(np.array([growth]), RATES, 0) == pytest.approx(0.5, rel=1e-6)


def test_a_model_of_ones_own_with_waning_immunity_has_the_usual_r0():
    equations = {"S": "w*R - b*S*I/(S + I + R)", "I": "b*S*I/(S + I + R) - g*I", "R": "g*I - w*R"}
    values = {"b": 0.6, "g": 0.2, "w": 0.01}
    parts = compartments_of(load_scenario({"equations": equations, "parameters": values}))
    assert parts.growth_and_r0(values, 0)[1] == pytest.approx(3, rel=1e-6)
    assert parts.replenishes(values)


def test_a_predator_and_prey_model_is_no_disease():
    with pytest.raises(JoaninhaError, match="not a model of disease"):
        compartments_of(load_scenario("lotka-volterra"))


@pytest.mark.parametrize("model", model_names())
def test_every_model_can_be_analyzed(cli, model):
    assert cli("analyze", model, "--json").json["equilibria"]
