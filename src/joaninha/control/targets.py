"""The state in which steady releases hold the pest at a chosen level, or why there is none.

The test of which modes releases can reach: Hautus (1969). Controllability and observability
    conditions of linear autonomous systems. Indagationes Mathematicae 31, 443–448.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice
from joaninha.core.results import DEFAULT_SEED, Floats
from joaninha.models.model import Model
from joaninha.models.scenario import Scenario
from joaninha.models.steady_states import find_steady_states
from joaninha.models.symbolic import frozen_at, jacobian


@dataclass(frozen=True, eq=False)
class Target:
    """Releasing `release` enemies a day makes `state` an equilibrium. It may be negative."""

    state: Floats
    release: float
    jacobian: Floats


def chosen_level(scenario: Scenario, target: float | None) -> float:
    """The level asked for, or else the action threshold."""
    level = scenario.threshold if target is None else target
    if level is None:
        raise JoaninhaError(
            "{scenario} has no action threshold to aim at. Give a level with {@target}.",
            scenario=scenario.label,
        )
    if not 0 < level < np.inf:
        raise JoaninhaError(
            "{@target} is {value:6}, but must be above zero: a feedback law holds the pest at a "
            "level. To wipe it out, use control --law periodic.",
            value=level,
        )
    return float(level)


def hold_at(scenario: Scenario, level: float) -> Target:
    """Of several states that hold the pest at `level`, the one that is easiest to keep."""
    require_enemy_effect(scenario)
    model, enemy = frozen_at(scenario.model, 0), scenario.enemy_index
    targets = []
    for state in holding_states(scenario, np.array([level]))[0]:
        matrix = jacobian(model, state, scenario.parameters)
        release = -float(model.rates(state, scenario.parameters)[enemy])
        if state[enemy] > 0 and np.isfinite(release) and np.isfinite(matrix).all():
            negligible = abs(release) < 1e-11 * (np.abs(matrix[enemy]) @ state)
            targets.append(Target(state, 0.0 if negligible else release, matrix))
    if not targets:
        raise _unreachable(scenario, level)

    def difficulty(target: Target) -> tuple[bool, bool, int, float]:
        stuck = bool(unstabilisable_states(target.jacobian, enemy).any())
        changed = int(((target.state > 0) != (scenario.initial_vector > 0)).sum())
        return stuck, target.release < 0, changed, abs(target.release)

    return min(targets, key=difficulty)


def holding_states(scenario: Scenario, levels: Floats) -> list[list[Floats]]:
    """For each level of the pest, the states at which every rate but the enemy's is zero."""
    model, pest, enemy = frozen_at(scenario.model, 0), scenario.pest_index, scenario.enemy_index
    if len(model.states) == 1:
        return [[np.array([level])] for level in levels]
    # The pest becomes a parameter, and the enemy is the unknown of the pest's equation.
    equations = dict(zip(model.states, model.equations, strict=True))
    per_capita = model.per_capita_rates[pest]
    equations[model.states[enemy]] = model.equations[pest] if per_capita is None else per_capita
    del equations[model.states[pest]]
    start = np.delete(scenario.initial_vector, pest)
    cases = find_steady_states(
        Model.from_equations(model.name, equations),
        {**scenario.parameters, model.states[pest]: levels},
        start,
        guesses=[[start]] * len(levels),
        starts=256 if len(levels) == 1 else 32,
    )
    return [
        [np.insert(point.state, pest, level) for point in points]
        for level, points in zip(levels, cases, strict=True)
    ]


def pest_alone(scenario: Scenario) -> float | None:
    """The greatest level at which the pest rests with no enemies, if there is one."""
    model, enemy = frozen_at(scenario.model, 0), scenario.enemy_index
    equations = dict(zip(model.states, model.equations, strict=True))
    equations[model.states[enemy]] = model.states[enemy]
    (points,) = find_steady_states(
        Model.from_equations(model.name, equations), scenario.parameters, scenario.initial_vector
    )
    levels = [float(one.state[scenario.pest_index]) for one in points if not one.free]
    return max(levels, default=0.0) or None


