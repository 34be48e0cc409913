"""What the treatments of an uploaded trial did."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from markupsafe import Markup

from joaninha.core.errors import LimitError
from joaninha.core.messages import Message
from joaninha.inference.efficacy.estimating import Efficacy, efficacy
from joaninha.report.media.html import Screen, blocks_html
from joaninha.report.present import describe, json_document
from joaninha.tables.cells import fold
from joaninha.tables.plots.reader import read_plots
from joaninha.web.refusals import RefusalError, blaming
from joaninha.web.tasks.sheets import READING_OPTIONS, Sheet, headers
from joaninha.web.wording import PageTranslator

DESIGN_OPTIONS = ("control", "treatment", "block", "treated_on")
# Each treatment has a chart of its own.
MOST_TREATMENTS_DRAWN = 20
# The whole label must be one of these: "controle biológico" is a treatment.
_UNTREATED = (
    *("testemunha", "controle", "control", "testigo", "check", "untreated", "untreated control"),
    *("sem tratamento", "nao tratado", "sem liberacao", "sem controle"),
)


@dataclass(frozen=True)
class Judged:
    """The choices that the sheet offers, and either the `verdict` or the `refusal`."""

    columns: tuple[str, ...]
    treatments: tuple[str, ...]
    control: str | None = None
    verdict: Markup = field(default_factory=Markup)
    refusal: RefusalError | None = None


def for_api(sheet: Sheet, design: Mapping[str, Any], lang: str) -> dict[str, Any]:
    return json_document(_efficacy(sheet, design), lang)


def for_page(sheet: Sheet, design: Mapping[str, Any], lang: str, screen: Screen) -> Judged:
    """With no control chosen, it is the one treatment that has a usual name for it."""
    tr, columns = PageTranslator(lang), headers(sheet)
    treatments: tuple[str, ...] = ()
    try:
        treatments = _treatments(sheet, design)
        result = _efficacy(
            sheet, {**design, "control": design.get("control") or _control(treatments)}
        )
    except RefusalError as refusal:
        return Judged(refusal.columns or columns, treatments, refusal=refusal)
    return Judged(
        columns, treatments, result.control, blocks_html(describe(result, tr), tr, screen)
    )


def _efficacy(sheet: Sheet, design: Mapping[str, Any]) -> Efficacy:
    events: dict[str, Any] = {"events": sheet.events} if sheet.events else {}
    with blaming("counts", unless=(*READING_OPTIONS, *DESIGN_OPTIONS)):
        return efficacy(sheet.counts, **design, **sheet.keywords, **events)


def _treatments(sheet: Sheet, design: Mapping[str, Any]) -> tuple[str, ...]:
    control = design.get("control") or _UNTREATED[0]
    with blaming("counts", unless=(*READING_OPTIONS, *DESIGN_OPTIONS)):
        read = read_plots(
            sheet.counts, control, design.get("treatment"), design.get("block"), sheet.keywords
        )
        labels = tuple({fold(plot.treatment): plot.treatment for plot in read.plots}.values())
        if len(labels) > MOST_TREATMENTS_DRAWN:
            raise LimitError(
                "{file} has {number} treatments, and this page shows {most}. Check {@treatment}, "
                "or use the joaninha command.",
                file=sheet.counts.name,
                number=len(labels),
                most=MOST_TREATMENTS_DRAWN,
            )
    return labels


def _control(treatments: tuple[str, ...]) -> str:
    usual = [label for label in treatments if fold(label) in _UNTREATED]
    if len(usual) != 1:
        raise RefusalError(Message("Choose the treatment of the untreated plots."), "control")
    return usual[0]
