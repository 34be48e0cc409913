"""A scenario's release plan, and the parts of it that advice shows too."""

from functools import partial
from typing import TYPE_CHECKING, Any

from joaninha.control.planning import ScenarioPlan
from joaninha.control.plans import Plan
from joaninha.report import charts
from joaninha.report.document import Block, Chart, Document, Headline, Paragraph, Table
from joaninha.report.field_text import day_name
from joaninha.report.labels import scenario_title
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator
from joaninha.tables.counts import FieldCounts

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase


def describe(result: ScenarioPlan, tr: Translator) -> Document:
    blocks: list[Block] = [
        _headline(result, tr),
        Paragraph(_outcome(result, tr)),
        Chart(
            partial(_draw, result, tr),
            tr("The pest with and without the releases, and the releases below."),
            (7.5, 4.8),
        ),
        *schedule_table(result, None, tr),
        warnings_block(result.warnings, tr),
    ]
    return Document(tr("Release plan: {title}", title=scenario_title(result.scenario, tr)), blocks)


def to_json(result: ScenarioPlan, tr: Translator) -> dict[str, Any]:
    return {**plan_json(result), **warnings_json(result.warnings)}


def plan_json(plan: Plan) -> dict[str, Any]:
    return {
        "releases": [{"day": one.day, "amount": one.amount} for one in plan.releases],
        "total": plan.total,
        "risk": plan.risk,
        "feasible": plan.feasible,
        "obstacle": plan.obstacle,
        "threshold": plan.without.passing.threshold,
        "risk_limit": plan.risk_limit,
        "max_dose": plan.max_dose,
        "until": plan.without.days[-1],
        "pest_days": plan.with_releases.pest_days,
        "pest_days_without": plan.without.pest_days,
    }


def schedule_table(plan: Plan, counts: FieldCounts | None, tr: Translator) -> list[Block]:
    if not plan.releases:
        return []
    rows = [[day_name(counts, one.day, tr), tr.number(one.amount)] for one in plan.releases]
    if len(rows) > 1:
        rows.append([tr("total"), tr.number(plan.total)])
    return [Table([tr("when"), tr("natural enemies")], rows, tr("Releases"))]


def draw_releases(axes: "Axes", plan: Plan, tr: Translator) -> None:
    if plan.releases:
        days, amounts = zip(*((one.day, one.amount) for one in plan.releases), strict=True)
        axes.vlines(days, 0, amounts, color=charts.PLAN, lw=3)
        axes.plot(days, amounts, "^", color=charts.PLAN, label=tr("release"), clip_on=False)


def _headline(plan: ScenarioPlan, tr: Translator) -> Headline:
    threshold = plan.without.passing.threshold
    if plan.obstacle == "no-effect":
        text = tr("No plan can work: in this scenario the natural enemy has no effect on the pest.")
    elif plan.obstacle == "already-above":
        text = tr(
            "No plan can keep the threshold of {threshold}: the pest starts above it.",
            threshold=threshold,
        )
    elif plan.obstacle:
        text = tr(
            "No plan with doses up to {dose} keeps the pest at or under {threshold}. Shorter "
            "intervals (--every) or greater doses (--max-dose) may.",
            dose=plan.max_dose,
            threshold=threshold,
        )
    elif plan.releases:
        text = tr(
            "Releasing {total:4} natural enemies in all keeps the pest at or under {threshold} for "
            "{days} days.",
            total=plan.total,
            threshold=threshold,
            days=plan.without.days[-1],
        )
    else:
        text = tr(
            "No release is needed: the pest stays at or under {threshold} for {days} days.",
            threshold=threshold,
            days=plan.without.days[-1],
        )
    return Headline(text, "good" if plan.feasible else "bad")


def _outcome(plan: ScenarioPlan, tr: Translator) -> str:
    known = tr("The scenario's values are taken as exact; for a real field, use advise.")
    if plan.feasible and plan.releases:
        passed = tr(
            "Without releases it passes the threshold on day {day}.", day=plan.without.passing.day
        )
        return f"{passed} {known}"
    if plan.releases:
        cut = tr(
            "The releases below cut the pest-days above the threshold from {before} to {after}.",
            before=plan.without.pest_days,
            after=plan.with_releases.pest_days,
        )
        return f"{cut} {known}"
    return known


def _draw(plan: ScenarioPlan, tr: Translator, figure: "FigureBase") -> None:
    pest, releases = figure.subplots(2, 1, sharex=True, height_ratios=(3, 1))
    days = plan.without.days
    pest.plot(days, plan.without.density.q50, "--", color=charts.PEST, label=tr("without releases"))
    if plan.releases:
        pest.plot(
            days, plan.with_releases.density.q50, color=charts.PLAN, label=tr("with releases")
        )
    charts.draw_threshold(pest, plan.without.passing.threshold, tr)
    draw_releases(releases, plan, tr)
    pest.set(ylabel=tr("pest"), ylim=(0, None))
    releases.set(xlabel=tr("day"), ylabel=tr("released"), ylim=(0, None))
    figure.legend(loc="outside upper left", ncols=4)
