"""Numbered weeks, laid end to end whichever way their years count them."""

from collections.abc import Collection
from datetime import date, timedelta

from joaninha.core.messages import Notice
from joaninha.tables.cells import Column, quoted


def mondays_of(weeks: Collection[tuple[int, int]], column: Column) -> dict[tuple[int, int], date]:
    """The Monday of each year and week, as in ISO 8601.

    Health services and spreadsheets have a week 53 in years where ISO has none. The next year then
    starts a week later, so that no two weeks fall together.
    """
    starts: dict[int, date] = {}
    for year in sorted({year for year, _ in weeks}):
        starts[year] = date.fromisocalendar(year, 1, 1)
        last = max((week for own, week in weeks if own == year - 1), default=0)
        if last and (end := starts[year - 1] + timedelta(weeks=last)) > starts[year]:
            starts[year] = end
            column.context.note(
                Notice(
                    "week-53",
                    "In {column}, week {week} of {year} was taken as a whole week before week 1.",
                    column=quoted(column.header),
                    week=last,
                    year=str(year - 1),
                )
            )
    return {(year, week): starts[year] + timedelta(weeks=week - 1) for year, week in weeks}
