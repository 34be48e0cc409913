"""A day's heat between a base and an upper temperature.

The single sine is that of Baskerville and Emin (1969), "Rapid estimation of heat accumulation from
maximum and minimum temperatures", Ecology 50: 514-517. The cut-offs are those of Zalom et al.
(1983), "Degree-days: the calculation and use of heat units in pest management", University of
California leaflet 21373. A horizontal cut-off holds development at its fastest above the upper
temperature, and a vertical one stops it.
"""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats

Method: TypeAlias = Literal["hourly", "sine", "average"]
Cutoff: TypeAlias = Literal["horizontal", "vertical"]


@dataclass(frozen=True, eq=False)
class DailyTemperatures:
    """°C, one row a day, NaN where not known. `hours` has 24 columns, and whole rows or none."""

    tmin: Floats
    tmax: Floats
    mean: Floats
    hours: Floats

    @classmethod
    def of_means(cls, means: Floats) -> "DailyTemperatures":
        unknown = np.full(len(means), np.nan)
        return cls(unknown, unknown, means, np.full((len(means), 24), np.nan))

    def __len__(self) -> int:
        return len(self.mean)

    def __getitem__(self, rows: NDArray[Any] | slice) -> "DailyTemperatures":
        return DailyTemperatures(*(values[rows] for values in self._columns()))

    def joined(self, other: "DailyTemperatures") -> "DailyTemperatures":
        pairs = zip(self._columns(), other._columns(), strict=True)
        return DailyTemperatures(*map(np.concatenate, pairs))

    @property
    def has_hours(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.hours[:, 0])

    @property
    def has_extremes(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.tmin + self.tmax)

    def degree_days(
        self,
        base: float,
        upper: float | None = None,
        method: Method = "hourly",
        cutoff: Cutoff = "horizontal",
    ) -> Floats:
        """Each day's own. A day without hours takes the sine, and one without extremes its mean."""
        low = np.where(self.has_extremes, self.tmin, self.mean)
        high = np.where(self.has_extremes, self.tmax, self.mean)
        if method == "average":
            return at_constant((low + high) / 2, base, upper, cutoff)
        heat = single_sine(low, high, base, upper, cutoff)
        if method == "hourly" and (hourly := self.has_hours).any():
            heat[hourly] = at_constant(self.hours[hourly], base, upper, cutoff).mean(axis=1)
        return heat

    def _columns(self) -> tuple[Floats, Floats, Floats, Floats]:
        return self.tmin, self.tmax, self.mean, self.hours


def at_constant(
    temperature: Floats, base: float, upper: float | None = None, cutoff: Cutoff = "horizontal"
) -> Floats:
    """Degree-days in a day spent at each temperature.

    On the average of a day's extremes this is method 1 of McMaster and Wilhelm (1997), "Growing
    degree-days: one equation, two interpretations": the average is clipped, not the extremes.
    """
    heat = np.clip(temperature, base, upper) - base
    if cutoff == "vertical" and upper is not None:
        return np.where(temperature > upper, 0.0, heat)
    return heat


def single_sine(
    tmin: Floats,
    tmax: Floats,
    base: float,
    upper: float | None = None,
    cutoff: Cutoff = "horizontal",
) -> Floats:
    """Degree-days under a sine wave that runs between each day's minimum and maximum."""
    heat, _ = _above(tmin, tmax, base)
    if upper is not None:
        excess, share_of_day = _above(tmin, tmax, upper)
        heat = heat - excess - (cutoff == "vertical") * (upper - base) * share_of_day
    return np.maximum(heat, 0.0)


def _above(tmin: Floats, tmax: Floats, level: float) -> tuple[Floats, Floats]:
    """The area of the wave above the level, and the share of the day that it spends there."""
    middle, swing = (tmax + tmin) / 2, (tmax - tmin) / 2
    sine = np.divide(
        level - middle, swing, out=np.where(middle > level, -1.0, 1.0), where=swing > 0
    )
    angle = np.arcsin(np.clip(sine, -1, 1))
    share = 0.5 - angle / np.pi
    return (middle - level) * share + swing * np.sqrt(1 - np.sin(angle) ** 2) / np.pi, share
