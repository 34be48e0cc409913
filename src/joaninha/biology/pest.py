"""A pest: its life stages in thermal time, and how it breeds."""

from collections.abc import Mapping
from typing import Annotated

import numpy as np
from pydantic import Field

from joaninha.biology.species import Species
from joaninha.biology.values import (
    Celsius,
    DegreeDays,
    Labelled,
    Name,
    NotNegative,
    Positive,
    Share,
    Value,
    Weight,
)
from joaninha.core.results import Floats


class Stage(Labelled):
    """It lasts `degree_days` above `base`; `variation` is the CV of that between individuals.

    `survival` is the share that would finish it in the field, and `feeding` its damage a day
    against that of the hungriest stage. Sprays and weather do not reach a `sheltered` stage.
    """

    name: Name
    base: Celsius
    degree_days: DegreeDays
    survival: Share = Value(value=1.0)
    variation: Share = Value(value=0.2)
    feeding: Weight = 0.0
    sheltered: bool = False

    def days_at(self, temperature: float, upper: float) -> float:
        return self.degree_days.value / max(min(temperature, upper) - self.base.value, 1e-9)


class Pest(Species):
    """The last stage is the adult, which lays `before_laying` degree-days after it emerges.

    Development gets no faster above `upper`. `fecundity` is a female's young in her life, and
    `staying` the share of a field's new adults that breed there.
    """

    upper: Celsius
    fecundity: Positive
    females: Share = Value(value=0.5)
    staying: Share = Value(value=1.0)
    before_laying: NotNegative = Value(value=0.0)
    stages: Annotated[tuple[Stage, ...], Field(min_length=2, max_length=12)]

    @property
    def stage_names(self) -> tuple[str, ...]:
        return tuple(stage.name for stage in self.stages)

    def by_stage(self, weights: Mapping[str, float]) -> Floats:
        """In the order of the stages, with 0 for those not named."""
        return np.array([weights.get(name, 0.0) for name in self.stage_names])

    def generation_days(self, temperature: float) -> float:
        """From egg to adult."""
        return sum(stage.days_at(temperature, self.upper.value) for stage in self.stages[:-1])
