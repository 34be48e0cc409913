"""Delimited text in any usual encoding and separator, read a row at a time."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import BinaryIO

from joaninha import limits
from joaninha.errors import JoaninhaError, LimitError
from joaninha.tables.cells import Row

_SAMPLE_LINES = 200
_LONGEST_LINE = 2**20


class DelimitedRows:
    """The rows that hold anything. Each walk reads the source anew, so memory stays flat."""

    def __init__(self, name: str, opener: Callable[[], BinaryIO]) -> None:
        self._name = name
        self._opener = opener
        with opener() as stream:
            self._encoding = _encoding(stream)
        sample = list(islice(filter(str.strip, self._lines()), _SAMPLE_LINES))
        self.separator = _separator(sample)

    def __iter__(self) -> Iterator[Row]:
        reader = _reader(self._lines(), self.separator)
        number = 1
        try:
            for cells in reader:
                stripped = tuple(map(str.strip, cells))
                if any(stripped):
                    yield Row(number, stripped)
                number = reader.line_num + 1
        except csv.Error:
            raise JoaninhaError("{file} is not a table.", file=self._name) from None

    def _lines(self) -> Iterator[str]:
        with io.TextIOWrapper(self._opener(), self._encoding, errors="replace") as text:
            yield from text


def too_large(name: str) -> LimitError:
    return LimitError(
        "{file} is past the limit of {rows} rows or {columns} columns. Split it into smaller files.",
        file=name,
        rows=limits.MAX_ROWS,
        columns=limits.MAX_COLUMNS,
    )


def _reader(lines: Iterable[str], separator: str):  # type: ignore[no-untyped-def]
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")


def _encoding(stream: BinaryIO) -> str:
    head = stream.read(1000)
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    stream.seek(0)
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while chunk := stream.read(2**16):
            decoder.decode(chunk)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def _separator(sample: list[str]) -> str:
    lines = [line for line in sample if not re.match("#", line)]

    def agreement(separator: str) -> int:
        widths = Counter(len(cells) for cells in _reader(lines, separator) if len(cells) > 1)
        return max(widths.values(), default=0)

    return max("\t;,| ", key=agreement)
