"""The imports made into a store."""

from dataclasses import asdict
from datetime import datetime
from typing import Any

from joaninha.disease.records.importing import ImportHistory
from joaninha.report.document import Document, Headline, Table
from joaninha.report.translation import Translator


def describe(result: ImportHistory, tr: Translator) -> Document:
    if not result.entries:
        return Document(tr("Imports"), [Headline(tr("Nothing has been imported yet."))])
    rows = [
        [
            str(entry.number),
            entry.file,
            _moment(entry.made_at, tr),
            tr.number(entry.reports),
            tr.number(entry.added),
            _moment(entry.undone_at, tr) if entry.undone_at else "",
        ]
        for entry in result.entries
    ]
    headers = ["#", tr("file"), tr("imported on"), tr("reports"), tr("new ones"), tr("undone on")]
    return Document(tr("Imports"), [Table(headers, rows, text_columns=(1, 2, 5))])


def to_json(result: ImportHistory, tr: Translator) -> dict[str, Any]:
    return {"imports": [asdict(entry) for entry in result.entries]}


def _moment(stamp: str, tr: Translator) -> str:
    local = datetime.fromisoformat(stamp).astimezone()
    return f"{tr.date(local.date())} {local:%H:%M}"
