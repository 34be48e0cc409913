"""Fitted epidemics for programs and spreadsheets: JSON and CSV."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from joaninha.disease.epidemics.fitting import EpidemicFit
from joaninha.disease.epidemics.identification import Finding
from joaninha.disease.epidemics.model_fit import FIGURES, ModelFit
from joaninha.disease.epidemics.series_fit import SeriesFit
from joaninha.inference.scoring import QUANTILE_NAMES
from joaninha.report.media.spreadsheets import csv_bytes
from joaninha.report.present import warnings_json
from joaninha.report.translation import Translator
from joaninha.tables.disease.case_series import Series


def to_json(result: EpidemicFit, tr: Translator) -> dict[str, Any]:
    return {
        "method": result.method,
        "series": [_series_json(fit, result) for fit in result.series],
        **warnings_json(result.warnings),
    }


def to_csv(result: EpidemicFit, tr: Translator) -> bytes:
    """One row for each quantity of each series."""
    rows: list[list[object]] = []
    for fit in result.series:
        best = next(iter(fit.models), None)
        start = [fit.series.name, best and best.name]
        for name, value in {**fit.figures, **(best.parameters if best else {})}.items():
            remark = "" if value.identified else tr("not identified")
            rows.append([*start, name, value.estimate, value.low, value.high, remark])
        areas = {"audpc": fit.audpc, "audps": fit.audps}
        rows += [
            [*start, name, area, None, None, ""] for name, area in areas.items() if area is not None
        ]
    headers = [tr("series"), tr("model"), tr("quantity"), tr("estimate"), "5%", "95%", tr("remark")]
    return csv_bytes(headers, rows, tr)


def _series_json(fit: SeriesFit, result: EpidemicFit) -> dict[str, Any]:
    series, best = fit.series, next(iter(fit.models), None)
    figures = _figures_json(fit.figures, series)
    if figures["population"]:
        figures["population"]["source"] = "estimated"
    elif result.population and not series.whole:
        size = result.population
        figures["population"] = asdict(Finding(size, size, size)) | {"source": "given"}
    findings = {**fit.figures, **(best.parameters if best else {})}
    forecast = {
        "days": fit.forecast_days,
        "dates": series.origin and [series.date_of(day) for day in fit.forecast_days],
        **dict(zip(QUANTILE_NAMES, fit.forecast.T, strict=True)),
    }
    return {
        "name": series.name,
        "observed": series.observed,
        "start_date": series.origin,
        "days": series.days,
        "values": series.values,
        "model": best and best.name,
        "parameters": _parameters_json(best) if best else {},
        "fitted": best.fitted if best else [],
        "sum_of_squares": best and best.sum_of_squares,
        **figures,
        "r0_model": fit.r0_model,
        "not_identified": [name for name, value in findings.items() if not value.identified],
        "audpc": fit.audpc,
        "audps": fit.audps,
        "forecast": forecast if best else None,
        "models": [
            {
                "model": model.name,
                "weight": model.weight,
                "parameters": _parameters_json(model),
                **_figures_json(model.figures, series),
                "fitted": model.fitted,
                "sum_of_squares": model.sum_of_squares,
            }
            for model in fit.models
        ],
        **warnings_json((*fit.warnings, *result.warnings)),
    }


def _parameters_json(model: ModelFit) -> dict[str, Any]:
    return {name: asdict(value) for name, value in model.parameters.items()}


def _figures_json(figures: Mapping[str, Finding], series: Series) -> dict[str, Any]:
    found: dict[str, Any] = {n: asdict(figures[n]) if n in figures else None for n in FIGURES}
    found["peak_date"] = None
    if series.origin and (peak := found["peak_day"]):
        days = {key: peak[key] for key in ("estimate", "low", "high") if peak[key] is not None}
        found["peak_date"] = peak | {key: series.date_of(day) for key, day in days.items()}
    return found
