"""One model set against one series: from standard normal coordinates to curves.

Compartment models take the early growth rate as a coordinate in place of the transmission rate.
Data fix that rate first, and the posterior would otherwise be a thin, curved ridge.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from joaninha.core.results import Floats
from joaninha.disease.epidemics.compartments import SUSCEPTIBLE, compartments_of
from joaninha.disease.epidemics.observations import Observations
from joaninha.engine.integrate import integrate_ensemble
from joaninha.engine.problem import Jumps
from joaninha.models.expressions import evaluate
from joaninha.models.loading import PACE
from joaninha.models.scenario import ParameterPrior, Scenario
from joaninha.tables.disease.case_series import Observed

CEILING = "K"
# No name in an equation can hold a colon.
_SEED, _POPULATION = ":seed", ":population"
# Catalogue priors are for a pace of 1, which is an epidemic seen over ten weeks.
_USUAL_SPAN_DAYS = 70


@dataclass(frozen=True, eq=False)
class Members:
    """Parameters, starting states and the population, with one value a member."""

    values: Mapping[str, Floats]
    initial: Floats
    population: Floats


@dataclass(frozen=True, eq=False)
class Trajectories:
    """(times, members), in the data's units. `level` is what is observed, or its running total."""

    level: Floats
    total: Floats
    infected: Floats


