import numpy as np
import pytest
from scipy.integrate import odeint
from sheets_of_counts import field, sheet

from joaninha import fit


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_hare_lynx_optimum(cli, shared_data, seed):
    file = shared_data / "raw" / "hudson-bay-lynx-hare.csv"
    flags = ("--method", "least-squares", "--model", "lotka-volterra", "--seed", seed, "--json")
    (found,) = cli("fit", file, "--pest", "Hare", "--enemy", "Lynx", *flags).json["fields"]
    assert found["statistics"]["sum_of_squares"] == pytest.approx(2.01866, abs=1e-5)
    assert found["per_time_unit"]["unit"] == "years"
    yearly = {"a": 0.5402, "alpha": 0.0272, "b": 0.7964, "beta": 0.0237}
    assert found["per_time_unit"]["parameters"] == pytest.approx(yearly, abs=1e-4)
    start = [found["initial"][state]["estimate"] for state in ("pest", "enemy")]
    assert start == pytest.approx([34.60, 5.84], abs=0.01)


def test_a_local_minimum_does_not_trap_the_search():
    days = np.arange(101) / 10
    truth = odeint(
        lambda s, _: [s[0] * (1.5 - s[1]), s[1] * (s[0] - 3)], [1, 1], days, rtol=1e-11, atol=1e-12
    )
    counts = sheet(field(*truth.T, days=days))
    (found,) = fit(counts, model="lotka-volterra", method="least-squares").fields
    estimates = {name: value.estimate for name, value in found.parameters.items()}
    assert estimates == pytest.approx({"a": 1.5, "alpha": 1, "b": 3, "beta": 1}, rel=1e-5)


def test_two_counts_on_the_first_day(cli, tmp_path):
    counts, model = tmp_path / "counts.csv", tmp_path / "decay.toml"
    counts.write_text(
        "day,pest\n0,0.054\n0,0.054\n10,0.044\n26,0.034\n44,0.027\n70,0.020\n120,0.014"
    )
    model.write_text('[equations]\npest = "-k*pest^2"')
    flags = ("--method", "least-squares", "--residuals", "plain", "--fix-start", "--json")
    (found,) = cli("fit", counts, "--model", model, *flags).json["fields"]
    assert found["parameters"]["k"]["estimate"] == pytest.approx(0.430287, abs=1e-6)


def test_more_unknowns_than_counts_is_said():
    (found,) = fit(sheet(field([5, 9], [1, 2])), method="least-squares").fields
    assert "too-few-counts" in [warning.code for warning in found.warnings]
    assert set(found.uninformed) == set(found.parameters)


@pytest.mark.parametrize(
    ("method", "said"),
    [("least-squares", ["poor-fit", "pressed-to-zero"]), ("bayes", ["poor-fit"])],
)
def test_a_model_that_can_only_grow_is_not_passed_off_as_fitting_a_decline(method, said):
    counts = sheet(field(400 * np.exp(-0.05 * 7 * np.arange(10))))

    def fitted(rate):
        model = {"equations": {"pest": "r * pest"}, "parameters": {"r": rate}}
        return fit(counts, model=model, method=method).fields[0]

    assert [warning.code for warning in fitted(0.1).warnings] == said
    right = fitted(-0.1)
    assert right.warnings == ()
    assert right.parameters["r"].low - 1e-6 < -0.05 < right.parameters["r"].high + 1e-6
