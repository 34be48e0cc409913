"""The control laws and the schedule of `plan`, side by side."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from joaninha.control.closed_loop import Run
from joaninha.control.comparison import NAMES, Comparison
from joaninha.report.control import law as control
from joaninha.report.document import Block, Bullets, Chart, Document, Headline, Paragraph
from joaninha.report.drawing import charts
from joaninha.report.dynamics.labels import scenario_title, state_label
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_COLOURS_AND_STYLES = {
    "lqr": (charts.ENEMY, "-"),
    "lyapunov": ("#CC79A7", "--"),
    "proportional": ("#E69F00", "-."),
    "periodic": ("#56B4E9", "-"),
    "plan": (charts.PLAN, "-"),
}


def describe(result: Comparison, tr: Translator) -> Document:
    runs = {_label(result, name, tr): run for name, run in result.runs.items()}
    aims = tr(
        "The feedback laws release all the time and aim at {target}. Periodic releases aim to wipe "
        "the pest out, at 10% over their least dose. The plan only keeps the threshold of "
        "{threshold}, so it has no settling day.",
        target=result.target,
        threshold=result.scenario.threshold,
    )
    blocks: list[Block] = [
        _headline(result, tr),
        Paragraph(f"{scenario_title(result.scenario, tr)}. {aims}"),
        control.runs_table(runs | {tr("no releases"): result.uncontrolled}, tr),
        Chart(
            partial(draw, result, tr),
            tr("The pest, and the enemies released so far, under each law."),
            (7.5, 6.0),
        ),
        Bullets(
            tr("Not applicable"),
            [f"{tr(NAMES[name])}: {tr(why)}" for name, why in result.refusals.items()],
        ),
        warnings_block(result.warnings, tr),
    ]
    return Document(tr("Control laws compared"), blocks)


def to_json(result: Comparison, tr: Translator) -> dict[str, Any]:
    plan = result.plan
    return {
        "target": {str(result.scenario.pest): result.target},
        "threshold": result.scenario.threshold,
        "laws": {name: control.to_json(law, tr) for name, law in result.laws.items()},
        "plan": plan
        and result.plan_run
        and {
            "releases": [{"day": one.day, "amount": one.amount} for one in plan.releases],
            "total": plan.total,
            "feasible": plan.feasible,
            "run": control.run_json(result.plan_run),
        },
        "uncontrolled": control.run_json(result.uncontrolled),
        "refusals": result.refusals,
        **warnings_json(result.warnings),
    }


def draw(result: Comparison, tr: Translator, figure: "FigureBase") -> None:
    upper, lower = figure.subplots(2, sharex=True)
    pest, alone = str(result.scenario.pest), result.uncontrolled
    for name, run in result.runs.items():
        colour, style = _COLOURS_AND_STYLES[name]
        upper.plot(run.days, run.states[pest], style, color=colour, label=_label(result, name, tr))
        lower.plot(run.days, _released_so_far(run), style, color=colour)
    charts.draw_threshold(upper, result.scenario.required_threshold(), tr)
    # An outbreak without releases must not flatten the other curves.
    top = min(
        upper.get_ylim()[1] * 2, 1.05 * max(upper.get_ylim()[1], np.nan_to_num(alone.pest_peak))
    )
    upper.plot(alone.days, alone.states[pest], color=charts.MUTED, lw=1, label=tr("no releases"))
    upper.set(ylabel=state_label(pest, tr), ylim=(0, top))
    lower.set(xlabel=tr("day"), ylabel=tr("released so far"), xlim=(0, alone.days[-1]))
    figure.legend(loc="outside upper left", ncols=4)


def _released_so_far(run: Run) -> Any:
    steady = np.cumsum(np.diff(run.days) * (run.release_rate[1:] + run.release_rate[:-1]) / 2)
    return np.append(0, steady) + sum(amount * (run.days >= day) for day, amount in run.doses)


def _label(result: Comparison, name: str, tr: Translator) -> str:
    clipped = name in result.laws and result.laws[name].clipped
    return tr("{law}, clipped", law=NAMES[name]) if clipped else tr(NAMES[name])


def _headline(result: Comparison, tr: Translator) -> Headline:
    if result.uncontrolled.days_above_threshold == 0:
        return Headline(tr("The pest stays under the threshold with no releases at all."), "good")
    keeping = {name: run for name, run in result.runs.items() if run.days_above_threshold == 0}
    above = {name: run.days_above_threshold for name, run in result.runs.items() if run.solved}
    if not keeping and above:
        name = min(above, key=lambda name: above[name] or 0.0)
        text = tr(
            "None of these keeps the pest under the threshold throughout. It is above for the "
            "fewest days with {law}: {days}.",
            law=NAMES[name],
            days=above[name],
        )
        return Headline(text, "caution")
    if not keeping:
        return Headline(tr("None of these can be applied to this scenario."), "bad")
    name = min(keeping, key=lambda name: keeping[name].total_released)
    return Headline(
        tr(
            "Of those that keep the threshold, {law} releases least: {total:4} enemies.",
            law=NAMES[name],
            total=keeping[name].total_released,
        )
    )
