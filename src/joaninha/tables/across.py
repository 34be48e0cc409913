"""Dates, sampling points or fields written across the top, turned into rows."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from joaninha import limits
from joaninha.messages import Message
from joaninha.tables import body_rows, taxa
from joaninha.tables.cells import Cell, Row, Skipped, is_missing, row_text, text_of
from joaninha.tables.contents import COUNT, POINT, kinds_of
from joaninha.tables.delimited import too_large
from joaninha.tables.field_columns import PLACE
from joaninha.tables.header_rows import distinct_names, is_comment, is_text, is_value
from joaninha.tables.headers import Vocabulary
from joaninha.tables.long_form import SPECIES
from joaninha.tables.numbers import is_number, readings_of
from joaninha.tables.sources import Grid
from joaninha.tables.table import HEAD_ROWS, Table, context_of
from joaninha.tables.times import TIME

_APART = r"(?<![^\W_])"
_POINT_MARK = re.compile(
    rf"{_APART}(?:p|pt|ponto|punto|point|amostra|muestra|sample|rep|r|pano|paño|batida|planta|plant"
    r"|trap|armadilha|trampa|stop|station)[ ._#]*(?:n[º°o.]* ?)?(\d{1,3})(?![^\W_])",
    re.IGNORECASE,
)
_FIELD_MARK = re.compile(
    rf"{_APART}((?:talh[aã]o|field|plot|lote|parcela|gleba|campo)[ ._#]*"
    r"(?:\d+[a-z]?|(?<=[ _])[a-z]))(?![^\W_])",
    re.IGNORECASE,
)


def dates_across(grid: Grid, named_time: Vocabulary) -> Table | None:
    """The sheet as one row a cell, if a row of times lies over rows that start with labels."""
    head = list(islice(grid.rows, HEAD_ROWS))
    found = next(
        ((row, span) for row in head if (span := _times_in(row, head, TIME | named_time))), None
    )
    if found is None:
        return None
    top, span = found
    labels = [
        i
        for i in range(span[0])
        if any(_at(row, i) != "" for row in head if row.number > top.number)
    ]
    titles = [text_of(_at(top, index)) for index in labels]
    corner = next(
        (t for t in map(text_of, top.cells[: span[0]]) if (TIME | named_time).score(t)), ""
    )
    body, skipped = [], []
    for row in grid.rows:
        if reason := _reason_to_skip(row, top, labels, span):
            skipped.append(Skipped(row.number, reason, row_text(row.cells)))
        elif row is not top and row.number != top.number:
            body.append(row)
    if len(body) * len(span) > limits.MAX_ROWS:
        raise too_large(grid.source)
    names = [
        title if title != corner or SPECIES.score(title) or PLACE.score(title) else ""
        for title in titles
    ]
    if not any(map(SPECIES.score, names)) and "" in names:
        names[len(names) - 1 - names[::-1].index("")] = "species"
    time = corner if corner and corner not in names else "time"
    tops = [(row, column) for row in _with_labels_filled(body, labels) for column in span]
    rows = [
        Row(n, (*(_at(row, i) for i in labels), top.cells[column], _at(row, column)))
        for n, (row, column) in enumerate(tops)
    ]

    def locate(number: int, index: int) -> tuple[int, str]:
        row, column = tops[number]
        if index < len(labels):
            return row.number, titles[index]
        return (top if index == len(labels) else row).number, text_of(top.cells[column])

    context = replace(context_of(grid, body[:HEAD_ROWS], span), locate=locate)
    return Table(
        grid.source, distinct_names([*names, time, "count"]), rows, skipped, grid.sheet, context
    )


def points_across(table: Table, keep: Collection[str]) -> Table:
    """Columns such as "P1, P2, P3" or "Field A, Field B" as rows. `keep` stay as they are."""
    kinds = kinds_of(table)
    free = [n for n in table.headers if kinds[n] in ("numbers", "empty") and n not in keep]
    for title, mark in (
        ("field", _FIELD_MARK),
        ("point", _POINT_MARK),
        ("point", re.compile(r"^(\d{1,2})$")),
    ):
        groups: dict[str, dict[str, str]] = defaultdict(dict)
        for name in free:
            if found := mark.search(name):
                rest = " ".join(mark.sub(" ", name, count=1).replace("()", "").split()).strip(
                    " -_.:"
                )
                groups[rest or "count"][found[1]] = name
        groups = {rest: columns for rest, columns in groups.items() if len(columns) > 1}
        if any(taxa.role_of(rest) or COUNT.score(rest) for rest in groups):
            return _melted(table, title, groups, free)
    return table


def _melted(
    table: Table, title: str, groups: dict[str, dict[str, str]], free: Sequence[str]
) -> Table:
    place = {name: index for index, name in enumerate(table.headers)}
    spread = {name for columns in groups.values() for name in columns.values()}
    subjects: set[frozenset[str]] = {taxa.subject(rest) for rest in groups} | {frozenset()}
    spread |= {
        name
        for name in free
        if (taxa.TOTAL.words_in(name) or taxa.MEAN.words_in(name))
        and taxa.subject(name) in subjects
    }
    others = [place[name] for name in table.headers if name not in spread]
    # A count made once for the whole visit is not one sample at each point.
    once = {place[name] for name in free if title == "point" and taxa.role_of(name)}
    marks = list(dict.fromkeys(mark for columns in groups.values() for mark in columns))
    sources = [
        [
            *(-1 if position and index in once else index for index in others),
            *(place.get(columns.get(mark, ""), -1) for columns in groups.values()),
        ]
        for position, mark in enumerate(marks)
    ]
    old = list(table.rows)
    if len(old) * len(marks) > limits.MAX_ROWS:
        raise too_large(table.source)
    rows = [
        Row(n * len(marks) + m, (*(row.cells[i] if i >= 0 else "" for i in sources[m]), mark))
        for n, row in enumerate(old)
        for m, mark in enumerate(marks)
    ]

    def locate(number: int, index: int) -> tuple[int, str]:
        n, m = divmod(number, len(marks))
        return table.column(max([*sources[m], 0][index], 0)).origin(old[n].number)

    headers = distinct_names([*(table.headers[i] for i in others), *groups, title])
    return replace(table, headers=headers, rows=rows, context=replace(table.context, locate=locate))


def _at(row: Row, index: int) -> Cell:
    return row.cells[index] if index < len(row.cells) else ""


def _times_in(row: Row, head: Sequence[Row], time: Vocabulary) -> list[int]:
    """The positions of the row's times, if it is the header of a sheet kept across."""
    span = [index for index, cell in enumerate(row.cells) if is_value(cell)]
    if (
        not span
        or not span[0]
        or is_comment(row)
        or any(map(is_text, row.cells[span[0] : span[-1]]))
    ):
        return _with_a_slip(row, span, time)
    corner = [text_of(cell) for cell in row.cells[: span[0]] if cell != ""]
    below = [other for other in head if other.number > row.number]
    if not any(
        any(map(is_text, other.cells[: span[0]])) and any(is_number(_at(other, i)) for i in span)
        for other in below
    ):
        return []
    numbers = [min(own) for index in span if (own := readings_of(row.cells[index]))]
    said = any(time.score(text) and not taxa.role_of(text) for text in corner)
    rising = len(numbers) > 2 and all(a < b for a, b in pairwise(numbers))
    plain = all(SPECIES.score(text) or PLACE.score(text) or POINT.score(text) for text in corner)
    if not (len(span) > 1 and not numbers) and not (said and (len(span) > 1 or not numbers)):
        return span if rising and plain and any(map(_is_a_count_row, below)) else []
    return list(range(span[0], span[-1] + 1))


