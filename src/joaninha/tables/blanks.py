"""A date or a field written once and left blank below, and rows that only sum up the others."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from joaninha.messages import Message
from joaninha.tables.body_rows import NOTE, SUMMARY
from joaninha.tables.cells import Cell, Row, fold
from joaninha.tables.contents import kinds_of
from joaninha.tables.header_rows import is_value
from joaninha.tables.numbers import readings_of
from joaninha.tables.table import Table

UNUSED = Message("no counts")

_SUMMARY = re.compile(
    r"((sub ?|grand )?tota(l|is|ls|les)|somas?|suma|sum|medias?|mean|average|avg|promedio)"
    r"( (geral|general|(do |del |of )?(dia|day|talhao|field|lote)))?"
)
_DITTO = ('"', "''", "〃", "idem", "ditto")


def filled_down(
    table: Table, times: Sequence[str], fields: Sequence[str], labels: Sequence[str]
) -> Table:
    """The rows that hold data, with the blanks filled that the sheet's habit explains.

    `labels` are the columns that tell the rows of one visit apart: the point, the species.
    A blank that is not explained stays, and is reported later.
    """
    when, where, what = (
        [table.headers.index(name) for name in own] for own in (times, fields, labels)
    )
    keys = [*when, *where, *what]
    kinds = kinds_of(table)
    numeric = [
        i for i, name in enumerate(table.headers) if kinds[name] == "numbers" and i not in keys
    ]
    rows = _without_summaries(table, when[-1], [*where, *what], numeric)
    if rows and _sums_up(rows[-1], rows[:-1], [when[-1], *what], numeric):
        table.skip(rows.pop(), SUMMARY)
    labelled = any(len({row.cells[index] for row in rows}) > 1 for index in what)
    for index in dict.fromkeys(keys):
        cells = [row.cells[index] for row in rows]
        cells = _filled(
            cells, is_time=index == when[-1], labelled=labelled, nested=index in when[:-1]
        )
        if index in what and kinds[table.headers[index]] == "numbers":
            continue
        rows = [
            row
            if cell == row.cells[index] or (index == when[-1] and _lacks_its_label(row, what))
            else Row(row.number, (*row.cells[:index], cell, *row.cells[index + 1 :]))
            for row, cell in zip(rows, cells, strict=True)
        ]
    return replace(table, rows=rows)


def _without_summaries(table: Table, time: int, labels: list[int], numeric: list[int]) -> list[Row]:
    kept = []
    summaries = {
        cell
        for index in labels
        for cell in table.column(index).distinct()
        if isinstance(cell, str) and _SUMMARY.fullmatch(fold(cell))
    }
    # Among sizes, "média" is one of them.
    sized = {i for i in labels if any("grande" in fold(str(c)) for c in table.column(i).distinct())}
    for row in table.rows:
        cells = row.cells
        if summaries and any(
            cells[i] in summaries and not (i in sized and "medi" in fold(str(cells[i])))
            for i in labels
        ):
            table.skip(row, SUMMARY)
        elif (
            cells[time] == ""
            and all(cells[i] == "" for i in numeric)
            and not any(map(is_value, cells))
            and len(cells) - cells.count("") == 1
            and not any(cells[i] != "" for i in labels)
        ):
            table.skip(row, NOTE)
        else:
            kept.append(row)
    return kept


def _sums_up(last: Row, above: list[Row], keys: list[int], numeric: list[int]) -> bool:
    """Whether an unlabelled last row holds the columns' totals or means."""
    if any(last.cells[index] != "" for index in keys) or len(above) < 2:
        return False
    matches = []
    for index in numeric:
        for value in sorted(readings_of(last.cells[index]))[:1]:
            values = [min(own) for row in above if (own := readings_of(row.cells[index]))]
            total, mean = sum(values), sum(values) / max(len(values), 1)
            rounding = 1e-9 if value.is_integer() else 0.051
            matches.append(total > 0 and min(abs(value - total), abs(value - mean)) <= rounding)
    return bool(matches) and all(matches)


def _lacks_its_label(row: Row, labels: list[int]) -> bool:
    """With neither a date nor a point, a row may be a subtotal."""
    return bool(labels) and all(row.cells[index] == "" for index in labels)


def _filled(cells: list[Cell], *, is_time: bool, labelled: bool, nested: bool) -> list[Cell]:
    """One blank among cells that are all written out was forgotten, and is not filled."""
    if "" not in cells and not any(mark in cells for mark in _DITTO):
        return cells
    written = len(cells) - cells.count("")
    runs = sum(above != "" == cell for above, cell in pairwise(cells))
    repeats = any(above == cell != "" for above, cell in pairwise(cells))
    habit = runs * 3 >= written and runs > 1
    if is_time:
        habit = habit or (labelled and not repeats)
    else:
        values = [cell for cell in cells if cell != ""]
        habit = habit or nested or len(set(values)) in (1, len(values))
    below: list[Cell] = []
    for cell in reversed(cells):
        below.append(cell if cell != "" or not below else below[-1])
    filled: list[Cell] = []
    for cell, after in zip(cells, reversed(below), strict=True):
        repeated = filled and (cell in _DITTO or (cell == "" and (habit or after == filled[-1])))
        filled.append(filled[-1] if repeated else cell)
    return filled
