"""The fitted models beside the data, with the forecast."""

from typing import TYPE_CHECKING, Any

import numpy as np

from joaninha.core.messages import Message
from joaninha.disease.epidemics.model_fit import ModelFit
from joaninha.disease.epidemics.series_fit import SeriesFit
from joaninha.report.drawing import charts
from joaninha.report.translation import Translator
from joaninha.tables.disease.case_series import Series

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

_OBSERVED_LABELS = {
    "new": Message("new cases"),
    "cumulative": Message("cumulative cases"),
    "infected": Message("currently infected"),
    "severity": Message("severity"),
}


def observed_label(series: Series, tr: Translator) -> str:
    return tr(_OBSERVED_LABELS[series.observed]) + " (%)" * (series.whole == 100)


def draw(fit: SeriesFit, tr: Translator, figure: "FigureBase") -> None:
    """Cases get two panels, since a cumulative curve hides a poor fit to the new cases."""
    series = fit.series
    cases = series.observed in ("new", "cumulative")
    main, *others = figure.subplots(1, 1 + cases, squeeze=False)[0]
    _draw_main(main, fit, tr)
    for axes in others:
        _draw_other_form(axes, fit, tr)
    for axes in (main, *others):
        axes.set_ylim(bottom=0)
        _time_axis(axes, series, 4 if cases else 7, tr)
    main.set_title(series.name[:70])
    figure.legend(*main.get_legend_handles_labels(), loc="outside lower left", ncols=4)


def _draw_main(axes: "Axes", fit: SeriesFit, tr: Translator) -> None:
    series = fit.series
    axes.plot(series.days, series.values, "o", color="black", ms=4, zorder=5, label=tr("recorded"))
    for index, model in enumerate(_in_fixed_order(fit)):
        axes.plot(model.curve_days, model.curve, label=model.name, **_style(fit, model, index))
    top = max(series.values.max(), *(model.curve.max() for model in fit.models[:1]), 0)
    if fit.shows_forecast:
        days = np.append(series.days[-1], fit.forecast_days)
        low, _, middle, _, high = np.vstack([np.full(5, series.values[-1]), fit.forecast]).T
        label = tr("forecast, 90% interval")
        axes.fill_between(days, low, high, color=charts.MUTED, alpha=0.2, lw=0, label=label)
        axes.plot(days, middle, color=charts.MUTED, linewidth=1)
        # A forecast that takes off must not flatten the data.
        top = max(top, min(high.max(), 3 * top))
    axes.set(ylabel=observed_label(series, tr), ylim=(0, 1.05 * top or 1))


def _draw_other_form(axes: "Axes", fit: SeriesFit, tr: Translator) -> None:
    series = fit.series
    new = series.observed == "new"
    days = series.days if new else series.days[1:]
    convert = np.cumsum if new else np.diff
    axes.plot(days, convert(series.values), "o", color="black", ms=4, zorder=5)
    for index, model in enumerate(_in_fixed_order(fit)):
        axes.plot(days, convert(model.fitted), **_style(fit, model, index))
    axes.set_ylabel(tr(_OBSERVED_LABELS["cumulative" if new else "new"]))


def _in_fixed_order(fit: SeriesFit) -> list[ModelFit]:
    """Sorted by name, so that a model's colour does not depend on its rank in a series."""
    return sorted(fit.models, key=lambda model: model.name)


def _style(fit: SeriesFit, model: ModelFit, index: int) -> dict[str, Any]:
    return {
        "color": charts.PALETTE[index % len(charts.PALETTE)],
        "linestyle": charts.LINE_STYLES[index % len(charts.LINE_STYLES)],
        "linewidth": 2.4 if model is fit.models[0] else 1.3,
    }


def _time_axis(axes: "Axes", series: Series, ticks: int, tr: Translator) -> None:
    from babel.dates import format_date

    if series.origin is None:
        axes.set_xlabel(tr("day"))
        return
    first, last = axes.get_xlim()
    step = max(np.ceil((last - first) / ticks), 1)
    days = np.arange(0, last, step if step < 7 else 7 * np.ceil(step / 7))
    pattern = "d MMM" if last - first < 400 else "MMM y"
    axes.set_xticks(days, [format_date(series.date_of(d), pattern, locale=tr.locale) for d in days])
