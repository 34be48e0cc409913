"""Compares chances that were estimated from futures with their bars, and notes the close calls."""

import math
from dataclasses import dataclass, field


@dataclass(eq=False)
class ChanceJudge:
    """A strategy draws more futures, and decides again, while `has_close_call` is set.

    Attributes:
        futures: The number of futures from which the chances are estimated.
        margin: The standard errors within which a chance is too close to its bar to call.
    """

    futures: int
    margin: float
    has_close_call: bool = field(default=False, init=False)

    def note_if_close(self, chance: float, bar: float) -> None:
        standard_error = math.sqrt(bar * (1 - bar) / self.futures)
        self.has_close_call |= abs(chance - bar) < self.margin * standard_error

    def at_least(self, chance: float, bar: float) -> bool:
        self.note_if_close(chance, bar)
        return chance >= bar
