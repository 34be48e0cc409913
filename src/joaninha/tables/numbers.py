"""Numbers, with the decimal mark decided over the whole column."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from joaninha.core.messages import Message, Notice
from joaninha.core.results import Floats
from joaninha.tables.cells import Cell, Column, DecimalMark, is_missing, quoted

__all__ = [
    "DecimalMark",
    "is_number",
    "marks_shown",
    "numbers_by_cell",
    "parse_numbers",
    "readings_of",
]

_LARGEST = 1e15
_PLAIN = str.maketrans("０１２３４５６７８９．，−\u00a0\u202f\u2009’'", "0123456789.,-     ")
# A footnote's mark, or the error of a mean.
_ASIDE = re.compile(r" ?(\*+|± ?[0-9.,]+)$")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{thousands} ]\d{{3}})+"
    return re.compile(
        rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII
    )


_WITH_POINT = _pattern(".", ",")
_WITH_COMMA = _pattern(",", ".")


class _Readings(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma."""

    point: float | None
    comma: float | None


def parse_numbers(
    column: Column, *, decimal: DecimalMark | None = None, negative: bool = False
) -> Floats:
    """The column's numbers, NaN where not recorded. "12%" is 12. `negative` allows those."""
    values = numbers_by_cell(column, decimal=decimal, negative=negative)
    return np.fromiter((values[cell] for _, cell in column), dtype=float)


def numbers_by_cell(
    column: Column, *, decimal: DecimalMark | None = None, negative: bool = False
) -> dict[Cell, float]:
    """The value of each different cell of the column."""
    first_rows = column.distinct()
    values: dict[Cell, float] = {}
    unsettled: dict[Cell, _Readings] = {}
    for cell, row in first_rows.items():
        if is_missing(cell):
            values[cell] = math.nan
            continue
        readings = _readings(cell)
        value = readings.comma if readings.point is None else readings.point
        if value is None or not abs(value) < _LARGEST:
            problem = Message(
                "{cell} is not a number. Correct it or leave the cell empty.", cell=quoted(cell)
            )
            raise column.slip(row, problem)
        if value < 0 and not negative:
            problem = Message(
                "{cell} is negative. Correct it or leave the cell empty.", cell=quoted(cell)
            )
            raise column.slip(row, problem)
        if readings.comma in (None, value):
            values[cell] = value + 0.0
        else:
            unsettled[cell] = readings
    if unsettled:
        mark = decimal or _decimal_mark(column, first_rows, values, unsettled)
        values |= {cell: getattr(readings, mark) for cell, readings in unsettled.items()}
    return values


def is_number(cell: Cell) -> bool:
    return _readings(cell) != (None, None)


def readings_of(cell: Cell) -> set[float]:
    """The numbers that the cell could be: none, one or two."""
    return {value for value in _readings(cell) if value is not None}


def marks_shown(cells: Iterable[Cell]) -> set[DecimalMark]:
    """The decimal marks of the cells that can be read in one way only."""
    marks: set[DecimalMark] = set()
    for point, comma in map(_readings, cells):
        if (point is None) != (comma is None):
            marks.add("comma" if point is None else "point")
    return marks


def _readings(cell: Cell) -> _Readings:
    if not isinstance(cell, str):
        return _Readings(cell, cell) if isinstance(cell, float) else _Readings(None, None)
    if len(cell) > 60:
        return _Readings(None, None)
    text = cell.removesuffix("%").translate(_PLAIN).strip()
    if "*" in text or "±" in text:
        text = _ASIDE.sub("", text)
    digits = text.replace(" ", "")
    return _Readings(
        float(digits.replace(",", "")) if _WITH_POINT.fullmatch(text) else None,
        float(digits.replace(".", "").replace(",", ".")) if _WITH_COMMA.fullmatch(text) else None,
    )


def _decimal_mark(
    column: Column,
    first_rows: dict[Cell, int],
    settled: dict[Cell, float],
    unsettled: dict[Cell, _Readings],
) -> DecimalMark:
    """Decide whether 1.234 is a little over one or over a thousand."""
    shown = marks_shown(cell for cell, value in settled.items() if not math.isnan(value))
    written: set[DecimalMark] = {"point" if "." in str(cell) else "comma" for cell in unsettled}
    if len(shown) == 1 and shown == written:
        return shown.pop()
    mark = None
    if len(shown) == 1:
        mark = shown.pop()
    elif not shown:
        mark = column.context.decimal or column.context.usual_decimal
        as_decimals = written == {mark}
        if as_decimals and _like_thousands(settled, unsettled):
            mark = None
        if not (as_decimals or column.context.decimal or _among_hundreds(settled, unsettled)):
            mark = None
    cell, readings = next(iter(unsettled.items()))
    if mark is None:
        problem = Message(
            "{cell} could be {point:9} ({@decimal} point) or {comma:9} ({@decimal} comma). "
            "Give one of these options.",
            cell=quoted(cell),
            point=readings.point,
            comma=readings.comma,
        )
        raise column.doubt(first_rows[cell], problem, "decimal", ("point", "comma"))
    other = "comma" if mark == "point" else "point"
    column.context.note(
        Notice(
            "decimal-mark-assumed",
            "{place}: {cell} was read as {value:9}. If it is {other:9}, give {@decimal} {mark}.",
            place=column.place(first_rows[cell]),
            cell=quoted(cell),
            value=getattr(readings, mark),
            other=getattr(readings, other),
            mark=other,
        )
    )
    return mark


def _like_thousands(settled: dict[Cell, float], unsettled: dict[Cell, _Readings]) -> bool:
    """Beside 850, "1.234" is suspect; and what writes 3 for 3.000 would not write "2.100"."""
    largest_whole = max((value for value in settled.values() if value > 0), default=0)
    as_decimals = max(min(point or 0, comma or 0) for point, comma in unsettled.values())
    padded = any(str(cell).endswith("0") for cell in unsettled)
    return largest_whole > 0 and (padded or largest_whole > 10 * as_decimals)


def _among_hundreds(settled: dict[Cell, float], unsettled: dict[Cell, _Readings]) -> bool:
    """Beside 980, "1.250" is far nearer to its neighbours as thousands."""
    largest_whole = max((value for value in settled.values() if value > 0), default=0)
    return largest_whole > 100 * min(
        min(point or 0, comma or 0) for point, comma in unsettled.values()
    )
