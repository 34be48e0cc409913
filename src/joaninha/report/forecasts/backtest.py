"""A backtest as a document and as JSON."""

from functools import partial
from typing import TYPE_CHECKING, Any

from joaninha.engine.outlook import LEVELS
from joaninha.inference.backtesting import Backtest, Score
from joaninha.report.document import Block, Chart, Document, Headline, Paragraph, Table
from joaninha.report.drawing import charts
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def describe(result: Backtest, tr: Translator) -> Document:
    headers = [
        tr("forecasts"),
        tr("relative score"),
        tr("inside 50% range"),
        tr("inside 90% range"),
    ]
    overall = [
        [tr("next visit"), *_cells(result.next_visit, tr)],
        [tr("two visits ahead"), *_cells(result.two_visits, tr)],
    ]
    blocks: list[Block] = [
        _headline(result.next_visit, tr),
        Paragraph(
            tr(
                "Each count, from a field's fifth on, was forecast from that field's earlier "
                "rows. A relative score under 1 beats the baseline. In an honest forecast, about "
                "half of the counts fall inside the 50% range, and nine in ten inside the 90% "
                "range."
            )
        ),
        Table(["", *headers], overall),
        Chart(
            partial(_draw, result, tr),
            tr("Calibration: an honest forecast lies on the diagonal."),
            (5.0, 4.4),
        ),
    ]
    if len(result.fields) > 1:
        rows = [
            [
                field.field,
                *_cells(field.next_visit, tr),
                tr.number(field.two_visits.relative_wis, 2),
            ]
            for field in result.fields
        ]
        blocks.append(
            Table([tr("field"), *headers, tr("score, two visits ahead")], rows, tr("By field"))
        )
    return Document(tr("Backtest"), [*blocks, warnings_block(result.warnings, tr)])


def to_json(result: Backtest, tr: Translator) -> dict[str, Any]:
    return {
        **score_json(result.next_visit),
        "two_visits": score_json(result.two_visits),
        "calibration": {"levels": LEVELS, "below": result.next_visit.below},
        "fields": [
            {
                "field": field.field,
                **score_json(field.next_visit),
                "two_visits": score_json(field.two_visits),
            }
            for field in result.fields
        ],
        **warnings_json(result.warnings),
    }


def score_json(score: Score) -> dict[str, Any]:
    return {
        "relative_wis": score.relative_wis,
        "coverage50": score.coverage50,
        "coverage90": score.coverage90,
        "forecasts": score.forecasts,
    }


def _headline(score: Score, tr: Translator) -> Headline:
    values = {"number": score.forecasts, "score": score.relative_wis}
    if score.relative_wis < 1:
        text = tr(
            'The model beat "same as the last visit": relative score {score:2} '
            "(forecasts: {number}).",
            **values,
        )
        return Headline(text, "good")
    text = tr(
        'The model did no better than "same as the last visit": relative score {score:2} '
        "(forecasts: {number}).",
        **values,
    )
    return Headline(text, "caution")


def _cells(score: Score, tr: Translator) -> list[str]:
    return [
        str(score.forecasts),
        tr.number(score.relative_wis, 2),
        tr.percent(score.coverage50),
        tr.percent(score.coverage90),
    ]


def _draw(result: Backtest, tr: Translator, figure: "FigureBase") -> None:
    axes = figure.subplots()
    axes.plot([0, 100], [0, 100], ":", color=charts.THRESHOLD)
    for score, style, label in (
        (result.next_visit, "o-", tr("next visit")),
        (result.two_visits, "s--", tr("two visits ahead")),
    ):
        if score.forecasts:
            axes.plot(100 * LEVELS, 100 * score.below, style, label=label)
    axes.set(
        xlabel=tr("quantile of the forecast (%)"),
        ylabel=tr("counts that fell below it (%)"),
        xlim=(0, 100),
        ylim=(0, 100),
    )
    axes.legend(loc="upper left")
