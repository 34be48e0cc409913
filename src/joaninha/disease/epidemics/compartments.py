"""What an epidemic model's equations imply: its new infections, its growth rate and its R0.

R0 follows van den Driessche and Watmough: near the disease-free state the infected compartments
obey x′ = (e·fᵀ − V)x, where f·x is the incidence and e marks the state that it enters.

van den Driessche and Watmough (2002). Reproduction numbers and sub-threshold endemic equilibria for
    compartmental models of disease transmission. Mathematical Biosciences 180, 29–48.
    doi:10.1016/S0025-5564(02)00108-6
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from joaninha.core.errors import JoaninhaError
from joaninha.core.results import Floats
from joaninha.models.expressions import TIME, Expression, apply, evaluate, names_in, substitute
from joaninha.models.model import Model
from joaninha.models.scenario import Scenario

SUSCEPTIBLE = "S"
_NUDGE = 1e-9
# In place of zero, since the incidence of b*S*I/(S + I + R) holds a term 0/(I + R).
_TRACE = 1e-100


@dataclass(frozen=True, eq=False)
class Compartments:
    """`infectious` is the state that "currently infected" counts; new infections go to `entry`."""

    model: Model
    infectious: str
    entry: str
    usual: Mapping[str, float]

    @cached_property
    def incidence(self) -> Expression:
        """What the entry state gains because there are susceptibles."""
        rate = self.model.equations[self.model.states.index(self.entry)]
        return apply("-", rate, substitute(rate, {SUSCEPTIBLE: 0.0}))

    @cached_property
    def counting_model(self) -> Model:
        """The model with one more state, the last, that adds up the infections."""
        counter = "_".join(("total", *self.model.states, *self.model.parameters))
        equations = (*self.model.equations, self.incidence)
        return Model(self.model.name, (*self.model.states, counter), equations)

    @cached_property
    def infected(self) -> tuple[str, ...]:
        """The states that infect, and those that lead to them."""
        others = tuple(state for state in self.model.states if state != SUSCEPTIBLE)
        infectivity, slopes = (array[0] for array in self._slopes(others, self.usual, 0.0))
        inside = (infectivity > 0) | np.isin(others, (self.infectious, self.entry))
        for _ in others:
            inside |= (slopes[inside] > 0).any(axis=0)
        return tuple(state for state, kept in zip(others, inside, strict=True) if kept)

    @cached_property
    def removed(self) -> str | None:
        outside = (s for s in self.model.states if s not in (SUSCEPTIBLE, *self.infected))
        return next(outside, None)

    @cached_property
    def transmission(self) -> str | None:
        """A parameter to which the incidence is proportional, and that does nothing else."""
        infectivity, losses = self._linearised(self.usual, 0.0)
        for name in self.model.parameters:
            doubled = self._linearised({**self.usual, name: 2 * self.usual[name]}, 0.0)
            scales = infectivity.any() and np.allclose(doubled[0], 2 * infectivity)
            if scales and np.allclose(doubled[1], losses):
                return name
        return None

    def replenishes(self, values: Mapping[str, Any]) -> bool:
        """Whether births or lost immunity bring new susceptibles when none are left."""
        state = np.array([[float(name != SUSCEPTIBLE)] for name in self.model.states])
        return bool(self.model.rates(state, values)[self.model.states.index(SUSCEPTIBLE)].any())

    def growth_and_r0(self, values: Mapping[str, Any], day: float) -> tuple[Floats, Floats]:
        infectivity, losses = self._linearised(values, day)
        slopes = np.nan_to_num(self._entry[:, None] * infectivity[:, None, :] - losses)
        growth = np.linalg.eigvals(slopes).real.max(axis=1)
        return growth, (infectivity * self._stay(losses, np.zeros(1))).sum(axis=1)

    def transmission_for(self, growth: Floats, values: Mapping[str, Any], day: float) -> Floats:
        """The transmission parameter that gives this growth rate; NaN where none does."""
        infectivity, losses = self._linearised({**values, str(self.transmission): 1.0}, day)
        stay = self._stay(losses, growth)
        return np.where((stay > 0).all(axis=1), 1 / (infectivity * stay).sum(axis=1), np.nan)

    def first_infected(self, values: Mapping[str, Any], day: float) -> tuple[Floats, Floats]:
        """For one infectious in a young epidemic: each infected state, and the incidence."""
        infectivity, losses = self._linearised(values, day)
        stay = np.abs(self._stay(losses, self.growth_and_r0(values, day)[0]))
        stay /= stay[:, [self.infected.index(self.infectious)]]
        return stay.T, (infectivity * stay).sum(axis=1)

    @cached_property
    def _entry(self) -> Floats:
        return np.array([float(state == self.entry) for state in self.infected])

    def _stay(self, losses: Floats, growth: Floats) -> Floats:
        """(V + growth)⁻¹e: the discounted days that a new infection spends in each state."""
        systems = losses + (growth[:, None, None] + 1e-12) * np.eye(len(self.infected))
        usable = np.abs(np.linalg.det(np.nan_to_num(systems))) > 0
        systems[~usable] = np.eye(len(self.infected))
        stay = np.linalg.inv(systems) @ self._entry
        return np.where(usable[:, None], stay, np.nan)

    def _linearised(self, values: Mapping[str, Any], day: float) -> tuple[Floats, Floats]:
        """f and V, with the members on the first axis."""
        infectivity, slopes = self._slopes(self.infected, values, day)
        return infectivity, self._entry[:, None] * infectivity[:, None, :] - slopes

    def _slopes(
        self, states: tuple[str, ...], values: Mapping[str, Any], day: float
    ) -> tuple[Floats, Floats]:
        healthy = {**values, **dict.fromkeys(self.model.states, _TRACE), SUSCEPTIBLE: 1, TIME: day}
        rates = [
            self.incidence,
            *(self.model.equations[self.model.states.index(s)] for s in states),
        ]
        members = max((np.size(value) for value in values.values()), default=1)
        slopes = np.empty((members, len(rates), len(states)))
        for row, rate in enumerate(rates):
            level = evaluate(rate, healthy)
            for column, state in enumerate(states):
                slopes[:, row, column] = (
                    evaluate(rate, healthy | {state: _NUDGE}) - level
                ) / _NUDGE
        return slopes[:, 0], slopes[:, 1:]


def compartments_of(scenario: Scenario) -> Compartments | None:
    """None for a progress curve, which has a single state."""
    model = scenario.model
    if len(model.states) == 1:
        return None
    infectious = scenario.pest or "I"
    rates = dict(zip(model.states, map(names_in, model.equations), strict=True))
    entries = [
        state
        for state in (infectious, *model.states)
        if state != SUSCEPTIBLE and {SUSCEPTIBLE, infectious} <= set(rates.get(state, ()))
    ]
    if not entries or not {SUSCEPTIBLE, infectious} <= set(model.states):
        raise JoaninhaError(
            "{scenario} is not a model of disease. It needs either one state, or states S and I "
            "in which I infects S.",
            scenario=scenario.name,
        )
    if sum(scenario.initial.values()) > 1.5:
        raise JoaninhaError(
            "{scenario}: to be fitted, the states must be shares that add up to 1. Write the "
            "equations in shares, and give the size with {@population}.",
            scenario=scenario.name,
        )
    usual = {name: scenario.parameters.get(name) or 0.3 for name in model.parameters}
    return Compartments(model, infectious, entries[0], usual)
