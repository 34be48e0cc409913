"""One thing that is counted in a field, visit by visit."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self, TypeAlias

from joaninha.core.results import Floats
from joaninha.data.units import CountUnit

# `pest` and `enemy` sum up a sheet for the models that know no life stage. The others say what
# the scout saw: `insects` are pests not told apart by stage, `small` and `large` are larvae, `trap`
# is adults caught since the trap was last emptied, and `mummies` are parasitised aphids.
SeriesKind: TypeAlias = Literal[
    "pest",
    "enemy",
    "insects",
    "eggs",
    "small",
    "large",
    "nymphs",
    "adults",
    "trap",
    "mummies",
    "attacked",
    "parasitised",
    "defoliation",
]
SHARES: tuple[SeriesKind, ...] = ("attacked", "parasitised", "defoliation")


class Sample(NamedTuple):
    """Insects counted in `effort` sampling units (cloths, sweeps, plants)."""

    insects: int
    effort: float


Samples: TypeAlias = tuple[tuple[Sample, ...], ...]


@dataclass(frozen=True, eq=False)
class Series:
    """Means per sampling unit, NaN where not counted. The kinds in SHARES run from 0 to 1.

    `name` is the column's header. `samples`, one tuple a visit, are kept only where the sheet gives
    raw whole counts. `exposure` is the days behind each catch of a trap, where the sheet says.
    Where it wrote "100+" or "10-20", `bounds` has a line of each visit's least and one of its most,
    which may be inf; `values` then hold the lower bound, or the middle of the range.
    """

    name: str
    kind: SeriesKind
    values: Floats
    unit: CountUnit | None = None
    samples: Samples | None = None
    exposure: Floats | None = None
    bounds: Floats | None = None

    def first_visits(self, number: int) -> Self:
        return replace(
            self,
            values=self.values[:number],
            samples=self.samples and self.samples[:number],
            exposure=None if self.exposure is None else self.exposure[:number],
            bounds=None if self.bounds is None else self.bounds[:, :number],
        )
