"""Whether a count is rising or falling."""

from typing import Literal, TypeAlias

import numpy as np

from joaninha.core.results import Floats

Trend: TypeAlias = Literal["rising", "steady", "falling"]

# A share. A count under this share of the one before is falling; a smaller drop is counting error.
FALLING_SHARE = 0.85
# A multiple of the count before. A pest with no level is watched once it grows this fast.
CLEAR_RISE = 1.5


def trend_of(counts: Floats) -> Trend | None:
    """From the last two counts. None if there are not two."""
    found = counts[np.isfinite(counts)]
    if len(found) < 2:
        return None
    if found[-1] < FALLING_SHARE * found[-2]:
        return "falling"
    return "rising" if FALLING_SHARE * found[-1] > found[-2] else "steady"


def is_falling(counts: Floats) -> bool:
    return trend_of(counts) == "falling"


def is_clearly_rising(counts: Floats) -> bool:
    found = counts[np.isfinite(counts)]
    return trend_of(counts) == "rising" and bool(found[-1] >= CLEAR_RISE * found[-2])
