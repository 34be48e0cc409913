"""Advice for a notebook's fields, each under its own crop system, as a document and as JSON."""

from typing import Any

from joaninha.advice.advising import Advice
from joaninha.notebook.advising import FarmAdvice
from joaninha.report.advice import view as advice
from joaninha.report.advice.three_lines import ThreeLines
from joaninha.report.document import Block, Document, Heading, Table
from joaninha.report.forecasts import field_text
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator

_URGENCY = {"control-now": 0, "apply": 1, "release": 2}


def describe(result: FarmAdvice, tr: Translator) -> Document:
    ranked, blocks = _ranked(result), list[Block]()
    if len(ranked) > 1:
        rows = [[one.fields[0].field, ThreeLines(one, one.fields[0], tr).what] for one in ranked]
        blocks.append(Table([tr("field"), tr("decision")], rows, "", (0, 1), closing=True))
    for one in ranked[: field_text.MOST_FIELDS_DESCRIBED]:
        blocks += [Heading(one.fields[0].field), *advice.describe(one, tr).blocks]
    blocks += [*field_text.fields_left_out(len(ranked), tr), warnings_block(result.warnings, tr)]
    return Document(tr("Advice for {farm}", farm=result.farm), blocks)


def to_json(result: FarmAdvice, tr: Translator) -> dict[str, Any]:
    """Fields may differ in crop system, so each has its own system, unit and assumptions."""
    documents = [advice.to_json(one, tr) for one in result.fields]
    own = ("system", "threshold", "unit", "assumptions")
    return {
        "farm": result.farm,
        "fields": [one["fields"][0] | {key: one[key] for key in own} for one in documents],
        "ranking": [one.fields[0].field for one in _ranked(result)],
        **warnings_json(result.warnings),
    }


def _ranked(result: FarmAdvice) -> list[Advice]:
    def urgency(one: Advice) -> tuple[int, float]:
        (field,) = one.fields
        return _URGENCY.get(field.decision, len(_URGENCY)), -(field.risk_without or 0)

    return sorted(result.fields, key=urgency)
