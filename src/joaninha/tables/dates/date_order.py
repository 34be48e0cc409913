"""Dates, with the order of day and month decided over the whole column."""

import re
from datetime import date
from itertools import pairwise
from typing import TypeAlias

from joaninha.core.messages import Message, Notice
from joaninha.tables.cells import Cell, Column, is_missing, quoted, text_of
from joaninha.tables.dates.spellings import (
    NO_YEAR,
    DateOrder,
    Spelling,
    from_serial,
    full_year,
    order_stated,
    spelling_of,
)

__all__ = ["DateOrder", "dates_by_cell", "has_year", "parse_dates", "settle_dates"]

_Reading: TypeAlias = dict[Cell, date]
_Spelled: TypeAlias = dict[Cell, Spelling | date | None]

_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
_FAR_DAYS = 9 * 365
_SHORTEST_OFF_SEASON = 120


def parse_dates(
    column: Column, *, order: DateOrder | None = None, yearless: bool = False
) -> list[date | None]:
    """The column's dates, None where not recorded."""
    dates = dates_by_cell(column, order=order, yearless=yearless)
    return [dates[cell] for _, cell in column]


def dates_by_cell(
    column: Column, *, order: DateOrder | None = None, yearless: bool = False
) -> dict[Cell, date | None]:
    """The date of each different cell.

    With `yearless`, a column that names no year is laid out as one season; see `has_year`.
    """
    return settle_dates(column, order=order, yearless=yearless)[0]


def has_year(day: date) -> bool:
    return day.year > NO_YEAR + 1


def settle_dates(
    column: Column, *, order: DateOrder | None, yearless: bool
) -> tuple[dict[Cell, date | None], DateOrder | None]:
    """As `dates_by_cell`, with the order that the column turned out to have, if it mattered."""
    rows = column.distinct()
    spelled = {cell: _spell(cell) for cell in rows if not is_missing(cell)}
    spelled = _months_with_years(spelled)
    attempts = {
        candidate: {
            cell: day
            for cell, spelling in spelled.items()
            if (day := spelling.read(candidate) if isinstance(spelling, Spelling) else spelling)
        }
        for candidate in ([order] if order else _ORDERS)
    }
    readings = {name: days for name, days in attempts.items() if len(days) == len(spelled)}
    if not readings:
        _refuse_cell(column, rows, list(spelled), attempts)
    if yearless:
        readings = {name: _with_years_carried(days) for name, days in readings.items()}
        readings = {n: d for n, d in readings.items() if all(map(has_year, d.values()))} or readings
    first = next(iter(readings.values()))
    undated = [cell for cell, day in first.items() if not has_year(day)]
    if undated and (not yearless or len(undated) < len(first)):
        problem = Message("{cell} has no year. Write the whole date.", cell=quoted(undated[0]))
        raise column.error(rows[undated[0]], problem)
    if undated:
        seasons = {name: _as_one_season(days) for name, days in readings.items()}
        readings = {name: days for name, days in seasons.items() if days}
        if not readings:
            problem = Message("{cell} has no year. Write the whole date.", cell=quoted(undated[0]))
            raise column.error(rows[undated[0]], problem)
    chosen = _choose(column, rows, readings)
    dates = readings[chosen]
    refuse_far_date(column, {day: rows[cell] for cell, day in reversed(dates.items())})
    _refuse_half_converted(column, rows, dates)
    mattered = any(days != attempts[chosen] for days in attempts.values())
    return {cell: dates.get(cell) for cell in rows}, chosen if mattered else order


def refuse_far_date(column: Column, rows: dict[date, int]) -> None:
    """Refuse a few dates that lie a decade or more from the others: a year was mistyped."""
    days = sorted(rows)
    if len(days) < 2:
        return
    cut = max(range(1, len(days)), key=lambda index: days[index] - days[index - 1])
    gap = (days[cut] - days[cut - 1]).days
    few, most = sorted((days[cut:], days[:cut]), key=len)
    if (
        gap >= _FAR_DAYS
        and gap > (most[-1] - most[0]).days / 2
        and len(few) <= max(1, len(most) / 2)
    ):
        problem = Message(
            "{date} is {years} years from the other dates. Correct its year.",
            date=few[0],
            years=round(gap / 365.25),
        )
        raise column.slip(rows[few[0]], problem)


