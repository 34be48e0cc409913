"""Every crossing of a level, from the solver's own interpolant of each step."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import polynomial

from joaninha.core.results import Floats

_SHARES = np.linspace(0, 1, 5)
_TO_COEFFICIENTS = np.linalg.inv(np.vander(_SHARES, increasing=True))


@dataclass(frozen=True)
class Crossing:
    day: float
    upward: bool


def find_crossings(trace: Floats, level: float, resolution: float) -> tuple[Crossing, ...]:
    """Rows of `trace` hold a step's start, its length and five equally spaced values.

    A curve that settles on the level wavers about it by the solver's error, so a crossing counts
    only once the curve is more than `resolution` beyond it.
    """
    crossings: list[Crossing] = []
    above: bool | None = None
    gaps = np.maximum(trace[:, 2:] - level, -1e150)
    quartics = gaps @ _TO_COEFFICIENTS.T
    may_cross = np.abs(quartics[:, 0]) <= np.abs(quartics[:, 1:]).sum(axis=1) + resolution
    last_sign, last_change = 0.0, 0.0
    for (start, step), gap, quartic, near in zip(
        trace[:, :2], gaps, quartics, may_cross, strict=True
    ):
        for share, value in _pieces(quartic) if near else [(0.0, gap[0])]:
            if np.sign(value) != last_sign:
                last_sign, last_change = np.sign(value), start + share * step
            if abs(value) > resolution and above != (value > 0):
                # A curve that starts on the level has crossed it only if it goes above.
                if above is not None or (value > 0 and abs(gaps[0, 0]) <= resolution):
                    crossings.append(Crossing(float(last_change), bool(value > 0)))
                above = bool(value > 0)
    return tuple(crossings)


def _pieces(quartic: Floats) -> list[tuple[float, float]]:
    """Where each stretch of one sign starts within the step, and its value farthest from zero."""
    trimmed = polynomial.polytrim(quartic, 1e-12 * np.abs(quartic).max())
    roots = polynomial.polyroots(trimmed)
    inside = sorted(root.real for root in roots if abs(root.imag) < 1e-9 and 0 < root.real < 1)
    pieces = []
    for low, high in pairwise([0.0, *inside, 1.0]):
        values = polynomial.polyval(np.linspace(low, high, 9), quartic)
        pieces.append((low, float(values[np.abs(values).argmax()])))
    return pieces
