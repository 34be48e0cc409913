"""The trial on crop systems: its truth against closed forms, its rivals, and the command."""

import math
from dataclasses import replace

import numpy as np
import pytest

import joaninha
from joaninha.biology.loading import load_system
from joaninha.core.errors import JoaninhaError
from joaninha.trials.crops.cohorts import SimulatedTreatment, TrueField
from joaninha.trials.crops.playing import SeasonOutcome, play, standings
from joaninha.trials.crops.policies import GuideRule, do_nothing
from joaninha.trials.crops.scouting import ScoutingLog, true_values, usual_pressure, visit
from joaninha.trials.crops.season import draw_season
from joaninha.trials.crops.setting import TrialSetting

MAIZE = TrialSetting(load_system("maize-armyworm"))
SOYBEAN = TrialSetting(load_system("soybean-caterpillars"))
EGG, SMALL, LARGE = range(3)


def finished(season, *treatments):
    truth = TrueField(season)
    truth.treatments += treatments
    truth.run_to(season.setting.days)
    return truth


def with_batches(season, quality):
    batches = np.full(len(season.arrivals), quality)
    strains = (one._replace(strength=1.0, quality=batches) for one in season.strains)
    return replace(season, strains=tuple(strains))


def ordered(setting, day, done=(), again=False, **counts):
    values = {way.kind: [counts.get(way.kind, 0.0)] for way in setting.ways}
    orders = GuideRule(again)(ScoutingLog(setting, [day], values, list(done)))
    return [(one.day, one.agent and one.agent.name) for one in orders.treatments]


def test_a_cohort_takes_about_the_published_time_but_never_the_same():
    # Schlemmer 2018: egg to adult takes 41.6 days at 22 °C and 29.4 at 26, so about 32 at 25.
    stages = (draw_season(MAIZE, 1.0, [seed]).stage[:, 0] for seed in range(40))
    days = [np.argmax(stage == 4) for stage in stages]
    assert np.median(days) == pytest.approx(32, abs=3)
    assert np.std(days) > 2


def test_an_egg_parasitoid_spares_the_larvae_and_takes_the_closed_form_s_share_of_eggs():
    season, wasp = with_batches(draw_season(MAIZE, 1e-3, [1]), 1.0), MAIZE.system.agents[0]
    row = MAIZE.lead_in + 21
    alone, treated = finished(season), finished(season, SimulatedTreatment(20, wasp, 10.0))
    met = 10 * wasp.search.value / wasp.active_days.value
    assert treated.pests[row, LARGE] == pytest.approx(alone.pests[row, LARGE])
    # Some of them have died by the next morning.
    taken = (1 - (1 + met / 1.5) ** -1.5) * alone.pests[row - 1, EGG]
    assert 0.5 * taken < treated.parasitised[row].sum() < taken
    assert treated.pests[row + 12, LARGE] < alone.pests[row + 12, LARGE]


def test_a_failed_batch_does_nothing_and_a_sound_one_kills_after_its_delay():
    season, bt = draw_season(MAIZE, 1.0, [2]), SimulatedTreatment(20, MAIZE.system.agent("bt"))
    alone, row = finished(season).pests, MAIZE.lead_in + 20
    assert finished(with_batches(season, 0.0), bt).pests == pytest.approx(alone)
    sound = finished(with_batches(season, 1.0), bt).pests
    assert sound[row + 1] == pytest.approx(alone[row + 1])
    assert sound[row + 4, SMALL] < 0.8 * alone[row + 4, SMALL]


@pytest.mark.parametrize("name", ["maize-armyworm", "greenhouse-mite"])
def test_half_to_two_thirds_of_untreated_seasons_are_lost(name):
    setting = TrialSetting(load_system(name))
    pressure = usual_pressure(setting)
    lost = [play(do_nothing, draw_season(setting, pressure, [7, 0, n])).lost for n in range(150)]
    assert 0.45 < np.mean(lost) < 0.72


