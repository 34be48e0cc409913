"""What each way of scouting would show, given the model's stages."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats
from joaninha.data.scouting_kinds import DAMAGE, SHARES, SeriesKind, kinds_measuring
from joaninha.engine.stages import StageStepper
from joaninha.inference.stages.field import SystemField

# These kinds show what has built up over the days before a visit.
CUMULATIVE = kinds_measuring("catch", "damage")
# New leaves dilute old damage over about this many days.
_REGROWTH_DAYS = 14.0


@dataclass(frozen=True, eq=False)
class Gauges:
    """The readouts that some `kinds` need, and the way from those readouts to each kind."""

    field: SystemField
    stepper: StageStepper
    kinds: tuple[SeriesKind, ...]

    @cached_property
    def readouts(self) -> Floats:
        """A readout for each kind, then the feeding, then any parasitised hosts."""
        stepper, system = self.stepper, self.field.system
        feeding = stepper.alive({stage.name: stage.feeding for stage in system.pest.stages})
        special = {
            **dict.fromkeys(DAMAGE, feeding),
            "enemy": stepper.enemies(),
            "mummies": stepper.enemies(adults=False),
        }
        stages = {way.kind: way.stages for way in system.scouting}
        rows = [special[k] if k in special else stepper.alive(stages[k]) for k in self.kinds]
        rows.append(feeding)
        if "parasitised" in self.kinds:
            rows.append(stepper.attacked(stages["parasitised"], parasitised=True))
        return np.array(rows)

    def feeding(self, run: Floats) -> Floats:
        return np.asarray(run[len(self.kinds)])

    def intensity(
        self,
        kind: SeriesKind,
        run: Floats,
        values: Mapping[str, Floats],
        rows: NDArray[np.intp],
        exposure: Floats | float = 1.0,
    ) -> Floats:
        """On those rows of a run: a density, a catch over `exposure` days, or -log(1 - share)."""
        daily = run[self.kinds.index(kind)]
        factor = values.get(f"seen:{kind}", 1.0)
        if kind in CUMULATIVE:
            ago = rows[:, None] - np.arange(len(daily))
            if kind == "trap":
                weights = np.clip(np.reshape(exposure, (-1, 1)) - ago, 0, 1)
            else:
                weights = np.exp(-np.abs(ago) / _REGROWTH_DAYS)
            return np.asarray(factor * (np.where(ago >= 0, weights, 0) @ daily))
        if kind == "parasitised":
            share = np.minimum(run[-1][rows] / (daily[rows] + 1e-300), 0.999)
            return np.asarray(factor * (values["wild parasitism"] - np.log1p(-share)))
        size = self.field.size_of("plant") if kind == "attacked" else 1.0
        return np.asarray(factor * size * daily[rows])


def as_intensity(kind: SeriesKind, values: Floats) -> Floats:
    """A share as the mean number of hits that would give it, which scatters as a count does."""
    return -np.log1p(-np.minimum(values, 0.99)) if kind in SHARES else values


def as_recorded(kind: SeriesKind, intensity: Floats) -> Floats:
    return -np.expm1(-intensity) if kind in SHARES else intensity
