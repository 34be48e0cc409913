"""How many enemies it takes to stop the pest from growing: the natural size of a dose."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from joaninha.core.results import Floats
from joaninha.models.scenario import Scenario


def zero_growth_densities(scenario: Scenario, parameters: Mapping[str, Any], pest: float) -> Floats:
    """For each set of parameters, the least enemy density at which `pest` pests do not increase.

    It is infinite where no density does that, and near zero where none is needed.
    """
    state: list[Any] = [scenario.initial.get(name, 0.0) for name in scenario.model.states]
    state[scenario.pest_index] = pest
    shape = np.broadcast_shapes(*(np.shape(value) for value in parameters.values()))
    low, high = np.full(shape, -30.0), np.full(shape, 30.0)
    for _ in range(40):
        middle = (low + high) / 2
        state[scenario.enemy_index] = pest * np.exp(middle)
        grows = ~(scenario.model.rates(state, parameters)[scenario.pest_index] <= 0)
        low, high = np.where(grows, middle, low), np.where(grows, high, middle)
    return np.where(high < 30, pest * np.exp(high), np.inf)


def zero_growth_density(scenario: Scenario) -> float | None:
    """The level for the scenario's own values and a pest at half its threshold, if there is one."""
    if scenario.pest is None or scenario.enemy is None:
        return None
    pest = (scenario.threshold or scenario.initial.get(scenario.pest) or 1.0) / 2
    level = float(zero_growth_densities(scenario, scenario.parameters, pest))
    if not 1e-12 * pest < level < np.inf and len(scenario.model.states) > 2:
        level = _zero_growth_of_stages(scenario, pest)
    return level if 1e-12 * pest < level < np.inf else None


def enemy_is_inert(scenario: Scenario) -> bool:
    """Whether, at the scenario's own values, no other state's rate depends on the enemy."""
    model = scenario.model
    if scenario.enemy is None or not set(model.parameters) <= set(scenario.parameters):
        return False
    if model.depends_on_time:
        return False
    states = np.outer(np.ones(len(model.states)), np.geomspace(1e-6, 1e9, 16))
    more = states * np.where(np.arange(len(states)) == scenario.enemy_index, 7.0, 1.0)[:, None]
    before, after = (
        np.delete(model.rates(given, scenario.parameters), scenario.enemy_index, axis=0)
        for given in (states, more)
    )
    return bool(np.array_equal(before, after))


def _zero_growth_of_stages(scenario: Scenario, pest: float) -> float:
    """For an enemy of another stage, such as the eggs: where the stages together stop growing."""
    model, enemy = scenario.model, scenario.enemy_index
    state = np.array([scenario.initial.get(name, 0.0) for name in model.states])
    state[scenario.pest_index] = pest
    others, step = np.arange(len(state)) != enemy, 1e-6 * pest
    for level in pest * np.geomspace(1e-13, 1e13, 600):
        state[enemy] = level
        nudged = model.rates(state[:, None] + step * np.eye(len(state)), scenario.parameters)
        slopes = (nudged - model.rates(state, scenario.parameters)[:, None]) / step
        slopes = slopes[others][:, others]
        if np.isfinite(slopes).all() and np.linalg.eigvals(slopes).real.max() < 0:
            return float(level)
    return np.inf
