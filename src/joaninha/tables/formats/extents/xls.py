"""The filled cells of an Excel 95 to 2003 workbook, from the records of [MS-XLS]."""

import io
from collections.abc import Iterator, Sequence
from struct import unpack_from

from olefile import OleFileIO

from joaninha.tables.formats.extents.sheet_size import Block, SheetSize

_END, _PASSWORD, _CONTINUED, _SHEET, _TEXTS, _DIMENSIONS = 0x0A, 0x2F, 0x3C, 0x85, 0xFC, 0x200
_RUN_OF_NUMBERS, _SHARED_VALUE = 0xBD, 0xFD
_FORMULA, _TRUTH_OR_ERROR = 0x06, 0x205
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_VALUES = {_FORMULA, 0xD6, 0x203, 0x204, _TRUTH_OR_ERROR, 0x27E, _SHARED_VALUE}
_EXCEL_97 = 0x600
_MOST_ROWS, _MOST_COLUMNS = 2**16, 2**8


def measure(content: bytes, sheet_size: SheetSize) -> None:
    """Every sheet, hidden or not, since the parser lays all of them out on opening."""
    book = _stream(content)
    sheet_size.add_bytes(len(book))
    sheets, texts = _contents(book)
    lengths = list(_text_lengths(texts))
    for title, start in sheets:
        sheet_size.add_sheet(title, _cells(book, start, lengths))


def error_cells(content: bytes) -> dict[str, dict[tuple[int, int], str]]:
    """What each sheet's failed formulas show, by row number and by column from 0."""
    book = _stream(content)
    return {title: dict(_errors(book, start)) for title, start in _contents(book)[0]}


def _errors(book: bytes, start: int) -> Iterator[tuple[tuple[int, int], str]]:
    for kind, body in _records(book, start):
        failed = kind == _FORMULA and body[6:7] == b"\x02" and body[12:14] == b"\xff\xff"
        if failed or (kind == _TRUTH_OR_ERROR and body[7:8] == b"\x01"):
            row, column = unpack_from("<HH", body)
            yield (row + 1, column), _ERRORS.get(body[8 if failed else 6], "#N/A")


def _stream(content: bytes) -> bytes:
    with OleFileIO(io.BytesIO(content)) as container:
        name = "Workbook" if container.exists("Workbook") else "Book"
        return bytes(container.openstream(name).read())


def _contents(book: bytes) -> tuple[list[tuple[str, int]], list[bytes]]:
    """Each sheet's title and start, and the records of the shared texts."""
    has_unicode = unpack_from("<H", book, 4)[0] >= _EXCEL_97
    sheets, texts, previous = [], [], 0
    for kind, body in _records(book, 0):
        previous = previous if kind == _CONTINUED else kind
        if kind == _PASSWORD:
            raise ValueError("the records are encrypted")
        if kind == _SHEET:
            sheets.append((_title(body, has_unicode=has_unicode), unpack_from("<I", body)[0]))
        elif previous == _TEXTS:
            texts.append(body)
    return sheets, texts


def _records(book: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    while start + 4 <= len(book):
        kind, size = unpack_from("<HH", book, start)
        if kind == _END:
            return
        yield kind, book[start + 4 : start + 4 + size]
        start += 4 + size


def _title(body: bytes, *, has_unicode: bool) -> str:
    wide = has_unicode and body[7] & 1
    return body[8 if has_unicode else 7 :].decode("utf-16-le" if wide else "cp1252", "replace")


def _cells(book: bytes, start: int, lengths: Sequence[int]) -> Iterator[Block]:
    for kind, body in _records(book, start):
        if kind in _VALUES or kind == _RUN_OF_NUMBERS:
            row, column = unpack_from("<HH", body)
            index = unpack_from("<I", body, 6)[0] if kind == _SHARED_VALUE else len(lengths)
            columns = max((len(body) - 6) // 6, 1) if kind == _RUN_OF_NUMBERS else 1
            yield row + 1, column + 1, 1, columns, lengths[index] if index < len(lengths) else 0
        elif kind == _DIMENSIONS and len(body) == 14:
            # The parser reserves room for what this claims, and ends the process if there is none.
            _, rows, _, columns = unpack_from("<IIHH", body)
            if rows * columns > 4 * _MOST_ROWS * _MOST_COLUMNS:
                raise ValueError("the sheet claims a size that the format cannot hold")


def _text_lengths(records: list[bytes]) -> Iterator[int]:
    """The letters of each shared text. One may run on into the next record, at another width."""
    following = iter(records)
    body, place = next(following, b""), 8
    while True:
        while place >= len(body):
            place -= len(body)
            if not (body := next(following, b"")):
                return
        if place + 3 > len(body):
            return
        letters, flags = unpack_from("<HB", body, place)
        yield letters
        place, trailer = place + 3, 0
        for flag, size, unit in ((8, 2, 4), (4, 4, 1)):  # Runs of formatting; phonetic notes.
            if flags & flag:
                trailer += unit * int.from_bytes(body[place : place + size], "little")
                place += size
        while letters > (room := (len(body) - place) >> (flags & 1)):
            if not (body := next(following, b"")):
                return
            letters, flags, place = letters - room, body[0], 1
        place += (letters << (flags & 1)) + trailer
