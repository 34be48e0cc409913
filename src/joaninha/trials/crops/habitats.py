"""How the simulated truth differs between an open field and a greenhouse."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from joaninha.biology.habitat import Driver
from joaninha.core.results import Floats

_DAYS_BETWEEN_FLIGHTS, _ARRIVALS_BETWEEN_FLIGHTS = 25, 0.01


class TrueHabitat(NamedTuple):
    """How a habitat is simulated. It shares no code with the fitted model's habitats.

    Attributes:
        arrivals: Draws the number of adults that arrive on each day, given the number of days.
        clumping: The negative binomial k between sampling points. Aphids and mites form colonies.
        crowding: The multiple of the threshold at which breeding is halved.
        is_outdoors: Whether storms kill the pest, and it may arrive long before the first visit.
    """

    arrivals: Callable[[np.random.Generator, int], Floats]
    clumping: float
    crowding: float
    is_outdoors: bool


def _flights(rng: np.random.Generator, rows: int) -> Floats:
    """Bursts of two to five nights, of very unequal size, with a trickle between them."""
    arrivals = np.full(rows, _ARRIVALS_BETWEEN_FLIGHTS)
    for start in rng.integers(rows, size=1 + rng.poisson(rows / _DAYS_BETWEEN_FLIGHTS)):
        nights = rng.integers(2, 6)
        arrivals[start : start + nights] += rng.lognormal(0, 1) / nights
    return np.asarray(arrivals * rng.lognormal(0, 0.7))


def _founders(rng: np.random.Generator, rows: int) -> Floats:
    """A greenhouse is clean until some day in the season's first half; then pests trickle in."""
    leaking = np.arange(rows) >= rng.integers(rows // 2)
    return np.asarray(leaking * rng.exponential(size=rows) * rng.lognormal(0, 1))


TRUE_HABITATS: dict[Driver, TrueHabitat] = {
    "arrivals": TrueHabitat(_flights, clumping=2.0, crowding=math.inf, is_outdoors=True),
    "breeding": TrueHabitat(_founders, clumping=0.8, crowding=30.0, is_outdoors=False),
}
