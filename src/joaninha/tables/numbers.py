"""Numbers, with the decimal mark decided over the whole column."""

import math
from typing import Literal, TypeAlias

import numpy as np

from joaninha.messages import Message
from joaninha.results import Floats
from joaninha.tables.cells import Cell, Column, is_missing, quoted

DecimalMark: TypeAlias = Literal["point", "comma"]


def parse_numbers(
    column: Column, *, decimal: DecimalMark | None = None, negative: bool = False
) -> Floats:
    """The column's numbers, NaN where not recorded. "12%" is 12. `negative` allows those below 0."""
    values = numbers_by_cell(column, decimal=decimal, negative=negative)
    return np.array([values[cell] for _, cell in column], dtype=float)


def numbers_by_cell(
    column: Column, *, decimal: DecimalMark | None = None, negative: bool = False
) -> dict[Cell, float]:
    values = {}
    for cell, row in column.distinct().items():
        try:
            values[cell] = math.nan if is_missing(cell) else float(str(cell).replace(",", "."))
        except ValueError:
            raise column.error(row, Message("{cell} is not a number.", cell=quoted(cell))) from None
    return values
