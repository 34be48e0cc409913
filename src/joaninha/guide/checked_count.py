"""What is kept of a level's check once a field has been decided."""

from dataclasses import dataclass
from typing import Self

from joaninha.core.results import Floats
from joaninha.data.scouting_kinds import SeriesKind
from joaninha.guide.check import LevelCheck
from joaninha.guide.reading import GuideReading


@dataclass(frozen=True, eq=False)
class CheckedCount:
    """A reading, with the `counts` of every visit. Its value is NaN if there is no fresh count."""

    reading: GuideReading
    counts: Floats
    kinds: tuple[SeriesKind, ...] = ()
    is_trigger: bool = False

    @classmethod
    def of(cls, check: LevelCheck) -> Self:
        kinds = check.kinds if check.is_scouted else ()
        return cls(check.reading(), check.recorded, kinds, check.rule.role == "trigger")