def _with_a_slip(row: Row, span: list[int], time: Vocabulary) -> list[int]:
    """A mistyped date among the others is still a column, so that it is reported."""
    first = text_of(row.cells[0])
    if len(span) > 2 and span[0] in (1, 2) and time.score(first) and not is_comment(row):
        return list(range(1, span[-1] + 1))
    return []


def _is_a_count_row(row: Row) -> bool:
    return any(isinstance(cell, str) and taxa.role_of(cell) for cell in row.cells[:4])


def _reason_to_skip(row: Row, top: Row, labels: list[int], span: list[int]) -> Message | None:
    if row.number <= top.number:
        return body_rows.TITLE if row.number < top.number else None
    if is_comment(row):
        return body_rows.COMMENT
    if row.cells == top.cells:
        return body_rows.REPEATED_HEADER
    if all(_at(row, index) == "" for index in span) and not _is_a_count_row(row):
        return body_rows.NOTE
    times = [_at(row, index) for index in span if not is_missing(_at(row, index))]
    if _is_a_count_row(row) or not times:
        return None
    summary = any(body_rows.is_summary_label(_at(row, index)) for index in labels)
    return body_rows.SUMMARY if summary else None


def _with_labels_filled(rows: list[Row], labels: list[int]) -> list[Row]:
    """An outer label, such as the field, is written once over its rows."""
    filled: list[Row] = []
    for row in rows:
        cells = list(row.cells)
        for index in labels[:-1]:
            if filled and _at(row, index) == "" and index < len(cells):
                cells[index] = _at(filled[-1], index)
        filled.append(Row(row.number, tuple(cells)))
    return filled