def _spell(cell: Cell) -> Spelling | date | None:
    if isinstance(cell, date):
        return cell
    text = text_of(cell)
    if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", text):
        return from_serial(int(text[:5]))
    if re.fullmatch(r"[0-9]{7}", text):
        text = f"0{text}"
    # In a workbook, 5.1 could have been typed as 5.10.
    return None if isinstance(cell, float) and not cell.is_integer() else spelling_of(text)


def _months_with_years(spelled: _Spelled) -> _Spelled:
    """In "nov/23, dez/23, jan/24" the number is the year: it moves on only at New Year."""
    short = {
        cell: (int(own.numbers[0]), own.month)
        for cell, own in spelled.items()
        if isinstance(own, Spelling)
        and own.month
        and len(own.numbers) == 1
        and len(own.numbers[0]) == 2
        and str(cell)[0].isalpha()
    }
    steps = pairwise(short.values())
    if len(short) < max(len(spelled), 3) or not all(
        month != before and year - last == (month < before)
        for (last, before), (year, month) in steps
    ):
        return spelled
    return {cell: date(full_year(year), month, 1) for cell, (year, month) in short.items()}


def _refuse_cell(
    column: Column, rows: dict[Cell, int], cells: list[Cell], attempts: dict[DateOrder, _Reading]
) -> None:
    order = max(attempts, key=lambda name: len(attempts[name]))
    cell = next(cell for cell in cells if cell not in attempts[order])
    spelling = _spell(cell)
    if isinstance(spelling, Spelling) and (spelling.read("dmy") or spelling.read("mdy")):
        problem = Message(
            "{cell} is not a date in the order {order}, which holds for this column. Correct it, "
            "or check {@date_order}.",
            cell=quoted(cell),
            order=order,
        )
        raise column.error(rows[cell], problem)
    problem = Message(
        "{cell} is not a date. Write it as 27/01/1993 or 1993-01-27.", cell=quoted(cell)
    )
    raise column.slip(rows[cell], problem)


def _choose(
    column: Column, rows: dict[Cell, int], readings: dict[DateOrder, _Reading]
) -> DateOrder:
    distinct: dict[DateOrder, _Reading] = {}
    for name, days in readings.items():
        if days not in distinct.values():
            distinct[name] = days
    spans = {name: _span(days) for name, days in distinct.items()}
    # Two-digit years seldom come first: that reading stays only if it is the most compact.
    if "ymd" in spans and any(spans[name] <= spans["ymd"] for name in spans if name != "ymd"):
        del spans["ymd"]
    best, *others = sorted(spans, key=spans.__getitem__)
    stated = order_stated(column.header)
    if (
        stated is not None
        and stated in spans
        and (stated == best or _in_sequence(distinct[stated]))
    ):
        return stated
    if not others:
        return best
    cell = next(cell for cell, day in distinct[best].items() if day != distinct[others[0]][cell])
    one, other = (_shown(distinct[name][cell]) for name in (best, others[0]))
    if (
        stated not in others
        and _in_sequence(distinct[best])
        and not any(
            _in_sequence(distinct[name]) or spans[name] < 2 * spans[best] for name in others
        )
    ):
        column.context.note(
            Notice(
                "date-order-assumed",
                "{place}: {cell} was read as {date}, which puts the rows in order of time. If it "
                "is {other}, give {@date_order} {order}.",
                place=column.place(rows[cell]),
                cell=quoted(cell),
                date=one,
                other=other,
                order=others[0],
            )
        )
        return best
    if (
        column.context.day_first
        and "dmy" in spans
        and (best == "dmy" or _one_season(distinct["dmy"]))
    ):
        order = others[0] if best == "dmy" else best
        cell = next(cell for cell, day in distinct["dmy"].items() if day != distinct[order][cell])
        column.context.note(
            Notice(
                "day-first",
                "{place}: {cell} was read as {date}, with the day first. If it is {other}, give "
                "{@date_order} {order}.",
                place=column.place(rows[cell]),
                cell=quoted(cell),
                date=_shown(distinct["dmy"][cell]),
                other=_shown(distinct[order][cell]),
                order=order,
            )
        )
        return "dmy"
    problem = Message(
        "{cell} could be {date} ({@date_order} {order}) or {other} ({@date_order} {other_order}). "
        "Give one of these options.",
        cell=quoted(cell),
        date=one,
        order=best,
        other=other,
        other_order=others[0],
    )
    raise column.doubt(rows[cell], problem, "date_order", (best, others[0]))


