"""A history teaches a crop system how well a release works."""

from dataclasses import replace

import numpy as np
import pytest
from crop_sheets import advice, situation, typed

import joaninha
from joaninha.data.counts import Counts, FieldCounts
from joaninha.data.events import Event

SYSTEM = "greenhouse-aphid"
DAYS = np.array([0.0, 7, 14])
RELEASE = (Event(0, "release", 2.0),)


def cage(name, pests, events=()):
    days = DAYS[: len(pests)]
    return FieldCounts.of(name, days, np.array(pests, float), days * np.nan, events=events)


def experiment(left):
    """Six cages an arm, of three counts each; the wasps are never counted."""
    rng = np.random.default_rng(3)
    growth = 30 * np.exp(0.17 * DAYS)

    def noisy(means):
        return np.round(means * rng.lognormal(0, [0, 0.12, 0.12]))

    controls = [cage(f"c{n}", noisy(growth)) for n in range(6)]
    treated = [cage(f"t{n}", noisy(growth * [1, left, left]), RELEASE) for n in range(6)]
    return Counts((*controls, *treated))


def ratio(history):
    new = Counts((cage("alone", [30]), cage("treated", [30], RELEASE)))
    alone, treated = joaninha.forecast(new, system=SYSTEM, history=history).fields
    return treated.density.q50[13] / alone.density.q50[13], alone.density.q50[13]


@pytest.fixture(scope="module")
def worked():
    return joaninha.learn(experiment(0.25), system=SYSTEM)


def test_the_effect_and_the_growth_are_learned_from_a_few_counts(worked):
    left, alone = ratio(worked)
    assert left == pytest.approx(0.25, abs=0.12)
    assert alone == pytest.approx(30 * np.exp(0.17 * 14), rel=0.3)


def test_a_release_that_failed_lowers_the_efficacy():
    expected, learned = (1 - ratio(history)[0] for history in (None, experiment(1.0)))
    assert learned < expected / 1.5


def test_a_saved_prior_gives_the_same_forecast(worked, tmp_path):
    joaninha.save_history(worked, tmp_path / "prior.json")
    assert ratio(tmp_path / "prior.json") == pytest.approx(ratio(worked), rel=1e-6)


def test_the_advice_says_where_its_efficacy_comes_from(worked):
    sheet = typed("day,aphids ¶ 0,30")
    alone, taught = (advice(sheet, SYSTEM, threshold=150, history=past) for past in (None, worked))
    assert (alone["efficacy_from"], taught["efficacy_from"]) == ("assumed", "farm")
    assert "efficacy-illustrative" in set(alone["warning_codes"]) - set(taught["warning_codes"])
    assert advice("maize-trap", "maize-armyworm")["efficacy_from"] == "assumed"
    assert advice("soybean-above", "soybean-caterpillars")["efficacy_from"] == "publications"


def test_a_prior_of_another_system_is_named_and_left_out(worked):
    field = advice("mite-first-release", "greenhouse-mite", threshold=10, history=worked)
    assert "history-of-other-system" in field["warning_codes"]
    assert field["plan"] == advice("mite-first-release", "greenhouse-mite", threshold=10)["plan"]


def test_a_history_teaches_when_the_season_turns():
    season = situation("soybean-season")
    (whole,) = season.fields
    rng = np.random.default_rng(0)
    past = [
        replace(whole.with_values(insects=counts, pest=counts), field=f"past {n}")
        for n in range(10)
        for counts in [np.round(whole.pest * rng.lognormal(rng.normal(0, 0.3), 0.1, 11), 1)]
    ]
    at_peak = replace(season, fields=(whole.first_visits(6),))
    alone, taught = (
        joaninha.forecast(at_peak, system="soybean-caterpillars", days=28, history=history)
        .fields[0]
        .density.q50[-1]
        for history in (None, replace(season, fields=tuple(past)))
    )
    # Four weeks after the peak of 9, the count was 1.5.
    assert taught < min(4.5, 0.75 * alone)


def test_no_forecast_of_a_backtest_sees_a_later_count():
    season = situation("soybean-season")
    (honest,) = season.fields
    later = np.where(np.arange(11) >= 6, 300.0, honest.pest)
    changed = replace(season, fields=(honest.with_values(pest=later, insects=later),))
    first, second = (
        [
            one.quantiles
            for one in joaninha.backtest(sheet, system="soybean-caterpillars")
            .fields[0]
            .forecasts[:6]
        ]
        for sheet in (season, changed)
    )
    assert np.array_equal(first, second)
