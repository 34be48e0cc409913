"""One field's advice as a chart: counts and forecast above; stages or enemies below."""

from functools import partial
from textwrap import fill
from typing import TYPE_CHECKING

import numpy as np

from joaninha.advice.advising import Advice
from joaninha.advice.field_advice import FieldAdvice
from joaninha.core.messages import Message
from joaninha.planning.plans import Plan
from joaninha.report.advice.phrases import measure_name
from joaninha.report.advice.stage_chart import draw_stages, draw_windows
from joaninha.report.document import Chart
from joaninha.report.drawing import charts
from joaninha.report.forecasts import field_charts
from joaninha.report.plans.view import draw_releases
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

_LABEL_WIDTH = 26


def advice_chart(result: Advice, field: FieldAdvice, plan: Plan, tr: Translator) -> Chart:
    if field.stages:
        caption = tr(
            "The forecast, with its 50% and 90% ranges, against the first action level. Below, "
            "how full each stage is, and the days on which each agent would be at work."
        )
        return Chart(partial(_with_stages, result, field, plan, tr), caption, (7.5, 6.0))
    caption = tr(
        "Counts and forecast, with their 50% and 90% ranges. Below, the natural enemy and the "
        "releases."
    )
    return Chart(partial(_with_enemy, field, plan, tr), caption, (7.5, 5.2))


def _with_stages(
    result: Advice, field: FieldAdvice, plan: Plan, tr: Translator, figure: "FigureBase"
) -> None:
    assert field.stages is not None
    pest, stages = figure.subplots(2, 1, sharex=True, height_ratios=(3, 2))
    _draw_pest(pest, field, plan, tr)
    draw_stages(stages, field.stages, float(field.counts.days[-1]), tr)
    titles = {name: tr(agent.title) for name, agent in result.agents.items()}
    draw_windows(stages, titles, field.verdict.windows, field.verdict.agents)
    # A predator may outlive the forecast by weeks.
    stages.set_xlim(right=plan.without.days[-1] + 1)
    field_charts.label_days(stages, field.counts, tr)
    figure.legend(loc="outside upper left", ncols=4)


def _with_enemy(field: FieldAdvice, plan: Plan, tr: Translator, figure: "FigureBase") -> None:
    counts = field.counts
    pest, enemy = figure.subplots(2, 1, sharex=True, height_ratios=(3, 1))
    _draw_pest(pest, field, plan, tr)
    if counts.has_enemy_counts:
        field_charts.draw_counts(enemy, counts, "enemy", field.fitted, tr)
    draw_releases(enemy, plan, tr)
    field_charts.limit_height(enemy, counts.enemy, np.array([one.amount for one in plan.releases]))
    enemy.set_ylabel(tr("natural enemy"))
    field_charts.label_days(enemy, counts, tr)
    figure.legend(loc="outside upper left", ncols=4)


def _draw_pest(axes: "Axes", field: FieldAdvice, plan: Plan, tr: Translator) -> None:
    measure = field.measure
    counts = field.counts.with_values(pest=measure.counted) if measure else field.counts
    if np.isfinite(counts.pest).any():
        field_charts.draw_counts(axes, counts, "pest", field.fitted, tr)
    days, level = plan.without.days, plan.without.passing.threshold
    field_charts.draw_bands(axes, days, plan.without.density, charts.PEST, tr("left alone"), "--")
    if not plan.is_empty:
        field_charts.draw_bands(
            axes, days, plan.with_releases.density, charts.PLAN, tr("with the plan")
        )
    if measure:
        span = np.arange(counts.days[0], days[-1] + 0.1, 0.25)
        levels = measure.threshold.on(span)
        label = tr("action level") if np.isfinite(levels).any() else None
        axes.plot(span, levels, ":", color=charts.THRESHOLD, lw=1.6, label=label)
    else:
        charts.draw_threshold(axes, level, tr)
    seen = np.nanmax([*counts.pest, level])
    field_charts.limit_height(axes, seen, np.minimum(plan.without.density.q75, 4 * seen))
    what = measure.what if measure else Message("pest")
    axes.set_ylabel(fill(measure_name(what, plan.terms.pest_unit, tr), _LABEL_WIDTH))
