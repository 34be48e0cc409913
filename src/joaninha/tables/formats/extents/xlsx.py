"""The filled cells of Excel's zipped workbooks: XLSX and XLSM, in XML, and XLSB, in records."""

import re
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from io import BufferedReader
from itertools import pairwise
from pathlib import PurePosixPath
from struct import unpack_from
from typing import IO, Any
from zipfile import ZipFile

from joaninha.tables.formats.extents.sheet_size import Block, SheetSize
from joaninha.tables.formats.extents.xml_tags import pieces, tags

_ROW_OR_CELL = re.compile(
    rb"""<(?:\w+:)?(?:(row)|c)(?=[\s/>])
    (?=(?:[^<>]*?\sr\s*=\s*["']([A-Za-z]*)(\d{1,30}))?)  # its address, which is optional
    (?=([^<>]*?\st\s*=\s*["']s["'])?)                    # whether it points to a shared text
    [^<>]*>
    (?=((?<!/>)\s*<(?!/)(?:(?:\w+:)?v>(\d{1,10}))?)?)    # whether it holds anything, and what
    """,
    re.VERBOSE,
)
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")
# Record types of [MS-XLSB].
_ROW, _VALUES, _SHARED_VALUE, _TEXT, _SHEET = 0, range(2, 12), 7, 19, 156


def measure(archive: ZipFile, sheet_size: SheetSize, left_out: Collection[str]) -> None:
    """Every sheet but those titled as in `left_out`, which the parser will not lay out."""
    parts = {_file_name(part): part for part in archive.namelist()}
    binary = "workbook.bin" in parts
    texts = parts.get("sharedstrings.bin" if binary else "sharedstrings.xml")
    lengths = (_binary_lengths if binary else _xml_lengths)(archive, texts) if texts else ()
    titles = defaultdict(list)
    for title, target in _sheets(archive, parts, "workbook.bin" if binary else "workbook.xml"):
        titles[_file_name(target)].append(title)
    for part in archive.namelist():
        # XML that no title claims is searched too, in case the parser finds a way to it.
        unclaimed = [part] if part.lower().endswith(".xml") and part != texts else []
        for title in titles.get(_file_name(part), unclaimed):
            if title not in left_out:
                cells = _binary_cells if part.lower().endswith(".bin") else _xml_cells
                sheet_size.add_sheet(title, cells(archive, part, lengths))


def _file_name(part: str) -> str:
    return PurePosixPath(part.replace("\\", "/")).name.lower()


def _sheets(archive: ZipFile, parts: dict[str, str], book: str) -> Iterator[tuple[str, str]]:
    """Each sheet's title and part."""
    if book not in parts or f"{book}.rels" not in parts:
        return
    links = tags(archive, parts[f"{book}.rels"], b"Relationship")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    if book.endswith(".xml"):
        for sheet in tags(archive, parts[book], b"sheet"):
            yield sheet.get("name", ""), targets.get(sheet.get("id"), "")
        return
    for kind, body in _records(archive, parts[book]):
        if kind == _SHEET:
            link = _wide_text(body, 8)
            yield _wide_text(body, 12 + 2 * len(link)), targets.get(link, "")


def _xml_lengths(archive: ZipFile, part: str) -> Sequence[int]:
    starts, offset = array("q"), 0
    for piece in pieces(archive, part):
        starts.extend(offset + text.start() for text in _SHARED_TEXT.finditer(piece))
        offset += len(piece)
    starts.append(offset)
    return array("q", (end - start for start, end in pairwise(starts)))


def _xml_cells(archive: ZipFile, part: str, lengths: Sequence[int]) -> Iterator[Block]:
    row = column = 0
    for piece in pieces(archive, part):
        for is_row, letters, digits, shared, filled, value in _ROW_OR_CELL.findall(piece):
            if is_row:
                row, column = int(digits) if digits else row + 1, 0
                continue
            column = _column_number(letters) if letters else column + 1
            if filled:
                text = _length(lengths, int(value)) if shared and value else 0
                yield max(int(digits) if digits else row, 1), column, 1, 1, text


@lru_cache(maxsize=2**14)
def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters[:9].upper():
        number = 26 * number + letter - ord("A") + 1
    return number


def _length(lengths: Sequence[int], index: int) -> int:
    return lengths[index] if index < len(lengths) else 0


def _binary_lengths(archive: ZipFile, part: str) -> Sequence[int]:
    return array("q", (len(body) // 2 for kind, body in _records(archive, part) if kind == _TEXT))


def _binary_cells(archive: ZipFile, part: str, lengths: Sequence[int]) -> Iterator[Block]:
    row = 0
    for kind, body in _records(archive, part):
        if kind == _ROW:
            (row,) = unpack_from("<I", body)
        elif kind in _VALUES:
            (column,) = unpack_from("<I", body)
            text = _length(lengths, *unpack_from("<I", body, 8)) if kind == _SHARED_VALUE else 0
            yield row + 1, column + 1, 1, 1, text


def _records(archive: ZipFile, part: str) -> Iterator[tuple[int, bytes]]:
    packed: Any = archive.open(part)
    with BufferedReader(packed) as stream:
        while stream.peek(1):
            kind = _packed_number(stream)
            yield kind, stream.read(_packed_number(stream))


def _packed_number(stream: IO[bytes]) -> int:
    """Seven bits a byte, the lowest first; the eighth says that more follow."""
    number = 0
    for shift in range(0, 28, 7):
        (byte,) = stream.read(1)
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number


def _wide_text(body: bytes, start: int) -> str:
    (letters,) = unpack_from("<i", body, start)
    return body[start + 4 : start + 4 + 2 * max(letters, 0)].decode("utf-16-le", "replace")
