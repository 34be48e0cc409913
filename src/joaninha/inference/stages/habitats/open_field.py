"""An open field: it starts empty, and the pest's numbers follow the adults that arrive."""

from collections.abc import Mapping

import numpy as np

from joaninha.biology.agent import Agent
from joaninha.core.results import Floats
from joaninha.data.events import Event
from joaninha.data.units import M2_PER_HA
from joaninha.engine.stages import StageStepper
from joaninha.guide.field import ScoutedSeries
from joaninha.inference.stages.habitats.dynamics import GaussianProcess, HabitatDynamics

_LONGEST_GENERATION_DAYS = 45
# A crop with no stages stands all year, and has held the pest for this many generations.
_GENERATIONS_IN_STANDING_CROP = 2.5
# Assumed where neither the crop's stage nor its sowing date is known.
_AGE_AT_FIRST_VISIT_DAYS = 20.0
# No scout searches a whole hectare, whatever the unit of the counts.
_LARGEST_POINT_M2 = 10.0
# A release recorded as a bare number is a dose per hectare if it is over the label's dose divided
# by this. Nobody releases that many on one plant or one cloth.
_LABEL_DOSE_DIVISOR = 30


class OpenFieldDynamics(HabitatDynamics):
    usual_hazard = 0.5
    seasonal_gap = 2.0
    seasonal_spread = 0.6
    slow_trend = GaussianProcess(1.4, 3.2)
    bursts = GaussianProcess(0.55, 0.6)
    weather = GaussianProcess(0.8, 1.2)
    is_fed_by_arrivals = True

    def lead_in_days(self) -> int:
        """Long enough to fill every stage."""
        system = self.field.system
        generation = system.pest.generation_days(system.usual.temperature.value)
        generations = 1 if system.crop.stages else _GENERATIONS_IN_STANDING_CROP
        return round(generations * min(generation, _LONGEST_GENERATION_DAYS))

    def age_at_first_visit(self) -> float:
        field = self.field
        age = field.age(by_stage=False)
        return _AGE_AT_FIRST_VISIT_DAYS if age is None else age - field.today + field.counts.days[0]

    def initial_state(self, stepper: StageStepper, values: Mapping[str, Floats]) -> Floats:
        return np.zeros((stepper.rows, len(values["level"])))

    def arrivals_and_growth(
        self, values: Mapping[str, Floats], swing: Floats, trend: Floats, volatility: Floats | float
    ) -> tuple[Floats, float]:
        return values["level"] * np.exp(swing + trend), 0.0

    def search_rate(self, agent: Agent, values: Mapping[str, Floats], capacity: Floats) -> Floats:
        assert agent.search is not None
        return values[f"efficacy:{agent.name}"] * agent.search.value / agent.active_days.value

    def attack_speed(self, development: Floats) -> Floats:
        return np.ones(len(development))

    def released(self, event: Event, agent: Agent, unit: str | None) -> float | None:
        per_ha, label_dose = event.per_ha, agent.dose.value if agent.dose else None
        if per_ha is None and event.amount is not None:
            per_ha = float(event.amount)
            if not (label_dose and per_ha > label_dose / _LABEL_DOSE_DIVISOR):
                per_ha *= M2_PER_HA / self.field.size_of(unit)
        if per_ha is None:
            per_ha = label_dose
        return per_ha and per_ha / M2_PER_HA

    def usual_resolution(self, series: ScoutedSeries, densities: Floats) -> float:
        """The guide's number of points is assumed. A point of several plants covers about 1 m²."""
        way = series.way
        size = 1.0 if way.unit == "plant" else min(self.field.size_of(way.unit), _LARGEST_POINT_M2)
        return 1 / (way.points * size)
