"""Forecasts as a document and as JSON."""

from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from joaninha.inference.forecasting import FieldForecast, Forecast
from joaninha.report.advice.phrases import measure_name, quantity
from joaninha.report.advice.stage_chart import draw_stages
from joaninha.report.advice.view import reading_json
from joaninha.report.day_names import day_label, the_day
from joaninha.report.document import Block, Chart, Document, Headline, Table
from joaninha.report.drawing import charts
from joaninha.report.forecasts import field_charts, field_text
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_MOST_ROWS = 15


def describe(result: Forecast, tr: Translator) -> Document:
    blocks: list[Block] = []
    fields = list(result.fields)
    if len(fields) > 1 and any(field.passing for field in fields):
        fields.sort(key=lambda field: -field.passing.risk if field.passing else 1)
        blocks.append(_ranking(fields, tr))
    for field in fields[: field_text.MOST_FIELDS_DESCRIBED]:
        blocks += field_text.field_heading(field.counts, tr)
        if len(field.days):
            caption = tr("Counts and forecast, with their 50% and 90% ranges.")
            blocks += [
                *_summary(field, tr),
                Chart(partial(_draw, field, tr), caption, (7.5, 5.6 if field.stages else 4.0)),
                _table(field, tr),
                *([] if field.stages else field_text.weights_table(field.model_weights, tr)),
            ]
        blocks.append(warnings_block(field.warnings, tr))
    blocks += [*field_text.fields_left_out(len(fields), tr), warnings_block(result.warnings, tr)]
    return Document(tr("Forecast"), blocks)


def to_json(result: Forecast, tr: Translator) -> dict[str, Any]:
    return {"fields": list(map(_field_json, result.fields)), **warnings_json(result.warnings)}


def _field_json(field: FieldForecast) -> dict[str, Any]:
    passing = field.passing
    return {
        "field": field.field,
        "days": field.days,
        "density": asdict(field.density),
        "count": asdict(field.count),
        "threshold": passing and passing.threshold,
        "risk": passing and passing.risk,
        "above_now": passing and passing.above_now,
        "risk_by_day": passing and passing.risk_by_day[1:],
        "passing_day": passing and passing.day,
        "passing_day_range": passing and [passing.earliest, passing.latest],
        "guide": field.guide and reading_json(field.guide),
        "day_zero": field.counts.day_zero,
        "model_weights": field.model_weights,
        **warnings_json(field.warnings),
    }


def _summary(field: FieldForecast, tr: Translator) -> list[Block]:
    last = the_day(field.counts, field.days[-1], tr)
    density = tr(
        "On {day} the pest is expected at {median} (90% range: {low} to {high}).",
        day=last,
        median=field.density.q50[-1],
        low=field.density.q05[-1],
        high=field.density.q95[-1],
    )
    if field.counted:
        density += " " + tr("That is for: {what}.", what=measure_name(*field.counted, tr))
    passing = field.passing
    if passing is None:
        return [Headline(density)]
    risk = tr(
        "The risk that the pest is above {threshold} on some day up to {until} is {without}.",
        threshold=_level(field, tr),
        until=last,
        without=tr.chance(passing.risk),
    )
    now = tr("The chance that it is already above is {now}.", now=tr.chance(passing.above_now))
    when = field_text.when_passed(field.counts, passing, tr)
    return [
        Headline(risk, "good" if passing.risk <= 0.1 else "caution"),
        field_text.sentences(now if passing.above_now >= 0.05 else "", when, density),
    ]


def _level(field: FieldForecast, tr: Translator) -> str:
    if field.guide is None:
        return tr.number(field.passing.threshold if field.passing else None)
    return tr(
        "its action level (today, {what}: {level})",
        level=quantity(field.guide.level, field.guide.unit, tr),
        what=field.guide.what,
    )


def _table(field: FieldForecast, tr: Translator) -> Table:
    headers = [tr("when"), tr("density"), tr("90% range"), tr("90% range of a count")]
    stride = -(-len(field.days) // _MOST_ROWS)
    rows = []
    for row in range(len(field.days) - 1, -1, -stride)[::-1]:
        rows.append(
            [
                day_label(field.counts, field.days[row], tr),
                tr.number(field.density.q50[row]),
                *(
                    f"{tr.number(bands.q05[row], 2)} – {tr.number(bands.q95[row], 2)}"
                    for bands in (field.density, field.count)
                ),
                *([tr.chance(field.passing.risk_by_day[row + 1])] if field.passing else []),
            ]
        )
    return Table([*headers, tr("risk by then")] if field.passing else headers, rows)


def _ranking(fields: list[FieldForecast], tr: Translator) -> Table:
    rows = [
        [
            field_text.field_name(field.counts, tr),
            tr.chance(field.passing.risk) if field.passing else "–",
        ]
        for field in fields
    ]
    return Table([tr("field"), tr("risk")], rows, tr("Fields ranked by risk"), closing=True)


def _draw(field: FieldForecast, tr: Translator, figure: "FigureBase") -> None:
    rows = figure.subplots(2 if field.stages else 1, sharex=True, squeeze=False)[:, 0]
    axes = rows[0]
    if field.stages:
        draw_stages(rows[1], field.stages, float(field.counts.days[-1]), tr)
    field_charts.draw_counts(axes, field.counts, "pest", field.fitted, tr)
    field_charts.draw_bands(axes, field.days, field.density, charts.PEST, tr("forecast"))
    threshold = field.passing.threshold if field.passing and field.level_applies else None
    if threshold:
        charts.draw_threshold(axes, threshold, tr)
    upper = np.minimum(field.density.q95, 2 * field.density.q75.max())
    field_charts.limit_height(axes, field.counts.pest, upper, threshold)
    axes.set_ylabel(measure_name(*field.counted, tr) if field.counted else tr("pest"))
    field_charts.label_days(rows[-1], field.counts, tr)
    figure.legend(loc="outside upper left", ncols=4)
