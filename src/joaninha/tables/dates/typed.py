"""A date typed as an option."""

from datetime import date, datetime

from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Parameter
from joaninha.tables.cells import quoted
from joaninha.tables.dates.date_order import has_year
from joaninha.tables.dates.spellings import spelling_of


def typed_date(value: date | str, name: str) -> date:
    """From 2027-02-18, or from 18/02/2027 with the day first. `name` is the argument's."""
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    spelling = spelling_of(value.strip())
    whole = spelling is not None and len(spelling.numbers) + bool(spelling.month) == 3
    day = spelling.read("dmy") if spelling and whole else None
    if day is None or not has_year(day):
        raise JoaninhaError(
            "{name} is {value}, which is not a date. Write it as 2027-02-18 or 18/02/2027.",
            name=Parameter(name),
            value=quoted(value),
        )
    return day
