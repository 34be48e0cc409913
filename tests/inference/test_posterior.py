from dataclasses import replace

import numpy as np
import pytest
from calibration import coverage_under_the_true_prior, ours_and_emcee
from plain_likelihood import plain_log_likelihood
from prior_fields import draw_fields
from scipy import integrate, stats
from sheets_of_counts import cycling_field, field, sheet

from joaninha import fit, forecast, load_scenario, read_counts
from joaninha.data.events import Event
from joaninha.data.series import Sample
from joaninha.inference.samplers.importance import sample_posterior
from joaninha.inference.samplers.sequential_monte_carlo import (
    sample_in_sequence,
    sequential_monte_carlo,
)
from joaninha.inference.state_space import posterior
from joaninha.inference.state_space.filtering import run_filter
from joaninha.inference.state_space.model import equation_model
from joaninha.inference.state_space.observation import raw_counts
from joaninha.inference.state_space.prior import scaled_prior
from joaninha.inference.state_space.scale import field_scale

LOGISTIC = "logistic-lotka-volterra"


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize(
    "sampler", [sample_posterior, lambda *given: sequential_monte_carlo(*given, 2000)]
)
def test_the_samplers_find_a_normal_posterior_and_its_evidence(sampler):
    seen, width = np.array([[2.0], [-1.0], [0.5]]), 0.1
    sample = sampler(
        lambda u: stats.norm.logpdf(seen, u, width).sum(axis=0), 3, np.random.default_rng(0)
    )
    assert sample.points @ sample.weights == pytest.approx(seen[:, 0] / (1 + width**2), abs=0.02)
    evidence = stats.norm.logpdf(seen, 0, np.hypot(1, width)).sum()
    assert sample.log_evidence == pytest.approx(evidence, abs=0.25)


def test_sampling_in_sequence_gives_each_observation_its_predictive_probability():
    seen, width = np.array([1.5, 1.3, 1.9, 1.4]), 0.2
    _, predictive = sample_in_sequence(
        lambda u, number: stats.norm.logpdf(seen[:number, None], u[0], width),
        len(seen),
        2,
        np.random.default_rng(0),
        3000,
    )
    variances = 1 / (1 + np.arange(4) / width**2)
    means = variances * (seen.cumsum() - seen) / width**2
    expected = stats.norm.logpdf(seen, means, np.sqrt(variances + width**2))
    assert predictive == pytest.approx(expected, abs=0.1)


def test_a_model_is_scored_by_the_sampler_that_gave_its_draws(monkeypatch):
    counts, field_prior = cycling_field(1, visits=14), equation_model(model=LOGISTIC)
    thorough = field_prior.posterior(counts, 1500).best
    monkeypatch.setattr(posterior, "_BATCH", 40)
    monkeypatch.setattr(posterior, "_MOST_ROUNDS", 1)
    fallen_back = field_prior.posterior(counts).best
    assert fallen_back.sample.log_prior_ratio is None
    assert fallen_back.pest_score == pytest.approx(thorough.pest_score, abs=1.0)


@pytest.mark.parametrize("insects", [(0, 0, 0), (0, 3, 1), (40, 75, 22)])
def test_raw_counts_have_a_negative_binomial_likelihood(insects):
    clumping, mean, variance, effort = 0.4, 0.5, 0.6, 2.0

    def joint(level):
        shape, expected = effort / clumping, effort * np.exp(level)
        chances = stats.nbinom.pmf(insects, shape, shape / (shape + expected))
        return chances.prod() * stats.norm.pdf(level, mean, variance**0.5)

    mass = integrate.quad(joint, -8, 8, epsabs=0, points=[0, 3])[0]
    after = (
        integrate.quad(lambda level: level * joint(level), -8, 8, epsabs=0, points=[0, 3])[0] / mass
    )
    samples = [Sample(number, effort) for number in insects]
    log_likelihood, slope, _ = raw_counts(samples, *np.array([[clumping], [mean], [variance]]))
    assert log_likelihood[0] == pytest.approx(np.log(mass), abs=0.01)
    assert mean + variance * slope[0] == pytest.approx(after, abs=0.01)


