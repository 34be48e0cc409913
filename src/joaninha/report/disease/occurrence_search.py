"""A search of occurrences as a table, a map, season curves and JSON."""

from datetime import date
from itertools import accumulate
from typing import Any

from joaninha.disease.records.rows import Occurrence
from joaninha.disease.records.search import OccurrenceSearch
from joaninha.report.disease.occurrence_charts import map_chart, season_chart
from joaninha.report.disease.occurrence_nearby import nearby_blocks, nearby_json
from joaninha.report.disease.occurrence_rows import KIND_LABELS, record
from joaninha.report.document import Block, Document, Headline, Paragraph, Table
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator
from joaninha.tables.disease.occurrences import season_label


def describe(result: OccurrenceSearch, tr: Translator) -> Document:
    totals = tr("No report matches this search.")
    if result.reports:
        totals = tr(
            "Cases: {cases}. Reports: {reports}. Municipalities: {places}.",
            cases=result.cases,
            reports=result.reports,
            places=len(result.cases_by_place),
        )
    blocks = nearby_blocks(result.nearby, tr)
    blocks.append(Paragraph(totals) if blocks else Headline(totals))
    if result.reports:
        blocks += [
            *map_chart(
                result.cases_by_place, result.centre, result.radius, result.nearby.recent, tr
            ),
            *season_chart(result.dated_cases, result.known_until, tr),
            _seasons(result, tr),
            *_listing(result, tr),
        ]
    return Document(tr("Occurrences"), [*blocks, warnings_block(result.warnings, tr)])


def to_json(result: OccurrenceSearch, tr: Translator) -> dict[str, Any]:
    return {
        **nearby_json(result.nearby),
        "cases": result.cases,
        "reports": result.reports,
        "offset": result.offset,
        "more": result.offset + len(result.occurrences) < result.reports,
        "occurrences": [record(occurrence) for occurrence in result.occurrences],
        "seasons": [
            {
                "season": season_label(season),
                "cases": sum(result.cases_by_season[season].values()),
                "dates": list(days),
                "cumulative": list(accumulate(days.values())),
            }
            for season, days in result.dated_cases.items()
        ],
        **warnings_json(result.warnings),
    }


def _seasons(result: OccurrenceSearch, tr: Translator) -> Table:
    rows = []
    for season in sorted(result.cases_by_season, key=lambda year: -(year or 0)):
        cases = result.cases_by_season[season]
        days = [day for day in cases if day]
        rows.append(
            [
                tr("no date") if season is None else season_label(season),
                tr.number(sum(cases.values())),
                _day(min(days, default=None), tr),
                _day(max(days, default=None), tr),
            ]
        )
    return Table([tr("season"), tr("cases"), tr("first report"), tr("last report")], rows)


def _listing(result: OccurrenceSearch, tr: Translator) -> list[Block]:
    if not result.occurrences:
        return []
    rows = [_cells(occurrence, tr) for occurrence in result.occurrences]
    headers = [tr("date"), tr("municipality"), tr("kind"), tr("disease"), tr("crop")]
    headers += [tr("cases"), "km"]
    filled = [index for index in range(len(headers)) if any(row[index] for row in rows)]
    table = Table(
        [headers[index] for index in filled],
        [[row[index] for index in filled] for row in rows],
        text_columns=range(filled.index(5)),
    )
    if len(rows) == result.reports:
        return [table]
    extent = tr(
        "Reports {first} to {last} of {reports}, newest first.",
        first=result.offset + 1,
        last=result.offset + len(rows),
        reports=result.reports,
    )
    return [table, Paragraph(extent)]


def _cells(occurrence: Occurrence, tr: Translator) -> list[str]:
    return [
        _day(occurrence.day, tr),
        occurrence.place.label,
        tr(KIND_LABELS[occurrence.kind]),
        occurrence.disease,
        occurrence.crop,
        tr.number(occurrence.cases),
        "" if occurrence.distance is None else tr.number(round(occurrence.distance)),
    ]


def _day(day: date | None, tr: Translator) -> str:
    return tr.date(day) if day else tr("no date")
