"""A header and its numbered rows, found among titles, comments and summaries.

This is the level that every reader shares::

    table = read_table(source, vocabularies=[DATE, CASES])
    dates = parse_dates(table.require(DATE, role="time", name=time))
    cases = parse_numbers(table.require(CASES, role="cases"))

For a file too long to hold, `stream_table` gives the same with rows that are read anew on each
walk. `dates_by_cell` and `numbers_by_cell` then settle a column in one walk, and a last walk over
`table.rows` looks each `row.cells[column.index]` up in them.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from joaninha.errors import JoaninhaError
from joaninha.tables.cells import Column, Row, Skipped, quoted, text_of
from joaninha.tables.headers import ColumnError, Vocabulary, matching
from joaninha.tables.sources import Grid, TableSource, open_grids


@dataclass(frozen=True)
class Table:
    """Every row has one cell for each header. `skipped` is whole once the rows have been walked."""

    source: str
    headers: tuple[str, ...]
    rows: Iterable[Row]
    skipped: list[Skipped] = field(default_factory=list)
    sheet: str | None = None

    def column(self, index: int) -> Column:
        return Column(self.source, self.headers[index], index, self.rows)

    def find(self, vocabulary: Vocabulary, *, role: str, name: str | None = None) -> Column | None:
        """The column that the user named or else that the vocabulary knows. `role` is its flag."""
        found = vocabulary.best(self.headers) if name is None else matching(name, self.headers)
        if len(found) > 1:
            raise ColumnError(
                "{file}: more than one column could be meant: {candidates}. Choose with {flag}.",
                role,
                [self.headers[index] for index in found],
                self.headers,
                file=self.source,
            )
        if name is not None and not found:
            raise ColumnError(
                "{file} has no column {name}. Give {flag} one of these: {candidates}.",
                role,
                self.headers,
                file=self.source,
                name=quoted(name),
            )
        return self.column(found[0]) if found else None

    def require(self, vocabulary: Vocabulary, *, role: str, name: str | None = None) -> Column:
        if (column := self.find(vocabulary, role=role, name=name)) is None:
            raise ColumnError(
                "{file}: no column was recognised for {flag}. Give it one of these: {candidates}.",
                role,
                self.headers,
                file=self.source,
            )
        return column


def read_table(
    source: TableSource, *, vocabularies: Sequence[Vocabulary] = (), sheet: str | None = None
) -> Table:
    """The table, in memory. The vocabularies help to tell its sheet and its header row."""
    table = stream_table(source, vocabularies=vocabularies, sheet=sheet)
    return replace(table, rows=list(table.rows))


def stream_table(
    source: TableSource, *, vocabularies: Sequence[Vocabulary] = (), sheet: str | None = None
) -> Table:
    """As `read_table`, but each walk over the rows of a text file reads it from the disk."""
    grid = open_grids(source, sheet=sheet)[-1]
    head = [
        row
        for row in islice(grid.rows, 100)
        if not str(row.cells[0]).startswith("#") and len(row.cells) - row.cells.count("") > 1
    ]
    if len(head) < 2:
        raise JoaninhaError("{file} is not a table.", file=grid.source)
    headers = tuple(map(text_of, head[0].cells))
    if len(head[1].cells) == len(headers) + 1:
        headers = ("", *headers)
    return Table(grid.source, headers, _Body(grid, head[0].number, len(headers)))


@dataclass
class _Body:
    grid: Grid
    after: int
    width: int

    def __iter__(self) -> Iterator[Row]:
        for number, cells in self.grid.rows:
            if number > self.after:
                yield Row(number, cells + ("",) * (self.width - len(cells)))