def enemy_affects_pest(scenario: Scenario) -> bool:
    """Whether a chain of effects that are not zero leads from the enemy to the pest."""
    count, start = len(scenario.model.states), scenario.initial_vector
    draws = 10 ** np.random.default_rng(DEFAULT_SEED).uniform(-3, 3, (count, 50))
    states = np.where(start > 0, start, 1.0)[:, None] * draws
    slopes = jacobian(frozen_at(scenario.model, 0), states, scenario.parameters)
    links = (np.abs(slopes) > 0).any(axis=0) | np.eye(count, dtype=bool)
    return bool(np.linalg.matrix_power(links, count)[scenario.pest_index, scenario.enemy_index])


def require_enemy_effect(scenario: Scenario) -> None:
    if not enemy_affects_pest(scenario):
        raise JoaninhaError(
            "In {scenario} the enemy has no effect on the pest, so no release can steer it. Check "
            "the attack rate in the pest's equation, or choose another enemy.",
            scenario=scenario.label,
        )


def unstabilisable_states(matrix: Floats, enemy: int) -> NDArray[np.bool_]:
    """The states in any mode that neither dies away nor answers to releases (Hautus's test)."""
    return undetectable_states(matrix.T, np.eye(len(matrix))[[enemy]])


def undetectable_states(matrix: Floats, rows: Floats) -> NDArray[np.bool_]:
    """The states in any mode of `matrix` that does not decay and that `rows` send to zero."""
    from scipy.linalg import matrix_balance

    # Balanced, so that the answer does not depend on the states' units.
    balanced, (scales, _) = matrix_balance(matrix, permute=False, separate=True)
    size = np.abs(balanced).max() or 1.0
    rows = rows * scales
    rows = rows / np.maximum(np.abs(rows).max(axis=1, keepdims=True), 1e-300)
    hidden = np.zeros(len(matrix), dtype=bool)
    for mode in np.linalg.eigvals(balanced):
        if mode.real > -1e-10 * size:
            pencil = np.vstack([(balanced - mode * np.eye(len(matrix))) / size, rows])
            _, singular, directions = np.linalg.svd(pencil)
            hidden |= (np.abs(directions[singular < 1e-10]) > 1e-6).any(axis=0)
    return hidden


def target_notices(scenario: Scenario, target: Target) -> Iterator[Notice]:
    level = float(target.state[scenario.pest_index])
    if target.release < 0:
        yield Notice(
            "target-needs-removal",
            "With the pest at {level} the enemies multiply by themselves and push it lower. "
            "Holding it there means removing {amount} enemies a day for good. Choose a lower "
            "target.",
            level=level,
            amount=-target.release,
        )
    if scenario.threshold is not None and level > scenario.threshold:
        yield Notice(
            "target-above-threshold",
            "The target of {level} is above the action threshold of {threshold}.",
            level=level,
            threshold=scenario.threshold,
        )


def frozen_notices(scenario: Scenario) -> Sequence[Notice]:
    frozen = Notice(
        "rates-frozen",
        "The rates change with time. The design holds them at their values on day 0, so it may "
        "miss its aim later.",
    )
    return [frozen] if scenario.model.depends_on_time else []


def _unreachable(scenario: Scenario, level: float) -> JoaninhaError:
    ceiling = pest_alone(scenario)
    if ceiling is not None and level >= (1 - 1e-9) * ceiling:
        return JoaninhaError(
            "The target of {level:6} cannot be reached: even with no enemies the crop carries only "
            "{ceiling:6} pests. Choose a target below that.",
            level=level,
            ceiling=ceiling,
        )
    state = np.where(np.arange(len(scenario.model.states)) == scenario.pest_index, level, 0.0)
    if scenario.model.rates(state, scenario.parameters)[scenario.pest_index] < 0:
        return JoaninhaError(
            "The target of {level:6} cannot be reached: at that level the pest declines even with "
            "no enemies, and releases cannot raise it.",
            level=level,
        )
    return JoaninhaError(
        "The target of {level:6} cannot be reached: at that level no number of enemies kills the "
        "pest as fast as it grows. Choose another target, or another enemy.",
        level=level,
    )
