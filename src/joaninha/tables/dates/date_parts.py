"""Times that are spread over several columns: a year, a month, and a day or a week."""

from dataclasses import replace
from datetime import date, timedelta

from joaninha.core.messages import Message, Notice
from joaninha.tables.cells import Cell, Column, is_missing, quoted, text_of
from joaninha.tables.dates.spellings import (
    FIRST_YEAR,
    LAST_YEAR,
    DateOrder,
    full_year,
    month_number,
)
from joaninha.tables.dates.times import Times, times_from_dates
from joaninha.tables.dates.weeks import mondays_of
from joaninha.tables.numbers import readings_of

WEEKS_IN_A_MONTH = 5
_MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def joined_times(
    main: Column,
    unit: str | None,
    months: Column | None,
    years: Column | None,
    order: DateOrder | None,
) -> Times:
    """`main` is the finest part, in its `unit`."""
    keys = [
        tuple(cells[part.index] if part else "" for part in (years, months, main))
        for _, cells in main.rows
    ]
    first_rows: dict[tuple[Cell, ...], int] = {}
    for key, (row, _) in zip(keys, main, strict=True):
        if not is_missing(key[-1]):
            first_rows.setdefault(key, row)
    joined: dict[tuple[Cell, ...], Cell]
    if unit == "weeks" and years and not months:
        weeks = {
            key: (_year(years, row, key[0]), _part(main, row, key[2], 53))
            for key, row in first_rows.items()
        }
        mondays = mondays_of(set(weeks.values()), main)
        joined = {key: mondays[week] for key, week in weeks.items()}
    else:
        joined = {
            key: _date(row, key, years, months, main, unit) for key, row in first_rows.items()
        }
    if unit == "weeks" and months:
        main.context.note(
            Notice(
                "weeks-of-the-month",
                "{column} was read as the week of the month, starting on days 1, 8, 15, 22 and 29.",
                column=quoted(main.header),
            )
        )
    times = times_from_dates(main.with_cells(joined.get(key, "") for key in keys), order)
    return (
        replace(times, dated=False, unit=unit, from_parts=True)
        if unit in ("weeks", "months")
        else times
    )


def whole_number(cell: Cell, least: int, most: int) -> int | None:
    numbers = [number for number in readings_of(cell) if least <= number <= most]
    return int(numbers[0]) if numbers and numbers[0].is_integer() else None


def part_number(cell: Cell, least: int, most: int) -> int | None:
    """The 2 of "Semana 2", "W2" and "2ª"."""
    return whole_number(text_of(cell).lower().strip("semanwk.ªº° "), least, most)


def _part(column: Column, row: int, cell: Cell, most: int, least: int = 1) -> int:
    number = month_number(text_of(cell)) if most == 12 else None
    number = number or part_number(cell, least, most)
    if number is None or (most == LAST_YEAR and full_year(number) < FIRST_YEAR):
        problem = Message("{cell} cannot be that part of a date. Correct it.", cell=quoted(cell))
        raise column.slip(row, problem)
    return number


def _year(column: Column, row: int, cell: Cell) -> int:
    return full_year(_part(column, row, cell, LAST_YEAR, least=0))


def _date(
    row: int,
    cells: tuple[Cell, ...],
    years: Column | None,
    months: Column | None,
    main: Column,
    unit: str | None,
) -> Cell:
    year = _year(years, row, cells[0]) if years else 0
    if months:
        month = _MONTH_NAMES[_part(months, row, cells[1], 12) - 1]
        if unit == "weeks":
            day = 7 * _part(main, row, cells[2], WEEKS_IN_A_MONTH) - 6
            day = min(day, 28) if month == "feb" else day
        else:
            day = _part(main, row, cells[2], 31)
        return f"{day} {month} {year or ''}".strip()
    if unit == "dates":
        return f"{text_of(cells[2])}/{year}"
    if unit == "months":
        return date(year, _part(main, row, cells[2], 12), 1)
    return date(year, 1, 1) + timedelta(days=_part(main, row, cells[2], 366) - 1)
