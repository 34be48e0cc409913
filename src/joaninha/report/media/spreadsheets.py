"""Rows as CSV, with users' text escaped so that a spreadsheet cannot run it as a formula."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from datetime import date

from joaninha.report.translation import Translator

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_bytes(headers: Sequence[str], rows: Iterable[Sequence[object]], tr: Translator) -> bytes:
    """CSV that a spreadsheet program in the reader's language opens correctly.

    Portuguese takes semicolons, decimal commas and a byte-order mark, as Excel in Brazil does.
    """
    brazilian = tr.lang == "pt"
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if brazilian else ",")
    writer.writerow(_cell(header, brazilian) for header in headers)
    writer.writerows([_cell(value, brazilian) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig" if brazilian else "utf-8", errors="replace")


def _cell(value: object, brazilian: bool) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        digits = f"{value:.10g}" if math.isfinite(value) else ""
        return digits.replace(".", ",") if brazilian else digits
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return "'" + value
    return str(value)
