import numpy as np
import pytest
from sheets_of_counts import cycling_field, field, write_csv

from joaninha.models.loading import catalogue_names, load_scenario

QUANTILES = ["q05", "q25", "q50", "q75", "q95"]
PEST_MODELS = [name for name in catalogue_names() if load_scenario(name).enemy]


@pytest.mark.parametrize("method", ["bayes", "least-squares"])
@pytest.mark.parametrize("model", PEST_MODELS)
def test_every_pest_model_can_be_fitted(cli, model, method):
    (found,) = cli("fit", "example:ijui", "--model", model, "--method", method, "--json").json[
        "fields"
    ]
    assert found["model"] == model
    assert set(found["parameters"]) == set(load_scenario(model).model.parameters)
    assert all(set(value) == {"estimate", "low", "high"} for value in found["parameters"].values())
    assert np.abs(np.log(np.divide(found["fitted"]["pest"], [35, 16, 114, 81, 32]))).mean() < 0.6
    assert len(found["fitted"]["enemy"]) == 5


def test_a_user_s_model_is_fitted_with_no_values_given(cli, tmp_path):
    model = tmp_path / "mine.toml"
    model.write_text('[equations]\npest = "pest*(g - k*enemy)"\nenemy = "enemy*(c*pest - d)"')
    counts = write_csv(tmp_path / "counts.csv", cycling_field(1, visits=16))
    (found,) = cli("fit", counts, "--model", model, "--json").json["fields"]
    assert found["parameters"]["d"]["low"] < 0.2 < found["parameters"]["d"]["high"]


def test_a_forecast_has_ordered_daily_quantiles_and_a_growing_risk(cli):
    words = ("forecast", "example:ijui", "--days", 10, "--threshold", 60, "--json")
    (found,) = cli(*words).json["fields"]
    assert found["days"] == list(range(35, 45))
    density, count = (
        np.array([found[kind][q] for q in QUANTILES]) for kind in ("density", "count")
    )
    assert (np.diff(density, axis=0) > 0).all()
    assert (count[-1] - count[0] > density[-1] - density[0])[:3].all()
    assert found["risk_by_day"] == sorted(found["risk_by_day"])
    assert found["risk"] >= 0.25 or (density[3] <= 60).all()
    assert cli(*words).json["fields"] == [found]
    assert cli(*words, "--seed", 5).json["fields"] != [found]


def test_a_field_depends_on_no_other_and_a_bad_one_stops_none(cli, tmp_path):
    good, uncounted = cycling_field(1, visits=5), field([np.nan] * 3, [1, 2, 3], name="no pest")
    alone = cli("forecast", write_csv(tmp_path / "one.csv", good), "--json").json["fields"]
    together = write_csv(tmp_path / "all.csv", uncounted, cycling_field(2, visits=5), good)
    fields = {one["field"]: one for one in cli("forecast", together, "--json").json["fields"]}
    assert [fields[good.field]] == alone
    assert fields["no pest"]["warning_codes"] == ["field-failed"]


@pytest.mark.parametrize(
    ("command", "english", "portuguese"),
    [
        ("fit", "growth rate", "taxa de crescimento"),
        ("forecast", "90% range", "faixa de 90%"),
        ("backtest", "next visit", "próxima visita"),
    ],
)
def test_reports_in_both_languages_keep_names_as_text(cli, tmp_path, command, english, portuguese):
    fields = [cycling_field(1, visits=5, name="<b>$x$"), cycling_field(2, visits=5)]
    counts, report = write_csv(tmp_path / "counts.csv", *fields), tmp_path / "report.html"
    assert english in cli(command, counts).text
    assert portuguese in cli(command, counts, "--lang", "pt", "--report", report).text
    assert "&lt;b&gt;$x$" in report.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--period", 30], "--period belongs to --method period-means"),
        (["--method", "conserved", "--model", "holling-tanner"], "lotka-volterra alone"),
        (["--model", "sir"], "disease fit"),
    ],
)
def test_options_that_do_not_go_together_are_refused(cli, flags, said):
    result = cli("fit", "example:ijui", *flags)
    assert result.status == 2
    assert said in result.err


def test_a_stale_count_of_the_pest_is_said(cli, tmp_path):
    counts = tmp_path / "counts.csv"
    counts.write_text("day,pest,enemy\n0,2,1\n7,4,1\n14,8,1\n21,15,2\n28,,2\n35,,3")
    (found,) = cli("forecast", counts, "--days", 2, "--json").json["fields"]
    assert "14 days older" in found["warnings"][found["warning_codes"].index("pest-not-counted")]
