"""A learned prior as a document and as JSON."""

from typing import Any

from joaninha.inference.history import History
from joaninha.report.document import Block, Document, Headline, Paragraph, Table
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator


def describe(result: History, tr: Translator) -> Document:
    rows = [
        [
            past.field or tr("(no name)"),
            str(len(past.pest)),
            tr.number(past.typical_pest),
            tr.number(past.typical_enemy if past.enemy_counted else None),
        ]
        for past in result.fields
    ]
    blocks: list[Block] = [
        Headline(tr("A prior was learned. Fields used: {number}.", number=len(rows)), "good"),
        Paragraph(tr("Give it as {@history}, for counts of the same species in the same units.")),
        Table([tr("field"), tr("counts"), tr("typical pest"), tr("typical enemy")], rows),
        warnings_block(result.warnings, tr),
    ]
    return Document(tr("Learned prior"), blocks)


def to_json(result: History, tr: Translator) -> dict[str, Any]:
    fields = [{"field": past.field, "visits": len(past.pest)} for past in result.fields]
    return {"fields": fields, **warnings_json(result.warnings)}
