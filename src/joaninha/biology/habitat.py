"""The two habitats of a crop system, and how their counts and doses are reckoned.

A system's file chooses one with `driven_by`. How the pest's numbers change in each habitat is a
matter for the model, in `inference/stages/habitats/`.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal, TypeAlias

from joaninha.data.practice import Practice
from joaninha.data.units import M2_PER_HA, samples_per_ha

Driver: TypeAlias = Literal["arrivals", "breeding"]


@dataclass(frozen=True)
class Habitat(ABC):
    """What differs between an open field and a greenhouse.

    Attributes:
        density_unit: The unit to which all counts are converted. None where they are not
            converted, and densities are in the unit of the counts.
        efficacy_key: The value that the file of a released insect must give.
        interference: How much one enemy hinders the others, as the number of hosts that would
            keep them as busy. In a greenhouse, predation follows a Beddington–DeAngelis response:
            predators become satiated and interfere with each other.
        plants_a_point: The plants that a scout usually examines at one point.
        counts_released_enemies: Whether the enemies that a scout counts are the released agent and
            its offspring. Otherwise they are residents, which the model does not forecast.
        lumps_species_and_sizes: Whether a related species, or a size that the system does not
            list, may be counted in with the pest.
    """

    density_unit: Literal["m2"] | None
    efficacy_key: Literal["search", "capacity"]
    interference: float
    plants_a_point: int
    counts_released_enemies: bool
    lumps_species_and_sizes: bool

    @abstractmethod
    def sample_size(self, unit: str | None, practice: Practice, rows: int = 1) -> float | None:
        """The density units in one sample, or None if a measure is missing.

        `rows` is the number of crop rows that a beat cloth lies under.
        """

    @abstractmethod
    def units_per_ha(self, unit: str | None, practice: Practice) -> float | None:
        """The density units in a hectare, or None if a measure is missing."""

    @abstractmethod
    def dose_unit(self, pest_unit: str | None, enemy_unit: str | None) -> str | None:
        """The unit in which a release is shown, given the units of the counts."""


class _OpenField(Habitat):
    def sample_size(self, unit: str | None, practice: Practice, rows: int = 1) -> float | None:
        if unit == "trap":
            return 1.0
        samples = samples_per_ha(unit, practice)
        covers_rows = unit == "cloth" and not practice.sample_area
        return samples and M2_PER_HA / samples * (rows if covers_rows else 1)

    def units_per_ha(self, unit: str | None, practice: Practice) -> float:
        return M2_PER_HA

    def dose_unit(self, pest_unit: str | None, enemy_unit: str | None) -> str:
        return "ha" if pest_unit is None or pest_unit == "trap" else pest_unit


class _Greenhouse(Habitat):
    def sample_size(self, unit: str | None, practice: Practice, rows: int = 1) -> float:
        return 1.0

    def units_per_ha(self, unit: str | None, practice: Practice) -> float | None:
        return samples_per_ha(unit, practice)

    def dose_unit(self, pest_unit: str | None, enemy_unit: str | None) -> str | None:
        return enemy_unit


HABITATS: dict[Driver, Habitat] = {
    # In an open field the pest keeps arriving from outside. Maize is scouted 20 plants at a point.
    "arrivals": _OpenField(
        density_unit="m2",
        efficacy_key="search",
        interference=0.0,
        plants_a_point=20,
        counts_released_enemies=False,
        lumps_species_and_sizes=False,
    ),
    # In a greenhouse, or on an orchard's shoots, the pest and its enemies breed in place.
    "breeding": _Greenhouse(
        density_unit=None,
        efficacy_key="capacity",
        interference=3.0,
        plants_a_point=1,
        counts_released_enemies=True,
        lumps_species_and_sizes=True,
    ),
}
