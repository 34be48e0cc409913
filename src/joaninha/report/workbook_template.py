"""A blank scouting workbook, with headers that the reader knows in either language."""

import io
from datetime import date
from typing import Any

from joaninha.messages import Message
from joaninha.report.translation import Translator

EFFORT_HEADERS = {
    "cloth": Message("Number of cloths"),
    "sweep": Message("Number of sweeps"),
    "plant": Message("Plants examined"),
    "leaf": Message("Leaves examined"),
    "trap": Message("Number of traps"),
    "m2": Message("Area sampled (m²)"),
    "row-metre": Message("Metres sampled"),
}

_LAST_ROW = 5000
_WIDTHS = (18, 13, 21, 15, 25, 15, 22, 36)
_DATE_FORMATS = {"en": "d mmm yyyy", "pt": "dd/mm/yyyy"}


def template_bytes(tr: Translator, unit: str | None = None) -> bytes:
    """The XLSX file: a sheet to fill in, and one that explains its columns."""
    import xlsxwriter

    content = io.BytesIO()
    columns = _columns(tr, unit)
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        _add_counts_sheet(book, [header for header, _ in columns], tr)
        guide = book.add_worksheet(tr("How to fill it in"))
        guide.set_column(0, 0, 26, book.add_format({"bold": True, "valign": "top"}))
        guide.set_column(1, 1, 90, book.add_format({"text_wrap": True, "valign": "top"}))
        for row, texts in enumerate(columns):
            guide.write_row(row, 0, texts)
    return content.getvalue()


def _columns(tr: Translator, unit: str | None) -> list[tuple[str, str]]:
    return [
        (tr("Field"), tr("The field's name, spelled the same way at every visit.")),
        (tr("Date"), tr("The day of the count. Use one row a visit, or one row a sampling point.")),
        (
            tr(EFFORT_HEADERS[unit]) if unit else tr("Number of samples"),
            tr("How much was sampled for this row. Write 1 if the row is a single sample."),
        ),
        (
            tr("Pests (total)"),
            tr("All the pests found in those samples. Write 0 for none; empty means not counted."),
        ),
        (tr("Natural enemies (total)"), tr("All the natural enemies found in the same samples.")),
        (
            tr("Event"),
            tr("A release, a spray or a cut made on that day. The counts may then be left empty."),
        ),
        (tr("Amount released"), tr("Enemies released per sample, not per hectare. Optional.")),
        (tr("Notes"), tr("Anything else. It does not enter the calculation.")),
    ]


def _add_counts_sheet(book: Any, headers: list[str], tr: Translator) -> None:
    sheet = book.add_worksheet(tr("Counts"))
    # As text, so that a field called 1-2 does not turn into a date.
    formats = [{"num_format": "@"}, {"num_format": _DATE_FORMATS[tr.lang], "align": "left"}]
    for column, width in enumerate(_WIDTHS):
        sheet.set_column(
            column, column, width, book.add_format(formats[column] if column < 2 else {})
        )
    heading = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F5C3F"})
    sheet.write_row(0, 0, headers, heading)
    sheet.freeze_panes(1, 2)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    a_date = {"validate": "date", "criteria": ">", "value": date(1950, 1, 1)}
    a_date["error_message"] = tr("Write a date.")
    a_number = {"validate": "decimal", "criteria": ">=", "value": 0}
    a_number["error_message"] = tr("Write a number, zero or more.")
    an_event = {"validate": "list", "source": list(event_labels(tr).values()), "show_error": False}
    for column, rule in ((1, a_date), *((n, a_number) for n in (2, 3, 4, 6)), (5, an_event)):
        sheet.data_validation(1, column, _LAST_ROW, column, rule)


def event_labels(tr: Translator) -> dict[str, str]:
    return {"release": tr("release"), "spray": tr("spray"), "cut": tr("cut")}
