"""The control laws, against the papers, closed forms, python-control and SciPy."""

import math

import control
import numpy as np
import pytest
from scipy.integrate import solve_ivp

from joaninha.control.comparison import compare_laws
from joaninha.control.laws import LAWS, control_law
from joaninha.core.errors import JoaninhaError

SOYBEAN = {"pest": "pest*(0.16 - 0.001*pest - 0.02*enemy)", "enemy": "enemy*(0.0029*pest - 0.19)"}
SUPERPREDATOR = "rosenzweig-macarthur-superpredator"


def own_model(equations, **more):
    return {"equations": equations, "initial": dict.fromkeys(equations, 5), **more}


def codes(result):
    return [notice.code for notice in result.warnings]


def test_the_maize_regulator():
    result = control_law("maize", law="lqr", target=6, q=[10, 10], r=1)
    assert result.target == pytest.approx({"pest": 6, "enemy": 4.016667})
    assert result.feedforward == pytest.approx(0.365517, abs=5e-7)
    assert result.design.jacobian == pytest.approx(
        np.array([[-0.0054, -0.216], [0.006025, -0.091]])
    )
    assert result.design.riccati.flat[[0, 1, 3]] == pytest.approx([48.069486, -3.073080, 3.275876])
    assert result.design.gain == pytest.approx([-3.073080, 3.275876])


def test_the_maize_regulator_asks_for_negative_releases():
    result = control_law("maize", law="lqr", target=6)
    assert result.run.settling_time == pytest.approx(13.1, abs=0.05)
    assert result.run.least_rate == pytest.approx(-24, abs=0.05)
    assert result.clipped.settling_time == pytest.approx(95.3, abs=0.05)
    assert (result.clipped.least_rate, result.clipped.total_removed) == (0, 0)
    assert "negative-release" in codes(result)


def test_the_printed_matrix_gives_the_printed_gain_in_about_two_days():
    printed = {
        "equations": {
            "pest": "-0.06*(pest - 6) - 2.4*(enemy - 4)",
            "enemy": "0.00375*(pest - 6) - 0.0016*(enemy - 4)",
        },
        "initial": {"pest": 66.67, "enemy": 2.5},
    }
    result = control_law(printed, target=6)
    assert result.design.riccati.flat[[0, 1, 3]] == pytest.approx([6.353276, -3.035595, 4.955300])
    assert result.design.gain == pytest.approx([-3.035595, 4.955300])
    assert result.run.settling_time == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("seed", range(20))
def test_lqr_agrees_with_python_control(seed):
    random = np.random.default_rng(seed)
    r, capacity, m, half, c, s, e, d = np.array(
        [0.3, 200, 2, 40, 0.15, 0.15, 0.05, 0.02]
    ) * random.lognormal(0, 0.3, 8)
    values = {"r": r, "K": capacity, "m": m, "A": half, "c": c, "s": s, "e": e, "d": d}
    x, root, cost = random.uniform(5, 40), random.normal(size=(3, 3)), random.lognormal(0, 1)
    y = r * (1 - x / capacity) * (half + x) / m
    eaten, slope = m * x / (half + x), m * half * y / (half + x) ** 2
    matrix = [
        [r * (1 - 2 * x / capacity) - slope, -eaten, 0],
        [c * slope, c * eaten - s, -e * y],
        [0, 0, -d],
    ]
    gain, riccati, _ = control.lqr(matrix, [[0], [1], [0]], root @ root.T, cost)
    result = control_law(SUPERPREDATOR, target=x, q=root @ root.T, r=cost, values=values)
    assert result.design.gain == pytest.approx(gain[0], rel=1e-6)
    assert result.design.riccati == pytest.approx(riccati, rel=1e-6)
    assert result.feedforward == pytest.approx(y * (s - c * eaten))


def test_the_clipped_run_agrees_with_scipy():
    def rates(_, state):
        x, y, _ = state
        release = max(0.3655167 + 3.073080 * (x - 6) - 3.275876 * (y - 4.016667), 0)
        return [x * (0.15 - 0.0009 * x - 0.036 * y), y * (0.0015 * x - 0.1) + release, release]

    end = solve_ivp(rates, (0, 100), [66.67, 2.5, 0], "LSODA", rtol=1e-10, atol=1e-13).y[:, -1]
    run = control_law("maize", target=6, days=100).clipped
    ours = [run.states["pest"][-1], run.states["enemy"][-1], run.total_released]
    assert ours == pytest.approx(end, rel=1e-5)


