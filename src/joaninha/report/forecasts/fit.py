"""Fits as a document and as JSON."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

from joaninha.core.messages import Message, Notice
from joaninha.inference.field_fit import Estimate, FieldFit
from joaninha.inference.fitting import Fit
from joaninha.report.document import Block, Chart, Document, Headline, Paragraph, Table
from joaninha.report.dynamics.labels import shipped_text, state_label
from joaninha.report.forecasts import field_charts, field_text
from joaninha.report.present import warnings_block, warnings_json
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_METHODS = {
    "bayes": Message("a Bayesian state-space fit"),
    "least-squares": Message("least squares"),
    "period-means": Message("means over a period"),
    "conserved": Message("the conserved quantity"),
}
_FIGURES = {
    "effective_draws": Message("effective draws"),
    "enemy_evidence": Message("how many times better models with an enemy effect predicted"),
    "sum_of_squares": Message("sum of squares"),
    "starts": Message("starts tried"),
    "starts_at_best": Message("starts that reached the best fit"),
    "Sx": Message("Sx, mean deviation of the pest"),
    "Sy": Message("Sy, mean deviation of the enemy"),
    "score": Message("score, Sx/x̄ + Sy/ȳ"),
    "pest_mean": Message("x̄, mean of the pest"),
    "enemy_mean": Message("ȳ, mean of the enemy"),
    "period": Message("period, in days"),
    "pest_amplitude": Message("amplitude of the pest"),
    "enemy_amplitude": Message("amplitude of the enemy"),
    "downturn_rate": Message("daily chance of a lasting downturn"),
    "pest_drift": Message("daily noise in the pest's logarithm"),
    "enemy_drift": Message("daily noise in the enemy's logarithm"),
    "trend": Message("slow swings in the pest's growth rate"),
    "pest_error": Message("error in the logarithm of a pest count"),
    "enemy_error": Message("error in the logarithm of an enemy count"),
    "pest_immigration": Message("pests that arrive each day"),
    "enemy_immigration": Message("enemies that arrive each day"),
    "crash_rate": Message("daily chance of an undated crash"),
    "crash_size": Message("fall of the pest's logarithm in a crash"),
    "clumping": Message("clumping between samples"),
}
_SYMBOLS = {"b_over_beta": "b/β", "a_over_beta": "a/β", "alpha_over_beta": "α/β", "r_squared": "R²"}


def describe(result: Fit, tr: Translator) -> Document:
    blocks: list[Block] = []
    for field in result.fields[: field_text.MOST_FIELDS_DESCRIBED]:
        blocks += field_text.field_heading(field.counts, tr)
        if field.model:
            blocks += _fit_blocks(field, tr)
        else:
            blocks.append(Headline(tr("No model was fitted; the warnings say why."), "caution"))
        if field.statistics:
            rows = [
                [_figure_name(name, tr), tr.number(value, _digits(field))]
                for name, value in field.statistics.items()
            ]
            blocks.append(Table([tr("figure"), tr("value")], rows))
        blocks.append(warnings_block(_warnings(field), tr))
    blocks += [
        *field_text.fields_left_out(len(result.fields), tr),
        warnings_block(result.warnings, tr),
    ]
    return Document(tr("Model fit"), blocks)


def to_json(result: Fit, tr: Translator) -> dict[str, Any]:
    return {"fields": list(map(_field_json, result.fields)), **warnings_json(result.warnings)}


def _field_json(field: FieldFit) -> dict[str, Any]:
    def estimates(values: Mapping[str, Estimate]) -> dict[str, Any]:
        return {name: asdict(value) for name, value in values.items()}

    unknown = [None] * len(field.counts.days)
    return {
        "field": field.field,
        "model": field.model,
        "method": field.method,
        "parameters": estimates(field.parameters),
        "per_time_unit": {"unit": field.counts.time_unit, "parameters": field.per_time_unit}
        if field.time_powers
        else None,
        "days": field.counts.days,
        "fitted": {species: field.fitted.get(species, unknown) for species in ("pest", "enemy")},
        "initial": estimates(field.initial),
        "noise": estimates(field.noise),
        "statistics": field.statistics,
        "model_weights": field.model_weights,
        "uninformed": field.uninformed,
        **warnings_json(_warnings(field)),
    }


def _warnings(field: FieldFit) -> list[Notice]:
    uninformed = Notice(
        "uninformed-parameters",
        "The counts say little or nothing about: {names}. Do not read these values as measured.",
        names=field.uninformed,
    )
    return [*[uninformed] * bool(field.uninformed), *field.warnings]


def _fit_blocks(field: FieldFit, tr: Translator) -> list[Block]:
    def row(name: str, meaning: str, value: Estimate) -> list[str]:
        known = value.low is not None and value.high is not None
        interval = f"{tr.number(value.low)} – {tr.number(value.high)}" if known else "–"
        return [name, meaning, tr.number(value.estimate, _digits(field)), interval]

    rows = [
        row(name, shipped_text(field.meanings.get(name, ""), tr), value)
        for name, value in field.parameters.items()
    ]
    rows += [
        row(state_label(name, tr), tr("at the first visit"), value)
        for name, value in field.initial.items()
    ]
    rows += [row(name, _figure_name(name, tr), value) for name, value in field.noise.items()]
    headers = [tr("parameter"), tr("meaning"), tr("estimate"), tr("90% interval")]
    return [
        Headline(tr("{model}, by {method}.", model=field.model, method=_METHODS[field.method])),
        Chart(partial(_draw, field, tr), tr("The counts and the fitted model."), (7.5, 4.8)),
        Table(headers, rows, text_columns=(0, 1)),
        *_per_time_unit(field, tr),
        *field_text.weights_table(field.model_weights, tr),
    ]


def _per_time_unit(field: FieldFit, tr: Translator) -> list[Block]:
    if not field.time_powers:
        return []
    values = [
        f"{name} = {tr.number(value, _digits(field))}"
        for name, value in field.per_time_unit.items()
    ]
    text = tr(
        "Rates above are per day. Per unit of the sheet's time ({days:5} days): {values}.",
        days=field.counts.days_per_time_unit,
        values=values,
    )
    return [Paragraph(text)]


def _digits(field: FieldFit) -> int:
    """Monte Carlo estimates have three good digits. Other methods are compared with the papers."""
    return 3 if field.method == "bayes" else 6


def _figure_name(name: str, tr: Translator) -> str:
    return tr(_FIGURES[name]) if name in _FIGURES else _SYMBOLS.get(name, name)


def _draw(field: FieldFit, tr: Translator, figure: "FigureBase") -> None:
    species = ["pest", "enemy"] if field.counts.has_enemy_counts else ["pest"]
    panels = figure.subplots(len(species), 1, sharex=True, squeeze=False)[:, 0]
    for axes, name in zip(panels, species, strict=True):
        field_charts.draw_counts(axes, field.counts, name, field.curve, tr)
        axes.set(ylabel=state_label(name, tr), ylim=(0, None))
    field_charts.label_days(panels[-1], field.counts, tr)
    figure.legend(loc="outside upper left", ncols=4)
