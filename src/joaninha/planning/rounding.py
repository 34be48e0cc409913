"""Doses and counts are given to two significant digits, since the data support no more."""

import math
from collections.abc import Callable


def two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def in_two_digits(dose: float, bought_per_dose: float, whole: Callable[[float], int]) -> float:
    """The dose at which what is bought has two significant digits, rounded by `whole`."""
    bought = dose * bought_per_dose
    step = 10.0 ** (math.floor(math.log10(bought)) - 1)
    return float(f"{whole(round(bought / step, 6)) * step / bought_per_dose:.12g}")
