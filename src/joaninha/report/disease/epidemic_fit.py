"""Fitted epidemics as text, tables and charts."""

import math
from collections import defaultdict
from functools import partial

import numpy as np

from joaninha.core.messages import Message
from joaninha.disease.epidemics.fitting import EpidemicFit
from joaninha.disease.epidemics.identification import Finding
from joaninha.disease.epidemics.series_fit import FIGURE_NAMES, SeriesFit
from joaninha.report.day_names import day_label
from joaninha.report.disease.epidemic_chart import draw, observed_label
from joaninha.report.disease.epidemic_json import to_json
from joaninha.report.document import Block, Chart, Document, Heading, Headline, Paragraph, Table
from joaninha.report.dynamics.labels import scenario_title, shipped_text
from joaninha.report.present import warnings_block
from joaninha.report.translation import Translator
from joaninha.tables.disease.case_series import Series

__all__ = ["describe", "to_json"]

_MOST_SERIES_IN_FULL = 8
_MOST_CHARTS = 48
_MOST_FORECAST_ROWS = 8


def describe(result: EpidemicFit, tr: Translator) -> Document:
    blocks: list[Block] = []
    if len(result.series) > 1:
        blocks.append(_overview(result, tr))
    if len({fit.models[0].name for fit in result.series if fit.models}) > 1:
        blocks.append(
            Paragraph(tr("To compare growth rates between series, fit one {@model} to all."))
        )
    if len(result.series) <= _MOST_SERIES_IN_FULL:
        for fit in result.series:
            blocks += [Heading(fit.series.name), *_in_full(fit, result, tr)]
    else:
        blocks += [_chart(fit, tr) for fit in result.series[:_MOST_CHARTS]]
        blocks.append(
            Paragraph(tr("{@csv} gives each series' intervals, and {@json} its forecast too."))
        )
        blocks.append(warnings_block(_gathered_warnings(result), tr))
    return Document(tr("Epidemic fit"), [*blocks, warnings_block(result.warnings, tr)])


def _overview(result: EpidemicFit, tr: Translator) -> Table:
    shown = [
        name
        for name in ("growth_rate", "r0", "peak_day", "final_size")
        if any(name in fit.figures for fit in result.series)
    ]
    areas = any(fit.series.observed == "severity" for fit in result.series)
    rows = []
    for fit in result.series:
        row = [fit.series.name, fit.models[0].name if fit.models else "–"]
        row += [_brief(name, fit.figures.get(name), fit.series, tr) for name in shown]
        rows.append(row + [tr.number(fit.audpc, 4), tr.number(fit.audps, 4)] * areas)
    headers = [tr("series"), tr("model"), *(tr(FIGURE_NAMES[name]) for name in shown)]
    headers += [tr("AUDPC"), tr("AUDPS")] * areas
    return Table(headers, rows, tr("Every series (? is not identified)"), text_columns=(0, 1))


def _in_full(fit: SeriesFit, result: EpidemicFit, tr: Translator) -> list[Block]:
    blocks: list[Block] = []
    if fit.models:
        title = scenario_title(fit.models[0].scenario, tr)
        observed = observed_label(fit.series, tr)
        blocks.append(
            Headline(tr("{model}, fitted to: {observed}.", model=title, observed=observed))
        )
        blocks += map(Paragraph, _population(fit, result, tr))
    if fit.audpc is not None and fit.series.observed == "severity":
        areas = tr("AUDPC: {audpc:6}. AUDPS: {audps:6}.", audpc=fit.audpc, audps=fit.audps)
        blocks.append(Paragraph(areas))
    if fit.models:
        blocks += [_chart(fit, tr), _estimates(fit, tr)]
    if len(fit.models) > 1:
        blocks.append(_comparison(fit, tr))
    if fit.shows_forecast:
        blocks.append(_forecast(fit, tr))
    return [*blocks, warnings_block(fit.warnings, tr)]


def _chart(fit: SeriesFit, tr: Translator) -> Chart:
    caption = tr("{series}: the models beside the data.", series=fit.series.name)
    return Chart(partial(draw, fit, tr), caption)


