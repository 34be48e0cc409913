"""The size of a workbook, added up sheet by sheet and refused as soon as it passes a limit."""

from collections.abc import Iterable
from typing import TypeAlias

from joaninha.core import limits
from joaninha.core.errors import LimitError
from joaninha.tables.cells import quoted
from joaninha.tables.formats.delimited import too_large

# Cells that hold the same thing: the first row and column, counted from 1, how many rows and
# columns, and the bytes that they take beyond what the file spells out.
Block: TypeAlias = tuple[int, int, int, int, int]


class SheetSize:
    """The parser gives a sheet a full rectangle, so empty cells cost as much as filled ones."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._bytes = self._cells = self._empty_cells = self._widest_gap = 0
        self._stray: tuple[str, str] | None = None

    def add_bytes(self, size: int) -> None:
        self._bytes += size
        if self._bytes > limits.MAX_UNPACKED_BYTES:
            raise LimitError(
                "{file} unpacks to more than the limit of {size} MB. Save the counts alone, as "
                "CSV.",
                file=self._name,
                size=limits.MAX_UNPACKED_BYTES / 2**20,
            )

    def add_sheet(self, title: str, blocks: Iterable[Block]) -> None:
        filled = size = top = used_rows = previous_row = 0
        lowest = rightmost = (0, 0)
        widths: dict[int, int] = {}
        for row, column, rows, columns, extra_bytes in blocks:
            filled += rows * columns
            size += extra_bytes
            widths[column] = columns
            bottom, right = row + rows - 1, column + columns - 1
            if row != previous_row:
                top, used_rows, previous_row = min(top or row, row), used_rows + rows, row
            if bottom >= lowest[0]:
                lowest = (bottom, right)
            if right >= rightmost[1]:
                rightmost = (bottom, right)
        if not filled:
            return
        last_row, last_column = lowest[0], rightmost[1]
        area = (last_row - top + 1) * last_column
        gap = max(area - filled, 0)
        too_far = last_row > limits.MAX_ROWS or last_column > limits.MAX_COLUMNS
        # The stray cell lies in the direction in which the sheet is emptier.
        down, across = last_row / used_rows, last_column / sum(widths.values())
        has_stray = max(down, across) > 2
        if has_stray and (too_far or gap > self._widest_gap):
            self._widest_gap = gap
            self._stray = (title, _address(*(lowest if down >= across else rightmost)))
        self._cells += area
        self._empty_cells += gap
        if self._empty_cells > limits.MAX_EMPTY_CELLS or (too_far and has_stray):
            raise self._stretched()
        if too_far or self._cells > limits.MAX_CELLS:
            raise too_large(self._name)
        self.add_bytes(size)

    def _stretched(self) -> LimitError:
        if self._stray is None:
            return LimitError(
                "{file} has more than the limit of {empty} empty cells among its filled ones. Save "
                "the counts alone, as CSV.",
                file=self._name,
                empty=limits.MAX_EMPTY_CELLS,
            )
        title, cell = self._stray
        return LimitError(
            "{file}, sheet {sheet}: cell {cell} is far from the rest, and stretches the workbook "
            "past the limit of {rows} rows, {columns} columns or {empty} empty cells. Delete it "
            "and any other stray cells, or copy the table alone to a new workbook.",
            file=self._name,
            sheet=quoted(title),
            cell=cell,
            rows=limits.MAX_ROWS,
            columns=limits.MAX_COLUMNS,
            empty=limits.MAX_EMPTY_CELLS,
        )


def _address(row: int, column: int) -> str:
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"
