"""A blank scouting workbook, with headers that the reader knows in either language."""

import io
from collections.abc import Sequence
from datetime import date
from typing import Any

from joaninha.biology.crop_pests import CropPests
from joaninha.biology.system import CropSystem
from joaninha.report.sheets.crop_form import crop_columns, how_to_count_crop
from joaninha.report.sheets.form_columns import FormColumn, general_columns
from joaninha.report.sheets.system_form import how_to_count, system_columns
from joaninha.report.translation import Translator

_LAST_ROW = 5000
_MOST_WIDE_COLUMNS = 12
_DATE_FORMATS = {"en": "d mmm yyyy", "pt": "dd/mm/yyyy"}


def template_bytes(
    tr: Translator,
    unit: str | None = None,
    system: CropSystem | None = None,
    crop: CropPests | None = None,
) -> bytes:
    """The XLSX file: a sheet to fill in, and one that explains its columns.

    With a `crop` or a `system` the columns are its own, and a further sheet says how to count.
    """
    import xlsxwriter

    columns, counting = general_columns(tr, unit), []
    # The field, the date and the notes are the same on every form.
    if crop:
        columns = [*columns[:2], *crop_columns(crop, unit, tr), columns[-1]]
        counting = how_to_count_crop(crop, tr)
    elif system:
        columns = [*columns[:2], *system_columns(system, unit, tr), columns[-1]]
        counting = how_to_count(system, tr)
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        _add_counts_sheet(book, columns, tr)
        if counting:
            _add_page(book, tr("How to count"), counting)
        _add_page(book, tr("How to fill it in"), [(one.header, one.explanation) for one in columns])
        _add_choices(book, columns, tr)
    return content.getvalue()


def _add_counts_sheet(book: Any, columns: Sequence[FormColumn], tr: Translator) -> None:
    sheet = book.add_worksheet(tr("Counts"))
    # As text, so that a field called 1-2 does not turn into a date.
    formats = {"text": {"num_format": "@"}, "number": {}}
    formats["date"] = {"num_format": _DATE_FORMATS[tr.lang], "align": "left"}
    a_date = {"validate": "date", "criteria": ">", "value": date(1950, 1, 1)}
    a_date["error_message"] = tr("Write a date.")
    a_number = {"validate": "decimal", "criteria": ">=", "value": 0}
    a_number["error_message"] = tr("Write a number, zero or more.")
    heading = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F5C3F"})
    # With many pests the headers wrap, so that the form still fits a screen and a printed page.
    is_crowded = len(columns) > _MOST_WIDE_COLUMNS
    if is_crowded:
        heading.set_text_wrap()
        heading.set_align("top")
        sheet.set_row(0, 62)
    for place, column in enumerate(columns):
        words = column.header.split() if is_crowded else [column.header]
        width = 36 if column is columns[-1] else max(12, *map(len, [*words, *column.choices]))
        sheet.set_column(place, place, width + 2, book.add_format(formats[column.holds]))
        sheet.write_string(0, place, column.header, heading)
        if rule := {"date": a_date, "number": a_number}.get(column.holds):
            sheet.data_validation(1, place, _LAST_ROW, place, rule)
    sheet.freeze_panes(1, 2)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _add_page(book: Any, title: str, lines: Sequence[tuple[str, str]]) -> None:
    page, wrapped = book.add_worksheet(title), {"text_wrap": True, "valign": "top"}
    page.set_column(0, 0, 32, book.add_format({"bold": True, **wrapped}))
    page.set_column(1, 1, 90, book.add_format(wrapped))
    page.fit_to_pages(1, 0)
    for row, texts in enumerate(lines):
        for column, text in enumerate(texts):
            page.write_string(row, column, text)


def _add_choices(book: Any, columns: Sequence[FormColumn], tr: Translator) -> None:
    """Drop-down lists go on a hidden sheet. An inline list cannot hold commas or be long."""
    from xlsxwriter.utility import xl_range_abs

    lists = book.add_worksheet(tr("Lists"))
    lists.hide()
    for place, column in enumerate(columns):
        for row, choice in enumerate(column.choices):
            lists.write_string(row, place, choice)
        if column.choices:
            cells = xl_range_abs(0, place, len(column.choices) - 1, place)
            rule = {"validate": "list", "source": f"='{lists.name}'!{cells}", "show_error": False}
            book.worksheets()[0].data_validation(1, place, _LAST_ROW, place, rule)
