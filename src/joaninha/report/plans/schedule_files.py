"""A schedule as a CSV, XLSX or calendar file, or as a chat message."""

import io
from datetime import date

from joaninha.advice.advising import Advice
from joaninha.core.errors import JoaninhaError
from joaninha.data.units import per_unit
from joaninha.report.media.spreadsheets import csv_bytes
from joaninha.report.plans import view as plan_view
from joaninha.report.plans.schedule_calendar import schedule_calendar
from joaninha.report.plans.schedule_entries import (
    Entry,
    FieldSchedule,
    Scheduled,
    chat_message,
    field_schedules,
)
from joaninha.report.translation import Translator

MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "ics": "text/calendar; charset=utf-8",
    "txt": "text/plain; charset=utf-8",
}


def available_formats(result: Scheduled) -> tuple[str, ...]:
    """The formats besides "txt", which is always available. A calendar file needs dates."""
    if isinstance(result, Advice):
        dated = any(field.terms and field.counts.day_zero for field in result.fields)
    else:
        dated = result.terms.practice.start is not None
    return ("csv", "xlsx", "ics") if dated else ("csv", "xlsx")


def schedule_file(
    result: Scheduled,
    kind: str,
    tr: Translator,
    *,
    farm: str | None = None,
    earlier: bytes | None = None,
) -> bytes:
    """The content of a "csv", "xlsx", "ics" or "txt" file.

    `farm` distinguishes its fields from those of other farms. `earlier` is the calendar file being
    replaced, whose entries are then updated or cancelled.
    """
    if kind not in MEDIA_TYPES:
        raise JoaninhaError("{file} must end in .csv, .xlsx, .ics or .txt.", file=kind)
    if kind == "txt":
        return chat_message(result, tr, farm=farm).encode(errors="replace")
    if kind not in available_formats(result):
        raise JoaninhaError(
            "A calendar file needs a plan with dates. Where days are numbers, give the date of "
            "day 0 with {@start}."
        )
    if kind == "ics":
        return schedule_calendar(result, tr, farm, earlier)
    rows = [_row(own, entry, tr) for own in field_schedules(result, tr) for entry in own.entries]
    if kind == "csv":
        return csv_bytes(_headers(tr), rows, tr)
    if isinstance(result, Advice):
        notes = [*map(tr, result.assumptions), *_warnings(result, tr)]
        return _workbook(_headers(tr), rows, notes, tr)
    return _workbook(_headers(tr), rows, plan_view.assumptions(result, tr), tr)


def _warnings(result: Advice, tr: Translator) -> list[str]:
    """Every warning. The schedule's rows carry only those that affect the decision."""
    return list(map(tr, result.warnings)) + [
        ": ".join(filter(None, (field.field, tr(notice))))
        for field in result.fields
        for notice in field.warnings
    ]


def _headers(tr: Translator) -> list[str]:
    return [
        tr("field"),
        tr("day"),
        tr("date"),
        tr("what"),
        tr("amount"),
        tr("unit"),
        tr("per hectare"),
        tr("insects"),
        tr("packs"),
        tr("cost"),
        tr("order by"),
        tr("details"),
        tr("agent"),
    ]


def _row(schedule: FieldSchedule, entry: Entry, tr: Translator) -> list[object]:
    terms, one = schedule.terms, entry.release
    dose: list[object] = [None] * 3
    order: list[object] = [None] * 4
    if one and one.released:
        per_ha = one.per_ha and float(f"{one.per_ha:.6g}")
        dose = [float(f"{one.released:.6g}"), tr(per_unit(terms.enemy_unit)), per_ha]
    elif one:
        dose[1] = entry.dose
    if one and entry.for_sale:
        insects = one.insects if terms.practice.area or one.packs else None
        order_by = schedule.date_of(one.order_by) or one.order_by
        order = [insects and round(insects), one.packs, one.cost, order_by]
    elif entry.kind == "spray":
        order[2] = terms.spray_price
    when = [entry.day, schedule.date_of(entry.day)]
    return [schedule.field, *when, entry.what(tr), *dose, *order, entry.details, entry.agent]


def _workbook(
    headers: list[str], rows: list[list[object]], assumptions: list[str], tr: Translator
) -> bytes:
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        dated = book.add_format({"num_format": "dd/mm/yyyy" if tr.lang == "pt" else "yyyy-mm-dd"})
        schedule, notes = (book.add_worksheet(name) for name in (tr("Schedule"), tr("Assumptions")))
        schedule.write_row(0, 0, headers, bold)
        for line, row in enumerate(rows, start=1):
            for column, value in enumerate(row):
                # The general `write` would make a formula or a link of a user's text.
                if isinstance(value, str):
                    schedule.write_string(line, column, value)
                elif isinstance(value, date):
                    schedule.write_datetime(line, column, value, dated)
                elif value is not None:
                    schedule.write_number(line, column, value)
        schedule.set_column(0, len(headers) - 1, 14)
        schedule.set_column(3, 3, 22)
        schedule.set_column(len(headers) - 1, len(headers) - 1, 32)
        schedule.freeze_panes(1, 0)
        for line, text in enumerate(assumptions):
            notes.write_string(line, 0, text)
        notes.set_column(0, 0, 110, book.add_format({"text_wrap": True}))
    return content.getvalue()
