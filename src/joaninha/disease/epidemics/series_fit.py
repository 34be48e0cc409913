"""Fit several models to one series, weigh them, and pool what they foresee."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from joaninha.core.messages import Message, Notice
from joaninha.core.results import Floats
from joaninha.disease.epidemics import areas, estimation, identification
from joaninha.disease.epidemics import projection as outlook
from joaninha.disease.epidemics.identification import Finding
from joaninha.disease.epidemics.model_fit import Draws, ModelFit, summarise
from joaninha.disease.epidemics.observations import Observations
from joaninha.disease.epidemics.series_model import SeriesModel
from joaninha.inference.samplers.weights import normalised, systematic_indices
from joaninha.inference.scoring import LEVELS
from joaninha.models.scenario import Scenario
from joaninha.tables.disease.case_series import Series

FIGURE_NAMES = {
    "growth_rate": Message("growth rate"),
    "r0": Message("R0"),
    "peak_day": Message("peak"),
    "final_size": Message("final size"),
    "endemic_level": Message("endemic level"),
    "population": Message("population size"),
}
_ENDINGS = ("peak_day", "final_size", "endemic_level")
_FEWEST_VALUES = 3
# A model with less of the support than this lends the series no R0.
_CREDIBLE_WEIGHT = 0.05


@dataclass(frozen=True)
class Settings:
    least_squares: bool
    population: float | None
    fixed: Mapping[str, float]
    days: float
    seed: int


@dataclass(frozen=True, eq=False)
class SeriesFit:
    """`models` come best first, and are none where the series is too poor to fit.

    The peak, the final size and `forecast` (days, quantiles) pool the models by their weights.
    `r0_model` names the model that R0 comes from, since a progress curve has none.
    A `stale` series ended too long ago for its forecast to be shown to a grower.
    """

    series: Series
    audpc: float | None
    audps: float | None
    warnings: tuple[Notice, ...]
    models: tuple[ModelFit, ...] = ()
    figures: Mapping[str, Finding] = field(default_factory=dict)
    r0_model: str | None = None
    forecast_days: Floats = field(default_factory=lambda: np.empty(0))
    forecast: Floats = field(default_factory=lambda: np.empty((0, len(LEVELS))))
    stale: bool = False

    @property
    def shows_forecast(self) -> bool:
        return len(self.forecast_days) > 0 and not self.stale


def fit_series(series: Series, scenarios: Sequence[Scenario], settings: Settings) -> SeriesFit:
    has_area = series.observed != "new" and len(series.days) > 1
    unfitted = SeriesFit(
        series,
        areas.area_under_curve(series.days, series.values) if has_area else None,
        areas.area_under_stairs(series.days, series.values) if has_area else None,
        series.notices,
    )
    data = Observations.of(series, from_arrival=not settings.least_squares)
    if len(data.values) < _FEWEST_VALUES or np.count_nonzero(data.values) < 2:
        return _with_warning(
            unfitted,
            Notice(
                "need-data",
                "There is too little to fit. A curve needs at least three values (four totals), "
                "two of them with disease or new cases.",
            ),
        )
    fits, draws = [], []
    for scenario in scenarios:
        candidate = SeriesModel(
            scenario,
            data,
            series.observed,
            population=settings.population,
            fixed=settings.fixed,
            start_at_first_value=settings.least_squares,
        )
        # A model's answer depends on no other model and no other series.
        rng = np.random.default_rng([settings.seed, zlib.crc32(scenario.model.name.encode())])
        method = estimation.by_least_squares if settings.least_squares else estimation.by_posterior
        days = outlook.forecast_days(candidate, settings.days)
        if (found := method(candidate, rng)) is None:
            failed = Notice(
                "model-failed",
                "{model} could not be fitted. Check {@population}, any fixed values and its "
                "equations.",
                model=scenario.name,
            )
            unfitted = _with_warning(unfitted, failed)
            continue
        fit, own = summarise(candidate, found, series, days, rng)
        fits.append(fit)
        draws.append(own)
    if not fits:
        return unfitted
    return _pooled(replace(unfitted, forecast_days=days), fits, draws, data, settings)


def _pooled(
    result: SeriesFit,
    fits: list[ModelFit],
    draws: list[Draws],
    data: Observations,
    settings: Settings,
) -> SeriesFit:
    weights, _ = normalised(np.array([fit.support for fit in fits]))
    chosen = systematic_indices(weights, estimation.DRAWS, np.random.default_rng(settings.seed))
    weighed = (replace(fit, weight=float(w)) for fit, w in zip(fits, weights, strict=True))
    models = tuple(sorted(weighed, key=lambda fit: -fit.support))
    pooled = {
        name: np.array([own.figures[name] for own in draws])[chosen, np.arange(len(chosen))]
        for name in ("peak_day", "final_size", "size_so_far")
    }
    known = identification.identified_milestones(pooled, data)
    figures = dict(models[0].figures)
    for name in ("peak_day", "final_size"):
        optimum = figures[name].estimate if settings.least_squares and name in figures else None
        if identification.is_defined(pooled[name]):
            figures[name] = identification.finding(pooled[name], name in known, optimum)
    credible = [models[0], *(fit for fit in models[1:] if fit.weight >= _CREDIBLE_WEIGHT)]
    with_r0 = [fit for fit in credible if "r0" in fit.figures]
    if with_r0:
        figures["r0"] = _reconciled([fit.figures["r0"] for fit in with_r0])
    future = np.array([own.future for own in draws])[chosen, :, np.arange(len(chosen))]
    return replace(
        result,
        models=models,
        figures={name: figures[name] for name in FIGURE_NAMES if name in figures},
        r0_model=with_r0[0].name if with_r0 else None,
        forecast=np.quantile(future, LEVELS, axis=0, method="nearest").T,
        warnings=(
            *models[0].warnings,
            *_unidentified(figures, models[0]),
            *_extrapolation(result, figures),
            *result.warnings,
        ),
    )


def _reconciled(rivals: Sequence[Finding]) -> Finding:
    """The first finding. If estimates differ by over 50%, it is unidentified and spans them all."""
    estimates = [rival.estimate for rival in rivals]
    if max(estimates) <= 1.5 * min(estimates):
        return rivals[0]
    ends = [end for rival in rivals for end in (rival.low, rival.high) if end is not None]
    ends = [] if rivals[0].low is None else ends
    return Finding(estimates[0], min(ends, default=None), max(ends, default=None), identified=False)


def _extrapolation(result: SeriesFit, figures: Mapping[str, Finding]) -> list[Notice]:
    turned = any(figures[name].identified for name in _ENDINGS if name in figures)
    notice = Notice(
        "no-turn-yet",
        "The data do not yet show where the epidemic turns. The forecast assumes that nothing "
        "changes; trust only its first days, and fit again as new data come.",
    )
    return [] if turned or not len(result.forecast_days) else [notice]


def _unidentified(figures: Mapping[str, Finding], best: ModelFit) -> list[Notice]:
    names: list[object] = [
        label
        for name, label in FIGURE_NAMES.items()
        if name in figures and not figures[name].identified
    ]
    names += [name for name, value in best.parameters.items() if not value.identified]
    notice = Notice(
        "not-identified",
        "Not identified by these data: {names}. Very different values fit alike, so those given "
        "rest on the model and its priors. Later data, {@population} or a known rate may settle "
        "them.",
        names=tuple(names),
    )
    return [notice] if names else []


def _with_warning(fit: SeriesFit, notice: Notice) -> SeriesFit:
    return replace(fit, warnings=(*fit.warnings, notice))