def test_a_state_that_never_changes_does_not_stop_the_regulator():
    lasting = control_law(SUPERPREDATOR, target=20, values={"d": 0, "superpredator": 2})
    folded = control_law("rosenzweig-macarthur", target=20, values={"s": 0.25})
    assert lasting.design.gain == pytest.approx([*folded.design.gain, 0])
    assert lasting.feedforward == pytest.approx(folded.feedforward)


def test_the_lyapunov_law():
    result = control_law("maize", law="lyapunov", target=6, q=[3.75e-5, 0.0125], days=1000)
    assert result.feedforward == pytest.approx(0.091)
    assert [*result.design.c, result.design.r] == pytest.approx([0.0416667, 1, 20])
    assert result.design.value_at_start == pytest.approx(2.313800)
    assert result.run.cost == pytest.approx(2.313800)
    assert result.run.settling_time == pytest.approx(125, abs=0.5)
    assert result.clipped is None


def test_the_lyapunov_cost_is_v_with_cross_terms_crowding_and_other_names():
    equations = {"y": "y*(0.0029*x - 0.19 - 0.002*y)", "x": "0.16*x - 0.001*x^2 - 0.02*x*y"}
    scenario = own_model(equations, pest="x", enemy="y")
    result = control_law(
        scenario, law="lyapunov", target=30, q=[[0.02, 2e-4], [2e-4, 1e-4]], days=1500
    )
    assert result.design.c == pytest.approx([0.1, (0.002 - 4e-4) / 0.0029])
    assert result.run.cost == pytest.approx(result.design.value_at_start, rel=1e-6)


def test_the_proportional_law():
    result = control_law("soybean", law="proportional", target=20, days=2000)
    assert result.feedforward == pytest.approx(0.132)
    assert result.design.equivalent_beta == pytest.approx(0.0095)
    assert [values[-1] for values in result.run.states.values()] == pytest.approx([20, 7])


def test_the_proportional_law_only_moves_a_neutral_cycle():
    result = control_law("sugarcane", law="proportional")
    assert result.run.settling_time is None
    assert "never-settles" in codes(result)


@pytest.mark.parametrize("every", [1, 7, 30])
def test_the_least_dose_without_sprays(every):
    assert control_law("soybean", law="periodic", every=every).design.least_dose == pytest.approx(
        1.52 * every
    )


@pytest.mark.parametrize(("p1", "p2"), [(0.4, 0.2), (0, 0.5), (0.3, 1), (0.9, 0.5)])
def test_the_least_dose_with_sprays(p1, p2):
    decay = math.exp(-0.19 * 10)
    kill = 0.02 * (1 - decay) / (0.19 * (1 - (1 - p2) * decay))
    result = control_law("soybean", law="periodic", every=10, pest_kill=p1, enemy_kill=p2, dose=5)
    assert result.design.least_dose == pytest.approx(max((1.6 + math.log(1 - p1)) / kill, 0))
    assert result.design.multiplier == pytest.approx((1 - p1) * math.exp(1.6 - 5 * kill))


@pytest.mark.parametrize(("dose", "gone"), [(10.2, False), (11.1, True)])
def test_the_least_dose_divides_runs_that_clear_the_pest_from_those_that_do_not(dose, gone):
    result = control_law("soybean", law="periodic", dose=dose, days=2100)
    assert (result.run.states["pest"][-1] < 1e-3) == gone
    assert ("dose-too-small" in codes(result)) != gone
    assert result.run.total_released == pytest.approx(300 * dose)


def test_the_least_dose_for_a_pest_with_stages():
    equations = {
        "eggs": "pest - (0.2 + 0.1*enemy)*eggs",
        "pest": "0.2*eggs - 0.2*pest - 0.005*pest^2",
        "enemy": "0.001*eggs*enemy - 0.2*enemy",
    }
    dose = control_law(own_model(equations), law="periodic").design.least_dose

    def rates(day, flat):
        enemy = dose * math.exp(-0.2 * day) / (1 - math.exp(-1.4))
        return np.ravel([[-0.2 - 0.1 * enemy, 1], [0.2, -0.2]] @ flat.reshape(2, 2))

    monodromy = solve_ivp(rates, (0, 7), [1, 0, 0, 1], rtol=1e-10, atol=1e-12).y[:, -1]
    assert max(np.linalg.eigvals(monodromy.reshape(2, 2))) == pytest.approx(1)


