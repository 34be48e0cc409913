"""A control law, and its run on the nonlinear model."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from joaninha.control.closed_loop import Run
from joaninha.control.laws import Control
from joaninha.control.lqr import Regulator
from joaninha.control.lyapunov import LyapunovLaw
from joaninha.control.periodic import PeriodicLaw
from joaninha.control.proportional import ProportionalLaw
from joaninha.core.messages import Message
from joaninha.report.document import Block, Chart, Document, Headline, Paragraph, Table
from joaninha.report.drawing import charts
from joaninha.report.dynamics.labels import scenario_title, state_label
from joaninha.report.dynamics.linear_algebra import eigenvalues_json, eigenvalues_text, matrix_table
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

TITLES = {
    "lqr": Message("Linear-quadratic regulator"),
    "lyapunov": Message("Lyapunov law (Hamilton–Jacobi–Bellman)"),
    "proportional": Message("Proportional law"),
    "periodic": Message("Periodic releases"),
}


def describe(result: Control, tr: Translator) -> Document:
    runs = _runs(result, tr)
    title = tr(TITLES[result.law])
    blocks = [
        _headline(result, tr),
        Paragraph(f"{scenario_title(result.scenario, tr)}. {title}."),
        *_law(result, tr),
        runs_table(runs, tr),
        Chart(
            partial(draw, result, tr),
            tr("The pest, its enemy and the releases under the law."),
            (7.5, 6.5),
        ),
        *(_matrices(result, result.design, tr) if isinstance(result.design, Regulator) else ()),
        warnings_block(result.warnings, tr),
    ]
    return Document(title, blocks)


def to_json(result: Control, tr: Translator) -> dict[str, Any]:
    return {
        "law": result.law,
        "target": result.target,
        "feedforward": result.feedforward,
        "per_capita": isinstance(result.design, LyapunovLaw | ProportionalLaw),
        **_design_json(result),
        "run": run_json(result.run),
        "clipped": result.clipped and run_json(result.clipped),
        **warnings_json(result.warnings),
    }


def run_json(run: Run) -> dict[str, Any]:
    """The run's summary figures, and its states at whole days."""
    days = np.arange(int(run.days[-1]) + 1.0)
    return {
        "settling_time": run.settling_time,
        "pest_peak": run.pest_peak,
        "days_above_threshold": run.days_above_threshold,
        "total_released": run.total_released,
        "total_removed": run.total_removed,
        "least_release_rate": run.least_rate,
        "days": days,
        "states": {name: np.interp(days, run.days, values) for name, values in run.states.items()},
        "release_rate": np.interp(days, run.days, run.release_rate),
        "doses": [{"day": day, "amount": amount} for day, amount in run.doses],
    }


def runs_table(runs: dict[str, Run], tr: Translator) -> Table:
    """An optional column is left out if no run has a value in it."""
    figures: list[tuple[str, list[float | None], bool]] = [
        (tr("settles on day"), [run.settling_time for run in runs.values()], True),
        (tr("pest peak"), [run.pest_peak for run in runs.values()], True),
        (tr("days above threshold"), [run.days_above_threshold for run in runs.values()], False),
        (tr("total released"), [run.total_released for run in runs.values()], True),
        (tr("total removed"), [run.total_removed or None for run in runs.values()], False),
    ]
    shown = [(name, cells) for name, cells, always in figures if always or set(cells) != {None}]
    rows = [[name, *(tr.number(cells[row]) for _, cells in shown)] for row, name in enumerate(runs)]
    caption = tr(
        "On the nonlinear model, over {days:6} days", days=next(iter(runs.values())).days[-1]
    )
    return Table(["", *(name for name, _ in shown)], rows, caption)


def draw(result: Control, tr: Translator, figure: "FigureBase") -> None:
    scenario, runs = result.scenario, _runs(result, tr)
    names = [scenario.model.states[at] for at in (scenario.pest_index, scenario.enemy_index)]
    panels = figure.subplots(3, len(runs), sharex=True, sharey="row", squeeze=False)
    for column, (label, run) in zip(panels.T, runs.items(), strict=True):
        for axes, name, colour in zip(column, names, (charts.PEST, charts.ENEMY), strict=False):
            axes.plot(run.days, run.states[name], color=colour)
            axes.axhline(result.target[name], color=charts.MUTED, ls="--", lw=1, label=tr("target"))
        if scenario.threshold is not None:
            charts.draw_threshold(column[0], scenario.threshold, tr)
        column[2].axhline(0, color=charts.MUTED, linewidth=0.8)
        if result.law != "periodic":
            column[2].plot(run.days, run.release_rate, color=charts.PLAN)
            column[2].fill_between(run.days, np.minimum(run.release_rate, 0), color="#CC79A7", lw=0)
        elif run.doses:
            days, amounts = np.transpose(run.doses)
            column[2].vlines(days, 0, amounts, color=charts.PLAN, linewidth=2.5)
        column[0].set_title(label if len(runs) > 1 else "")
        column[2].set(xlabel=tr("day"), xlim=(-0.02 * run.days[-1], run.days[-1]))
    release = tr("dose") if result.law == "periodic" else tr("released a day")
    for axes, label in zip(
        panels[:, 0], [*(state_label(name, tr) for name in names), release], strict=True
    ):
        axes.set_ylabel(label)
    if result.clipped:
        # The first hours can ask for a hundred times the steady release.
        panels[2, 0].set_yscale("symlog", linthresh=_round_scale(result.clipped))
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper left", ncols=2)


def _round_scale(run: Run) -> float:
    typical = run.total_released / run.days[-1]
    return float(10 ** np.ceil(np.log10(typical))) if typical > 0 else 1.0


