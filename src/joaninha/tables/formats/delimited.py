"""Delimited text in any usual encoding and separator, read a row at a time."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import BinaryIO

from joaninha.core import limits
from joaninha.core.errors import JoaninhaError, LimitError
from joaninha.tables.cells import Row
from joaninha.tables.dates.times import is_time

# In order of preference. Two spaces stand for columns aligned with two or more.
_SEPARATORS = ("\t", ";", "|", ",", " ", "  ")
_SAMPLE_LINES = 200
_DECLARATION = re.compile(r'"?sep=(.)"?[;,\t]*\s*', re.IGNORECASE)
# Terminal colours, the fence around a pasted block, and characters of no width.
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|^```.*|[\ufeff\u200b-\u200f\u2060\x00\x1a]")
_GARBLED = re.compile("[ÂÃ][\xa1-\xbf‡ƒ‰•š]")
_RULE = re.compile(r"\|?( *:?-{3,}:? *\|)+( *:?-{3,}:?)?\s*")
_WRAPPED = re.compile(r'="([^"]*)"')
# A separator left inside a cell, next to a number, shows that the line was split at the wrong one.
_UNSPLIT = re.compile(r"\d\s*[;\t|]|[;\t|]\s*\d|\d,$|^[,;|]$")


class DelimitedRows:
    """The rows that hold anything. Each walk reads the source anew, so memory stays flat."""

    def __init__(self, name: str, opener: Callable[[], BinaryIO]) -> None:
        self._name = name
        self._opener = opener
        with opener() as stream:
            self._encoding = _encoding(stream, name)
        sample = list(islice(filter(str.strip, self._lines()), _SAMPLE_LINES))
        declared = _DECLARATION.fullmatch(sample[0]) if sample else None
        self._declaration = sample[0] if declared else None
        usable = declared and declared[1] in _SEPARATORS
        self.separator = declared[1] if declared and usable else _separator(sample)
        self.quotes_first_cells = all(line.startswith('"') for line in sample[-2:])
        self._refuse_too_many()

    def __iter__(self) -> Iterator[Row]:
        lines = (
            "" if line == self._declaration or _RULE.fullmatch(line) else line
            for line in self._lines()
        )
        number = 1
        try:
            for last_line, cells in _records(lines, self.separator):
                if last_line > limits.MAX_ROWS or len(cells) > limits.MAX_COLUMNS:
                    raise too_large(self._name)
                if last_line > number and self._swallows_rows(cells):
                    raise csv.Error
                if any(cells):
                    yield Row(number, cells)
                number = last_line + 1
        except csv.Error:
            raise JoaninhaError(
                "{file}, row {row}: a quotation mark is opened and not closed. Remove it.",
                file=self._name,
                row=str(number),
            ) from None

    def _refuse_too_many(self) -> None:
        """Counted in bytes, so that the refusal comes before any long work."""
        lines = cells = 0
        with self._opener() as stream:
            while chunk := stream.read(2**16):
                lines += chunk.count(b"\n")
                cells += chunk.count(self.separator.encode()) if self.separator.strip(" ") else 0
        if lines > limits.MAX_ROWS or lines + cells > limits.MAX_CELLS:
            raise too_large(self._name)

    def _swallows_rows(self, cells: tuple[str, ...]) -> bool:
        """A note may run over several lines, but those lines do not look like rows."""
        mark = self.separator[0]
        return any(
            line.count(mark) >= max(len(cells) - 2, 1)
            and sum(map(is_time, map(str.strip, line.split(mark)))) >= 2
            for cell in cells
            if "\n" in cell or mark in cell
            for line in cell.split("\n")
        )

    def _lines(self) -> Iterator[str]:
        with io.TextIOWrapper(self._opener(), self._encoding, errors="replace") as text:
            if self._encoding == "cp1252" and text.read(3) != "ï»¿":
                text.seek(0)
            while line := text.readline(limits.MAX_LINE_LENGTH):
                if len(line) == limits.MAX_LINE_LENGTH:
                    raise LimitError(
                        "{file} has a line longer than the limit of {length} characters. Check "
                        "that it is a table.",
                        file=self._name,
                        length=limits.MAX_LINE_LENGTH,
                    )
                yield _INVISIBLE.sub("", line if line.isascii() else _repaired(line))


def too_large(name: str) -> LimitError:
    return LimitError(
        "{file} is past the limit of {rows} rows, {columns} columns or {cells} cells. Split it "
        "into smaller files.",
        file=name,
        rows=limits.MAX_ROWS,
        columns=limits.MAX_COLUMNS,
        cells=limits.MAX_CELLS,
    )


def not_a_table(name: str) -> JoaninhaError:
    return JoaninhaError(
        "{file} is not a table that can be read. Save it as CSV or XLSX, with no password.",
        file=name,
    )


def _repaired(line: str) -> str:
    """UTF-8 that was once opened as Windows-1252 and saved again: "TalhÃ£o" is "Talhão"."""
    if "Ã" not in line and "Â" not in line:
        return line
    try:
        return line.encode("cp1252").decode("utf-8")
    except UnicodeError:  # Some letters of the line are in one encoding, and some in the other.
        return _GARBLED.sub(lambda pair: pair[0].encode("cp1252").decode("utf-8"), line)


def _records(lines: Iterable[str], separator: str) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Each record's last line and its cells."""
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    elif separator == "  ":
        lines, separator = (re.sub(r"\s{2,}", "\t", line.strip()) + "\n" for line in lines), "\t"
    lines = (_WRAPPED.sub(r'"\1"', line) if '="' in line else line for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    for cells in reader:
        yield reader.line_num, tuple(map(str.strip, cells))


def _encoding(stream: BinaryIO, name: str) -> str:
    head = stream.read(1000)
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif max(zeros := (head[::2].count(0), head[1::2].count(0))) > len(head) / 4:
        encoding = "utf-16-le" if zeros[1] > zeros[0] else "utf-16-be"
    else:
        stream.seek(0)
        encoding = "utf-8" if _is_utf8(stream) else "cp1252"
    start = head.decode(encoding, "replace").lstrip("\ufeff \r\n")
    if re.search(r"[\x01-\x08\x0e-\x19]", start) or re.match(
        r"%PDF|<(\?xml|!doctype|html|table)|[{\[]\s*[{\[\"]", start, re.IGNORECASE
    ):
        raise not_a_table(name)
    return encoding


def _is_utf8(stream: BinaryIO) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while chunk := stream.read(2**16):
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _separator(sample: list[str]) -> str:
    """The separator that frees numbers and dates in most lines, and splits most lines alike."""
    lines = [line[:2000] for line in sample if not line.startswith("# ")] or sample

    def merit(separator: str) -> int:
        if not any(separator in line for line in lines):
            return 0
        try:
            records = [cells for line in lines for _, cells in _records([line], separator)]
        except csv.Error:
            return 0
        clean = [
            cells for cells in records if len(cells) > 1 and not any(map(_UNSPLIT.search, cells))
        ]
        with_values = [cells for cells in clean if any(map(is_time, cells))]
        widths = Counter(map(len, with_values or clean)).most_common(1)
        alike = sum(len(cells) == widths[0][0] for cells in clean) if widths else 0
        return len(with_values) + alike

    return max(_SEPARATORS, key=merit)
