"""The guide's answer for one level: today's count, beside the level in force."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from joaninha.core.messages import Message

Status: TypeAlias = Literal["below", "near", "reached", "no-level"]

# A count is near its level from this share of the level on.
NEAR_SHARE = 0.5


@dataclass(frozen=True)
class GuideReading:
    """One count, held against one level.

    Attributes:
        what: What was counted, such as "large caterpillars".
        level: The level in force today or, if none is, the one nearest in time.
        unit: The unit of the level and of both values.
        value: What is compared with the level. For a trap, it may add up several nights.
        reached: Whether the value reaches a level that is in force.
        recorded: That visit's count, in `unit`. None where a model estimated the value.
        written: That count as the sheet has it, before any change of unit.
        day: The day of the count.
        is_unconfirmed: Whether the level was only recalled, with no source opened.
        in_force: Whether the level holds at the crop's present stage.
        source: The level's source. None for the user's own level.
        note: The guide's caveat about the level.
        agents: The agents that the guide names for this level.
        lower: The day on which a lower level comes into force, with that level.
    """

    what: Message
    level: float
    unit: str | None
    value: float
    reached: bool
    recorded: float | None
    in_force: bool = True
    source: Message | None = None
    note: Message | None = None
    agents: tuple[str, ...] = ()
    lower: tuple[float, float] | None = None
    written: float | None = None
    day: float | None = None
    is_unconfirmed: bool = False

    @property
    def estimated(self) -> bool:
        return self.recorded is None

    @property
    def status(self) -> Status:
        if not self.in_force:
            return "no-level"
        if self.reached:
            return "reached"
        return "near" if self.value > 0 and self.value >= NEAR_SHARE * self.level else "below"
