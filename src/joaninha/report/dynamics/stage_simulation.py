"""A crop system's run as text, a chart, JSON and CSV."""

from functools import partial
from typing import TYPE_CHECKING, Any

from joaninha.data.units import per_unit
from joaninha.dynamics.stage_simulation import StageSimulation
from joaninha.report.advice.stage_chart import draw_stages
from joaninha.report.document import Block, Chart, Document, Headline, Table
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def describe(result: StageSimulation, tr: Translator) -> Document:
    system = result.system
    titles = {one.name: tr(one.title) for one in system.pest.stages}
    titles |= {one.name: tr(one.title) for one in system.agents}
    rows = [
        [
            titles[name],
            *(tr.number(value) for value in (values[0], values.max())),
            tr.number(result.days[values.argmax()]),
            tr.number(values[-1] if values[-1] > 1e-6 * values.max() else 0.0),
        ]
        for name, values in result.states.items()
        if values.any()
    ]
    per = tr(per_unit(system.habitat.density_unit))
    blocks: list[Block] = [
        Headline(tr("{title}: {days} days.", title=system.title, days=result.days[-1])),
        Chart(partial(_draw, result, tr), tr("How full each stage is, against its own peak.")),
        Table([per, tr("start"), tr("greatest"), tr("on day"), tr("end")], rows),
        warnings_block(result.warnings, tr),
    ]
    return Document(tr("Simulation"), blocks)


def to_json(result: StageSimulation, tr: Translator) -> dict[str, Any]:
    return {
        "days": result.days,
        "states": result.states,
        "crossings": [],
        "threshold": None,
        "solved": True,
        **warnings_json(result.warnings),
    }


def _draw(result: StageSimulation, tr: Translator, figure: "FigureBase") -> None:
    axes = figure.subplots()
    draw_stages(axes, result.curves, None, tr)
    axes.set_xlabel(tr("day"))
    axes.margins(x=0)
