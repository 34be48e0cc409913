"""A day in words: its date where the sheet has dates, and otherwise its number.

Portuguese puts an article before a day's number and none before a date, hence the three forms.
"""

from datetime import date
from typing import Protocol

from joaninha.report.translation import Translator


class Dated(Protocol):
    def date_of(self, day: float) -> date | None: ...


def day_label(
    sheet: Dated | None, day: float, tr: Translator, *, decimals: int = 1, with_year: bool = True
) -> str:
    """The day as a label on its own, as in a table."""
    dated = sheet.date_of(day) if sheet else None
    return (
        tr.date(dated, with_year=with_year)
        if dated
        else tr("day {day:6}", day=_number(day, decimals))
    )


def the_day(sheet: Dated | None, day: float, tr: Translator, *, with_year: bool = True) -> str:
    """The day within a sentence, after "by", "until" or "between"."""
    dated = sheet.date_of(day) if sheet else None
    return (
        tr.date(dated, with_year=with_year) if dated else tr("day {number:6}", number=_number(day))
    )


def on_day(sheet: Dated | None, day: float, tr: Translator, *, with_year: bool = True) -> str:
    dated = sheet.date_of(day) if sheet else None
    return (
        tr("on {date}", date=tr.date(dated, with_year=with_year))
        if dated
        else tr("on day {day:6}", day=_number(day))
    )


def _number(day: float, decimals: int = 1) -> float:
    """Whole days become integers, which are written with no thousands separator."""
    rounded = round(float(day), decimals)
    return int(rounded) if rounded.is_integer() else rounded
