"""A scenario carried from one unit of counting to another."""

import math
from dataclasses import replace

import numpy as np

from joaninha.core.errors import JoaninhaError
from joaninha.models.dimensions import TIME_UNIT, scaling_exponents
from joaninha.models.expressions import Expression, apply, substitute
from joaninha.models.scenario import Scenario


def in_units(scenario: Scenario, pest_factor: float, enemy_factor: float) -> Scenario:
    """The same biology, with the enemy times `enemy_factor` and the rest times `pest_factor`."""
    states = dict.fromkeys(scenario.model.states, pest_factor)
    if scenario.enemy:
        states[scenario.enemy] = enemy_factor
    factors = states | {
        name: math.prod(
            states[unit.strip("[]")] ** power for unit, power in powers.items() if unit != TIME_UNIT
        )
        for name, powers in scaling_exponents(scenario.model).items()
    }
    back: dict[str, Expression] = {name: apply("/", name, by) for name, by in factors.items()}
    converted = replace(
        scenario,
        parameters={key: value * factors.get(key, 1) for key, value in scenario.parameters.items()},
        initial={key: value * states[key] for key, value in scenario.initial.items()},
        threshold=scenario.threshold and scenario.threshold * pest_factor,
        events=tuple(
            replace(e, amount=(e.amount or 0.0) * states[e.state or ""]) for e in scenario.events
        ),
        priors={
            name: replace(
                prior, median=apply("*", factors.get(name, 1.0), substitute(prior.median, back))
            )
            for name, prior in scenario.priors.items()
        },
    )
    _require_same_biology(scenario, converted, np.array(list(states.values())))
    return converted


def _require_same_biology(old: Scenario, new: Scenario, factors: np.ndarray) -> None:
    """A bare number in an equation has a unit that no parameter carries."""
    rng = np.random.default_rng(0)
    sizes = np.array([old.initial.get(name) or 1.0 for name in old.model.states])
    state, days = sizes[:, None] * rng.lognormal(0, 2, (len(sizes), 400)), np.arange(400.0)
    with np.errstate(all="ignore"):
        wanted = factors[:, None] * old.model.rates(state, old.parameters, days)
        found = new.model.rates(factors[:, None] * state, new.parameters, days)
    if not np.allclose(found, wanted, rtol=1e-5, atol=0, equal_nan=True):
        raise JoaninhaError(
            "{scenario} cannot be converted to the unit of the counts: an equation or an input "
            "holds a bare number that has a unit. Make it a parameter, or write the scenario in "
            "the unit of the counts.",
            scenario=old.name,
        )
