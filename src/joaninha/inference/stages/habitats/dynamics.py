"""The questions that the life-stage model asks of a field's habitat."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from joaninha.biology.agent import Agent
from joaninha.core.results import Floats
from joaninha.data.events import Event
from joaninha.engine.stages import StageStepper
from joaninha.guide.field import ScoutedSeries
from joaninha.inference.stages.field import SystemField
from joaninha.inference.stages.traits import Trait, system_traits

# Older visits say nothing of today's stages, and leaving them out keeps the work in bounds.
INTERVALS_REMEMBERED = 12


class GaussianProcess(NamedTuple):
    """A Matérn process of smoothness 5/2, with its length in scouting intervals."""

    deviation: float
    length: float


@dataclass(frozen=True, eq=False)
class HabitatDynamics(ABC):
    """How the pest's numbers come about in one field.

    Attributes:
        usual_hazard: The hazard from weather and disease, summed from egg to adult.
        seasonal_gap: The scouting intervals between the bell curves of the season's shape.
        seasonal_spread: The prior deviation of each curve's height.
        slow_trend: The field's own departure from the season's shape, over weeks.
        bursts: The same, over days.
        weather: The changes in the hazard.
        is_fed_by_arrivals: Whether the counts scale with the adults that arrive. Otherwise one
            population breeds in place, and all its stages rise and fall together.
    """

    usual_hazard: ClassVar[float]
    seasonal_gap: ClassVar[float]
    seasonal_spread: ClassVar[float]
    slow_trend: ClassVar[GaussianProcess]
    bursts: ClassVar[GaussianProcess]
    weather: ClassVar[GaussianProcess]
    is_fed_by_arrivals: ClassVar[bool]

    field: SystemField

    def traits(self) -> dict[str, Trait]:
        return system_traits(self.field.system, self.seasonal_spread)

    def first_day_used(self) -> float:
        """The day of the first visit that the fit uses."""
        days, interval = self.field.counts.days, self.field.system.scouting_days
        return float(days[days >= self.field.today - INTERVALS_REMEMBERED * interval][0])

    @abstractmethod
    def lead_in_days(self) -> int:
        """The days for which the model runs before that visit."""

    @abstractmethod
    def age_at_first_visit(self) -> float:
        """Where the field's first visit lies on the season's shape, in days."""

    @abstractmethod
    def initial_state(self, stepper: StageStepper, values: Mapping[str, Floats]) -> Floats:
        """The population at the start of the run, with one column for each member."""

    @abstractmethod
    def arrivals_and_growth(
        self, values: Mapping[str, Floats], swing: Floats, trend: Floats, volatility: Floats | float
    ) -> tuple[Floats, Floats | float]:
        """The adults that arrive, and the growth rate that is added, on each day.

        `swing` is the season's shape plus the bursts, and `trend` is the slow trend.
        """

    @abstractmethod
    def search_rate(self, agent: Agent, values: Mapping[str, Floats], capacity: Floats) -> Floats:
        """What one released insect searches in a day. It can take `capacity` hosts a day."""

    @abstractmethod
    def attack_speed(self, development: Floats) -> Floats:
        """The factor on the agents' attacks on each day, given the pest's development on it."""

    @abstractmethod
    def released(self, event: Event, agent: Agent, unit: str | None) -> float | None:
        """The insects of a recorded release, as a density. None if that cannot be told."""

    @abstractmethod
    def usual_resolution(self, series: ScoutedSeries, densities: Floats) -> float:
        """The density that one insect found stands for, where no effort was recorded."""
