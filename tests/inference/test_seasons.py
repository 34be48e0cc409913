"""Leaning towards past seasons, and towards a field's own record."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from sheets_of_counts import field, sheet
from simulated_counts import late_collapse, precise_growth

from joaninha import backtest, forecast, learn, load_scenario
from joaninha.data.events import Event
from joaninha.engine.futures import Futures, ModelEnsemble
from joaninha.engine.problem import Jumps
from joaninha.inference.state_space.steering import steered

LOGISTIC = "logistic-lotka-volterra"
RISE_AND_FALL = np.array([1, 2, 11, 23, 120, 20, 4, 1.0])


def season(seed, first_day=140, **extras):
    pest = RISE_AND_FALL * np.random.default_rng(seed).lognormal(0, 0.25, 8)
    return field(pest, days=first_day + 14 * np.arange(8), name=str(seed), **extras)


def in_a_fortnight(counts, history):
    (found,) = forecast(sheet(counts), history=history, model=LOGISTIC).fields
    return found.count.q50[-1]


def learned(seasons):
    return learn(sheet(*seasons), model=LOGISTIC, workers=1)


@pytest.fixture(scope="module")
def history():
    return learned(season(seed) for seed in range(6))


def test_history_teaches_the_late_collapse_and_the_early_rise(history):
    new = season(99)
    assert in_a_fortnight(new.first_visits(5), None) > 60
    assert in_a_fortnight(new.first_visits(5), history) == pytest.approx(20, rel=0.8)
    assert in_a_fortnight(new.first_visits(4), history) > 60


def test_seasons_are_lined_up_by_the_date_across_years():
    past = learned(season(n, 0, day_zero=date(2015 + n, 5, 20)) for n in range(6))
    # Counting began four weeks late, so the crop's age would point to the rise.
    late = field([11, 23, 120], days=[0, 14, 28], day_zero=date(2024, 6, 17))
    assert in_a_fortnight(late, past) < 50


def test_seasons_sown_on_different_days_are_lined_up_by_age():
    past = learned(season(n, 100 + 25 * n) for n in range(6))
    assert in_a_fortnight(season(99, 110).first_visits(5), past) < 50


def test_a_field_unlike_its_history_follows_its_own_record(history):
    steady = field([30, 33, 29, 31, 34], days=140 + 14 * np.arange(5))
    assert in_a_fortnight(steady, history) == pytest.approx(32, rel=0.25)


def test_an_empty_field_is_not_given_the_outbreak_of_infested_ones(history):
    assert in_a_fortnight(field([0, 0], days=[168, 182]), history) < 3


def test_later_rows_of_a_field_do_not_reach_it_through_the_history():
    others, own = [season(seed) for seed in range(3)], season(99)
    changed = own.with_values(pest=np.where(np.arange(8) > 4, 900.0, own.pest))
    seen = own.first_visits(5)
    assert in_a_fortnight(seen, learned([*others, own])) == in_a_fortnight(
        seen, learned([*others, changed])
    )


def test_other_years_beat_the_baseline_on_a_late_collapse():
    rng = np.random.default_rng(0)
    past = learned(one for _ in range(3) for one in late_collapse(3, rng))
    new = sheet(*(one for _ in range(4) for one in late_collapse(1, rng)))
    assert backtest(new, history=past, model=LOGISTIC, workers=1).next_visit.relative_wis < 0.9


def test_precise_counts_do_not_lose_to_the_baseline():
    rng = np.random.default_rng(0)
    calm = field(2000 * np.exp(rng.normal(0, 0.03, 14).cumsum()))
    assert backtest(sheet(calm), model=LOGISTIC).next_visit.relative_wis < 1.15
    assert backtest(sheet(*precise_growth(1, rng)), model=LOGISTIC).next_visit.relative_wis < 0.8


def test_a_falling_series_has_a_low_risk_and_a_rising_one_a_high():
    falling, rising = (
        forecast(sheet(field(pest)), days=21, threshold=20).fields[0]
        for pest in ([90, 45, 20, 8, 3], [0.3, 0.8, 2, 5, 12])
    )
    assert falling.density.q50[6] < 3
    assert falling.passing.risk < 0.15
    assert rising.passing.risk > 0.6


def test_steered_futures_follow_their_paths_and_still_feel_a_release():
    scenario, times = load_scenario("lotka-volterra"), np.arange(5.0)
    alpha, b = 0.02, 0.1
    values = scenario.model.parameter_vector({"a": 0.3, "alpha": alpha, "b": b, "beta": 0.0})
    nothing = np.zeros((5, 2, 1))
    ensemble = ModelEnsemble(
        scenario, values[:, None], np.array([[10.0], [1.0]]), Jumps(times, nothing, nothing)
    )
    paths = np.array([[12.0], [9.0], [30.0], [30.0], [2.0]])
    futures = Futures((steered(ensemble, paths),), times)
    assert futures.run() == pytest.approx(paths, rel=1e-3)
    left = np.exp(-alpha * 5 * (1 - np.exp(-b * times)) / b)
    treated = futures.run([Event(0.0, "release", 5.0)])
    assert treated[:, 0] == pytest.approx(paths[:, 0] * left, rel=1e-3)


def test_a_cut_after_the_last_count_is_not_undone_by_the_baseline():
    steady = field([30, 31, 30.5, 29, 30, 31, np.nan], days=[0, 7, 14, 21, 28, 35, 37])
    cut = replace(steady, events=(Event(36, "cut"),))
    assert forecast(sheet(cut), days=1, model=LOGISTIC).fields[0].density.q50[0] < 8
