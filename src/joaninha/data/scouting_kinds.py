"""The kinds of scouting: what a scout can write down, and how each kind is treated.

To add a kind, name it in `SeriesKind`, describe it in `KINDS`, and teach the sheet reader its
headers. Other code asks for a kind's `measure`, and so needs no change.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from joaninha.core.messages import Message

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
    "damaged",
]
Measure: TypeAlias = Literal[
    # The sheet's main count of the pest, for the models that know no life stage.
    "summary",
    # The pest itself, counted on plants or on a beat cloth.
    "individuals",
    "eggs",
    # Adults caught since a trap was last emptied.
    "catch",
    "enemies",
    # The share of plants that bear the pest or its fresh marks.
    "infestation",
    # The share of the pest that carries a parasitoid.
    "parasitism",
    # The share of the crop that was eaten, which stays so after the pest has gone.
    "damage",
]


@dataclass(frozen=True)
class ScoutingKind:
    """One kind of record.

    Attributes:
        label: Its name on a form, which the sheet reader understands in both languages.
        measure: What is measured.
        stage: The life stage or size that is counted, where the kind tells one apart.
        short_label: Its name in a table of counts, where that differs from `label`.
        by_eye: Whether it is estimated at a glance, and not counted.
        usually_examined: For a share, the plants or hosts that are assumed to have been examined
            when the sheet does not say.
        relative_error: Its counting error, as a multiple of that of a count on plants.
    """

    label: Message
    measure: Measure
    stage: str | None = None
    short_label: Message | None = None
    by_eye: bool = False
    usually_examined: float = 100.0
    relative_error: float = 1.0

    @property
    def is_share(self) -> bool:
        """A share is stored from 0 to 1, and shown in per cent."""
        return self.measure in ("infestation", "parasitism", "damage")


# Enemies and eggs are harder to find than the pest, and a catch varies with the night's weather.
_HARD_TO_COUNT = 1.5

KINDS: dict[SeriesKind, ScoutingKind] = {
    "pest": ScoutingKind(Message("pests"), "summary"),
    "enemy": ScoutingKind(Message("natural enemies"), "enemies", relative_error=_HARD_TO_COUNT),
    "insects": ScoutingKind(Message("pests"), "individuals", short_label=Message("insects")),
    "eggs": ScoutingKind(Message("eggs"), "eggs", "egg", relative_error=_HARD_TO_COUNT),
    "small": ScoutingKind(Message("small larvae"), "individuals", "small larva"),
    "large": ScoutingKind(Message("large larvae"), "individuals", "large larva"),
    "nymphs": ScoutingKind(Message("nymphs"), "individuals", "nymph"),
    "adults": ScoutingKind(Message("adults"), "individuals", "adult"),
    "trap": ScoutingKind(Message("catch"), "catch", "adult", relative_error=_HARD_TO_COUNT),
    "mummies": ScoutingKind(Message("mummies"), "enemies", "mummy", relative_error=_HARD_TO_COUNT),
    "attacked": ScoutingKind(
        Message("plants attacked"), "infestation", short_label=Message("attacked")
    ),
    "parasitised": ScoutingKind(
        Message("parasitism"), "parasitism", short_label=Message("parasitised"), usually_examined=30
    ),
    "defoliation": ScoutingKind(Message("defoliation"), "damage", by_eye=True),
    "damaged": ScoutingKind(Message("parts damaged"), "damage"),
}


def kinds_measuring(*measures: Measure) -> tuple[SeriesKind, ...]:
    """The kinds with those measures, in the order in which the measures are given."""
    return tuple(
        name for measure in measures for name, kind in KINDS.items() if kind.measure == measure
    )


SHARES = tuple(name for name, kind in KINDS.items() if kind.is_share)
INDIVIDUALS = kinds_measuring("individuals")
ENEMIES = kinds_measuring("enemies")
DAMAGE = kinds_measuring("damage")
# Where the pest itself was not counted, the first of these that was recorded stands in for it.
INDIRECT_SIGNS = kinds_measuring("catch", "infestation", "eggs", "damage")
