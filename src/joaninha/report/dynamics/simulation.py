"""A simulation as text, a chart, JSON and CSV."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from joaninha.dynamics.simulation import Simulation
from joaninha.dynamics.stage_simulation import StageSimulation
from joaninha.report.document import Block, Chart, Document, Headline, Paragraph, Table
from joaninha.report.drawing import charts
from joaninha.report.dynamics.labels import scenario_title, state_colour, state_label
from joaninha.report.media.spreadsheets import csv_bytes
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_MOST_CROSSINGS_LISTED = 12


def describe(result: Simulation, tr: Translator) -> Document:
    title = scenario_title(result.scenario, tr)
    blocks: list[Block] = [Headline(tr("{title}: {days} days.", title=title, days=result.days[-1]))]
    if result.scenario.threshold is not None:
        blocks.append(Paragraph(_crossings(result, result.scenario.threshold, tr)))
    blocks += [
        Chart(partial(draw, result, tr), tr("Each state over time.")),
        _summary(result, tr),
        warnings_block(result.warnings, tr),
    ]
    return Document(tr("Simulation"), blocks)


def to_json(result: Simulation, tr: Translator) -> dict[str, Any]:
    return {
        "days": result.days,
        "states": result.states,
        "crossings": [crossing.day for crossing in result.crossings],
        "threshold": result.scenario.threshold,
        "solved": result.solved,
        **warnings_json(result.warnings),
    }


def to_csv(result: Simulation | StageSimulation, tr: Translator) -> bytes:
    rows = np.column_stack([result.days, *result.states.values()]).tolist()
    return csv_bytes([tr("day"), *result.states], rows, tr)


def draw(result: Simulation, tr: Translator, figure: "FigureBase") -> None:
    axes = figure.subplots()
    for index, (name, values) in enumerate(result.states.items()):
        axes.plot(
            result.days,
            values,
            charts.LINE_STYLES[index % len(charts.LINE_STYLES)],
            color=state_colour(result.scenario, name),
            label=state_label(name, tr),
        )
    if result.scenario.threshold is not None:
        charts.draw_threshold(axes, result.scenario.threshold, tr)
        days = [crossing.day for crossing in result.crossings]
        axes.plot(days, [result.scenario.threshold] * len(days), "o", color=charts.THRESHOLD, ms=4)
    axes.set(xlabel=tr("day"), ylabel=tr("density"))
    axes.margins(x=0)
    figure.legend(loc="outside upper left", ncols=4)


def _crossings(result: Simulation, threshold: float, tr: Translator) -> str:
    if result.crossings:
        days = [crossing.day for crossing in result.crossings]
        shown = [*days[:_MOST_CROSSINGS_LISTED], *["…"] * (len(days) > _MOST_CROSSINGS_LISTED)]
        return tr(
            "Days on which the threshold of {threshold} is crossed: {days:4}.",
            threshold=threshold,
            days=shown,
        )
    if not result.solved:
        return tr(
            "The threshold of {threshold} is not crossed before the run stops.", threshold=threshold
        )
    if result.scenario.initial_vector[result.scenario.pest_index] > threshold:
        return tr("It stays above the threshold of {threshold} throughout.", threshold=threshold)
    return tr("It never passes the threshold of {threshold}.", threshold=threshold)


def _summary(result: Simulation, tr: Translator) -> Table:
    rows = []
    for name, values in result.states.items():
        figures = (values[0], np.fmin.reduce(values), np.fmax.reduce(values), values[-1])
        rows.append([state_label(name, tr), *(tr.number(value, 4) for value in figures)])
    return Table([tr("state"), tr("start"), tr("least"), tr("greatest"), tr("end")], rows)
