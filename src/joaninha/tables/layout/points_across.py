"""Sampling points or fields written across the top, turned into rows."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from joaninha.core import limits
from joaninha.tables.cells import Row
from joaninha.tables.counts import taxa
from joaninha.tables.formats.delimited import too_large
from joaninha.tables.layout.contents import COUNT, kinds_of
from joaninha.tables.layout.header_rows import extended_names
from joaninha.tables.layout.table import Table

_APART = r"(?<![^\W_])"
_POINT_MARK = re.compile(
    rf"{_APART}(?:p|pt|ponto|punto|point|amostra|muestra|sample|rep|r|pano|paño|batida|planta|plant"
    r"|trap|armadilha|trampa|stop|station)[ ._#]*(?:n[º°o.]* ?)?(\d{1,3})(?![^\W_])",
    re.IGNORECASE,
)
_TRAP_MARK = re.compile(rf"{_APART}(?:trap|armadilha|trampa)[ ._#nº°o]*\d", re.IGNORECASE)
_FIELD_MARK = re.compile(
    rf"{_APART}((?:talh[aã]o|field|plot|lote|parcela|gleba|campo)[ ._#]*"
    r"(?:\d+[a-z]?|(?<=[ _])[a-z]))(?![^\W_])",
    re.IGNORECASE,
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


def names_a_point(title: str) -> bool:
    return _POINT_MARK.search(title) is not None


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

    counts = [
        f"{rest} (catch)" if all(map(_TRAP_MARK.search, columns.values())) else rest
        for rest, columns in groups.items()
    ]
    headers = extended_names([table.headers[i] for i in others], [*counts, title])
    return replace(table, headers=headers, rows=rows, context=replace(table.context, locate=locate))
