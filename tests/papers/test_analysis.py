"""Equilibria, cycles and bifurcations, against closed forms and SciPy."""

from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from joaninha.dynamics.analysis import analyze
from joaninha.dynamics.portrait import phase_portrait
from joaninha.models.expressions import evaluate, parse, to_text
from joaninha.models.loading import catalogue_names, load_scenario, preset_names
from joaninha.models.symbolic import derivative

SUPERPREDATOR = "rosenzweig-macarthur-superpredator"


def own_model(equations, **parameters):
    return {
        "equations": equations,
        "parameters": parameters,
        "initial": dict.fromkeys(equations, 1),
    }


def states(result):
    return np.array([one.vector for one in result.equilibria])


def changes(result):
    return [(one.kind, one.value) for one in result.sweep.bifurcations]


def codes(result):
    return [notice.code for notice in result.warnings]


@pytest.mark.parametrize(
    ("name", "state", "eigenvalue", "kind"),
    [
        ("rosenzweig-macarthur", (40, 9.6), 0.03 + 0.130767j, "unstable-focus"),
        ("holling-tanner", (77.5, 3.5), 0.005 + 0.523904j, "unstable-focus"),
        ("maize", (66.66667, 2.5), -0.03 + 0.09j, "stable-focus"),
    ],
)
def test_coexistence(name, state, eigenvalue, kind):
    point = analyze(name).equilibria[-1]
    assert point.vector == pytest.approx(state)
    assert point.eigenvalues == pytest.approx([eigenvalue, eigenvalue.conjugate()], abs=1e-6)
    assert point.kind == kind


def test_maize_has_three_equilibria():
    result = analyze("maize")
    assert states(result) == pytest.approx(np.array([[0, 0], [166.67, 0], [66.667, 2.5]]), abs=5e-3)
    assert [one.kind for one in result.equilibria] == ["saddle", "saddle", "stable-focus"]
    assert result.equilibria[2].jacobian == pytest.approx(np.array([[-0.06, -2.4], [0.00375, 0]]))


def test_the_stray_entry_gives_the_printed_maize_eigenvalues():
    printed = own_model({"x": "-0.06*x - 2.4*y", "y": "0.00375*x - 0.0016*y"})
    assert analyze(printed).equilibria[0].eigenvalues[0] == pytest.approx(
        -0.0308 + 0.0903j, abs=5e-5
    )


def test_soybean_equilibrium_and_what_moves_it():
    result = analyze("soybean")
    assert result.main_equilibrium.vector == pytest.approx([65.517, 4.724], abs=5e-4)
    # x* = b/β
    effects = {one.parameter: one.elasticity for one in result.sensitivities}
    assert effects == pytest.approx({"b": 1, "beta": -1, "a": 0, "gamma": 0, "alpha": 0})
    assert {one.parameter for one in result.sensitivities[:2]} == {"b", "beta"}


def test_a_greater_beta_moves_the_soybean_equilibrium():
    assert analyze("soybean", values={"beta": 0.0095}).main_equilibrium.vector == pytest.approx(
        [20, 7]
    )


@pytest.mark.parametrize(
    ("name", "sweep", "expected"),
    [
        ("rosenzweig-macarthur", ("K", 20, 300), [("transcritical", 40), ("hopf", 120)]),
        ("rosenzweig-macarthur", ("s", 0.3, 0.05), [("hopf", 0.2), ("transcritical", 0.25)]),
        ("holling-tanner", ("s", 0.05, 0.6), [("hopf", 0.31)]),
        ("sir", ("beta", 0.01, 1), [("transcritical", 0.102)]),
        ("soybean", ("β", 1e-5, 0.1), [("transcritical", 0.19 / 160)]),
        ("sugarcane", ("a", 0.01, 1), []),
    ],
)
def test_bifurcations(name, sweep, expected):
    assert changes(analyze(name, sweep=sweep)) == [
        (kind, pytest.approx(at)) for kind, at in expected
    ]


def test_folds_of_the_spruce_budworm():
    result = analyze(
        own_model({"x": "r*x*(1 - x/K) - x^2/(1 + x^2)"}, r=0.5, K=10), sweep=("r", 0.1, 1)
    )
    # The folds lie on K = 2x³/(x² − 1), r = 2x³/(1 + x²)².
    roots = np.array([root for root in np.roots([2, -10, 0, 10]) if root > 1])
    assert changes(result) == [
        ("fold", pytest.approx(r)) for r in sorted(2 * roots**3 / (1 + roots**2) ** 2)
    ]
    assert [one.stable for one in result.equilibria] == [False, True, False, True]


