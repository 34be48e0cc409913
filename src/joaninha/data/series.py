"""One thing that is counted in a field, visit by visit."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self, TypeAlias

from joaninha.core.results import Floats
from joaninha.data.scouting_kinds import SeriesKind
from joaninha.data.units import CountUnit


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