def _runs(result: Control, tr: Translator) -> dict[str, Run]:
    runs = {tr("as designed"): result.run}
    return runs | ({tr("clipped at zero"): result.clipped} if result.clipped else {})


def _headline(result: Control, tr: Translator) -> Headline:
    design, run = result.design, result.possible_run
    if isinstance(design, PeriodicLaw):
        if not design.least_dose:
            return Headline(tr("No release is needed: a rare pest dies out without any."), "good")
        text = tr(
            "A dose above {dose:5} every {every} days makes the pest-free cycle stable.",
            dose=design.least_dose,
            every=design.routine.every,
        )
        return Headline(text)
    level = result.target[str(result.scenario.pest)]
    if not run.solved:
        return Headline(tr("The run with this law could not be followed to its end."), "bad")
    if run.settling_time is None:
        return Headline(
            tr("Releases by this law do not settle the pest at {level}.", level=level), "bad"
        )
    if result.clipped:
        text = tr(
            "The law asks for negative releases. Without them, the pest settles within 5% of "
            "{level} on day {day}.",
            level=level,
            day=run.settling_time,
        )
        return Headline(text, "caution")
    return Headline(
        tr(
            "The pest settles within 5% of {level} on day {day}.",
            level=level,
            day=run.settling_time,
        )
    )


def _law(result: Control, tr: Translator) -> Iterator[Block]:
    design, enemy = result.design, str(result.scenario.enemy)
    if isinstance(design, PeriodicLaw):
        yield from _periodic(result, design, tr)
        return

    def term(weight: float, name: str) -> str:
        sign, at = "+" if weight < 0 else "−", tr.number(result.target[name], 6)
        return f" {sign} {tr.number(abs(weight), 6)}·({name} − {at})"

    state = [f"{state_label(name, tr)} = {tr.number(at, 6)}" for name, at in result.target.items()]
    yield Paragraph(tr("Target: {state}.", state="; ".join(state)))
    steady = tr.number(design.feedforward, 6)
    if isinstance(design, Regulator):
        formula = steady + "".join(map(term, design.gain, result.target))
    elif isinstance(design, LyapunovLaw):
        formula = f"{enemy}·({steady}{term(design.slope, enemy)})"
    else:
        formula = f"{steady}·{enemy}"
    yield Paragraph(tr("Enemies released a day: U = {formula}", formula=formula))
    if isinstance(design, LyapunovLaw):
        yield Paragraph(
            tr(
                "The weights {q:6} give c₁ = {c1:6}, c₂ = {c2:6} and r = {r:6}. V at the start is "
                "{value:6}, the least cost of all the time to come; this run has cost {cost:6} by "
                "its end.",
                q=np.diag(design.q).tolist(),
                c1=design.c[0],
                c2=design.c[1],
                r=design.r,
                value=design.value_at_start,
                cost=result.run.cost,
            )
        )
        return
    yield Paragraph(
        tr("Eigenvalues with the law: {values}.", values=eigenvalues_text(design.poles, tr))
    )
    if isinstance(design, ProportionalLaw) and design.equivalent_beta is not None:
        yield Paragraph(
            tr(
                "An enemy with β = {beta:6} would reach the same equilibrium with no releases.",
                beta=design.equivalent_beta,
            )
        )


def _periodic(result: Control, design: PeriodicLaw, tr: Translator) -> Iterator[Block]:
    routine = design.routine
    if routine.pest_kill or routine.enemy_kill:
        yield Paragraph(
            tr(
                "Just before each release, a spray kills {pest:%} of the pests and {enemy:%} of "
                "the enemies.",
                pest=routine.pest_kill,
                enemy=routine.enemy_kill,
            )
        )
    if design.least_dose:
        yield Paragraph(
            tr(
                "Target: no pest, and {mean:5} enemies on average. That takes {rate:5} enemies a "
                "day, at which a rare pest neither grows nor shrinks.",
                mean=result.target[str(result.scenario.enemy)],
                rate=design.feedforward,
            )
        )
    yield Paragraph(
        tr(
            "The run releases {dose:5} each time, which multiplies a rare pest by {multiplier} "
            "an interval. It has settled once the pest stays under {level}.",
            dose=design.dose,
            multiplier=design.multiplier,
            level=result.gone_below,
        )
    )


def _matrices(result: Control, design: Regulator, tr: Translator) -> Iterator[Block]:
    names = list(result.target)
    if len(names) <= 6:
        yield matrix_table(design.jacobian, names, tr("A, the Jacobian at the target"), tr)
        caption = tr(
            "S, from the Riccati equation with Q = diag({q:6}) and R = {r:6}",
            q=np.diag(design.q).tolist(),
            r=design.r,
        )
        if np.count_nonzero(np.triu(design.q, 1)):
            caption = tr("S, from the Riccati equation")
        yield matrix_table(design.riccati, names, caption, tr)


def _design_json(result: Control) -> dict[str, Any]:
    design = result.design
    if isinstance(design, Regulator):
        figures = {
            name: getattr(design, name) for name in ("gain", "q", "r", "jacobian", "riccati")
        }
        return figures | {"poles": eigenvalues_json(design.poles)}
    if isinstance(design, LyapunovLaw):
        figures = {
            name: getattr(design, name) for name in ("slope", "q", "c", "r", "value_at_start")
        }
        return figures | {"cost": result.run.cost}
    if isinstance(design, ProportionalLaw):
        return {"equivalent_beta": design.equivalent_beta, "poles": eigenvalues_json(design.poles)}
    figures = {name: getattr(design, name) for name in ("least_dose", "dose", "multiplier")}
    return figures | vars(design.routine)