def _shown(day: date) -> Message:
    """A date with its month in words, so that it cannot be taken in two ways itself."""
    months = (
        *(Message("January"), Message("February"), Message("March"), Message("April")),
        *(Message("May"), Message("June"), Message("July"), Message("August")),
        *(Message("September"), Message("October"), Message("November"), Message("December")),
    )
    month = months[day.month - 1]
    if has_year(day):
        return Message("{day} {month} {year}", day=day.day, month=month, year=day.year)
    return Message("{day} {month}", day=day.day, month=month)


def _span(reading: _Reading) -> int:
    return (max(reading.values()) - min(reading.values())).days if reading else 0


def _one_season(reading: _Reading) -> bool:
    pauses = (later - earlier for earlier, later in pairwise(sorted(reading.values())))
    return all(pause.days < _SHORTEST_OFF_SEASON for pause in pauses)


def _in_sequence(reading: _Reading) -> bool:
    days = list(dict.fromkeys(reading.values()))
    return len({later > earlier for earlier, later in pairwise(days)}) == 1


def _with_years_carried(reading: _Reading) -> _Reading:
    """In "15/12/2023, 22/12, 05/01" each date follows the one above, within a single season."""
    days = list(reading.values())
    if all(map(has_year, days)) or not has_year(days[0]):
        return reading
    carried, above = {}, days[0]
    for cell, day in reading.items():
        year = above.year + ((day.month, day.day) < (above.month, above.day))
        try:
            whole = day if has_year(day) else day.replace(year=year)
        except ValueError:
            return reading
        if not 0 <= (whole - above).days < _SHORTEST_OFF_SEASON:
            return reading
        carried[cell] = above = whole
    return carried if _span(carried) < 365 - _SHORTEST_OFF_SEASON else reading


def _as_one_season(reading: _Reading) -> _Reading:
    """Start after the longest pause, or else where the rows do; empty if neither is clear."""
    days = sorted(set(reading.values()))
    pauses = [(day - before).days % 366 or 366 for before, day in pairwise([days[-1], *days])]
    in_rows = list(reading.values())
    starts = [days[pauses.index(max(pauses))]] if max(pauses) >= _SHORTEST_OFF_SEASON else []
    leap_day = date(NO_YEAR, 2, 29)
    for start in starts or [in_rows[0], in_rows[-1]]:
        year = NO_YEAR - (start > leap_day) if leap_day in days else 1
        season = {cell: day.replace(year=year + (day < start)) for cell, day in reading.items()}
        if starts or _in_sequence(season):
            return season
    return {}


def _refuse_half_converted(column: Column, rows: dict[Cell, int], dates: _Reading) -> None:
    """A spreadsheet set to the other order turns 05/01 into 1 May and leaves 27/01 as text."""
    converted = {cell: day for cell, day in dates.items() if not isinstance(_spell(cell), Spelling)}
    typed = [day for cell, day in dates.items() if cell not in converted]
    if not (converted and typed) or any(day.day <= 12 for day in typed):
        return
    if any(day.day > 12 for day in converted.values()):
        return
    swapped = {cell: date(day.year, day.day, day.month) for cell, day in converted.items()}
    if _span(dates | swapped) < _span(dates) / 2:
        cell = next(cell for cell in converted if swapped[cell] != converted[cell])
        problem = Message(
            "the spreadsheet holds {date}, but the dates left as text suggest {other}. Check the "
            "column, and write every date as 1993-01-27.",
            date=_shown(converted[cell]),
            other=_shown(swapped[cell]),
        )
        raise column.error(rows[cell], problem)
