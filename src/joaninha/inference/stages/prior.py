"""What is unknown about a field under a crop system, as standard normal coordinates.

Some traits last the season, and a history can teach them. Among them is the season's own shape, as
humps along the crop's age. Three Gaussian processes add what is a field's own: a slow tide, short
bursts, and the weather's hazard. In an open field the shape, the tide and the bursts move the
arrivals; in a house they move the growth rate.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from joaninha.biology.agent import Agent
from joaninha.core.results import Floats
from joaninha.engine.stages import Members, StageModel
from joaninha.inference.stages.field import SystemField
from joaninha.inference.stages.timeline import Timeline, first_remembered

# Traits that belong to one field and season, and that a history cannot teach.
OWN = ("level", "hazard", "warmth", "enemies at start", "enemy arrivals", "sprays")
# The usual hazard from weather and disease, over the days from egg to adult.
_HAZARD = {"arrivals": 0.5, "breeding": 0.03}
# In a house, a deviation of 1 changes the growth from egg to adult by this much, in logarithms.
_GROWTH = 0.22
# The season's humps: how many, and how many scouting intervals apart.
_HUMPS, _HUMP_GAP = 10, {"arrivals": 2.0, "breeding": 0.85}
_HUMP_SPREAD = {"arrivals": 0.6, "breeding": 1.5}
# The crop's usual age at a first visit, in days, for a field whose age is not known.
_AGE_AT_FIRST_VISIT = 20.0
# Crowding divides fecundity by 1 + this at the carrying capacity, which then about halts growth.
_CROWDING = 8.0


class Trait(NamedTuple):
    """The mean and standard deviation of its logarithm."""

    centre: float
    spread: float


class Learned(NamedTuple):
    """A joint normal over the logarithms of some traits."""

    names: tuple[str, ...]
    mean: Floats
    covariance: Floats


class _Process(NamedTuple):
    """A Matérn process of smoothness 5/2: its deviation, and its length in scouting intervals."""

    deviation: float
    length: float


_TIDE = {"arrivals": _Process(1.4, 3.2), "breeding": _Process(0.5, 3.0)}
_BURSTS = {"arrivals": _Process(0.55, 0.6), "breeding": _Process(0.9, 0.7)}
_WEATHER = {"arrivals": _Process(0.8, 1.2), "breeding": _Process(1.7, 1.0)}


def traits_of(field: SystemField) -> dict[str, Trait]:
    system, pest = field.system, field.system.pest
    traits = {
        "level": Trait(0.0, 2.0),
        "warmth": Trait(0.0, 1.0),
        "sprays": Trait(0.0, 0.4),
        "speed": Trait(0.0, max(0.12, *(stage.degree_days.spread for stage in pest.stages))),
        "fecundity": Trait(math.log(pest.fecundity.value), pest.fecundity.spread),
        "hazard": Trait(0.0, 0.5),
    }
    for hump in range(_HUMPS):
        traits[f"season:{hump}"] = Trait(0.0, _HUMP_SPREAD[system.driven_by])
    for way in system.scouting:
        traits[f"seen:{way.kind}"] = Trait(math.log(way.factor.value), way.factor.spread)
    if system.residents:
        search = system.residents.search
        traits["residents"] = Trait(math.log(search.value), search.spread)
    for agent in system.agents:
        traits[f"efficacy:{agent.name}"] = Trait(0.0, agent.efficacy.spread)
        traits[f"life:{agent.name}"] = Trait(0.0, agent.active_days.spread)
        traits[f"delay:{agent.name}"] = Trait(0.0, agent.delay.spread)
        if agent.breeds and agent.breeding:
            young = agent.breeding.offspring
            traits[f"offspring:{agent.name}"] = Trait(math.log(young.value), young.spread)
    if system.way("parasitised"):
        traits["wild parasitism"] = Trait(math.log(0.08), 1.2)
    return traits if system.is_open_field else traits | _house_traits(field)


def _house_traits(field: SystemField) -> dict[str, Trait]:
    """Sized by the field's own counts, so that their unit does not matter."""
    recent = field.counts.days >= first_remembered(field)
    pests = np.nansum([one.values for one in field.main], axis=0)[recent]
    found = pests[pests > 0] if (pests > 0).any() else np.array([0.1])
    first, most, room = float(found[0]), float(found.max()), field.system.room
    traits = {
        "level": Trait(math.log(pests[0] or found.min() / 3), 1.5),
        "adults at start": Trait(math.log(0.6), 1.3),
        "immigration": Trait(math.log(first / 300), 1.5),
        "capacity": Trait(math.log(room.value * max(first, most / 4)), room.spread),
        "half saturation": Trait(math.log(0.3 * max(first, most / 50)), 1.0),
    }
    enemy = field.find("enemy") or field.find("mummies")
    if enemy is None or field.agent is None:
        return traits
    releases = [event for event in field.counts.events if event.kind == "release"]
    days, values = field.counts.days[recent], np.nan_to_num(enemy.values[recent])
    start = values[0]
    # A first count equal to that day's release is of the insects released.
    if start and not any(one.day == days[0] and one.amount == start for one in releases):
        traits["enemies at start"] = Trait(math.log(start), 0.8)
    wild = values[days < min((event.day for event in releases), default=math.inf)]
    if wild.any():
        traits["enemy arrivals"] = Trait(math.log(wild[wild > 0].mean() / 40), 1.2)
    return traits


