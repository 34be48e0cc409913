"""A scenario's release plan, and the parts of it that advice shows too."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from joaninha.data.counts import FieldCounts
from joaninha.data.units import per_unit
from joaninha.planning.plans import Plan, order_assumptions
from joaninha.planning.scenario_plan import ScenarioPlan
from joaninha.report.day_names import on_day
from joaninha.report.document import Block, Bullets, Chart, Document, Headline, Paragraph
from joaninha.report.drawing import charts
from joaninha.report.dynamics.labels import scenario_title
from joaninha.report.forecasts.field_text import sentences
from joaninha.report.plans.money_and_sprays import (
    money_blocks,
    money_json,
    rebound_blocks,
    rebound_json,
)
from joaninha.report.plans.order_text import (
    level_text,
    order_sentence,
    schedule_table,
)
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase


def describe(result: ScenarioPlan, tr: Translator) -> Document:
    calendar = date_source(result)
    blocks: list[Block] = [
        *decision(result, tr),
        Chart(
            partial(_draw, result, tr),
            tr("The pest with and without the plan, and the releases below."),
            (7.5, 4.8),
        ),
        *schedule_table(result, calendar, tr),
        *money_blocks(result, tr, known=True),
        *rebound_blocks(result, calendar, tr),
        Bullets(tr("Assumptions"), assumptions(result, tr)),
        warnings_block(result.warnings, tr),
    ]
    return Document(tr("Release plan: {title}", title=scenario_title(result.scenario, tr)), blocks)


def to_json(result: ScenarioPlan, tr: Translator) -> dict[str, Any]:
    return {
        **plan_json(result),
        "advice": _headline(result, tr),
        "assumptions": assumptions(result, tr),
        **warnings_json(result.warnings),
    }


def plan_json(plan: Plan) -> dict[str, Any]:
    return {
        "releases": [vars(release) for release in plan.releases],
        "total": plan.total,
        "risk": plan.risk,
        "feasible": plan.feasible,
        "obstacle": plan.obstacle,
        "unit": plan.terms.enemy_unit,
        "area": plan.terms.practice.area,
        "threshold": plan.without.passing.threshold,
        "threshold_unit": plan.terms.pest_unit,
        "risk_limit": plan.risk_limit,
        "max_dose": plan.max_dose,
        "until": plan.without.days[-1],
        "pest_days": plan.with_releases.pest_days,
        "pest_days_without": plan.without.pest_days,
        "sprays": plan.sprays,
        "risk_unsprayed": plan.risk_unsprayed,
        "rebound": rebound_json(plan.rebound),
        "money": money_json(plan.balance),
    }


def decision(plan: ScenarioPlan, tr: Translator) -> list[Headline | Paragraph]:
    order = order_sentence(plan, date_source(plan), tr)
    headline = Headline(_headline(plan, tr), "good" if plan.feasible else "bad")
    return [headline, sentences(order, _outcome(plan, tr))]


def assumptions(plan: ScenarioPlan, tr: Translator) -> list[str]:
    known = tr("The scenario's values are taken as exact; for a real field, use advise.")
    return [known, *map(tr, plan.assumptions), *map(tr, order_assumptions(plan.terms, [plan]))]


def date_source(plan: ScenarioPlan) -> FieldCounts | None:
    """A field with no visits, which only converts the plan's day numbers to dates."""
    start, none = plan.terms.practice.start, np.empty(0)
    return FieldCounts.of("", none, none, none, day_zero=start) if start else None


def draw_releases(axes: "Axes", plan: Plan, tr: Translator) -> None:
    if plan.releases:
        days, amounts = zip(*((one.day, one.amount) for one in plan.releases), strict=True)
        axes.vlines(days, 0, amounts, color=charts.PLAN, lw=3)
        axes.plot(days, amounts, "^", color=charts.PLAN, label=tr("release"), clip_on=False)
    if plan.sprays:
        on_the_axis = [0] * len(plan.sprays)
        colour, label = charts.PALETTE[3], tr("spray")
        axes.plot(plan.sprays, on_the_axis, "X", color=colour, ms=9, label=label, clip_on=False)


def _headline(plan: ScenarioPlan, tr: Translator) -> str:
    unit = plan.terms.enemy_unit
    values = {
        "threshold": level_text(plan, tr),
        "days": plan.without.days[-1],
        "per": per_unit(unit) if unit else tr("(in the scenario's unit)"),
        "total": plan.total / plan.terms.establishment,
        "dose": plan.max_dose,
        "sprays": len(plan.sprays),
    }
    match plan.obstacle:
        case "no-effect":
            return tr(
                "No plan can work: in this scenario the natural enemy has no effect on the pest."
            )
        case "already-above":
            return tr(
                "No plan can keep the threshold of {threshold}: the pest starts above it.", **values
            )
        case "budget":
            return tr("No plan within the budget keeps the pest at or under {threshold}.", **values)
        case "no-days":
            return tr(
                "The pest passes {threshold}, and the limits leave no day for a release.", **values
            )
        case "limits":
            return tr(
                "No plan was found, on the allowed days and with doses up to {dose} {per}, that "
                "keeps the pest at or under {threshold}. More release days or greater doses "
                "({@max_dose}) may.",
                **values,
            )
    if plan.sprays:
        return tr(
            "Releases alone are not enough. Spraying ({sprays}×) and releasing {total:4} natural "
            "enemies {per} in all keeps the pest at or under {threshold} for {days} days.",
            **values,
        )
    if plan.releases:
        return tr(
            "Releasing {total:4} natural enemies {per} in all keeps the pest at or under "
            "{threshold} for {days} days.",
            **values,
        )
    return tr(
        "No release is needed: the pest stays at or under {threshold} for {days} days.", **values
    )


def _outcome(plan: ScenarioPlan, tr: Translator) -> str:
    passing = plan.without.passing
    if plan.is_empty or passing.day is None:
        return ""
    if plan.feasible and not passing.above_now:
        when = on_day(date_source(plan), passing.day, tr)
        return tr("Left alone, the pest passes the threshold {when}.", when=when)
    return tr(
        "The plan cuts the pest-days above the threshold from {before} to {after}.",
        before=plan.without.pest_days,
        after=plan.with_releases.pest_days,
    )


def _draw(plan: ScenarioPlan, tr: Translator, figure: "FigureBase") -> None:
    pest, releases = figure.subplots(2, 1, sharex=True, height_ratios=(3, 1))
    days = plan.without.days
    pest.plot(days, plan.without.density.q50, "--", color=charts.PEST, label=tr("left alone"))
    if not plan.is_empty:
        pest.plot(
            days, plan.with_releases.density.q50, color=charts.PLAN, label=tr("with the plan")
        )
    charts.draw_threshold(pest, plan.without.passing.threshold, tr)
    draw_releases(releases, plan, tr)
    pest.set(ylabel=tr("pest"), ylim=(0, None))
    releases.set(xlabel=tr("day"), ylabel=tr("released"), ylim=(0, None))
    figure.legend(loc="outside upper left", ncols=4)
