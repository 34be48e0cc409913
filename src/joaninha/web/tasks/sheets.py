"""Uploaded sheets, read within the server's limits."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from markupsafe import Markup

from joaninha.biology.loading import load_system, system_names
from joaninha.biology.system import CropSystem
from joaninha.core.errors import JoaninhaError, LimitError
from joaninha.data.counts import Columns, Counts
from joaninha.inference.history_file import saved_history
from joaninha.inference.model_choice import HistorySource
from joaninha.options.sheet import READ_COUNTS
from joaninha.report.document import Chart, Document, Headline, Paragraph, Table
from joaninha.report.media.html import blocks_html
from joaninha.report.present import describe, json_document
from joaninha.report.sheets.workbook_template import template_bytes
from joaninha.tables.counts.reader import ColumnError, read_counts
from joaninha.tables.formats.sources import Upload
from joaninha.tables.layout.table import read_table
from joaninha.web import settings
from joaninha.web.refusals import RefusalError, blaming
from joaninha.web.wording import PageTranslator

# The table of events is kept apart, so that its errors are not blamed on the counts.
READING_OPTIONS = tuple(row.name for row in READ_COUNTS if row.name != "events")


@dataclass(frozen=True)
class Sheet:
    """`options` are keywords of `read_counts`, from `READING_OPTIONS`.

    `lang` is the sender's. A shipped crop `system` and `sown` place visits that have only a stage.
    """

    counts: Upload
    options: Mapping[str, Any] = field(default_factory=dict)
    events: Upload | None = None
    history: Upload | None = None
    lang: str | None = None
    system: str | None = None
    sown: date | None = None

    @property
    def keywords(self) -> dict[str, Any]:
        system = _shipped(self.system)
        stage_days = system.crop.day_of if system else None
        return {**self.options, "lang": self.lang, "sown": self.sown, "stage_days": stage_days}


@dataclass(frozen=True)
class SheetPreview:
    """How a sheet was understood; or, with `refusal`, the columns that could be chosen."""

    columns: Columns
    refusal: RefusalError | None = None
    summary: str = ""
    details: Markup = field(default_factory=Markup)
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    unit: str | None = None
    doubtful: bool = False


def read(sheet: Sheet) -> Counts:
    with blaming("counts", unless=(*READING_OPTIONS, "sown", "system")):
        counts = _bounded(read_counts(sheet.counts, **sheet.keywords))
    if sheet.events is None:
        return counts
    with blaming("events"):
        return read_counts(sheet.counts, events=sheet.events, **sheet.keywords)


def read_history(sheet: Sheet) -> HistorySource | None:
    """Past seasons are read like the counts, unless their columns have other names."""
    if sheet.history is None:
        return None
    with blaming("history"):
        if saved := saved_history(sheet.history):
            return saved
        past = replace(sheet, sown=None)
        try:
            return _bounded(read_counts(sheet.history, **past.keywords))
        except ColumnError:
            return _bounded(read_counts(sheet.history, **replace(past, options={}).keywords))


def read_for_api(sheet: Sheet, lang: str) -> dict[str, Any]:
    return json_document(read(sheet), lang)


def read_for_page(sheet: Sheet, lang: str) -> SheetPreview:
    tr = PageTranslator(lang)
    try:
        counts = read(sheet)
    except RefusalError as refusal:
        return SheetPreview(Columns(found=refusal.columns or headers(sheet)), refusal)
    blocks = [block for block in describe(counts, tr).blocks if _belongs_in_preview(block)]
    return SheetPreview(
        counts.columns,
        summary=tr(counts.summary) if counts.summary else "",
        details=blocks_html(Document("", blocks), tr),
        sheets=counts.sheets,
        sheet=counts.sheet,
        unit=counts.pest_unit,
        doubtful=bool(counts.warnings),
    )


def blank_workbook(system: str, lang: str) -> bytes:
    """With the columns of `system`, if that is a shipped crop system's name."""
    return template_bytes(PageTranslator(lang), system=_shipped(system))


def _shipped(name: str | None) -> CropSystem | None:
    return load_system(name) if name and name in system_names() else None


def _belongs_in_preview(block: object) -> bool:
    """The table of columns and their flags is left out, because the form has menus for them."""
    if isinstance(block, Table):
        return not any("--pest" in row for row in block.rows)
    return not isinstance(block, Chart | Headline | Paragraph)


def headers(sheet: Sheet) -> tuple[str, ...]:
    with contextlib.suppress(JoaninhaError):
        return tuple(read_table(sheet.counts, sheet=sheet.options.get("sheet")).headers)
    return ()


def _bounded(counts: Counts) -> Counts:
    fields = len(counts.fields) + len(counts.unread)
    visits = sum(len(one.days) for one in counts.fields)
    if fields > settings.MAX_FIELDS or visits > settings.MAX_VISITS:
        raise LimitError(
            "{file} has {fields} fields and {visits} visits. One request may hold {most_fields} "
            "fields and {most_visits} visits: split the sheet, or use the joaninha command.",
            file=counts.source,
            fields=fields,
            visits=visits,
            most_fields=settings.MAX_FIELDS,
            most_visits=settings.MAX_VISITS,
        )
    return counts
