"""The nearest recent case in words, shown at the top of a search and of the alerts."""

from datetime import date
from typing import Any

from joaninha.disease.records.nearby import RECENT_DAYS, NearbyCases
from joaninha.disease.records.rows import Occurrence
from joaninha.report.disease.occurrence_rows import KIND_LABELS, record
from joaninha.report.document import Block, Headline, Paragraph
from joaninha.report.translation import Translator


def nearby_blocks(nearby: NearbyCases, tr: Translator) -> list[Block]:
    """A headline and its details, or nothing if there are no reports."""
    if nearby.origin is None:
        if nearby.last is None:
            return []
        latest = tr("Latest case: {case}.", case=_case(nearby.last, nearby, tr))
        advice = tr("Give your municipality to see the nearest recent case.")
        return [Headline(latest), Paragraph(" ".join([*_staleness(nearby, tr), advice]))]
    if nearby.last_report is None:
        return []
    details = _details(nearby, tr)
    if not (_is_close(nearby) or nearby.stale):
        details.append(tr("A lack of reports is not a lack of disease. Keep scouting."))
    return [_headline(nearby, tr), Paragraph(" ".join(details))]


def nearby_json(nearby: NearbyCases) -> dict[str, Any]:
    case = nearby.recent
    age = case and case.day and (nearby.day - case.day).days
    return {
        "nearest_recent": case and record(case) | {"days_ago": age},
        "last_report": nearby.last_report,
        "stale": nearby.stale,
    }


def _headline(nearby: NearbyCases, tr: Translator) -> Headline:
    if nearby.recent:
        text = tr("Nearest recent case: {case}.", case=_case(nearby.recent, nearby, tr))
        return Headline(text, "caution" if nearby.stale or _is_close(nearby) else "plain")
    if nearby.stale:
        text = tr(
            "The database has no recent reports, so it cannot say how near the disease is. Its "
            "last is of {day}.",
            day=nearby.last_report,
        )
        return Headline(text, "caution")
    return Headline(
        tr("No case was reported in the {days} days up to {day}.", days=RECENT_DAYS, day=nearby.day)
    )


def _is_close(nearby: NearbyCases) -> bool:
    return nearby.recent is not None and (nearby.recent.distance or 0) <= nearby.radius


def _details(nearby: NearbyCases, tr: Translator) -> list[str]:
    sentences = []
    if recent := nearby.recent:
        kind = KIND_LABELS[recent.kind]
        sentences += [tr("Reported on {day} ({kind}).", day=recent.day, kind=kind)]
        sentences += _staleness(nearby, tr)
    if nearby.last and not _is_close(nearby):
        case = _case(nearby.last, nearby, tr)
        sentences.append(
            tr("Last case within {radius} km: {case}.", radius=nearby.radius, case=case)
        )
    elif not nearby.last:
        sentences.append(tr("No case within {radius} km.", radius=nearby.radius))
    older, told = nearby.this_season, recent if _is_close(nearby) else nearby.last or recent
    if older and (told is None or (older.distance or 0) < (told.distance or 0)):
        sentences.append(tr("Nearest this season: {case}.", case=_case(older, nearby, tr)))
    return sentences


def _staleness(nearby: NearbyCases, tr: Translator) -> list[str]:
    if not nearby.stale:
        return []
    return [tr("The reports stop on {day}, so newer cases may be missing.", day=nearby.last_report)]


def _case(case: Occurrence, nearby: NearbyCases, tr: Translator) -> str:
    what = case.place.label
    if case.disease:
        what = tr("{disease} in {place}", disease=case.disease, place=what)
    parts = [what]
    if nearby.origin and nearby.origin.code == case.place.code:
        parts.append(tr("the municipality itself"))
    elif nearby.origin:
        kilometres = round(case.distance or 0)
        parts.append(
            tr("{distance} km from {place}", distance=kilometres, place=nearby.origin.label)
        )
    return ", ".join([*parts, _age(case.day or nearby.day, nearby.day, tr)])


def _age(then: date, day: date, tr: Translator) -> str:
    from babel.dates import format_timedelta

    today = day == date.today()
    if then == day:
        return tr("today") if today else tr("on {day}", day=day)
    days = (day - then).days
    # This threshold makes Babel give an age under 60 days in days, not in weeks or months.
    span = format_timedelta(day - then, threshold=days if days < 60 else 2, locale=tr.locale)
    return tr("{span} ago", span=span) if today else tr("{span} before {day}", span=span, day=day)
