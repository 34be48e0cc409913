"""The game between the enemy and the pest (Monteiro, Barbosa and Moura), and any 2×2 game.

Monteiro, Barbosa and Moura. Ecologia matemática: um modelo para controle de pragas com emprego da
    teoria dos jogos.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from joaninha.control.nash import NashEquilibrium, best_responses, nash_equilibria
from joaninha.control.targets import (
    Target,
    chosen_level,
    frozen_notices,
    hold_at,
    holding_states,
    pest_alone,
    target_notices,
)
from joaninha.core.arguments import checked
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice
from joaninha.core.results import Floats, Result
from joaninha.models.expressions import evaluate
from joaninha.models.loading import ScenarioSource, load_scenario
from joaninha.models.scenario import Scenario
from joaninha.models.steady_states import find_steady_states
from joaninha.models.symbolic import frozen_at, jacobian

_PATH_POINTS = 41


@dataclass(frozen=True, eq=False)
class EquilibriumPath:
    """The equilibrium as releases U = ky grow from none to those that hold the target.

    They act as a death rate lowered to `death_rate`, b − k; that is NaN if the model has no b.
    """

    k: Floats
    death_rate: Floats
    pest: Floats
    enemy: Floats
    unstable: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Game(Result):
    """From a scenario, the enemy plays the rows and the pest the columns: present, then absent."""

    view: ClassVar[str] = "control.game"

    row_payoffs: Floats
    column_payoffs: Floats
    equilibria: tuple[NashEquilibrium, ...]
    scenario: Scenario | None = None
    path: EquilibriumPath | None = None
    warnings: tuple[Notice, ...] = ()

    @property
    def row_responses(self) -> tuple[tuple[int, ...], ...]:
        """The best rows against each column."""
        return best_responses(self.row_payoffs)

    @property
    def column_responses(self) -> tuple[tuple[int, ...], ...]:
        return best_responses(self.column_payoffs.T)


@checked
def solve_game(row_payoffs: ArrayLike, column_payoffs: ArrayLike) -> Game:
    """Find every Nash equilibrium, pure or mixed, of a 2×2 game.

    Args:
        row_payoffs: What the row player gets, indexed by row and then column.
        column_payoffs: What the column player gets, indexed in the same way.

    Returns:
        A `Game`. Each of its `equilibria` has the two players' `payoffs`.

    Raises:
        JoaninhaError: A table is not 2×2 finite numbers.
    """
    try:
        tables = np.array([row_payoffs, column_payoffs], dtype=float)
    except (TypeError, ValueError, OverflowError):
        tables = np.empty(0)
    if tables.shape != (2, 2, 2) or not np.isfinite(tables).all():
        raise JoaninhaError(
            "The payoffs must be two tables of 2×2 finite numbers, such as [[3, 0], [5, 1]] and "
            "[[3, 5], [0, 1]]."
        )
    return Game(tables[0], tables[1], nash_equilibria(tables[0], tables[1]))


@checked
def game(
    scenario: ScenarioSource,
    *,
    target: float | None = None,
    values: Mapping[str, float] | None = None,
) -> Game:
    """Solve the game in which enemy and pest, each present or absent, are paid their own density.

    Args:
        scenario: A preset or catalogue model by name, a TOML file, the same tables as a dictionary,
            or the result of `load_scenario`.
        target: The density at which releases hold the pest, in the scenario's unit; by default the
            threshold.
        values: Parameters or starting values to replace, by name, in the scenario's units.

    Returns:
        A `Game`, with the enemy on the rows: `row_payoffs`, `column_payoffs`, `equilibria`, and the
        `path` of the equilibrium as releases grow.

    Raises:
        JoaninhaError: The scenario cannot be loaded, the pest has no carrying capacity, or releases
            cannot hold the target.
    """
    chosen = load_scenario(scenario).with_values(values)
    # The payoffs are equilibria, so a start only guides the search for them.
    chosen = replace(chosen, initial={**dict.fromkeys(chosen.model.states, 1.0), **chosen.initial})
    level = chosen_level(chosen, target)
    held = hold_at(chosen, level)
    enemy = chosen.enemy_index
    ceiling = pest_alone(chosen)
    if ceiling is None:
        raise JoaninhaError(
            "In {scenario} the pest alone never levels off, so the table has no payoff for it. The "
            "game needs a carrying capacity, as in logistic-lotka-volterra.",
            scenario=chosen.name,
        )
    intercepts = [state[enemy] for state in holding_states(chosen, np.zeros(1))[0] if state[enemy]]
    if not intercepts or chosen.model.per_capita_rates[chosen.pest_index] is None:
        raise JoaninhaError(
            "In {scenario} no number of enemies keeps the pest out, so the table has no payoff for "
            "the enemy alone.",
            scenario=chosen.name,
        )
    tables = [[held.state[enemy], min(intercepts)], [0, 0]], [[level, 0], [ceiling, 0]]
    tidy = np.vectorize(lambda value: float(f"{value:.12g}"))
    path = _path(chosen, held, ceiling)
    warnings = [*target_notices(chosen, held), *frozen_notices(chosen)]
    if path.unstable[-1]:
        warnings.append(
            Notice(
                "equilibrium-unstable",
                "The game's answer is not a state that lasts here: under releases U = ky, pest and "
                "enemy swing away from it. See control --law lqr.",
            )
        )
    return replace(
        solve_game(*tidy(tables)),
        scenario=chosen,
        path=path,
        warnings=(*warnings, *chosen.notices_without_start),
    )


def _path(scenario: Scenario, held: Target, ceiling: float) -> EquilibriumPath:
    model, parameters = frozen_at(scenario.model, 0), scenario.parameters
    pest, enemy = scenario.pest_index, scenario.enemy_index
    (resting,) = find_steady_states(model, parameters, scenario.initial_vector)
    together = [
        one.state[pest] for one in resting if one.state[[pest, enemy]].all() and not one.free
    ]
    # An enemy that cannot live on the pest unaided enters the path just under the pest's ceiling.
    natural = max(together, default=(1 - 1e-9) * ceiling)
    cases = holding_states(scenario, np.linspace(natural, held.state[pest], _PATH_POINTS)[:-1])
    points = [held.state]
    for states in reversed(cases):
        if usable := [state for state in states if state[enemy] > 0]:
            points.append(min(usable, key=lambda state: np.abs(state - points[-1]).sum()))
    columns = np.array(points[::-1]).T
    k = np.round(-model.rates(columns, parameters)[enemy] / columns[enemy], 12) + 0.0
    matrices = np.nan_to_num(jacobian(model, columns, parameters))
    matrices[:, enemy, enemy] += k
    modes = np.linalg.eigvals(matrices)
    per_capita = model.per_capita_rates[enemy]
    nothing = {**parameters, **dict.fromkeys(model.states, 0.0)}
    death_rate = np.nan if per_capita is None else -float(evaluate(per_capita, nothing))
    return EquilibriumPath(
        k=k,
        death_rate=(death_rate if death_rate > 0 else np.nan) - k,
        pest=columns[pest],
        enemy=columns[enemy],
        unstable=modes.real.max(axis=1) > 1e-9 * np.abs(modes).max(axis=1),
    )
