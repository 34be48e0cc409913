"""A greenhouse: the pest starts from its first count, and breeds in place with its enemies."""

import math
from collections.abc import Mapping

import numpy as np

from joaninha.biology.agent import Agent
from joaninha.core.results import Floats
from joaninha.data.events import Event
from joaninha.data.units import samples_per_ha
from joaninha.engine.stages import StageStepper
from joaninha.guide.field import ScoutedSeries
from joaninha.inference.stages.habitats.dynamics import GaussianProcess, HabitatDynamics
from joaninha.inference.stages.traits import Trait

# A swing of 1 changes the logarithm of the growth from egg to adult by this much.
_GROWTH_PER_SWING = 0.22
# An agent's file gives its attack rate at this temperature.
_RATED_AT_CELSIUS = 23.0
# The least count is taken to be of at most this many insects.
_MOST_INSECTS_IN_LEAST_COUNT = 20


class GreenhouseDynamics(HabitatDynamics):
    usual_hazard = 0.03
    seasonal_gap = 0.85
    seasonal_spread = 1.5
    slow_trend = GaussianProcess(0.5, 3.0)
    bursts = GaussianProcess(0.9, 0.7)
    weather = GaussianProcess(1.7, 1.0)
    is_fed_by_arrivals = False

    def traits(self) -> dict[str, Trait]:
        """The added traits are sized by the field's own counts, so their unit does not matter."""
        field, room = self.field, self.field.system.room
        pests = np.nansum([one.values for one in field.main], axis=0)
        pests = pests[field.counts.days >= self.first_day_used()]
        found = pests[pests > 0] if (pests > 0).any() else np.array([0.1])
        first, most = float(found[0]), float(found.max())
        pest_traits = {
            "level": Trait(math.log(pests[0] or found.min() / 3), 1.5),
            "adults at start": Trait(math.log(0.6), 1.3),
            "immigration": Trait(math.log(first / 300), 1.5),
            "capacity": Trait(math.log(room.value * max(first, most / 4)), room.spread),
            "half saturation": Trait(math.log(0.3 * max(first, most / 50)), 1.0),
        }
        return super().traits() | pest_traits | self._enemy_traits()

    def _enemy_traits(self) -> dict[str, Trait]:
        field, traits = self.field, dict[str, Trait]()
        enemy = field.find("enemy") or field.find("mummies")
        if enemy is None or field.agent is None:
            return traits
        releases = [event for event in field.counts.events if event.kind == "release"]
        is_used = field.counts.days >= self.first_day_used()
        days, values = field.counts.days[is_used], np.nan_to_num(enemy.values[is_used])
        start = values[0]
        # A first count that equals that day's release is a count of the released insects.
        if start and not any(one.day == days[0] and one.amount == start for one in releases):
            traits["enemies at start"] = Trait(math.log(start), 0.8)
        wild = values[days < min((event.day for event in releases), default=math.inf)]
        if wild.any():
            traits["enemy arrivals"] = Trait(math.log(wild[wild > 0].mean() / 40), 1.2)
        return traits

    def first_day_used(self) -> float:
        """Weeks of zeros say nothing of how fast the pest grows, so only the last zero is kept."""
        field, days = self.field, self.field.counts.days
        pests = np.sum([one.values for one in field.main], axis=0)
        first_found = min(days[pests > 0], default=days[-1] - 1)
        releases = [event.day for event in field.counts.events if event.kind == "release"]
        clean = days[(pests == 0) & (days <= min([first_found, *releases]))]
        return float(max([super().first_day_used(), *clean]))

    def lead_in_days(self) -> int:
        return 0

    def age_at_first_visit(self) -> float:
        return 0.0

    def initial_state(self, stepper: StageStepper, values: Mapping[str, Floats]) -> Floats:
        """The first count, spread over the stages."""
        field = self.field
        state = np.zeros((stepper.rows, len(values["level"])))
        # In a growing population each box holds fewer than the box before it.
        adult, boxes = stepper.first_box[-2:]
        shares = np.exp(-np.linspace(0, 2, boxes))[:, None] * np.ones(state.shape[1])
        shares[adult:] *= values["adults at start"] * shares[:adult].sum(0) / shares[adult:].sum(0)
        counted = stepper.healthy(field.main[0].way.stages)[:boxes] @ shares
        state[:boxes] = values["level"] * shares / counted
        if "enemies at start" in values and field.agent:
            row = stepper.agent_row(field.system.agents.index(field.agent))
            state[row] = values["enemies at start"]
        return state

    def arrivals_and_growth(
        self, values: Mapping[str, Floats], swing: Floats, trend: Floats, volatility: Floats | float
    ) -> tuple[Floats, Floats]:
        system = self.field.system
        generation = system.pest.generation_days(system.usual.temperature.value)
        return values["immigration"], _GROWTH_PER_SWING / generation * (swing + volatility * trend)

    def search_rate(self, agent: Agent, values: Mapping[str, Floats], capacity: Floats) -> Floats:
        return capacity / values["half saturation"]

    def attack_speed(self, development: Floats) -> Floats:
        """Enemies speed up with the warmth as much as the pest does."""
        pest = self.field.system.pest
        rated = 1 / pest.stages[0].days_at(_RATED_AT_CELSIUS, pest.upper.value)
        return development / rated

    def released(self, event: Event, agent: Agent, unit: str | None) -> float | None:
        if event.amount is not None:
            return float(event.amount)
        samples = samples_per_ha(unit, self.field.practice)
        return event.per_ha / samples if event.per_ha and samples else None

    def usual_resolution(self, series: ScoutedSeries, densities: Floats) -> float:
        """It is guessed from the counts: the greatest number that divides them all."""
        found = densities[densities > 0]
        if not len(found):
            pests = np.nansum([main.values for main in self.field.main], axis=0)
            return float(pests.max() / 100 or 0.1)
        candidates = found.min() / np.arange(1, _MOST_INSECTS_IN_LEAST_COUNT + 1)
        insects = found[:, None] / candidates
        divides_all = (np.abs(insects - insects.round()) < 1e-3).all(axis=0)
        if divides_all.any() and (densities == 0).any():
            # Counts that fall to zero are of a few insects, and as coarse as they look.
            return float(candidates[divides_all.argmax()])
        likeliest = candidates[divides_all.argmax() if divides_all.any() else -1]
        return float(min(likeliest, found.max() / 30))
