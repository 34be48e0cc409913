"""A time column as days, whether it holds dates or numbers of days, weeks or years."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, TypeAlias

import numpy as np

from joaninha.errors import JoaninhaError
from joaninha.messages import Notice
from joaninha.results import Floats
from joaninha.tables.cells import Column
from joaninha.tables.dates import DateOrder, parse_dates
from joaninha.tables.headers import Vocabulary
from joaninha.tables.numbers import DecimalMark, parse_numbers

TimeUnit: TypeAlias = Literal["days", "weeks", "years"]

TIME = Vocabulary(
    "t", words="date, data, fecha, day, dia, time, tempo, tiempo, week, semana, year, ano"
)


@dataclass(frozen=True, eq=False)
class Times:
    """A day for each row, NaN where none is given. If `dated`, days are date ordinals."""

    days: Floats
    dated: bool = False
    notices: tuple[Notice, ...] = ()

    def date_of(self, day: float) -> date | None:
        return date.fromordinal(int(day)) if self.dated else None


def parse_times(
    column: Column,
    *,
    unit: TimeUnit | None = None,
    order: DateOrder | None = None,
    decimal: DecimalMark | None = None,
) -> Times:
    try:
        return Times(parse_numbers(column, decimal=decimal, negative=True))
    except JoaninhaError:
        dates = parse_dates(column, order=order)
        return Times(np.array([day.toordinal() if day else np.nan for day in dates]), True)
