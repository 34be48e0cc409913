"""Every Nash equilibrium of a 2×2 game, in exact arithmetic so that ties are seen as ties.

With p and q the chances of the first row and the first column, each player's best responses are
a few rectangles in the unit square. The equilibria are where the two sets meet.

Nash (1951). Non-cooperative games. Annals of Mathematics 54, 286–295. doi:10.2307/1969529
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Literal, TypeAlias

import numpy as np

from joaninha.core.results import Floats

_Span: TypeAlias = tuple[Fraction, Fraction]
_Box: TypeAlias = tuple[_Span, _Span]

_ZERO, _ONE = Fraction(0), Fraction(1)


@dataclass(frozen=True)
class Play:
    """The chances of the first row and of the first column, and what each player then expects."""

    p: float
    q: float
    payoffs: tuple[float, float]


@dataclass(frozen=True)
class NashEquilibrium:
    """A single play, or a continuum: every mix of its `corners`."""

    corners: tuple[Play, ...]

    @property
    def kind(self) -> Literal["pure", "mixed", "continuum"]:
        if len(self.corners) > 1:
            return "continuum"
        return "pure" if {self.corners[0].p, self.corners[0].q} <= {0, 1} else "mixed"

    @property
    def payoffs(self) -> tuple[float, float]:
        """The row player's and the column player's; for a continuum, at its last corner."""
        return self.corners[-1].payoffs

    @property
    def p_range(self) -> tuple[float, float]:
        return self.corners[0].p, self.corners[-1].p

    @property
    def q_range(self) -> tuple[float, float]:
        return self.corners[0].q, self.corners[-1].q


def nash_equilibria(row: Floats, column: Floats) -> tuple[NashEquilibrium, ...]:
    """Pure ones first, even where they also end a continuum; then mixed ones; then continua."""
    meetings = {
        (
            (max(p[0], other_p[0]), min(p[1], other_p[1])),
            (max(q[0], other_q[0]), min(q[1], other_q[1])),
        )
        for (p, q), (other_q, other_p) in product(_responses(row), _responses(column.T))
    }
    boxes = {box for box in meetings if all(low <= high for low, high in box)}
    pure = {((p, p), (q, q)) for box in boxes for p, q in product(*box) if {p, q} <= {_ZERO, _ONE}}
    widest = {box for box in boxes if not any(_is_inside(box, other) for other in boxes - {box})}
    found = [
        NashEquilibrium(tuple(_play(row, column, *at) for at in sorted(set(product(*box)))))
        for box in sorted(pure | widest, reverse=True)
    ]
    return tuple(sorted(found, key=lambda one: ("pure", "mixed", "continuum").index(one.kind)))


def best_responses(payoffs: Floats) -> tuple[tuple[int, ...], ...]:
    """For each column, the rows that pay most. Transpose the column player's payoffs."""
    return tuple(tuple(np.flatnonzero(against == against.max()).tolist()) for against in payoffs.T)


def response_boxes(payoffs: Floats) -> Floats:
    """Shape (boxes, 2, 2): spans of the player's own chance, and of the other's."""
    return np.array(list(_responses(payoffs)), dtype=float)


def _responses(payoffs: Floats) -> Iterator[_Box]:
    # What the first strategy gains over the second, where the other's chance is 1 and 0.
    at_one, at_zero = (_exact(first) - _exact(second) for first, second in payoffs.T)
    first, second = _not_negative(at_zero, at_one), _not_negative(-at_zero, -at_one)
    if first:
        yield (_ONE, _ONE), first
    if second:
        yield (_ZERO, _ZERO), second
    if first and second:
        yield (_ZERO, _ONE), (max(first[0], second[0]), min(first[1], second[1]))


def _not_negative(at_zero: Fraction, at_one: Fraction) -> _Span | None:
    if min(at_zero, at_one) >= 0:
        return _ZERO, _ONE
    if max(at_zero, at_one) < 0:
        return None
    root = at_zero / (at_zero - at_one)
    return (_ZERO, root) if at_zero >= 0 else (root, _ONE)


def _is_inside(box: _Box, other: _Box) -> bool:
    return all(
        out[0] <= span[0] and span[1] <= out[1] for span, out in zip(box, other, strict=True)
    )


def _play(row: Floats, column: Floats, p: Fraction, q: Fraction) -> Play:
    chances = [one * other for one, other in product((p, 1 - p), (q, 1 - q))]
    first, second = (
        float(sum(chance * _exact(cell) for chance, cell in zip(chances, table.flat, strict=True)))
        for table in (row, column)
    )
    return Play(float(p), float(q), (first, second))


def _exact(value: float) -> Fraction:
    """The number as it was written: 0.1 is a tenth."""
    return Fraction(repr(float(value)))
