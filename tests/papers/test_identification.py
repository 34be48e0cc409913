"""Rafikov and Araújo's tables, and the conserved quantity."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from joaninha.core.errors import JoaninhaError
from joaninha.data.counts import FieldCounts
from joaninha.data.events import Event
from joaninha.inference.classical.conserved import fit_conserved
from joaninha.inference.classical.period_means import (
    fit_period_means,
    parameters_from_means,
    period_mean,
)
from joaninha.inference.fitting import fit
from joaninha.tables.counts.reader import read_counts

NAMES = ("a", "alpha", "b", "beta")


def example(name):
    return read_counts(f"example:{name}").fields[0]


def field(days, pest, enemy, **more):
    return FieldCounts.of("", *(np.array(row, dtype=float) for row in (days, pest, enemy)), **more)


def estimates(result):
    return [result.parameters[name].estimate for name in NAMES]


def codes(result):
    return [notice.code for notice in result.warnings]


def by_scipy(a, alpha, b, beta, start, days):
    def rates(_, state):
        return state * [a - alpha * state[1], beta * state[0] - b]

    return solve_ivp(rates, days[[0, -1]], start, "DOP853", days, rtol=1e-11, atol=1e-12).y


@pytest.mark.parametrize(
    ("rule", "means", "expected"),
    [
        ("mean", (55.6, 15.6), (0.206467, 0.013235, 0.139671, 0.002512)),
        ("rectangles", (49.0882, 11.7647), (0.176362, 0.014991, 0.163513, 0.003331)),
        ("trapezoids", (63.4706, 12.5882), (0.145946, 0.011594, 0.197589, 0.003113)),
    ],
)
def test_ijui_table(rule, means, expected):
    result = fit_period_means(example("ijui"), rule=rule, period=37, amplitudes=(65, 15))
    assert (result.statistics["pest_mean"], result.statistics["enemy_mean"]) == pytest.approx(
        means, abs=5e-5
    )
    assert estimates(result) == pytest.approx(expected, abs=6e-7)
    assert ("uneven-visits" in codes(result)) == (rule == "mean")


def test_the_printed_rectangle_column_comes_from_a_period_of_36():
    result = fit_period_means(example("ijui"), rule="rectangles", period=36, amplitudes=(65, 15))
    assert estimates(result) == pytest.approx([0.181261, 0.015407, 0.168055, 0.003423], abs=1e-6)


def test_the_authors_score():
    figures = fit_period_means(example("ijui"), period=37, amplitudes=(65, 15)).statistics
    assert (figures["Sx"], figures["Sy"]) == pytest.approx((9.49, 1.19), abs=5e-3)
    assert figures["score"] == pytest.approx(0.244, abs=5e-4)


@pytest.mark.parametrize("seed", range(4))
def test_the_search_beats_the_authors(seed):
    ijui = example("ijui")
    result = fit_period_means(ijui, seed=seed)
    start = [one.estimate for one in result.initial.values()]
    curves = by_scipy(*estimates(result), start, ijui.days)
    score = (np.abs(curves - [ijui.pest, ijui.enemy]).mean(axis=1) / [63.4706, 12.5882]).sum()
    assert score <= 0.179
    assert result.statistics["score"] == pytest.approx(score, abs=1e-5)


def test_what_the_search_reports_gives_the_same_fit_again():
    found = fit_period_means(example("cruz-alta"))
    again = fit_period_means(
        example("cruz-alta"),
        period=found.statistics["period"],
        amplitudes=(found.statistics["pest_amplitude"], found.statistics["enemy_amplitude"]),
        start=tuple(one.estimate for one in found.initial.values()),
    )
    assert again.statistics == pytest.approx(found.statistics)


def test_what_is_given_is_kept_and_the_rest_searched():
    result = fit_period_means(example("ijui"), period=37)
    assert result.statistics["period"] == 37
    assert 0.178 < result.statistics["score"] < 0.244


def test_cruz_alta():
    counts = example("cruz-alta")
    figures = fit_period_means(counts, period=27, amplitudes=(40, 11)).statistics
    assert (figures["pest_mean"], figures["enemy_mean"]) == pytest.approx(
        (93.4459, 28.6351), abs=5e-5
    )
    # The printed means are the areas over days 8 to 37, divided by the period.
    means = [
        period_mean(counts.days[1:], row[1:], "trapezoids") * 29 / 27
        for row in (counts.pest, counts.enemy)
    ]
    assert means == pytest.approx([91.0185, 26.7963], abs=5e-5)
    printed = parameters_from_means(means, 27, 11 * means[0] / (40 * means[1]))
    assert list(printed.values()) == pytest.approx(
        [0.249131, 0.009297, 0.217372, 0.002388], abs=6e-7
    )


def test_period_means_recover_a_model_from_whole_cycles_with_gaps():
    truth = (0.2, 0.02, 0.1, 0.002)
    days = np.linspace(100, 100 + 3 * 44.7, 40)
    pest, enemy = by_scipy(*truth, [70, 10], days)
    pest[0] = enemy[7] = np.nan
    result = fit_period_means(field(days, pest, enemy))
    assert estimates(result) == pytest.approx(truth, rel=0.05)
    assert codes(result) == []


def test_counts_with_no_cycle_are_flagged():
    flat = field([0, 7, 14, 21], [5] * 4, [1] * 4, events=(Event(7, "spray"),))
    assert {"poor-fit", "events-ignored"} <= set(codes(fit_period_means(flat)))


@pytest.mark.parametrize(
    ("counts", "choices", "words"),
    [
        (field([0, 7, 14], [1, 2, 3], [np.nan] * 3), {}, "three visits"),
        (field([0, 7, 14], [1, 2, 3], [0, 0, 0]), {}, "mean is zero"),
        (field([0, 7, 14], [1, 2, 3], [1, 2, 1]), {"period": -1}, "period"),
        (field([0, 7, 14], [1, 2, 3], [1, 2, 1]), {"amplitudes": (0, 1)}, "amplitudes"),
        (field([0, 7, 14], [1, 2, 3], [1, 2, 1]), {"rule": "simpson"}, "rule"),
        (field([0, 7, 14], [1, 2, 3], [1, 2, 1]), {"period": 1e-4}, "too violently"),
    ],
)
def test_period_means_refusals(counts, choices, words):
    with pytest.raises(JoaninhaError, match=words):
        fit_period_means(counts, **choices)


def test_the_conserved_quantity_recovers_the_model_and_its_time_scale():
    truth, days = (0.15, 0.01, 0.3, 0.01), np.arange(0, 90, 4.0)
    result = fit_conserved(field(days, *by_scipy(*truth, [10, 10], days)))
    assert estimates(result) == pytest.approx(truth, rel=1e-5)
    assert codes(result) == []


@pytest.mark.parametrize(("alpha", "fails"), [(0.01, False), (0.03, True), (0.004, True)])
def test_the_assumption_is_tested_on_noisy_counts(alpha, fails):
    days = np.arange(0, 90, 4.0)
    counts = by_scipy(0.15, alpha, 0.3, 0.01, [10, 0.1 / alpha], days)
    counts *= np.random.default_rng(1).lognormal(0, 0.1, counts.shape)
    result = fit_conserved(field(days, *counts))
    assert ("assumption-fails" in codes(result)) == fails
    assert result.statistics["alpha_over_beta"] == pytest.approx(alpha / 0.01, rel=0.25)


def test_the_assumption_does_not_hold_at_ijui(cli):
    assert "does not hold" in cli("fit", "example:ijui", "--method", "conserved").text
    assert fit_conserved(example("ijui")).parameters == {}


def test_the_regression_needs_four_visits_with_both_species():
    with pytest.raises(JoaninhaError, match="four visits"):
        fit_conserved(field(range(5), [1, 2, 0, 4, 2], [1, 3, 2, 0, 1]))


def test_hare_and_lynx(shared_data):
    counts = read_counts(shared_data / "raw" / "hudson-bay-lynx-hare.csv")
    (result,) = fit(counts, method="least-squares", model="lotka-volterra").fields
    assert result.statistics["sum_of_squares"] == pytest.approx(2.01866, abs=1e-5)
    yearly = np.array(estimates(result)) * result.counts.days_per_time_unit
    assert yearly == pytest.approx([0.5402, 0.0272, 0.7964, 0.0237], abs=1e-4)
    assert [one.estimate for one in result.initial.values()] == pytest.approx(
        [34.60, 5.84], abs=0.01
    )
