"""Layouts that only trials have, written again in one that the reader of counts knows."""

import csv
import io
import re
from collections.abc import Collection

from joaninha.core.messages import Notice
from joaninha.tables.cells import DecimalMark, fold, text_of
from joaninha.tables.dates.times import TIME
from joaninha.tables.formats.sources import Upload
from joaninha.tables.layout.body_rows import is_summary_label
from joaninha.tables.layout.header_rows import is_value
from joaninha.tables.layout.headers import Vocabulary
from joaninha.tables.layout.table import Table
from joaninha.tables.numbers import parse_numbers

_BEFORE = Vocabulary(words="previa, previo, pre, antes, before, precount, inicial, initial")
_AFTER = Vocabulary(words="depois, apos, pos, post, after, despues, final")
_DAYS_AFTER = re.compile(r"(\d+) ?(da[atl]|dias?|days?)\b")
_REPLICATES_ACROSS = {
    "block": re.compile(
        r"(bloco|block|bloque|bl?) ?(\d+|[a-h])|((bloco|block|bloque) )?(i{1,3}|iv|vi{0,3})"
    ),
    "rep": re.compile(r"(r|rep|repeticao|replicate) ?(\d+|i{1,3}|iv|vi{0,3})"),
}

NO_DAYS = Notice(
    "days-not-given", "The sheet gives no days, so the count after treatment is day 1."
)


def with_days(table: Table, labels: Collection[str]) -> tuple[Upload, tuple[Notice, ...]] | None:
    """The sheet written again with days for "before" and "after"; None if it needs none."""
    headers = list(table.headers)
    rows = {number: list(map(text_of, cells)) for number, cells in table.rows}
    others = [at for at, name in enumerate(headers) if name not in labels]
    before = [at for at in others if _day(headers[at]) == 0]
    later = {at: day for at in others if (day := _day(headers[at]))}
    if len(before) < 2 <= len(before) + len(later) and len(set(later.values())) == len(later):
        days = dict.fromkeys(before, 0) | later
        kept = [*(at for at, name in enumerate(headers) if name in labels), *days]
        numbered = all(_DAYS_AFTER.search(fold(headers[at])) for at in later)
        headers = [f"{days[at]} DAA" if at in days else headers[at] for at in kept]
        rows = {number: [cells[at] for at in kept] for number, cells in rows.items()}
    elif named := [at for at in others if _names_evaluations([own[at] for own in rows.values()])]:
        at = named[0]
        numbered = any(_DAYS_AFTER.search(fold(cells[at])) for cells in rows.values())
        headers[at] = "DAA"
        for cells in rows.values():
            cells[at] = cells[at] and str(_day(cells[at]))
    elif any(TIME.score(headers[at]) or is_value(headers[at]) for at in others):
        return None
    else:
        numbered = False
        headers.append("DAA")
        rows = {number: [*cells, "1"] for number, cells in rows.items()}
    # Each row stays on its line, so that errors name the rows that the user sees.
    first, last = min(rows, default=2), max(rows, default=0)
    lines = [*[[]] * (first - 2), headers, *(rows.get(at, []) for at in range(first, last + 1))]
    return _written(table, lines), () if numbered else (NO_DAYS,)


def with_replicates_down(table: Table, decimal: DecimalMark | None) -> Upload | None:
    """A row for each of the columns I, II, III or R1, R2, R3; None if there are no such columns."""
    for header, pattern in _REPLICATES_ACROSS.items():
        across = [name for name in table.headers if pattern.fullmatch(fold(name))]
        if len(across) < 2:
            continue
        counts = [parse_numbers(table[name], decimal=decimal).tolist() for name in across]
        kept = [name for name in table.headers if name not in across and not is_summary_label(name)]
        lines = [[*kept, header, "count"]]
        for position, (_, cells) in enumerate(table.rows):
            labels = [text_of(cells[table.headers.index(name)]) for name in kept]
            lines += [
                [*labels, name, f"{own[position]:.6f}"]
                for name, own in zip(across, counts, strict=True)
            ]
        return _written(table, lines)
    return None


def _written(table: Table, lines: list[list[str]]) -> Upload:
    text = io.StringIO()
    csv.writer(text, delimiter="\t").writerows(lines)
    return Upload(table.source, text.getvalue().encode(errors="replace"))


def _day(name: str) -> int | None:
    if _BEFORE.score(name):
        return 0
    if found := _DAYS_AFTER.search(fold(name)):
        return int(found[1])
    return 1 if _AFTER.score(name) else None


def _names_evaluations(cells: list[str]) -> bool:
    names = set(cells) - {""}
    return any(map(_BEFORE.score, names)) and len(names) > 1 and None not in map(_day, names)
