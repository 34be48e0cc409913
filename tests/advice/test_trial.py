"""The simulated contest of policies."""

import numpy as np
import pytest
from scipy import stats

from joaninha import JoaninhaError, load_scenario, trial
from joaninha.report.present import describe
from joaninha.report.translation import Translator
from joaninha.trials.rivals import RIVALS
from joaninha.trials.scores import wilson
from joaninha.trials.seasons import Seasons, TrialSite, poisson_quantile

SITE = TrialSite(load_scenario("soybean"), threshold=20, zero_growth=7.5, days=42)


@pytest.fixture(scope="module")
def seasons():
    return Seasons.drawn(SITE, 12, 0.3, 0.2, [1])


@pytest.fixture(scope="module")
def result():
    return trial("soybean", seasons=4, days=28, workers=1)


def test_the_oracle_bounds_every_policy_that_keeps_the_threshold(result):
    nothing, *others, oracle = result.policies.values()
    assert list(result.policies)[1:5] == ["calendar", "trigger", "lqr", "replanning"]
    assert (nothing.insects.estimate, oracle.seasons_above) == (0, 0)
    assert nothing.seasons_above > result.policies["replanning"].seasons_above
    safe = [one.insects.estimate for one in others if not one.seasons_above]
    assert 0 < oracle.insects.estimate <= min(safe)


def test_the_report_says_that_the_evidence_is_simulated(result):
    assert "Nenhum ensaio de campo" in describe(result, Translator("pt")).blocks[1].text
    assert "<svg" in result.to_html("en") or "image/svg" in result.to_html("en")
    assert result.to_dict()["policies"][0]["policy"] == "nothing"


def test_playing_week_by_week_gives_the_oracles_future(seasons):
    paths = seasons.future().run()
    area = np.trapezoid(np.maximum(paths - 20, 0), axis=0)
    assert seasons.played(lambda _: np.zeros(12)).pest_days == pytest.approx(area, rel=1e-3)


def test_a_policy_sees_only_past_counts_and_doses(seasons):
    shapes = []

    def policy(record):
        shapes.append(tuple(map(len, record)))
        return np.ones(12)

    assert list(seasons.played(policy).insects) == [6] * 12
    assert shapes == [(visit + 1, visit + 1, visit) for visit in range(6)]


@pytest.mark.parametrize("rival", RIVALS, ids=lambda rival: rival.name)
def test_settings_played_side_by_side_do_as_they_do_alone(rival, seasons):
    points = np.random.default_rng(0).random((3, rival.dimensions))
    variants = [rival.settings(SITE, point) | {"last_day": 28} for point in points]
    for settings, together in zip(variants, rival.played(seasons, variants), strict=True):
        (alone,) = rival.played(seasons, [settings])
        assert together.pest_days == pytest.approx(alone.pest_days)


@pytest.mark.parametrize("mean", [0.0, 0.3, 3.9, 4.1, 60.0])
def test_counts_are_poisson(mean):
    levels = np.linspace(0.001, 0.999, 999)
    found = poisson_quantile(np.full(999, mean), stats.norm.ppf(levels))
    assert (found == stats.poisson.ppf(levels, mean)).mean() > 0.97


@pytest.mark.parametrize(("events", "trials"), [(0, 20), (7, 200), (30, 30)])
def test_shares_have_wilsons_interval(events, trials):
    wanted = stats.binomtest(events, trials).proportion_ci(method="wilson")
    found = wilson(events, trials)
    assert (found.low, found.high) == pytest.approx(tuple(wanted))


def test_an_enemy_with_no_effect_is_refused():
    with pytest.raises(JoaninhaError, match="an enemy that acts"):
        trial("soybean", values={"alpha": 0})
