"""XLSX, XLS and ODS workbooks."""

import io
from collections.abc import Iterable, Iterator


def read_sheets(
    name: str, content: bytes, sheet: str | None
) -> Iterator[tuple[str, Iterable[tuple[int, Iterable[object]]]]]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for title in book.sheet_names:
        if sheet in (None, title):
            yield title, enumerate(book.get_sheet_by_name(title).to_python(False), 1)