def test_counts_are_unbiased_and_more_scattered_than_poisson_s():
    season, counts = draw_season(SOYBEAN, 5.0, [3]), []
    truth = finished(season)
    for scout in range(400):
        truth.season, sheet = replace(season, seed=(scout,)), ScoutingLog(SOYBEAN)
        visit(truth, sheet, 50)
        counts.append(sheet.latest(("small",)))
    mean = true_values(truth, SOYBEAN.way("small"))[SOYBEAN.lead_in + 50]
    assert mean == pytest.approx(0.5 * truth.pests[SOYBEAN.lead_in + 50, SMALL])
    assert np.mean(counts) == pytest.approx(mean, rel=0.06)
    assert np.var(counts) > 1.5 * mean / 6


def test_the_guide_s_rule_follows_its_triggers_levels_and_limits():
    wasp = MAIZE.system.agents[0]
    assert ordered(MAIZE, 7, trap=2) == []
    assert ordered(MAIZE, 7, trap=3) == [(day, wasp.name) for day in (7, 14, 21)]
    assert ordered(MAIZE, 28, [SimulatedTreatment(21, wasp)], trap=9) == []
    assert len(ordered(MAIZE, 28, [SimulatedTreatment(21, wasp)], again=True, trap=9)) == 3
    assert ordered(MAIZE, 14, attacked=0.15) == []
    assert ordered(MAIZE, 42, attacked=0.15) == [(42, "bt")]
    assert ordered(SOYBEAN, 21, small=18, large=3) == [(21, "agmnpv")]
    assert ordered(SOYBEAN, 21, small=18, large=8) == []
    assert (70, None) in ordered(TrialSetting(load_system("soybean-stink-bug")), 70, adults=2)


def test_differences_are_paired_and_costs_follow_the_prices():
    def seasons(uses):
        return [SeasonOutcome(n > 4, 0, n, 0, 0, 1, 0.0, {"wasp": n}, 0) for n in uses]

    played = {"guide": seasons([2, 4, 8]), "advice": seasons([1, 2, 4])}
    advice = standings(played, {"wasp": 30.0})["advice"]
    assert advice.cost.estimate == pytest.approx(70)
    assert vars(advice.against_guide.uses_saved) == {"estimate": 0.5, "low": 0.5, "high": 0.5}
    # Differences of 0, 0 and -1 have a standard error of 1/3, and t is 4.303.
    assert advice.against_guide.more_lost.high == pytest.approx((4.303 - 1) / 3, abs=1e-3)


def test_a_trial_has_the_presets_keys_and_plays_the_real_advice():
    prices = {"cotesia": 20, "galloi": 20}
    result = joaninha.trial("sugarcane-borer", seasons=2, price=prices, seed=3, workers=1)
    found = result.to_dict()
    policies = {one["policy"]: one for one in found["policies"]}
    assert {"best_rival", "seasons", "tuning_seasons", "days", "threshold", "unit"} <= set(found)
    assert list(policies) == ["nothing", "calendar", "guide", "advice"]
    advice = policies["advice"]
    assert advice["releases"]["estimate"] > 0
    assert advice["visits"]["estimate"] >= math.ceil(found["days"] / 15)
    assert advice["cost"]["estimate"] == pytest.approx(20 * advice["releases"]["estimate"])
    assert policies["nothing"]["cost"]["estimate"] == policies["calendar"]["visits"]["high"] == 0
    assert "safras perdidas" in result.to_html(lang="pt")


@pytest.mark.parametrize(
    ("system", "given", "words"),
    [
        ("citrus-aphid", {}, "on sale"),
        ("maize-armyworm", {"threshold": 5}, "guide's levels"),
        ("maize-armyworm", {"days": 30}, "Leave out days"),
        ("maize-armyworm", {"price": {"bt": 50}}, "sfmnpv"),
    ],
)
def test_what_a_trial_cannot_use_is_refused(system, given, words):
    with pytest.raises(JoaninhaError, match=words):
        joaninha.trial(system, **given)