def test_the_posterior_agrees_with_emcee():
    ours, theirs = ours_and_emcee(read_counts("example:ijui").fields[0], steps=600)
    np.testing.assert_allclose(ours, theirs, atol=0.25)


def test_intervals_cover_the_truth_on_fields_drawn_from_the_prior():
    held = coverage_under_the_true_prior(*draw_fields(100, 8, np.random.default_rng(1)))
    assert 0.85 <= held.mean() <= 0.95


def test_a_clear_cycle_gives_back_its_parameters_and_credits_the_enemy():
    counts = sheet(cycling_field(1, visits=20))
    (found,) = fit(counts, model=LOGISTIC).fields
    for name, truth in {"a": 0.3, "alpha": 0.05, "b": 0.2, "beta": 0.004}.items():
        estimate = found.parameters[name]
        assert truth / 2.5 < estimate.low < truth < estimate.high < truth * 2.5
    (weighed,) = fit(counts).fields
    assert weighed.model_weights["no-enemy-effect"] < 0.01
    assert "no-enemy-evidence" not in codes(weighed)


def test_an_enemy_that_does_nothing_gets_no_credit():
    pest = 200 / (1 + 99 * np.exp(-0.12 * 7 * np.arange(10)))
    (found,) = fit(sheet(field(pest, [3, 9, 2, 8, 1, 10, 3, 12, 2, 7]))).fields
    assert "no-enemy-evidence" in codes(found)
    assert found.model == "no-enemy-effect"


def test_parameters_that_the_counts_cannot_inform_are_named():
    (found,) = fit(sheet(field([2, 5, 11, 30, 66])), model=LOGISTIC).fields
    assert {"b", "beta"} <= set(found.uninformed)


def test_a_fit_with_too_few_effective_draws_says_so(monkeypatch):
    counts = sheet(cycling_field(1, visits=20))
    monkeypatch.setattr(posterior, "_BATCH", 40)
    monkeypatch.setattr(posterior, "_MOST_ROUNDS", 3)
    monkeypatch.setattr("joaninha.inference.samplers.sequential_monte_carlo._MOST_TEMPERATURES", 1)
    assert "not-converged" in codes(fit(counts, model=LOGISTIC).fields[0])


@pytest.mark.parametrize(("pests", "enemies"), [(1e4, 1e4), (0.01, 250.0)])
def test_a_change_of_unit_rescales_the_answer_and_nothing_else(pests, enemies):
    plain = field([0, 3, 9, 31, 22, 6], [1, 0, 2, 5, np.nan, 9])
    scaled = plain.with_values(pest=plain.pest * pests, enemy=plain.enemy * enemies)
    (before,) = forecast(sheet(plain), threshold=20).fields
    (after,) = forecast(sheet(scaled), threshold=20 * pests).fields
    assert after.model_weights == pytest.approx(before.model_weights, rel=1e-4)
    assert after.passing.risk == pytest.approx(before.passing.risk, abs=1e-3)
    np.testing.assert_allclose(after.density.q50, pests * before.density.q50, rtol=1e-3)
    np.testing.assert_allclose(after.count.q95, pests * before.count.q95, rtol=0.05)


def growth_rate(counts):
    return fit(sheet(counts), model=LOGISTIC).fields[0].parameters["a"]


def test_a_recorded_spray_is_not_taken_for_slow_growth():
    pest, enemy = [2, 8, 3.2, 13, 5.2, 21, 8.4], [0.5] * 7
    sprays = tuple(Event(day, "spray", pest_kill=0.9, enemy_kill=0.0) for day in (7, 21, 35))
    told, untold = growth_rate(field(pest, enemy, events=sprays)), growth_rate(field(pest, enemy))
    truth = np.log(4) / 7
    assert told.low < truth < told.high
    assert told.estimate == pytest.approx(truth, rel=0.25)
    assert told.estimate > untold.estimate
    (ahead,) = forecast(sheet(field(pest, enemy, events=sprays)), days=7).fields
    assert ahead.density.q50[-1] == pytest.approx(4 * pest[-1], rel=0.3)


