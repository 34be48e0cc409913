"""The dates of a pest's stages as a document and as JSON."""

import math
import textwrap
from functools import partial
from typing import TYPE_CHECKING, Any

from joaninha.dynamics.phenology import Moment, Phenology, StageDates
from joaninha.report.document import Block, Bullets, Chart, Document, Headline, Paragraph, Table
from joaninha.report.drawing import charts
from joaninha.report.drawing.date_axis import label_dates
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def describe(result: Phenology, tr: Translator) -> Document:
    caption = tr(
        "When each stage is expected. The dark bar is a typical insect; the light one runs from "
        "the earliest start to the latest end (90% intervals)."
    )
    blocks: list[Block] = [
        Headline(_headline(result, tr)),
        Paragraph(_basis(result, tr)),
        Chart(partial(_draw, result, tr), caption, (7.5, 1.3 + 0.45 * len(result.stages))),
        _table(result, tr),
        Bullets(tr("What acts on each stage"), _agents(result, tr)),
        warnings_block(result.warnings, tr),
    ]
    return Document(tr("Stages of the pest"), blocks)


def to_json(result: Phenology, tr: Translator) -> dict[str, Any]:
    def interval(moment: Moment) -> list[Any]:
        return [result.date_of(moment.earliest), result.date_of(moment.latest)]

    return {
        "pest": result.pest.name,
        "from": result.start,
        "headline": _headline(result, tr),
        "stages": [
            {
                "stage": own.stage,
                "label": own.label,
                "start": own.start,
                "end": own.end,
                "days": round(own.days, 3),
                "start_range": interval(own.begins),
                "end_range": interval(own.ends),
            }
            for own in result.stages
        ],
        "laying_until": result.laying_until,
        "temperature": round(result.temperature, 2),
        "temperature_source": result.temperature_source,
        **warnings_json(result.warnings),
    }


def _headline(result: Phenology, tr: Translator) -> str:
    seen = result.stages[0].stage == result.stage.name
    coming = result.stages[seen:] or result.stages
    return tr(
        "Expect {stage} from {start} to {end}.",
        stage=coming[0].label,
        start=coming[0].start,
        end=coming[0].end,
    )


def _basis(result: Phenology, tr: Translator) -> str:
    said = [
        tr(
            "For {pest}, from the first {stage} on {date}, at a mean of {mean} °C.",
            pest=result.pest.title,
            stage=result.stage.title,
            date=result.start,
            mean=result.temperature,
        ),
        tr("If that stage was there before, everything comes sooner."),
    ]
    if result.laying_until:
        said.append(
            tr(
                "These are the dates of their first young. The same adults can breed until about "
                "{date}, and more may arrive.",
                date=result.laying_until,
            )
        )
    return " ".join(said)


def _table(result: Phenology, tr: Translator) -> Table:
    def interval(moment: Moment) -> str:
        days = (result.date_of(moment.earliest), result.date_of(moment.latest))
        low, high = (tr.date(day, with_year=False) if day else "?" for day in days)
        return tr("{low} to {high}", low=low, high=high) if moment.day else ""

    rows = [
        [
            tr(own.label),
            tr.date(own.start),
            tr.date(own.end),
            tr.number(round(own.days, 1)),
            interval(own.begins),
        ]
        for own in result.stages
    ]
    headers = [tr("life stage"), tr("begins"), tr("ends"), tr("days"), tr("90% begin within")]
    return Table(headers, rows)


def _agents(result: Phenology, tr: Translator) -> list[str]:
    attacked: dict[str, StageDates] = {own.stage: own for own in result.stages if own.agents}
    return [f"{tr(own.label)}: {', '.join(map(tr, own.agents))}" for own in attacked.values()]


def _draw(result: Phenology, tr: Translator, figure: "FigureBase") -> None:
    axes = figure.subplots()
    edge = 2 * result.stages[-1].ends.day
    for row, own in enumerate(result.stages):
        first, last = own.begins.earliest, own.ends.latest
        width = (last if math.isfinite(last) else edge) - first
        wide = axes.barh(row, width, 0.6, first, color=charts.PEST, alpha=0.2)
        typical = axes.barh(row, own.days, 0.6, own.begins.day, color=charts.PEST)
    labels = [textwrap.fill(tr(own.label), 16) for own in result.stages]
    axes.set_yticks(range(len(labels)), labels)
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    label_dates(axes, result.start, tr)
    names = [tr("typical insect"), tr("90% interval")]
    figure.legend([typical[0], wide[0]], names, loc="outside upper left", ncols=2)
