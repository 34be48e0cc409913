"""Searches, fits and alerts from the store, which is only ever read."""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from markupsafe import Markup

from joaninha.core.errors import JoaninhaError, LimitError
from joaninha.core.messages import Message
from joaninha.core.results import Result
from joaninha.disease.alerts.local_alerts import disease_alerts
from joaninha.disease.epidemics.fitting import EpidemicFit, fit_epidemic
from joaninha.disease.records.contents import StoreContents, store_contents
from joaninha.disease.records.search import OccurrenceSearch, export_occurrences, search_occurrences
from joaninha.report.disease.occurrence_nearby import nearby_blocks
from joaninha.report.disease.occurrence_rows import csv_pieces, geojson_pieces
from joaninha.report.media.html import Screen, blocks_html
from joaninha.report.present import describe, json_document
from joaninha.report.translation import Translator
from joaninha.tables.disease.occurrences import season_label
from joaninha.web import settings
from joaninha.web.refusals import RefusalError, refusal_of
from joaninha.web.wording import PageTranslator

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Inquiry:
    """`filters` choose the reports; `options` go to the search, the fit or the alerts."""

    db: str
    filters: Mapping[str, Any]
    options: Mapping[str, Any] = field(default_factory=dict)


def contents(db: str | None) -> StoreContents:
    with _explained(Inquiry(db or "", {})):
        return store_contents(db)


def search(inquiry: Inquiry) -> OccurrenceSearch:
    with _explained(inquiry):
        return search_occurrences(inquiry.db, **inquiry.filters, **inquiry.options)


def fit(inquiry: Inquiry) -> Result:
    return fit_epidemic(search(replace(inquiry, options={"limit": 0})), **inquiry.options)


def fit_latest_season(inquiry: Inquiry) -> Result:
    """The season that was asked for, or else the newest with reports."""
    seasons = search(replace(inquiry, options={"limit": 0})).dated_cases
    if not seasons:
        raise RefusalError(Message("No dated report matches this search. Widen it."))
    return fit(replace(inquiry, filters={**inquiry.filters, "season": season_label(max(seasons))}))


def alerts(inquiry: Inquiry) -> Result:
    with _explained(inquiry):
        return disease_alerts(inquiry.db, **inquiry.filters, **inquiry.options)


def for_api(function: Callable[[Inquiry], Result], inquiry: Inquiry, lang: str) -> dict[str, Any]:
    return json_document(function(inquiry), lang)


def for_page(
    function: Callable[[Inquiry], Result], inquiry: Inquiry, lang: str, screen: Screen
) -> tuple[Markup, int]:
    """The result, and the number of reports that a search found."""
    result, tr = function(inquiry), PageTranslator(lang)
    reports = result.reports if isinstance(result, OccurrenceSearch) else 0
    document = describe(result, tr)
    if isinstance(result, EpidemicFit):
        nearby = search(replace(inquiry, options={"limit": 0})).nearby
        document = replace(document, blocks=[*nearby_blocks(nearby, tr), *document.blocks])
    return blocks_html(document, tr, screen), reports


def export(inquiry: Inquiry, file_format: str, lang: str) -> bytes:
    found = search(replace(inquiry, options={"limit": 0}))
    if found.reports > settings.MAX_EXPORTED:
        raise LimitError(
            "A download is limited to {reports} reports. Narrow the search.",
            reports=settings.MAX_EXPORTED,
        )
    with _explained(inquiry):
        rows = export_occurrences(inquiry.db, query=found.query)
        csv = file_format == "csv"
        return b"".join(csv_pieces(rows, Translator(lang)) if csv else geojson_pieces(rows))


@contextmanager
def _explained(inquiry: Inquiry) -> Iterator[None]:
    """Trouble with the database goes to the log, since its message holds the file's path."""
    try:
        yield
    except JoaninhaError as error:
        if error.message.values.get("file") == inquiry.db:
            _log.error("%s", error)
            unusable = Message("The record of occurrences cannot be read now. Try again later.")
            raise RefusalError(unusable, status=503) from None
        refusal = refusal_of(error)
        raise RefusalError(
            refusal.message, _quoted_filter(error, inquiry) or refusal.cause
        ) from None


def _quoted_filter(error: JoaninhaError, inquiry: Inquiry) -> str | None:
    """A place or a season that is not known is named by its text, not by its flag."""
    named = {value.strip('"') for value in error.message.values.values() if isinstance(value, str)}
    given = ((name, str(inquiry.filters.get(name, ""))) for name in ("near", "state", "season"))
    return next((name for name, text in given if text and text in named), None)