def test_events_after_the_last_count_change_the_forecast():
    counts = cycling_field(2)

    def in_three_days(*events):
        return forecast(sheet(replace(counts, events=events)), days=3).fields[0].density.q50[-1]

    untreated, today = in_three_days(), counts.days[-1]
    assert in_three_days(Event(today, "cut")) < 0.3 * untreated
    assert in_three_days(Event(today, "release", amount=20.0)) < 0.3 * untreated


def test_an_undated_crash_does_not_wreck_the_forecast():
    pest = np.array([1, 2, 4, 8, 16, 0.25, 0.5, 1, 2])
    (found,) = forecast(sheet(field(pest, days=4 * np.arange(9))), days=4).fields
    assert found.density.q25[-1] < 4 < found.density.q75[-1]
    assert found.density.q50[-1] > 2.5


def test_late_arrivals_do_not_wreck_the_forecast():
    late = field([0, 0, 0, 0, 2, 5, 13, 30], [0, 0, 0, 0, 0, 0, 0, 1])
    (found,) = forecast(sheet(late), days=7).fields
    assert 30 < found.density.q50[-1] < 120
    assert "not-converged" not in codes(found)


def test_steady_growth_is_not_forecast_to_stop_at_once():
    growing = field([1, 2, 5, 13, 30, 70], [1, 1, 2, 1, 2, 3])
    (found,) = forecast(sheet(growing), days=7).fields
    assert found.density.q50[-1] > 1.25 * 70


def test_more_effort_narrows_the_forecast_of_a_count():
    def width(cloths):
        samples = ((Sample(2, 1.0),) * cloths,) * 6
        counts = forecast(sheet(field([2] * 6, pest_samples=samples)), days=1).fields[0].count
        return counts.q95[0] - counts.q05[0]

    assert width(30) < 0.7 * width(1)


def test_few_whole_insects_are_forecast_as_whole_insects():
    (found,) = forecast(sheet(field([1, 0, 2, 0, 1, 1, 0, 1])), days=7).fields
    assert (found.count.q05[-1], found.count.q25[-1]) == (0, 0)
    assert found.count.q75[-1] in (1, 2)


def test_nearly_all_zeros_give_a_low_risk():
    (found,) = forecast(sheet(field([3, 0, 0, 0, 0, 0, 0, 0])), days=21, threshold=20).fields
    assert found.passing.risk < 0.1
    assert found.count.q50[6] == 0


def test_the_filter_agrees_with_a_plain_scipy_likelihood(monkeypatch):
    monkeypatch.setattr("plain_likelihood.TOLERANCE", 1e-9)
    exact = {
        "_TOLERANCE": 1e-11,
        "_DIFFERENCE": 1e-5,
        "_MOST_SOLVER_STEPS": 5000,
        "_MAX_LOG_SD": 1e3,
    }
    for name, value in exact.items():
        monkeypatch.setattr(f"joaninha.inference.state_space.filtering.{name}", value)
    (ijui,) = read_counts("example:ijui").fields
    model, scale = load_scenario(LOGISTIC), field_scale(ijui, 1.0, None)
    prior = scaled_prior(model, model.priors, scale)
    values = prior.values(0.6 * np.random.default_rng(0).standard_normal((len(prior.names), 20)))
    draws = [{name: row[draw] for name, row in values.items()} for draw in range(20)]
    expected = [plain_log_likelihood(draw, ijui, scale) for draw in draws]
    found = run_filter(model, values, ijui, scale).log_likelihood
    np.testing.assert_allclose(found, expected, atol=1e-3)
