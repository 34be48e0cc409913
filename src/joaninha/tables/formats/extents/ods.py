"""The filled cells of an OpenDocument spreadsheet, which may repeat a cell or a row at no cost."""

import re
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from zipfile import ZipFile

from joaninha.tables.formats.extents.sheet_size import Block, SheetSize
from joaninha.tables.formats.extents.xml_tags import ATTRIBUTES, attributes, pieces

CONTENT = "content.xml"
_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)" + ATTRIBUTES)
_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated\s*=\s*["']\+?(\d{1,30})""")
_HOLDS_SOMETHING = re.compile(rb"(?:value|value-type|formula)\s*=")


def measure(archive: ZipFile, sheet_size: SheetSize) -> None:
    for (_, title), cells in groupby(_cells(archive), key=itemgetter(0)):
        sheet_size.add_sheet(title, map(itemgetter(1), cells))


def _cells(archive: ZipFile) -> Iterator[tuple[tuple[int, str], Block]]:
    """Each block, with its sheet's number and title."""
    sheet, row, rows, column = (0, ""), 1, 0, 1
    place = (0, 0, 0, 0)
    start = offset = 0
    for piece in pieces(archive, CONTENT):
        for tag in _TAG.finditer(piece):
            # A cell's length is known at the next tag, and each repeat takes as much again.
            if copies := place[2] * place[3]:
                yield sheet, (*place, (copies - 1) * (offset + tag.start() - start))
            place, start = (0, 0, 0, 0), offset + tag.start()
            repeats = _REPEATS.search(tag[2])
            step = int(repeats[1]) if repeats else 1
            if tag[1] == b"table":
                sheet, row, rows = (sheet[0] + 1, attributes(tag[2]).get("name", "")), 1, 0
            elif tag[1] == b"table-row":
                row, rows, column = row + rows, step, 1
            else:
                if _HOLDS_SOMETHING.search(tag[2]):
                    place = (row, column, rows, step)
                column += step
        offset += len(piece)
    if copies := place[2] * place[3]:
        yield sheet, (*place, (copies - 1) * (offset - start))