def _population(fit: SeriesFit, result: EpidemicFit, tr: Translator) -> list[str]:
    lines = []
    if "population" in fit.figures:
        lines.append(tr("The population was not given, so it was estimated from the cases."))
    elif result.population and not fit.series.whole:
        given = tr(
            "The population was given as {size}, and every case is taken to be recorded.",
            size=result.population,
        )
        lines.append(given)
    if (squares := fit.models[0].sum_of_squares) is not None:
        lines.append(tr("Least sum of squares: {value:6}.", value=squares))
    return lines


def _estimates(fit: SeriesFit, tr: Translator) -> Table:
    best, rows = fit.models[0], []
    for name, value in fit.figures.items():
        label = tr(FIGURE_NAMES[name])
        if name == "growth_rate":
            label = tr("growth rate, per day")
        elif name == "peak_day" and fit.series.observed == "severity":
            label = tr("fastest progress")
        elif name == "r0" and fit.r0_model != best.name:
            label = f"{label} ({fit.r0_model})"
        rows.append([label, *_cells(name, value, fit.series, tr)])
    for name, value in best.parameters.items():
        meaning = shipped_text(best.scenario.meanings.get(name, ""), tr)
        cells = _cells("", value, fit.series, tr)
        rows.append(
            [
                f"{name}: {meaning}" if meaning else name,
                *([cells[0], "", tr("fixed")] if name in best.fixed else cells),
            ]
        )
    return Table(
        [tr("quantity"), tr("estimate"), tr("90% interval"), tr("remark")],
        rows,
        text_columns=(0, 3),
    )


def _cells(name: str, value: Finding, series: Series, tr: Translator) -> list[str]:
    """A value that is not identified shows only its range, so that nobody quotes the estimate."""
    ends = ""
    if value.low is not None and value.high is not None and value.low != value.high:
        low, high = (_value(name, end, series, tr) for end in (value.low, value.high))
        ends = tr("{low} to {high}", low=low, high=high)
    if value.identified:
        return [_value(name, value.estimate, series, tr), ends, ""]
    return ["?", ends, tr("not identified")]


def _brief(name: str, value: Finding | None, series: Series, tr: Translator) -> str:
    return "–" if value is None else _cells(name, value, series, tr)[0]


def _value(name: str, value: float, series: Series, tr: Translator) -> str:
    if name != "peak_day":
        return tr.number(value, 3 if name else 4)
    if math.isinf(value):
        return tr("never") if value > 0 else tr("before the data")
    return day_label(series, value, tr)


def _comparison(fit: SeriesFit, tr: Translator) -> Table:
    shown = ["growth_rate", "r0", "peak_day", "final_size"]
    shown = [name for name in shown if any(name in model.figures for model in fit.models)]
    rows = [
        [
            model.name,
            tr.chance(model.weight),
            *(_brief(name, model.figures.get(name), fit.series, tr) for name in shown),
        ]
        for model in fit.models
    ]
    headers = [tr("model"), tr("support"), *(tr(FIGURE_NAMES[name]) for name in shown)]
    return Table(headers, rows, tr("Models compared (? is not identified)"))


def _forecast(fit: SeriesFit, tr: Translator) -> Table:
    count = len(fit.forecast_days)
    rows = []
    for index in np.arange(count - 1, -1, -math.ceil(count / _MOST_FORECAST_ROWS))[::-1]:
        low, _, middle, _, high = map(tr.number, fit.forecast[index])
        when = day_label(fit.series, fit.forecast_days[index], tr)
        rows.append([when, middle, tr("{low} to {high}", low=low, high=high)])
    headers = [tr("when"), observed_label(fit.series, tr), tr("90% interval")]
    return Table(headers, rows, tr("Forecast"))


def _gathered_warnings(result: EpidemicFit) -> list[Message]:
    """Each warning once, with its series. The overview already marks what is not identified."""
    names = defaultdict(list)
    for fit in result.series:
        for warning in fit.warnings:
            if warning.code != "not-identified":
                names[warning].append(fit.series.name)
    return [
        warning
        if len(series) == len(result.series)
        else Message("{series}: {warning}", series=tuple(series), warning=warning)
        for warning, series in names.items()
    ]