class SeriesModel:
    def __init__(
        self,
        scenario: Scenario,
        data: Observations,
        observed: Observed,
        *,
        population: float | None,
        fixed: Mapping[str, float],
        start_at_first_value: bool,
    ) -> None:
        self.scenario, self.data, self.observed = scenario, data, observed
        self.compartments = compartments_of(scenario)
        self.population = 1.0 if data.are_shares else population
        model = scenario.model
        self._priors = {
            name: ParameterPrior(fixed[name], 0) for name in model.parameters if name in fixed
        }
        self._priors |= {n: p for n, p in scenario.priors.items() if n not in self._priors}
        special = self.compartments.transmission if self.compartments else CEILING
        # This one parameter gets its prior from the data, unless the user gave it one.
        self._scaled = (
            special if special in model.parameters and special not in self._priors else None
        )
        for name in model.parameters:
            if name != self._scaled:
                self._priors.setdefault(name, ParameterPrior(scenario.parameters.get(name, 0.1), 1))
        self.free = tuple(
            name
            for name in model.parameters
            if name == self._scaled or (self._priors[name].spread and self._priors[name].median)
        )
        self._known_seed = start_at_first_value and observed == "infected" and data.values[0] > 0
        self.estimates_population = bool(self.compartments) and self.population is None
        self.coordinates = (
            *self.free,
            *[_SEED] * (not self._known_seed),
            *[_POPULATION] * self.estimates_population,
        )

    @property
    def most_cases(self) -> float:
        """The most that could ever be recorded: everyone once, unless they can be reinfected."""
        parts, usual = self.compartments, self.members(np.zeros((len(self.coordinates), 1)))
        renewed = parts and parts.replenishes(usual.values)
        if self.population is None or renewed:
            return math.inf
        return max(self.population, self.data.before + self.data.extent)

    def members(self, points: Floats) -> Members:
        """`points` has one row for each of `coordinates`; further rows are ignored."""
        normal = dict(zip(self.coordinates, points, strict=False))
        zeros = np.zeros(points.shape[1])
        known = dict.fromkeys(self.scenario.model.states, 1.0) | {
            PACE: _USUAL_SPAN_DAYS / self.data.span
        }
        values: dict[str, Floats] = {}
        for name, prior in self._priors.items():
            median = evaluate(prior.median, {**known, **values})
            values[name] = median * np.exp(prior.spread * normal.get(name, zeros))
        with np.errstate(all="ignore"):
            build = self._epidemic if self.compartments else self._curve
            return build(values, {_SEED: zeros} | normal)

    def trajectories(
        self, members: Members, times: Floats, tolerance: float = 1e-6, max_steps: int = 4_000
    ) -> Trajectories:
        parts, model = self.compartments, self.scenario.model
        counting = parts.counting_model if parts else model
        parameters = np.reshape(
            [members.values[name] for name in counting.parameters], (-1, len(members.population))
        )
        usable = np.isfinite(members.initial).all(axis=0) & np.isfinite(parameters).all(axis=0)
        states = np.full((len(times), *members.initial.shape), np.nan)
        if usable.any():
            states[:, :, usable] = integrate_ensemble(
                counting,
                parameters[:, usable],
                members.initial[:, usable],
                times,
                start=self.data.start,
                jumps=Jumps.from_events(counting, self.scenario.events)
                if self.scenario.events
                else None,
                tolerance=tolerance,
                max_steps=max_steps,
                stiff_fallback=False,
            ).values
        with np.errstate(all="ignore"):
            return self._observed(states * members.population, members)

    def expected(self, points: Floats, tolerance: float = 1e-6) -> Floats:
        return self.data.expected(
            self.trajectories(self.members(points), self.data.times, tolerance).level
        )

    def _observed(self, states: Floats, members: Members) -> Trajectories:
        parts, names = self.compartments, self.scenario.model.states
        if parts is None:
            level = states[:, 0]
            if self.data.starts is not None:
                level = level - members.initial[0] * members.population + self.data.before
            level = np.minimum(level, self.population or math.inf)
            return Trajectories(level, level, level)
        infected = states[:, names.index(parts.infectious)]
        if self.data.starts is not None:
            total = states[:, -1] + self.data.before
            return Trajectories(total, total, infected)
        if self.observed == "severity":
            diseased = states[:, :-1][:, np.array(names) != SUSCEPTIBLE].sum(axis=1)
            return Trajectories(diseased, diseased, infected)
        seeded = (1 - members.initial[names.index(SUSCEPTIBLE)]) * members.population
        return Trajectories(infected, states[:, -1] + seeded, infected)

    def _epidemic(self, values: dict[str, Floats], normal: Mapping[str, Floats]) -> Members:
        parts, data = self.compartments, self.data
        assert parts is not None
        if self._scaled:
            # Log-normal when large, and negative about one time in ten.
            growth = 2 / data.span * np.sinh(1.7 + 1.3 * normal[self._scaled])
            values[self._scaled] = parts.transmission_for(growth, values, data.start)
        population = np.full(len(normal[_SEED]), self.population or math.nan)
        if self.population is None:
            seen = data.extent + data.before
            least = seen if parts.removed else data.values.max()
            population = least + seen * np.exp(2.2 * normal[_POPULATION])
        mix, incidence = parts.first_infected(values, data.start)
        seeds = mix * self._seed(normal[_SEED], incidence) / population
        states = parts.counting_model.states
        initial = np.zeros((len(states), len(population)))
        initial[[states.index(state) for state in parts.infected]] = seeds
        if parts.removed:
            earlier = data.before / population - seeds.sum(axis=0)
            initial[states.index(parts.removed)] = np.maximum(earlier, 0)
        healthy = 1 - initial.sum(axis=0)
        initial[states.index(SUSCEPTIBLE)] = np.where(healthy > 0, healthy, np.nan)
        return Members(values, initial, population)

    def _curve(self, values: dict[str, Floats], normal: Mapping[str, Floats]) -> Members:
        data = self.data
        if data.before:
            seed = data.before * np.exp(math.sqrt(0.25 + 4 / max(data.before, 1)) * normal[_SEED])
        else:
            seed = self._seed(normal[_SEED], np.array(7 / data.span))
        if self._scaled:
            room = data.extent * (0.5 + np.exp(2 * normal[self._scaled]))
            ceiling = room if data.starts is None else seed + room
            values[self._scaled] = np.minimum(ceiling, self.population or math.inf)
        # A curve with no ceiling of its own runs in shares of the population, if there is one.
        size = 1.0 if CEILING in values else self.population or 1.0
        return Members(values, seed[None] / size, np.full(len(seed), size))

    def _seed(self, normal: Floats, incidence: Floats) -> Floats:
        """The diseased at the start, where each of them brings `incidence` new cases a day."""
        data = self.data
        if data.starts is not None:
            daily = max(data.values[:2].sum(), 0.3) / (data.ends - data.starts)[:2].sum()
            return np.asarray(daily / incidence * np.exp(2.2 * normal))
        if data.values[0] > 0:
            return np.asarray(data.values[0] * np.exp(1.2 * normal))
        return np.asarray(data.values[data.values > 0][0] / 10 * np.exp(2.5 * normal))
