"""Alerts with their reasons, as text, charts and JSON."""

from dataclasses import asdict
from datetime import date, timedelta
from typing import Any, NamedTuple

from joaninha.disease.alerts.leading_signal import FEWEST_WEEKS, SignalVerdict
from joaninha.disease.alerts.local_alerts import DiseaseAlerts, DiseaseStatus
from joaninha.disease.records.rows import Occurrence
from joaninha.inference.scoring import QUANTILE_NAMES
from joaninha.report.disease.occurrence_charts import map_chart, season_chart
from joaninha.report.disease.occurrence_nearby import nearby_blocks, nearby_json
from joaninha.report.disease.occurrence_rows import KIND_LABELS, record
from joaninha.report.document import Block, Bullets, Document, Heading, Headline, Paragraph, Table
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator
from joaninha.tables.disease.occurrences import season_label


class _Check(NamedTuple):
    kind: str
    raised: bool
    reason: str


def describe(result: DiseaseAlerts, tr: Translator) -> Document:
    checks = [_checks(status, tr) for status in result.statuses]
    raised = sum(check.raised for own in checks for check in own)
    where = {"day": result.day, "region": _region(result, tr)}
    headline = Headline(tr("No alert on {day} {region}.", **where))
    if raised:
        headline = Headline(
            tr("Alerts on {day} {region}: {number}.", number=raised, **where), "caution"
        )
    elif not result.statuses:
        headline = Headline(tr("There is no report up to {day} to base alerts on.", day=result.day))
    elif result.nearby.stale:
        unknown = tr("No alert on {day} {region}, but the database has no recent reports.", **where)
        headline = Headline(unknown, "caution")
    blocks = nearby_blocks(result.nearby, tr) if result.centre else []
    if not blocks:
        blocks.append(headline)
    elif raised or not result.nearby.stale:
        blocks.append(Paragraph(headline.text))
    for status, own in zip(result.statuses, checks, strict=True):
        if status.disease or len(result.statuses) > 1:
            blocks.append(Heading(status.disease or tr("Disease not named")))
        quiet = [check.reason for check in own if not check.raised]
        blocks += [
            Bullets(tr("Alerts"), [check.reason for check in own if check.raised], "caution"),
            # If the reports are out of date, "no alert" would be misleading.
            Paragraph(_expectation(status, tr)) if status.stale else Bullets(tr("No alert"), quiet),
            *_forecast(status, result, tr),
            *season_chart(status.cases_by_season, _known_until(status, result), tr),
        ]
    blocks += [
        *map_chart(result.cases_by_place, result.centre, result.radius, result.nearby.recent, tr),
        Paragraph(tr("A lack of reports is not a lack of disease. Keep scouting.")),
        warnings_block(result.warnings, tr),
    ]
    return Document(tr("Disease alerts"), blocks)


def _known_until(status: DiseaseStatus, result: DiseaseAlerts) -> date | None:
    return status.last_report if status.stale else result.day


def to_json(result: DiseaseAlerts, tr: Translator) -> dict[str, Any]:
    listed: dict[bool, list[dict[str, str]]] = {True: [], False: []}
    for status in result.statuses:
        for kind, raised, reason in _checks(status, tr):
            listed[raised].append({"kind": kind, "disease": status.disease, "reason": reason})
    return {
        **nearby_json(result.nearby),
        "date": result.day,
        "place": result.centre and result.centre.label,
        "radius_km": result.radius,
        "alerts": listed[True],
        "not_raised": listed[False],
        "diseases": [_status_json(status) for status in result.statuses],
        **warnings_json(result.warnings),
    }


def _status_json(status: DiseaseStatus) -> dict[str, Any]:
    forecast = status.forecast
    return {
        "disease": status.disease,
        "first_report": status.first and record(status.first),
        "first_commercial_report": status.first_commercial and record(status.first_commercial),
        "nearest_report": status.nearest and record(status.nearest),
        "cases": status.cases,
        "earlier_seasons": {season_label(year): cases for year, cases in status.earlier.items()},
        "stale": status.stale,
        "forecast": forecast
        and {
            "days": [7, 14],
            **dict(zip(QUANTILE_NAMES, forecast.weeks.T, strict=True)),
            "total": dict(zip(QUANTILE_NAMES, forecast.total, strict=True)),
            "chance_of_any": forecast.chance_of_any,
        },
        "signal": forecast and forecast.signal and asdict(forecast.signal),
    }


