from dataclasses import replace

import numpy as np
import pytest
import scoringrules
from scipy import stats
from sheets_of_counts import cycling_field, field, sheet

from joaninha import JoaninhaError, backtest, forecast, read_counts
from joaninha.data.events import Event
from joaninha.inference.backtesting import _origins
from joaninha.inference.state_space.model import equation_model

LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
LOGISTIC = "logistic-lotka-volterra"


def test_no_forecast_sees_a_later_row():
    honest, other = cycling_field(1, visits=10), cycling_field(2, visits=6)
    later = np.arange(10) >= 7
    changed = replace(
        honest,
        days=np.where(np.arange(10) >= 8, honest.days * 9, honest.days),
        events=(Event(honest.days[7], "cut"),),
    ).with_values(
        pest=np.where(later, honest.pest * 1e4, honest.pest),
        enemy=np.where(later, 0.0, honest.enemy),
    )
    results = [
        backtest(sheet(honest, other)),
        backtest(sheet(changed, other.with_values(pest=other.pest * 50))),
    ]
    before, after = (
        [one.quantiles.tolist() for one in result.fields[0].forecasts if one.ahead == 1]
        for result in results
    )
    assert before[:4] == after[:4]
    assert before[4] != after[4]


def test_the_score_follows_the_rule():
    fields = [cycling_field(seed, visits=7, error=0.4) for seed in (3, 4)]
    result = backtest(sheet(*fields), model=LOGISTIC)
    offset = 0.05 * np.median([one.pest for one in fields])
    ours, baseline, inside = [], [], []
    for counts, scored in zip(fields, result.fields, strict=True):
        z = np.log(counts.pest + offset)
        next_visits = [one for one in scored.forecasts if one.ahead == 1]
        for target, made in zip((4, 5, 6), next_visits, strict=True):
            width = np.sqrt(np.mean(np.diff(z[:target]) ** 2)) + 0.001
            naive = stats.t.ppf(LEVELS, target - 1, z[target - 1], width)
            for scores, quantiles in ((ours, np.log(made.quantiles + offset)), (baseline, naive)):
                scores.append(scoringrules.quantile_score(z[target], quantiles, LEVELS).mean())
            inside.append(made.quantiles[1] <= counts.pest[target] <= made.quantiles[3])
    assert result.next_visit.relative_wis == pytest.approx(np.mean(ours) / np.mean(baseline))
    assert result.next_visit.coverage50 == pytest.approx(np.mean(inside))
    assert (result.next_visit.forecasts, result.two_visits.forecasts) == (6, 4)


@pytest.mark.parametrize(
    ("name", "number"), [("alfalfa-2001", 145), ("alfalfa-2011-2014", 485), ("cages", 244)]
)
def test_the_public_files_give_the_known_number_of_forecasts(shared_data, name, number):
    fields = read_counts(shared_data / "counts" / f"{name}.csv").fields
    assert sum(len(_origins(one)) for one in fields) == number


def test_a_cycle_is_forecast_better_than_by_the_baseline():
    result = backtest(sheet(cycling_field(5, visits=16)))
    assert result.next_visit.relative_wis < 0.7


def test_a_backtest_s_forecasts_are_those_that_a_user_would_have_had():
    counts = cycling_field(6, visits=9)
    for made in backtest(sheet(counts), model=LOGISTIC).fields[0].forecasts[::2]:
        fresh = forecast(sheet(made.seen), days=4, model=LOGISTIC).fields[0].count
        middle = [fresh.q25[-1], fresh.q50[-1], fresh.q75[-1]]
        assert made.quantiles[1:4] == pytest.approx(middle, rel=0.25)


def test_too_few_visits_are_refused():
    with pytest.raises(JoaninhaError, match="5 counts"):
        backtest(sheet(field([1, 2, 3, 4])))


@pytest.mark.parametrize(("handicap", "drawn_anew"), [(50, False), (0, True)])
def test_a_model_far_behind_gets_no_new_draws_unless_it_catches_up(handicap, drawn_anew):
    counts, field_prior = cycling_field(1, visits=8), equation_model()
    earlier = field_prior.posterior(counts.first_visits(7), 60)
    behind = replace(earlier.best, weight=1e-9, pest_score=earlier.best.pest_score - handicap)
    models = tuple(behind if model is earlier.best else model for model in earlier.models)
    later = field_prior.next_posterior(replace(earlier, models=models), counts, 1500)
    (same,) = (model for model in later.models if model.candidate.name == behind.candidate.name)
    assert later.drawn_at[0] == 8
    assert np.isin(same.sample.points[0], behind.sample.points[0]).all() != drawn_anew
    assert (same.weight > 0.01) == drawn_anew
    assert sum(later.weights.values()) == pytest.approx(1)
