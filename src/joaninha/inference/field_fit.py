"""What a fit says about one field, whatever its method."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass

from joaninha.biology.pest import Stage
from joaninha.core.messages import Notice
from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts


@dataclass(frozen=True)
class Estimate:
    """A value and its 90% interval. The ends are None where the method or the data give none."""

    estimate: float
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True, eq=False)
class Curve:
    """The fitted `pest` and `enemy` on `days`, with 90% bands (low, high) where there are any."""

    days: Floats
    values: Mapping[str, Floats]
    bands: Mapping[str, tuple[Floats, Floats]] = dataclasses.field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class StageCurves:
    """The likeliest number in each of `stages` on `days`, if nothing more is done."""

    stages: tuple[Stage, ...]
    days: Floats
    numbers: Floats


@dataclass(frozen=True, eq=False)
class FieldFit:
    """`fitted` holds `pest` and `enemy` at the visits, and `curve` the same for a chart.

    `statistics` holds the method's own figures, such as `sum_of_squares`, `Sx` and `Sy`.
    `time_powers` holds the power of time in each parameter's dimension.
    A field that could not be fitted has no model, and a warning that says why.
    """

    counts: FieldCounts
    model: str | None
    method: str
    parameters: Mapping[str, Estimate] = dataclasses.field(default_factory=dict)
    fitted: Mapping[str, Floats] = dataclasses.field(default_factory=dict)
    curve: Curve | None = None
    initial: Mapping[str, Estimate] = dataclasses.field(default_factory=dict)
    noise: Mapping[str, Estimate] = dataclasses.field(default_factory=dict)
    meanings: Mapping[str, str] = dataclasses.field(default_factory=dict)
    statistics: Mapping[str, float] = dataclasses.field(default_factory=dict)
    model_weights: Mapping[str, float] = dataclasses.field(default_factory=dict)
    uninformed: tuple[str, ...] = ()
    warnings: tuple[Notice, ...] = ()
    time_powers: Mapping[str, float] = dataclasses.field(default_factory=dict)

    @property
    def field(self) -> str:
        return self.counts.field

    @property
    def per_time_unit(self) -> dict[str, float]:
        """The estimates with time in the sheet's own unit, where that is not the day."""
        return {
            name: self.parameters[name].estimate * self.counts.days_per_time_unit**-power
            for name, power in self.time_powers.items()
        }
