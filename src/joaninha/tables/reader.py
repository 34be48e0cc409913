"""A sheet of scouting counts, as people keep it, to `Counts`."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np

from joaninha.messages import Message
from joaninha.tables.cells import text_of
from joaninha.tables.counts import Columns, Counts, FieldCounts
from joaninha.tables.dates import DateOrder
from joaninha.tables.headers import ColumnError, Vocabulary
from joaninha.tables.numbers import DecimalMark, parse_numbers
from joaninha.tables.sources import TableSource, Upload
from joaninha.tables.table import read_table
from joaninha.tables.times import TIME, TimeUnit, parse_times

__all__ = ["ColumnError", "CountsSource", "Upload", "read_counts"]

CountsSource: TypeAlias = TableSource | Counts


def read_counts(
    source: CountsSource,
    *,
    pest: str | Sequence[str] | None = None,
    enemy: str | Sequence[str] | None = None,
    time: str | None = None,
    field: str | Sequence[str] | None = None,
    effort: str | None = None,
    events: TableSource | None = None,
    sheet: str | None = None,
    date_order: DateOrder | None = None,
    decimal: DecimalMark | None = None,
    time_unit: TimeUnit | None = None,
    counts_are: Literal["totals", "means"] | None = None,
) -> Counts:
    """Read counts from a file, "-", "example:ijui", a data frame or an `Upload`."""
    if isinstance(source, Counts):
        return source
    table = read_table(source, sheet=sheet)
    one = lambda names: names if isinstance(names, str) else names[0] if names else None  # noqa: E731
    when = table.require(TIME, role="time", name=time)
    times = parse_times(when)
    prey = table.require(Vocabulary(words="pest, lagarta"), role="pest", name=one(pest))
    foe = table.find(Vocabulary(words="enemy, predador"), role="enemy", name=one(enemy))
    plot = table.find(Vocabulary("field, talhao"), role="field", name=one(field))
    pests = parse_numbers(prey)
    enemies = parse_numbers(foe) if foe else pests * np.nan
    names = np.array([text_of(cell) if plot else "" for _, cell in plot or when])
    fields = []
    for name in dict.fromkeys(names.tolist()):
        days = np.unique(times.days[names == name])
        visits = [(names == name) & (times.days == day) for day in days]
        means = [
            np.array([values[visit].mean() for visit in visits]) for values in (pests, enemies)
        ]
        start = days[0] if times.dated else 0
        fields.append(FieldCounts(name, days - start, *means, day_zero=times.date_of(start)))
    columns = Columns(table.headers, (when.header,), (prey.header,), (foe.header,) if foe else ())
    return Counts(
        tuple(fields), table.source, Message("Read {file}.", file=table.source), columns=columns
    )