@pytest.mark.parametrize("law", [*LAWS, "all"])
def test_an_enemy_with_no_effect(cli, law):
    run = cli("control", "soybean", "--law", law, "--target", 20, "--set", "alpha=0")
    assert run.status == 2
    assert "the enemy has no effect on the pest" in run.err


SATED = own_model(SOYBEAN | {"pest": "pest*(0.16 - 0.001*pest - 0.1*enemy/(1 + enemy))"})


@pytest.mark.parametrize(
    ("scenario", "choices", "words"),
    [
        ("soybean", {"target": 200}, "carries only 160"),
        ("soybean", {"target": 160}, "carries only 160"),
        ("soybean", {"target": 0}, "--law periodic"),
        ("citrus", {}, "target"),
        (SATED, {"target": 20}, "no number of enemies"),
        (SATED, {"law": "periodic"}, "No dose"),
        (own_model(SOYBEAN | {"weed": "0.01*weed"}), {"target": 20}, "stabilised: .* of weed"),
        ("soybean", {"q": [1, -1]}, '"enemy" a negative weight'),
        ("soybean", {"q": [[1, 5], [5, 1]]}, "semidefinite"),
        ("soybean", {"q": [0, 0]}, "all zeros"),
        ("soybean", {"q": [1, 2, 3]}, "one weight for each"),
        ("soybean", {"q": [1, math.nan]}, "one weight for each"),
        (SUPERPREDATOR, {"target": 20, "q": [0, 0, 1]}, "no cost on a swing of pest, enemy"),
        ("soybean", {"r": 0}, "cost of releasing"),
        ("soybean", {"values": {"pest": 0}}, "nothing to steer"),
        ("citrus", {"law": "lyapunov", "target": 20}, "logistic Lotka–Volterra model alone"),
        ("sugarcane", {"law": "lyapunov"}, "crowd one another"),
        ("soybean", {"law": "lyapunov", "q": [1, 0]}, "both the pest and the enemy"),
        ("soybean", {"law": "proportional", "values": {"enemy": 0}}, "both species"),
        ("rosenzweig-macarthur", {"law": "proportional", "target": 20}, "unstable"),
        ("citrus", {"law": "periodic"}, "no value where the pest is absent"),
        (own_model(SOYBEAN | {"pest": f"1 + {SOYBEAN['pest']}"}), {"law": "periodic"}, "from zero"),
        ("soybean", {"law": "periodic", "values": {"b": 0}}, "death rate"),
        ("soybean", {"law": "periodic", "pest_kill": 40}, "share between 0 and 1"),
        ("soybean", {"law": "periodic", "every": 0}, "every"),
        ("soybean", {"law": "bang-bang"}, "Choose from"),
    ],
)
def test_refusals_give_the_cause(scenario, choices, words):
    with pytest.raises(JoaninhaError, match=words):
        control_law(scenario, **choices)


def test_a_target_above_the_natural_level_needs_removals():
    result = control_law("soybean", target=100)
    assert result.feedforward == pytest.approx(3 * (0.19 - 0.29))
    assert {"target-needs-removal", "target-above-threshold"} <= set(codes(result))
    assert result.clipped.settling_time is None


def test_an_option_that_a_law_ignores_is_pointed_out():
    assert "option-unused" in codes(control_law("maize", law="lyapunov", r=1))


def test_the_comparison_holds_every_law_and_the_plan():
    result = compare_laws("soybean")
    assert list(result.runs) == [*LAWS, "plan"]
    assert result.runs["plan"].total_released == pytest.approx(87.823, abs=0.01)
    assert result.runs["plan"].pest_peak == pytest.approx(20, abs=0.01)
    assert result.runs["periodic"].total_released == pytest.approx(13 * 1.1 * 10.64)
    assert result.uncontrolled.days_above_threshold > 80


def test_the_comparison_says_which_laws_do_not_apply():
    result = compare_laws("citrus", target=60, days=21)
    assert set(result.refusals) == {"lyapunov", "proportional", "periodic"}
    assert list(result.runs) == ["lqr", "plan"]
