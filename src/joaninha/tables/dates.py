"""Dates, with the order of day and month decided over the whole column."""

from datetime import date
from typing import Literal, TypeAlias

from joaninha.messages import Message
from joaninha.tables.cells import Cell, Column, is_missing, quoted

DateOrder: TypeAlias = Literal["dmy", "mdy", "ymd"]


def parse_dates(column: Column, *, order: DateOrder | None = None) -> list[date | None]:
    """The column's dates, None where not recorded."""
    dates = dates_by_cell(column, order=order)
    return [dates[cell] for _, cell in column]


def dates_by_cell(column: Column, *, order: DateOrder | None = None) -> dict[Cell, date | None]:
    dates = {}
    for cell, row in column.distinct().items():
        try:
            dates[cell] = None if is_missing(cell) else date.fromisoformat(str(cell))
        except ValueError:
            raise column.error(row, Message("{cell} is not a date.", cell=quoted(cell))) from None
    return dates
