"""A trial's sheet, with a row a plot and a column an assessment, turned into one row a rating."""

import re
from collections import defaultdict
from dataclasses import replace

from joaninha.core import limits
from joaninha.tables.cells import Row
from joaninha.tables.dates.spellings import is_date
from joaninha.tables.dates.time_columns import tells_time
from joaninha.tables.dates.times import TIME, is_time
from joaninha.tables.disease.series_columns import is_numeric, names_values
from joaninha.tables.formats.delimited import too_large
from joaninha.tables.layout.header_rows import extended_names
from joaninha.tables.layout.table import Table
from joaninha.tables.numbers import is_number

# In order of trust: a date, "10 DAA", "day 10", and a number at the end.
_TIMES = tuple(
    re.compile(pattern)
    for pattern in (
        r"\d{1,4}[-/.]\w{1,9}[-/.]\d{1,4}|\d{1,2}/\d{1,2}\b|\d{1,2}[-/ ][^\W\d]{3,}",
        r"\d+ ?[^\W\d]+",
        r"[^\W\d]+ ?\d+",
        r"\d+(?=\W*$)",
    )
)
_LEAST_BARE_TIMES = 3


def one_row_a_rating(table: Table) -> Table:
    """From headers such as "14", "Sev 10 DAA" or "Severidade 15/01/2024"; else as it is."""
    groups: dict[str, dict[str, int]] = defaultdict(dict)
    for index, header in enumerate(table.headers):
        if found := _measure_and_time(header):
            groups[found[0]][found[1]] = index
    groups = {
        measure: columns
        for measure, columns in groups.items()
        if len(columns) >= (2 if measure else _LEAST_BARE_TIMES)
    }
    spread = {index for columns in groups.values() for index in columns.values()}
    others = [index for index in range(len(table.headers)) if index not in spread]
    if not groups or _has_its_own_time(table, others):
        return table
    # A mean or a final severity beside the ratings would be taken for them.
    kept = [
        i for i in others if not (names_values(table.headers[i]) and is_numeric(table.column(i)))
    ]
    times = list(dict.fromkeys(time for columns in groups.values() for time in columns))
    old = list(table.rows)
    if len(old) * len(times) > limits.MAX_ROWS:
        raise too_large(table.source)
    sources = [[*kept, *(own.get(time, -1) for own in groups.values())] for time in times]
    rows = [
        Row(n * len(times) + t, (*(row.cells[i] if i >= 0 else "" for i in sources[t]), time))
        for n, row in enumerate(old)
        for t, time in enumerate(times)
    ]

    def locate(number: int, index: int) -> tuple[int, str]:
        n, t = divmod(number, len(times))
        return table.column([*sources[t], max(sources[t][len(kept) :])][index]).origin(
            old[n].number
        )

    added = [*(measure or "y" for measure in groups), "t"]
    headers = extended_names([table.headers[index] for index in kept], added)
    return replace(table, headers=headers, rows=rows, context=replace(table.context, locate=locate))


def _measure_and_time(header: str) -> tuple[str, str] | None:
    if is_time(header):
        return "", header
    text = re.sub(r" #\d+$", "", header).replace("_", " ")
    for pattern in _TIMES:
        for found in pattern.finditer(text):
            rest = " ".join(f"{text[: found.start()]} {text[found.end() :]}".split())
            rest = re.sub(r"\( ?\)| (aos?|at|on|em|a los)$", "", rest).strip(" -:.")
            dated = pattern is not _TIMES[0] or (is_date(found[0]) and not is_number(found[0]))
            measured = names_values(rest) or not is_number(found[0])
            if dated and is_time(found[0]) and measured:
                return rest, found[0]
    return None


def _has_its_own_time(table: Table, others: list[int]) -> bool:
    """Then numbered columns are plots or leaves."""
    names = [name if index in others else f"#{index}" for index, name in enumerate(table.headers)]
    headed = any(TIME.score(table.headers[index]) for index in others)
    return headed and tells_time(replace(table, headers=tuple(names)), None)
