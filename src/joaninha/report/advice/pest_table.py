"""Every pest of a visit, as a compact table and as JSON."""

from typing import Any

from joaninha.advice.field_advice import FieldAdvice, PestAdvice
from joaninha.core.messages import Message
from joaninha.guide.reading import Status
from joaninha.guide.trend import Trend
from joaninha.report.advice.phrases import capitalised
from joaninha.report.advice.reading_text import as_recorded, level_text
from joaninha.report.document import Block, Bullets, Table
from joaninha.report.translation import Translator

_STATUSES: dict[Status, Message] = {
    "below": Message("below"),
    "near": Message("near"),
    "reached": Message("reached"),
    "no-level": Message("no level"),
}
_TRENDS: dict[Trend, Message] = {
    "rising": Message("rising"),
    "steady": Message("steady"),
    "falling": Message("falling"),
}


def pest_table(field: FieldAdvice, tr: Translator) -> list[Block]:
    """One pest under a crop system needs no table: the three lines say it all."""
    if not field.pests or not (field.crop or field.other_pests):
        return []

    def row(line: PestAdvice) -> list[str]:
        name = capitalised(tr(line.what))
        if line.value is None:
            return [name, tr("not counted"), "–", "–", "–"]
        level = "–" if line.level is None else level_text(line.level, line.unit, tr)
        return [
            name,
            as_recorded(line.value, line.written, line.unit, tr),
            tr("any") if line.level == 0 else level,
            tr(_STATUSES[line.status]),
            tr(_TRENDS[line.trend]) if line.trend else "–",
        ]

    headers = [tr("pest"), tr("count"), tr("level"), tr("status"), tr("trend")]
    return [Table(headers, list(map(row, field.pests)), text_columns=(0, 1, 3, 4))]


def left_out_list(field: FieldAdvice, tr: Translator) -> Bullets:
    items = [f'"{text}": {tr(reason)}.' for text, reason in field.gaps.left_out]
    return Bullets(tr("Read, and not used"), items)


def pest_json(line: PestAdvice) -> dict[str, Any]:
    keys = ("pest", "value", "unit", "level", "status", "decision", "agent", "urgency", "trend")
    verdict = line.advice.verdict
    return {
        **{key: getattr(line, key) for key in keys},
        "what": line.what,
        "written": line.written,
        "risk": line.advice.risk_without,
        "rule": verdict.rule,
        "rejected": [{"agent": agent, "reason": reason} for agent, reason in verdict.rejected],
        "biologicals": line.biologicals,
    }