@dataclass(frozen=True, eq=False)
class StagePrior:
    """Coordinates are the traits, the processes' knots up to today, and then their later knots."""

    field: SystemField
    model: StageModel
    timeline: Timeline
    traits: Mapping[str, Trait]
    learned: Learned | None = None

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
        self, points: Floats, values: Mapping[str, Floats], unrest: Floats | float
    ) -> Members:
        """Up to today, if `points` has only the past's coordinates. `unrest` scales the noise."""
        system, pest = self.field.system, self.field.system.pest
        tide, bursts, weather = self._paths(points)
        season = np.log([values[f"season:{hump}"] for hump in range(_HUMPS)])
        swing = self._humps[: len(tide)] @ season + unrest * bursts
        swing += tide if system.is_open_field else unrest * tide
        generation = pest.generation_days(system.usual.temperature.value)
        forcing = np.empty((3, *swing.shape))
        forcing[0] = values["fecundity"] * pest.females.value
        forcing[2] = np.exp(np.sqrt(unrest) * weather)
        forcing[2] *= _HAZARD[system.driven_by] / generation * values["hazard"]
        if system.is_open_field:
            forcing[1] = values["level"] * np.exp(swing)
        else:
            forcing[1] = values["immigration"]
            forcing[2] -= _GROWTH / generation * swing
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
        """An open field is empty; a house has its first count, spread over the stages."""
        system, model = self.field.system, self.model
        state = np.zeros((model.rows, len(values["level"])))
        if system.is_open_field:
            return state
        # In a growing population each box holds fewer than the one before.
        adult, boxes = model.first_box[-2:]
        shares = np.exp(-np.linspace(0, 2, boxes))[:, None] * np.ones(state.shape[1])
        shares[adult:] *= values["adults at start"] * shares[:adult].sum(0) / shares[adult:].sum(0)
        counted = model.healthy(self.field.main[0].way.stages)[:boxes] @ shares
        state[:boxes] = values["level"] * shares / counted
        if "enemies at start" in values and self.field.agent:
            state[model.agent_row(system.agents.index(self.field.agent))] = values[
                "enemies at start"
            ]
        return state

    def _attack(self, agent: Agent, values: Mapping[str, Floats]) -> tuple[Floats, Floats]:
        """Its search a day, and the days that a host takes it."""
        times, days = values[f"efficacy:{agent.name}"], agent.active_days.value
        if agent.kill:
            return times * -math.log1p(-min(agent.kill.value, 0.999)) / days, 0 * times
        capacity = times * (agent.capacity.value if agent.capacity else math.inf)
        if self.field.system.is_open_field and agent.search:
            return times * agent.search.value / days, 1 / capacity
        return capacity / values["half saturation"], 1 / capacity

    @cached_property
    def _humps(self) -> Floats:
        """Each hump's height on each day. A house's season starts at its first count."""
        field, system = self.field, self.field.system
        ages = self.timeline.first + np.arange(self.timeline.length) - field.counts.days[0]
        if system.is_open_field:
            age = field.age(by_stage=False)
            ages += _AGE_AT_FIRST_VISIT if age is None else age - field.today + field.counts.days[0]
        gap = _HUMP_GAP[system.driven_by] * system.scouting_days
        return np.asarray(np.exp(-np.square(ages[:, None] / gap - np.arange(_HUMPS))))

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
        driver = self.field.system.driven_by
        return [self._basis(process[driver]) for process in (_TIDE, _BURSTS, _WEATHER)]

    def _basis(self, process: _Process) -> tuple[Floats, int]:
        """From independent normals to each day's value, with how many of them the past uses."""
        now, length = self.timeline.now, self.timeline.length
        step = max(round(min(process.length, 1.0) * self.field.system.scouting_days), 1)
        before, after = math.ceil(now / step), math.ceil((length - now) / step)
        knots = now + step * np.arange(-before, after + 1.0)
        apart = np.abs(knots - knots[:, None]) / self.field.system.scouting_days
        scaled = math.sqrt(5) * apart / process.length
        covariance = process.deviation**2 * (1 + scaled + scaled**2 / 3) * np.exp(-scaled)
        between = np.maximum(1 - np.abs(np.arange(length)[:, None] - knots) / step, 0)
        return between @ np.linalg.cholesky(covariance), before + 1