def test_a_pitchfork_is_not_called_transcritical():
    result = analyze(own_model({"x": "m*(x - 2) - (x - 2)^3"}, m=0.5), sweep=("m", -1, 1))
    assert changes(result) == [("pitchfork", 0)]


def test_limit_cycle_agrees_with_scipy():
    def rates(_, state):
        x, y = state
        eaten = 2 * x * y / (40 + x)
        return [0.3 * x * (1 - x / 200) - eaten, 0.15 * eaten - 0.15 * y]

    def extreme(time, state):
        return rates(time, state)[0]

    run = solve_ivp(rates, (0, 900), [30, 3], "DOP853", events=extreme, rtol=1e-11, atol=1e-12)
    cycle = analyze("rosenzweig-macarthur").cycle
    assert cycle.attracting
    assert cycle.period == pytest.approx(run.t_events[0][-1] - run.t_events[0][-3], rel=1e-6)
    assert cycle.amplitudes["pest"] == pytest.approx(np.ptp(run.y_events[0][-2:, 0]) / 2, rel=1e-5)


def test_a_cycle_with_deep_troughs_is_still_a_limit_cycle():
    assert analyze("rosenzweig-macarthur", values={"K": 2000}).cycle.attracting


def test_a_cycle_about_the_origin():
    cycle = analyze(own_model({"x": "y", "y": "m*(1 - x^2)*y - x"}, m=1)).cycle
    assert (cycle.period, cycle.amplitudes["x"]) == pytest.approx((6.663287, 2.008620))


def test_lotka_volterra_cycles_are_not_limit_cycles():
    result = analyze("lotka-volterra", values={"pest": 63.6, "enemy": 12.6})
    assert result.equilibria[-1].kind == "centre"
    assert not result.equilibria[-1].stable
    assert not result.cycle.attracting
    assert result.cycle.period == pytest.approx(37, abs=1e-3)


@pytest.mark.parametrize("capacity", [100, 119.9])
def test_fading_swings_are_no_cycle(capacity):
    assert analyze("rosenzweig-macarthur", values={"K": capacity}).cycle is None


@pytest.mark.parametrize("seed", range(6))
def test_every_equilibrium_of_a_random_community(seed):
    random, names = np.random.default_rng(seed), range(4)
    units = 10 ** random.uniform(-3, 5, 4)
    growth = random.uniform(-0.3, 1, 4)
    effects = (random.normal(0, 0.5, (4, 4)) - np.eye(4)) / units
    expected = []
    for present in map(np.array, product((False, True), repeat=4)):
        point = np.zeros(4)
        point[present] = np.linalg.solve(effects[np.ix_(present, present)], -growth[present])
        if (point[present] > 0).all():
            expected.append(tuple(point))
    equations = {
        f"x{i}": f"x{i}*(r{i} + {'+'.join(f'a{i}{j}*x{j}' for j in names)})" for i in names
    }
    values = {f"r{i}": float(growth[i]) for i in names}
    values |= {f"a{i}{j}": float(effects[i, j]) for i in names for j in names}
    found = states(analyze(own_model(equations, **values)))
    assert len(found) == len(expected)
    assert all(np.isclose(found, point, rtol=1e-8, atol=0).all(axis=1).any() for point in expected)


@pytest.mark.parametrize("name", catalogue_names() + preset_names())
def test_every_shipped_model(name):
    result = analyze(name)
    assert result.equilibria
    for one in result.equilibria:
        assert result.frozen_model.rates(one.vector, result.scenario.parameters) == pytest.approx(
            0, abs=1e-9
        )
    assert "dimensions-clash" not in codes(result)


def test_endemic_equilibrium():
    beta, gamma, mu = 0.5, 0.2, 0.01
    free, endemic = analyze("sir", values={"beta": beta, "gamma": gamma, "mu": mu}).equilibria
    susceptible = (gamma + mu) / beta
    assert (free.stable, endemic.stable) == (False, True)
    assert endemic.vector[:2] == pytest.approx([susceptible, mu * (1 - susceptible) / (gamma + mu)])