def _region(result: DiseaseAlerts, tr: Translator) -> str:
    if result.centre:
        return tr("within {radius} km of {place}", radius=result.radius, place=result.centre.label)
    return tr("in {state}", state=result.state) if result.state else tr("in all places on record")


def _checks(status: DiseaseStatus, tr: Translator) -> list[_Check]:
    return [
        _Check("first-report", status.first is not None, _arrival(status, tr)),
        _Check("season-ahead", status.ahead, _pace(status, tr)),
        _Check("cases-expected", status.cases_expected, _expectation(status, tr)),
    ]


def _arrival(status: DiseaseStatus, tr: Translator) -> str:
    if status.first is None:
        sentences = [tr("No report in the region this season.")]
    else:
        sentences = [tr("First report of the season: {report}.", report=_report(status.first, tr))]
    if status.first_commercial and status.first_commercial != status.first:
        report = _report(status.first_commercial, tr)
        sentences.append(tr("First in a commercial field: {report}.", report=report))
    if status.nearest and status.nearest not in (status.first, status.first_commercial):
        sentences.append(tr("The nearest: {report}.", report=_report(status.nearest, tr)))
    return " ".join(sentences)


def _report(report: Occurrence, tr: Translator) -> str:
    text = tr(
        "{place}, on {day} ({kind})",
        place=report.place.label,
        day=report.day,
        kind=KIND_LABELS[report.kind],
    )
    if report.distance:
        return tr("{report}, {distance} km away", report=text, distance=round(report.distance))
    return text


def _pace(status: DiseaseStatus, tr: Translator) -> str:
    if not status.earlier:
        return tr(
            "Cases so far: {cases}. There is no earlier season to compare.", cases=status.cases
        )
    earlier = [f"{season_label(year)}: {tr.number(n)}" for year, n in status.earlier.items()]
    return tr(
        "This season is ahead of all the others. Cases so far: {cases}. By this date in {earlier}."
        if status.ahead
        else "This season is not clearly ahead. Cases so far: {cases}. By this date in {earlier}.",
        cases=status.cases,
        earlier="; ".join(earlier),
    )


def _expectation(status: DiseaseStatus, tr: Translator) -> str:
    if status.stale:
        return tr(
            "No forecast: the last report is of {day}, and silence since then may only mean that "
            "reports are missing.",
            day=status.last_report,
        )
    if (forecast := status.forecast) is None:
        return tr("No forecast: the region has no recent season with cases to learn from.")
    low, _, middle, _, high = forecast.total.tolist()
    return tr(
        "Cases expected in the next two weeks: {middle} (90% interval, {low} to {high}); the "
        "chance of any is {chance}. In the last two weeks there were {recent}.",
        middle=middle,
        low=low,
        high=high,
        chance=tr.chance(forecast.chance_of_any),
        recent=float(forecast.history[-2:].sum()),
    )


def _forecast(status: DiseaseStatus, result: DiseaseAlerts, tr: Translator) -> list[Block]:
    if status.forecast is None:
        return []
    rows = [
        [
            tr.date(result.day + timedelta(weeks=week)),
            tr.number(middle),
            tr("{low} to {high}", low=low, high=high),
        ]
        for week, (low, _, middle, _, high) in enumerate(status.forecast.weeks.tolist(), start=1)
    ]
    table = Table([tr("week ending"), tr("new cases"), tr("90% interval")], rows, tr("Forecast"))
    signal = status.forecast.signal
    return [table, Paragraph(_signal(signal, tr))] if signal else [table]


def _signal(verdict: SignalVerdict, tr: Translator) -> str:
    if verdict.outcome == "too-short":
        return tr(
            "The signal was not used: testing it takes {weeks} weeks of epidemic that it covers.",
            weeks=FEWEST_WEEKS,
        )
    if verdict.outcome == "stale":
        return tr("The signal helps, but was not used: it has no recent values. Update it.")
    return tr(
        "The signal was used. Weeks by which it leads: {lag}. It improved the forecasts of "
        "{weeks} weeks held out for the test."
        if verdict.outcome == "used"
        else "The signal was not used. At its best lead (weeks: {lag}), it did not clearly improve "
        "the forecasts of {weeks} weeks held out for the test.",
        lag=verdict.lag,
        weeks=verdict.weeks_tested,
    )
