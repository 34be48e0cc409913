"""Finds the least dose that is enough. Every dose that no label gives is sized here."""

import math
from collections.abc import Callable

# In logarithms: a third of what two significant digits may round away.
PRECISION = 0.015


def least_dose(is_enough: Callable[[float], bool], low: float, high: float) -> float:
    """By bisection on a log scale. `high` is enough, and more enemies are assumed to be safer."""
    while math.log(high / low) > PRECISION:
        middle = math.sqrt(low * high)
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high
