"""XLSX, XLSB, XLS and ODS workbooks, measured whole before any sheet is laid out."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from joaninha.core.errors import JoaninhaError
from joaninha.tables.cells import quoted
from joaninha.tables.formats.delimited import not_a_table
from joaninha.tables.formats.extents import ods, xls, xlsx
from joaninha.tables.formats.extents.sheet_size import SheetSize
from joaninha.tables.formats.shown_cells import as_shown
from joaninha.tables.layout.headers import ColumnError, matching


class Sheet(NamedTuple):
    """`rows` are those that hold anything, with their numbers."""

    title: str
    rows: Iterable[tuple[int, Iterable[object]]]


def read_sheets(name: str, content: bytes, sheet: str | None) -> list[Sheet]:
    """The sheet asked for, by title or number, or else all that are not hidden."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _refusing_damage(name):
        sheet_size = SheetSize(name)
        archive = _measure_before_opening(content, sheet_size)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        tabs = [tab for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
        titles = [tab.name for tab in tabs if tab.visible == SheetVisibleEnum.Visible]
        if sheet is not None:
            titles = [_title(name, str(sheet), [tab.name for tab in tabs])]
        if archive:
            left_out = {tab.name for tab in book.sheets_metadata} - set(titles)
            xlsx.measure(archive, sheet_size, left_out)
            if retyped := as_shown(archive):
                book = CalamineWorkbook.from_filelike(io.BytesIO(retyped))
        errors = {} if archive else xls.error_cells(content)
        return [
            Sheet(title, _rows(book.get_sheet_by_name(title), errors.get(title, {})))
            for title in titles
        ]


def _measure_before_opening(content: bytes, sheet_size: SheetSize) -> zipfile.ZipFile | None:
    """Opening lays out all of an XLS or ODS. Returns the archive, if it is zipped."""
    if not content.startswith(b"PK"):
        xls.measure(content, sheet_size)
        return None
    archive = zipfile.ZipFile(io.BytesIO(content))
    sheet_size.add_bytes(sum(part.file_size for part in archive.infolist()))
    # This also fails on a part that is longer than it claims to be.
    if archive.testzip():
        raise zipfile.BadZipFile
    if ods.CONTENT in archive.namelist():
        ods.measure(archive, sheet_size)
    return archive


def _rows(sheet: Any, errors: Mapping[tuple[int, int], str]) -> list[tuple[int, list[object]]]:
    if sheet.start is None:
        return []
    margin = [""] * sheet.start[1]
    # Rows are given from the sheet's first, but columns from the first that is used.
    rows = enumerate(sheet.iter_rows(), 1)
    filled = {number: margin + row for number, row in rows if row.count("") < len(row)}
    for (number, column), text in errors.items():
        if column < len(filled.get(number, ())):
            filled[number][column] = text
    return list(filled.items())


def _title(name: str, wanted: str, titles: list[str]) -> str:
    if found := matching(wanted, titles):
        return titles[found[0]]
    numbered = {str(number): title for number, title in enumerate(titles, 1)}
    if wanted in numbered:
        return numbered[wanted]
    raise ColumnError(
        "{file} has no sheet {name}. Give {flag} one of these: {candidates}.",
        "sheet",
        titles,
        file=name,
        name=quoted(wanted),
    )


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except (JoaninhaError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # The parser is in Rust, and its panics are not Exceptions.
        raise not_a_table(name) from None
