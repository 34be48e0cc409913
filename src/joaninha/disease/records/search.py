"""Find occurrences, with their totals by municipality and by day."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import ClassVar

from joaninha.core import limits
from joaninha.core.arguments import checked
from joaninha.core.files import PathLike
from joaninha.core.messages import Notice, Parameter
from joaninha.core.results import Result
from joaninha.disease.records import store
from joaninha.disease.records.nearby import NearbyCases, nearby_cases
from joaninha.disease.records.places import Place
from joaninha.disease.records.query import Query, as_date, note_unnamed_diseases, select
from joaninha.disease.records.rows import Occurrence, occurrences_in
from joaninha.tables.disease.occurrences import undated_notice

DEFAULT_LIMIT = 1_000
MOST_LISTED = 100_000


@dataclass(frozen=True, eq=False)
class OccurrenceSearch(Result):
    """`occurrences` is one page, newest first. The totals cover every match.

    `latest` is the date of the store's newest report, whether or not it matches.
    """

    view: ClassVar[str] = "disease.occurrence_search"

    query: Query
    reports: int
    cases: int
    occurrences: tuple[Occurrence, ...]
    offset: int
    cases_by_place: Mapping[Place, int]
    cases_by_season: Mapping[int | None, Mapping[date | None, int]]
    diseases: tuple[str, ...]
    centre: Place | None
    radius: float | None
    latest: date | None
    nearby: NearbyCases
    warnings: tuple[Notice, ...]

    @property
    def dated_cases(self) -> dict[int, dict[date, int]]:
        """Each season's cases by day, both in order of time."""
        return {
            season: dict(sorted((day, n) for day, n in self.cases_by_season[season].items() if day))
            for season in sorted(filter(None, self.cases_by_season))
        }

    @property
    def known_until(self) -> date | None:
        """The last day on which no report can be taken to mean no case."""
        if self.latest and self.query.until:
            return min(self.latest, as_date(self.query.until, Parameter("until")))
        return self.latest


@checked
def search_occurrences(
    db: PathLike,
    text: str = "",
    *,
    disease: str = "",
    crop: str = "",
    state: str = "",
    season: str = "",
    since: date | str | None = None,
    until: date | str | None = None,
    kind: str | Sequence[str] = (),
    near: str = "",
    radius: float | None = None,
    limit: int = DEFAULT_LIMIT,
    offset: int = 0,
) -> OccurrenceSearch:
    """Find the reports that meet every condition given.

    Args:
        db: The SQLite file that `import_occurrences` filled. It is only read.
        text: A municipality's or a state's whole name, or the beginnings of words in places,
            diseases and crops.
        disease: Only reports whose disease or pest has words that start with these.
        crop: Only reports whose crop has words that start with these.
        state: Only this Brazilian state, by its two letters or its name.
        season: Only this season, July to June: "2023/2024", or its first year.
        since: Only from this date on: a date, "2024-01-31" or "31/01/2024".
        until: Only up to this date, from which the age of a case is then counted; by default that
            is today.
        kind: Only reports of these kinds: "commercial", "volunteer", "spores", "alert-plot" or
            "other".
        near: A municipality ("Castro/PR"), an IBGE code or a position ("-24.79,-50.01").
        radius: Kilometres from `near` to a municipality's seat; by default 100.
        limit: The most reports to list. The totals cover every match.
        offset: The reports to skip before the list starts, newest first.

    Returns:
        An `OccurrenceSearch`. `cases` is the total of the matches. `to_dict` lists them, and
        gives the case of the last 30 days that is nearest to the place that was named.

    Raises:
        JoaninhaError: The database cannot be opened, or a place, date or season is not understood.
    """
    limits.require_between(Parameter("limit"), limit, 0, MOST_LISTED)
    limits.require_between(Parameter("offset"), offset, 0, 10**9)
    query = Query(
        text=text,
        disease=disease,
        crop=crop,
        state=state,
        season=season,
        since=since,
        until=until,
        kind=kind,
        near=near,
        radius=radius,
    )
    with store.reading(db) as connection:
        selection = select(connection, query)
        matches = f"FROM occurrence WHERE {selection.condition}"
        # The plus signs stop SQLite from walking a whole index only to save itself a sort.
        by_place = connection.execute(
            f"SELECT place, sum(cases) {matches} GROUP BY +place ORDER BY 2 DESC, 1",
            selection.values,
        ).fetchall()
        by_day = connection.execute(
            f"SELECT season, day, disease, count(*), sum(cases) {matches} "
            "GROUP BY +season, +day, +disease",
            selection.values,
        )
        seasons: dict[int | None, dict[date | None, int]] = defaultdict(dict)
        diseases, reports, undated = set(), 0, 0
        for first_year, written, label, count, cases in by_day:
            day = date.fromisoformat(written) if written else None
            seasons[first_year][day] = seasons[first_year].get(day, 0) + cases
            diseases.add(selection.labels[label])
            reports += count
            undated += 0 if day else count
        page = tuple(occurrences_in(connection, selection, "+day DESC, +id", limit, offset))
        cases_by_place = {selection.places[code]: cases for code, cases in by_place}
        (latest,) = connection.execute("SELECT max(day) FROM occurrence").fetchone()
        day = min(as_date(until, Parameter("until")) if until else date.max, date.today())
        nearby = nearby_cases(connection, query, selection, day)
        if text.strip() and not reports and not selection.named_place:
            note_unnamed_diseases(connection, selection, query)
    return OccurrenceSearch(
        query=query,
        reports=reports,
        cases=sum(cases for _, cases in by_place),
        occurrences=page,
        offset=offset,
        cases_by_place=cases_by_place,
        cases_by_season=dict(seasons),
        diseases=tuple(sorted(diseases - {""})),
        centre=selection.centre,
        radius=selection.radius,
        latest=date.fromisoformat(latest) if latest else None,
        nearby=nearby,
        warnings=(*selection.notices, *([undated_notice(undated)] if undated else [])),
    )


def export_occurrences(db: PathLike, *, query: Query | None = None) -> Iterator[Occurrence]:
    """Every report, or every one that a search's `query` matches, oldest first and one by one."""
    with store.reading(db) as connection:
        selection = select(connection, query or Query())
        yield from occurrences_in(connection, selection, "+day IS NULL, +day, +id", -1)
