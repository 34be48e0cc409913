"""Priors: a joint log-normal over a model's parameters and its noise levels."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from joaninha.core.errors import JoaninhaError
from joaninha.core.results import Floats
from joaninha.inference.state_space.noise import NOISE, noise_priors
from joaninha.inference.state_space.scale import FieldScale
from joaninha.models.dimensions import scaling_exponents
from joaninha.models.expressions import TIME, Expression, apply, evaluate
from joaninha.models.loading import PACE
from joaninha.models.scenario import ParameterPrior, Scenario

_TYPICAL_RATE_PER_DAY = 0.12
_SPREAD_FROM_DIMENSIONS = 1.3


@dataclass(frozen=True, eq=False)
class Prior:
    """The logarithms of the magnitudes of `names` are normal: `mean + root @ u`, u standard."""

    names: tuple[str, ...]
    mean: Floats
    root: Floats
    signs: Floats
    fixed: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def covariance(self) -> Floats:
        return np.asarray(self.root @ self.root.T)

    def logarithms(self, points: Floats) -> Floats:
        return np.asarray(self.mean[:, None] + self.root @ points)

    def values(self, points: Floats) -> dict[str, Floats]:
        """Every parameter and noise level, at points of shape (names, draws)."""
        free = self.signs[:, None] * np.exp(self.logarithms(points))
        fixed = {name: np.full(points.shape[1], value) for name, value in self.fixed.items()}
        return fixed | dict(zip(self.names, free, strict=True))


def noise_values(values: Mapping[str, Floats]) -> dict[str, Floats]:
    return {name.removeprefix(NOISE): row for name, row in values.items() if name.startswith(NOISE)}


def typical_states(scenario: Scenario, scale: FieldScale) -> dict[str, float]:
    """The field's typical counts for pest and enemy, and starting values for any other state."""
    others = {
        name: scenario.initial.get(name) or scale.enemy.typical for name in scenario.model.states
    }
    counted = {scenario.pest: scale.pest.typical, scenario.enemy: scale.enemy.typical}
    return {name: counted.get(name, value) for name, value in others.items()}


def enemy_parameters(scenario: Scenario) -> set[str]:
    """The parameters that do not affect the pest's growth when the enemy is absent."""
    model = scenario.model
    # Column k moves the k-th parameter; the last column moves none.
    moved = 0.7 + np.eye(len(model.parameters), len(model.parameters) + 1)
    states = {name: 0.0 if name == scenario.enemy else 0.3 for name in model.states}
    values = {TIME: 1.0, **states, **dict(zip(model.parameters, moved, strict=True))}
    growth = evaluate(model.equations[scenario.pest_index], values) + np.zeros(moved.shape[1])
    return {
        name for name, rate in zip(model.parameters, growth, strict=False) if rate == growth[-1]
    }


def around_values(scenario: Scenario, spread: float) -> dict[str, ParameterPrior]:
    """Priors centred on the scenario's values, except where the scenario gives its own prior."""
    centred = {
        name: ParameterPrior(value, spread)
        for name, value in scenario.parameters.items()
        if name in scenario.model.parameters and name not in scenario.priors
    }
    return centred | dict(scenario.priors)


def from_dimensions(scenario: Scenario) -> dict[str, ParameterPrior]:
    """Weak priors by dimensional analysis: at typical counts, each term has a typical rate."""
    exponents = scaling_exponents(scenario.model)
    priors = {}
    for name in scenario.model.parameters:
        median: Expression = math.copysign(1.0, scenario.parameters.get(name, 1.0))
        for unit, power in exponents.get(name, {}).items():
            size = apply("/", 1 / _TYPICAL_RATE_PER_DAY, PACE) if unit == "T" else unit.strip("[]")
            median = apply("*", median, apply("**", size, float(power)))
        priors[name] = ParameterPrior(median, _SPREAD_FROM_DIMENSIONS)
    return {name: prior for name, prior in priors.items() if name not in scenario.priors} | dict(
        scenario.priors
    )


def scaled_prior(
    scenario: Scenario,
    priors: Mapping[str, ParameterPrior],
    scale: FieldScale,
    *,
    noise: bool = True,
) -> Prior:
    """The joint prior at the field's scale. A parameter correlates with those in its median."""
    priors = dict(priors)
    if noise:
        priors |= noise_priors(scale)
    # Column 0 is the centre; column k moves the k-th parameter by a small share of its spread.
    nudge = 1e-4
    values: dict[str, Floats] = {}
    known = {**typical_states(scenario, scale), PACE: scale.pace}
    for column, (name, prior) in enumerate(priors.items(), start=1):
        shifts = nudge * prior.spread * (np.arange(len(priors) + 1) == column)
        values[name] = evaluate(prior.median, known | values) * np.exp(shifts)
        if not np.isfinite(values[name]).all():
            raise JoaninhaError(
                '{scenario}: the prior of "{name}" has no finite median. Correct it under '
                "[priors].",
                scenario=scenario.name,
                name=name,
            )
    free = [
        index
        for index, (name, prior) in enumerate(priors.items())
        if prior.spread and values[name][0]
    ]
    names = tuple(list(priors)[index] for index in free)
    rows = np.array([values[name] for name in names]).reshape(len(names), len(priors) + 1)
    logs = np.log(np.abs(rows))
    root = np.round((logs[:, 1:] - logs[:, :1])[:, free] / nudge, 6)
    fixed = {name: float(row[0]) for name, row in values.items() if name not in names}
    return Prior(names, logs[:, 0], root, np.sign(rows[:, 0]), fixed)
