"""What is unknown about a field under a crop system, as standard normal coordinates.

Some traits last the season, and a history can teach them. Among them is the season's shape, a sum
of bell curves along the crop's age. Three Gaussian processes add what is the field's own: a slow
trend, short bursts, and the hazard from the weather. The habitat decides what these move: the
arrivals in an open field, and the growth rate in a greenhouse.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from joaninha.biology.agent import Agent
from joaninha.core.results import Floats
from joaninha.engine.stages import Members, StageStepper
from joaninha.inference.stages.field import SystemField
from joaninha.inference.stages.habitats import dynamics_of
from joaninha.inference.stages.habitats.dynamics import GaussianProcess, HabitatDynamics
from joaninha.inference.stages.timeline import Timeline
from joaninha.inference.stages.traits import SEASONAL_TRAITS, LearnedTraits, Trait

# At the carrying capacity, fecundity is divided by 1 plus this, which about halts growth.
_CROWDING = 8.0


@dataclass(frozen=True, eq=False)
class StagePrior:
    """The coordinates are the traits, the processes' knots up to today, then their later knots."""

    field: SystemField
    stepper: StageStepper
    timeline: Timeline
    traits: Mapping[str, Trait]
    learned: LearnedTraits | None = None

    @classmethod
    def of(cls, field: SystemField, timeline: Timeline) -> "StagePrior":
        return cls(field, StageStepper(field.system), timeline, dynamics_of(field).traits())

    @cached_property
    def dynamics(self) -> HabitatDynamics:
        return dynamics_of(self.field)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(name for name, trait in self.traits.items() if trait.spread)

    @property
    def past_size(self) -> int:
        return len(self.names) + sum(past for _, past in self._processes)

    @property
    def size(self) -> int:
        return len(self.names) + sum(basis.shape[1] for basis, _ in self._processes)

    @cached_property
    def normal(self) -> tuple[Floats, Floats]:
        """The mean of the traits' logarithms, and a root of their covariance."""
        mean, spread = np.array([self.traits[name] for name in self.names]).T
        covariance = np.diag(np.square(spread))
        if self.learned:
            theirs = [at for at, name in enumerate(self.learned.names) if name in self.names]
            ours = [self.names.index(self.learned.names[at]) for at in theirs]
            mean[ours] = self.learned.mean[theirs]
            covariance[np.ix_(ours, ours)] = self.learned.covariance[np.ix_(theirs, theirs)]
        return mean, np.linalg.cholesky(covariance)

    def values(self, points: Floats) -> dict[str, Floats]:
        mean, root = self.normal
        free = np.exp(mean[:, None] + root @ points[: len(mean)])
        size = points.shape[1]
        fixed = {name: trait for name, trait in self.traits.items() if not trait.spread}
        return dict(zip(self.names, free, strict=True)) | {
            name: np.full(size, math.exp(trait.centre)) for name, trait in fixed.items()
        }

    def members(
        self, points: Floats, values: Mapping[str, Floats], volatility: Floats | float
    ) -> Members:
        """They reach only to today if `points` has only the past's coordinates.

        `volatility` scales the Gaussian processes.
        """
        system, pest = self.field.system, self.field.system.pest
        slow_trend, bursts, weather = self._paths(points)
        season = np.log([values[name] for name in SEASONAL_TRAITS])
        swing = self._seasonal_basis[: len(bursts)] @ season + volatility * bursts
        arrivals, growth = self.dynamics.arrivals_and_growth(values, swing, slow_trend, volatility)
        generation = pest.generation_days(system.usual.temperature.value)
        hazard = self.dynamics.usual_hazard / generation * values["hazard"]
        forcing = np.empty((3, *swing.shape))
        forcing[0] = values["fecundity"] * pest.females.value
        forcing[1] = arrivals
        forcing[2] = np.exp(np.sqrt(volatility) * weather) * hazard - growth
        none = np.zeros(points.shape[1])
        traits = [
            values["speed"],
            np.log(values["warmth"]),
            _CROWDING / values["capacity"] if "capacity" in values else none,
            values.get("residents", none),
            values["sprays"],
        ]
        efficacy = np.zeros((6, len(system.agents), len(none)))
        for index, agent in enumerate(system.agents):
            efficacy[:2, index] = self._attack(agent, values)
            efficacy[2, index] = values.get(f"offspring:{agent.name}", none)
            efficacy[4:, index] = values[f"life:{agent.name}"], values[f"delay:{agent.name}"]
            if agent is self.field.agent:
                efficacy[3, index] = values.get("enemy arrivals", none)
        return Members(np.array(traits), efficacy, forcing)

    def start(self, values: Mapping[str, Floats]) -> Floats:
        return self.dynamics.initial_state(self.stepper, values)

    def _attack(self, agent: Agent, values: Mapping[str, Floats]) -> tuple[Floats, Floats]:
        """What the agent searches in a day, and the days that it spends on one host."""
        efficacy, days = values[f"efficacy:{agent.name}"], agent.active_days.value
        if agent.kill:
            return efficacy * -math.log1p(-min(agent.kill.value, 0.999)) / days, 0 * efficacy
        capacity = efficacy * (agent.capacity.value if agent.capacity else math.inf)
        return self.dynamics.search_rate(agent, values, capacity), 1 / capacity

    @cached_property
    def _seasonal_basis(self) -> Floats:
        """The height of each of the season's bell curves on each day."""
        ages = self.timeline.first + np.arange(self.timeline.length) - self.field.counts.days[0]
        ages += self.dynamics.age_at_first_visit()
        gap = self.dynamics.seasonal_gap * self.field.system.scouting_days
        return np.asarray(np.exp(-np.square(ages[:, None] / gap - np.arange(len(SEASONAL_TRAITS)))))

    def _paths(self, points: Floats) -> list[Floats]:
        whole = len(points) == self.size
        past, later, paths = len(self.names), self.past_size, []
        for basis, knots in self._processes:
            path = basis[: None if whole else self.timeline.now, :knots] @ points[past:][:knots]
            if whole:
                path += basis[:, knots:] @ points[later:][: basis.shape[1] - knots]
            paths.append(path)
            past, later = past + knots, later + basis.shape[1] - knots
        return paths

    @cached_property
    def _processes(self) -> list[tuple[Floats, int]]:
        dynamics = self.dynamics
        return list(map(self._basis, (dynamics.slow_trend, dynamics.bursts, dynamics.weather)))

    def _basis(self, process: GaussianProcess) -> tuple[Floats, int]:
        """The matrix from independent normals to daily values, and how many the past uses."""
        now, length = self.timeline.now, self.timeline.length
        step = max(round(min(process.length, 1.0) * self.field.system.scouting_days), 1)
        before, after = math.ceil(now / step), math.ceil((length - now) / step)
        knots = now + step * np.arange(-before, after + 1.0)
        apart = np.abs(knots - knots[:, None]) / self.field.system.scouting_days
        scaled = math.sqrt(5) * apart / process.length
        covariance = process.deviation**2 * (1 + scaled + scaled**2 / 3) * np.exp(-scaled)
        between = np.maximum(1 - np.abs(np.arange(length)[:, None] - knots) / step, 0)
        return between @ np.linalg.cholesky(covariance), before + 1
