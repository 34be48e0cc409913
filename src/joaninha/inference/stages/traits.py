"""The unknown traits of a field that last all season, each with its prior.

The traits' names are stored in saved priors, so they must not change.
"""

import math
from typing import NamedTuple

from joaninha.biology.system import CropSystem
from joaninha.core.results import Floats

# These belong to one field in one season, so a history cannot teach them.
FIELD_TRAITS = ("level", "hazard", "warmth", "enemies at start", "enemy arrivals", "sprays")
# The season's shape is a sum of this many bell curves along the crop's age.
SEASONAL_TRAITS = tuple(f"season:{number}" for number in range(10))


class Trait(NamedTuple):
    """The mean and the standard deviation of a trait's logarithm."""

    centre: float
    spread: float


class LearnedTraits(NamedTuple):
    """What a history taught: a joint normal distribution of the logarithms of some traits."""

    names: tuple[str, ...]
    mean: Floats
    covariance: Floats


def system_traits(system: CropSystem, seasonal_spread: float) -> dict[str, Trait]:
    """The traits that a field has in either habitat."""
    pest = system.pest
    traits = {
        "level": Trait(0.0, 2.0),
        "warmth": Trait(0.0, 1.0),
        "sprays": Trait(0.0, 0.4),
        "speed": Trait(0.0, max(0.12, *(stage.degree_days.spread for stage in pest.stages))),
        "fecundity": Trait(math.log(pest.fecundity.value), pest.fecundity.spread),
        "hazard": Trait(0.0, 0.5),
    }
    traits |= dict.fromkeys(SEASONAL_TRAITS, Trait(0.0, seasonal_spread))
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
    return traits
