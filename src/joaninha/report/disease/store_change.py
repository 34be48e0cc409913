"""What an import added, or an undo removed."""

from typing import Any

from joaninha.disease.records.importing import StoreChange
from joaninha.report.document import Document, Headline, Paragraph
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator


def describe(result: StoreChange, tr: Translator) -> Document:
    entry = result.entry
    if entry.undone_at:
        headline = tr(
            "Import {number} ({file}) was undone. Reports removed: {reports}. Cases: {cases}.",
            number=entry.number,
            file=entry.file,
            reports=result.reports,
            cases=result.cases,
        )
    elif result.reports:
        headline = tr(
            "Import {number} ({file}). New reports: {reports} of {rows}. New cases: {cases}.",
            number=entry.number,
            file=entry.file,
            reports=result.reports,
            rows=entry.reports,
            cases=result.cases,
        )
    else:
        headline = tr("Nothing new: every report in this file was already stored.")
    totals = tr(
        "Now in the database: reports, {reports}; cases, {cases}.",
        reports=result.total_reports,
        cases=result.total_cases,
    )
    blocks = (Headline(headline), Paragraph(totals), warnings_block(result.warnings, tr))
    return Document(tr("Occurrences"), blocks)


def to_json(result: StoreChange, tr: Translator) -> dict[str, Any]:
    return {
        "import": result.entry.number,
        "removed" if result.entry.undone_at else "added": {
            "reports": result.reports,
            "cases": result.cases,
        },
        "reports": result.total_reports,
        "cases": result.total_cases,
        **warnings_json(result.warnings),
    }
