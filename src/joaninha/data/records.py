"""What scouts wrote down, and how the counts of one day are pooled.

Sheets and the notebook both produce `Records`, so the route of a count does not change its mean.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats
from joaninha.data.scouting_kinds import KINDS, Measure, SeriesKind
from joaninha.data.series import Series
from joaninha.data.units import CountUnit


@dataclass(frozen=True, eq=False)
class Records:
    """The records of one thing in one field. Each array has an entry for each point or scout.

    Attributes:
        pest: The pest, as the user named it: in a sheet, the column's header.
        kind: The kind of scouting, which gives the life `stage` and the `measure`.
        unit: The sampling unit, such as a beat cloth.
        visit: The number of each record's visit, from 0. Records of one day share a number.
        found: The total found in `effort` sampling units. Where the effort is NaN, it is a mean.
        effort: The sampling units examined, or NaN where they were not recorded.
    """

    pest: str
    kind: SeriesKind
    unit: CountUnit | None
    visit: NDArray[np.intp]
    found: Floats
    effort: Floats

    @property
    def stage(self) -> str | None:
        return KINDS[self.kind].stage

    @property
    def measure(self) -> Measure:
        return KINDS[self.kind].measure

    def pooled(self, visits: int) -> Series:
        """One mean for each of so many visits, with each record weighted by its effort.

        A record with no effort weighs as much as the average record of its day.
        """

        def by_visit(amounts: Floats | NDArray[np.bool_]) -> Floats:
            return np.bincount(self.visit, amounts, visits).astype(float)

        is_known = ~np.isnan(self.effort)
        effort, known_records = by_visit(np.nan_to_num(self.effort)), by_visit(is_known)
        usual = np.divide(effort, known_records, out=np.ones(visits), where=known_records > 0)
        weights = np.where(is_known, self.effort, usual[self.visit])
        found = by_visit(np.where(is_known, self.found, self.found * weights))
        weight = by_visit(weights)
        means = np.divide(found, weight, out=np.full(visits, np.nan), where=weight > 0)
        is_complete = (known_records > 0) & (by_visit(~is_known) == 0)
        effort = np.where(is_complete, effort, np.nan)
        rows = by_visit(np.ones(len(self.visit)))
        return Series(
            self.pest, self.kind, means, self.unit, effort=effort, pest=self.pest, rows=rows
        )
