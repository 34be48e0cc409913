"""The soybean game, and 2×2 games against Nashpy and the definition."""

from itertools import product

import nashpy
import numpy as np
import pytest

from joaninha.control.game import game, solve_game
from joaninha.core.errors import JoaninhaError


def test_the_game_needs_no_starting_values():
    values = {"a": 0.16, "gamma": 0.001, "alpha": 0.02, "b": 0.19, "beta": 0.0029}
    result = game({"model": "logistic-lotka-volterra", "parameters": values}, target=20)
    assert [one.payoffs for one in result.equilibria] == [(7, 20)]


def test_the_soybean_game():
    result = game("soybean", target=20)
    assert result.row_payoffs.tolist() == [[7, 8], [0, 0]]
    assert result.column_payoffs.tolist() == [[20, 0], [160, 0]]
    assert result.row_responses == result.column_responses == ((0,), (0,))
    assert [(one.kind, one.payoffs) for one in result.equilibria] == [("pure", (7, 20))]


def test_the_path_as_b_varies():
    path = game("soybean").path
    assert path.death_rate[[0, -1]] == pytest.approx([0.19, 0.058])
    assert path.k[[0, -1]] == pytest.approx([0, 0.132])
    assert path.pest == pytest.approx(path.death_rate / 0.0029)
    assert path.enemy == pytest.approx(8 - 0.05 * path.pest)
    assert not path.unstable.any()


def test_a_game_from_another_model_warns_of_an_unstable_answer():
    result = game("rosenzweig-macarthur", target=20)
    # The pest's nullcline is y = r(1 − x/K)(A + x)/m.
    assert result.row_payoffs[0] == pytest.approx([0.3 * 0.9 * 60 / 2, 0.3 * 40 / 2])
    assert result.column_payoffs[1, 0] == pytest.approx(200)
    assert "equilibrium-unstable" in [notice.code for notice in result.warnings]


def test_a_continuum_of_equilibria():
    pure, continuum = solve_game([[-3, 3], [-3, 5]], [[2, 7], [4, 2]]).equilibria
    assert (pure.kind, pure.p_range, pure.q_range, pure.payoffs) == (
        "pure",
        (0, 0),
        (1, 1),
        (-3, 4),
    )
    assert (continuum.kind, continuum.p_range, continuum.q_range) == (
        "continuum",
        (0, 2 / 7),
        (1, 1),
    )


def test_random_games_agree_with_nashpy():
    counts = set()
    for rows, columns in np.random.default_rng(3).normal(size=(150, 2, 2, 2)):
        oracle = nashpy.Game(rows, columns)
        expected = sorted((p[0], q[0], *oracle[p, q]) for p, q in oracle.vertex_enumeration())
        found = [one.corners[0] for one in solve_game(rows, columns).equilibria]
        ours = np.array([(play.p, play.q, *play.payoffs) for play in found])
        assert len(ours) == len(expected)
        assert all(np.isclose(ours, one, atol=1e-8).all(axis=1).any() for one in expected)
        counts.add(len(ours))
    assert counts == {1, 3}


def test_every_pattern_of_ties_agrees_with_the_definition():
    """Only the gain of the first strategy over the second matters. Sixths hold every tie."""
    sixths = np.arange(7)
    for gains in product((-1, 0, 1, 2), repeat=4):
        rows, columns = np.array([gains[:2], (0, 0)]), np.array([gains[2:], (0, 0)]).T
        found = solve_game(rows, columns).equilibria
        for p, q in product(sixths, repeat=2):
            row_mix, column_mix = np.array([p, 6 - p]), np.array([q, 6 - q])
            by_row, by_column = rows @ column_mix, row_mix @ columns
            is_nash = row_mix @ by_row == 6 * max(by_row) and by_column @ column_mix == 6 * max(
                by_column
            )
            assert is_nash == any(
                one.p_range[0] <= p / 6 <= one.p_range[1]
                and one.q_range[0] <= q / 6 <= one.q_range[1]
                for one in found
            )


@pytest.mark.parametrize("rows", [[1, 2], [[1, 2, 3], [4, 5, 6]], [[1, np.nan], [0, 0]], "table"])
def test_tables_that_are_no_game(rows):
    with pytest.raises(JoaninhaError, match="2×2"):
        solve_game(rows, [[1, 2], [3, 4]])


@pytest.mark.parametrize(
    ("scenario", "choices", "words"),
    [
        ("sugarcane", {}, "carrying capacity"),
        ("soybean", {"target": 170}, "carries only 160"),
        ("soybean", {"values": {"alpha": 0}}, "no effect"),
    ],
)
def test_scenarios_that_make_no_game(scenario, choices, words):
    with pytest.raises(JoaninhaError, match=words):
        game(scenario, **choices)