def test_an_epidemic_without_births_ends_on_a_continuum(cli):
    result = analyze("sir", values={"mu": 0, "beta": 0.3, "gamma": 0.1, "S": 0.999, "I": 0.001})
    (point,) = result.equilibria
    assert (point.kind, point.free) == ("continuum", ("S", "R"))
    # The final-size relation.
    assert np.log(point.state["S"] / 0.999) == pytest.approx(-3 * point.state["R"], rel=1e-4)
    assert "form a continuum" in cli("analyze", "sir", "--set", "mu=0").text


def test_rates_that_change_with_time_are_held_and_it_is_said():
    result = analyze(own_model({"x": "r*x*(1 - x/(K + g*t))"}, r=0.1, K=10, g=2), on_day=5)
    assert states(result) == pytest.approx(np.array([[0], [20]]))
    assert "rates-frozen" in codes(result)


def test_a_superpredator_that_never_dies_is_a_greater_death_rate():
    lasting = analyze(SUPERPREDATOR, values={"d": 0, "e": 0.05, "superpredator": 1.5})
    folded = analyze("rosenzweig-macarthur", values={"s": 0.15 + 0.05 * 1.5})
    assert states(lasting)[:, :2] == pytest.approx(states(folded))
    assert lasting.main_equilibrium.stable


def test_a_superpredator_that_dies_out_leaves_the_same_cycle():
    result = analyze(SUPERPREDATOR)
    assert result.cycle.period == pytest.approx(analyze("rosenzweig-macarthur").cycle.period)
    assert result.run.states["superpredator"] == pytest.approx(3 * np.exp(-0.02 * result.run.days))


@pytest.mark.parametrize("name", ["sugarcane", "citrus", SUPERPREDATOR])
def test_every_value_says_where_it_comes_from(name):
    scenario = load_scenario(name)
    values = {*scenario.parameters, *(f"initial.{state}" for state in scenario.initial)}
    assert values | ({"threshold"} if scenario.threshold else set()) <= set(scenario.provenance)
    assert "illustrative-values" in codes(analyze(name))


def test_nullclines():
    portrait = phase_portrait(analyze("soybean"))
    x, y = portrait.grid
    assert (np.sign(portrait.nullclines[0]) == np.sign(8 - 0.05 * x - y)).all()
    assert (np.sign(portrait.nullclines[1]) == np.sign(x - 0.19 / 0.0029)).all()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("soybean", {"a b": "1/T", "alpha beta gamma": "1/(M·T)"}),
        ("holling-tanner", {"r s m": "1/T", "K A": "M", "c": "1"}),
        ("rosenzweig-macarthur", {"r s m": "1/T", "K A": "M", "c": "1"}),
        (SUPERPREDATOR, {"r s m d": "1/T", "K A": "M", "c": "1", "e": "1/(M·T)"}),
    ],
)
def test_dimensions(name, expected):
    wanted = {name: dimension for names, dimension in expected.items() for name in names.split()}
    assert analyze(name).to_dict()["dimensions"] == wanted


def test_the_term_that_cannot_agree_is_named():
    result = analyze(own_model({"x": "a*x - a*x*y", "y": "y*(k*x - b)"}, a=0.1, b=0.2, k=0.01))
    assert [(clash.state, clash.term) for clash in result.dimensions.clashes] == [
        ("x", "a * x * y")
    ]
    assert "dimensions-clash" in codes(result)


@pytest.mark.parametrize(
    "formula",
    ["x**y / (1 + x*y)", "exp(-x*y) * log(x)", "sqrt(x) - tanh(y*x)", "sin(x)**3 * cos(x*y) - -x"],
)
def test_derivatives_agree_with_sympy(formula):
    point = {"x": 1.3, "y": 0.7}
    expected = float(sympy.diff(sympy.sympify(formula), "x").subs(point))
    assert evaluate(derivative(parse(formula), "x"), point) == pytest.approx(expected, rel=1e-12)


def test_threads_do_not_disturb_one_another():
    deaths = np.linspace(0.05, 0.4, 8)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda b: analyze("soybean", values={"b": b}), deaths))
    assert [one.main_equilibrium.state["pest"] for one in results] == pytest.approx(deaths / 0.0029)


def test_a_derivative_has_no_double_negative():
    assert to_text(derivative(parse("1 - c / x"), "x")) == "c / x ** 2"
