"""Daily forecasts of the pest from the filtered state at the last visit."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import ClassVar, Unpack

import numpy as np

from joaninha.biology.reading_hints import reading_hints
from joaninha.core import limits
from joaninha.core.arguments import checked
from joaninha.core.files import PathLike
from joaninha.core.messages import Message, Notice, Parameter
from joaninha.core.parallel.workers import JobExecutor, Progress
from joaninha.core.results import DEFAULT_SEED, Floats, Result
from joaninha.data.counts import FieldCounts
from joaninha.data.scouting_kinds import SHARES
from joaninha.data.thresholds import PERCENT, Reading
from joaninha.engine.outlook import Passing, Quantiles
from joaninha.inference.field_fit import Curve
from joaninha.inference.field_prior import FieldPrior, HistorySource
from joaninha.inference.fields import each_field
from joaninha.inference.priors import Measures, SystemSource, measured, prior_for
from joaninha.inference.stages.curves import StageCurves, fitted_curve, stage_curves
from joaninha.inference.stages.futures import futures_of
from joaninha.inference.stages.guide import guide_for
from joaninha.inference.stages.system_prior import SystemPrior
from joaninha.inference.state_space.projection import project
from joaninha.inference.state_space.summary import filtered_curve, fit_warnings
from joaninha.models.loading import ScenarioSource
from joaninha.tables.counts.reader import CountsSource, read_counts
from joaninha.weather.reading import WeatherSource

_DRAWS = 4000
_MOST_MEMBER_DAYS = 500_000
# Beyond this, at a pace of 1, the bands say more about the prior than about the field.
_USEFUL_DAYS = 42


@dataclass(frozen=True, eq=False)
class FieldForecast:
    """`density` is the pest's true density and `count` what a scout would record.

    A field that could not be forecast has no days, and a warning that says why. Under a crop
    system it has `stages` too, and `guide`, the level that `passing` refers to; `level_applies`
    says whether that level is for the very count that is forecast, whose name and unit are
    `counted`.
    """

    counts: FieldCounts
    days: Floats
    density: Quantiles
    count: Quantiles
    passing: Passing | None
    fitted: Curve | None
    model_weights: dict[str, float]
    warnings: tuple[Notice, ...]
    stages: StageCurves | None = None
    guide: Reading | None = None
    level_applies: bool = True
    counted: tuple[Message, str | None] | None = None

    @property
    def field(self) -> str:
        return self.counts.field


@dataclass(frozen=True, eq=False)
class Forecast(Result):
    view: ClassVar[str] = "forecasts.forecast"

    fields: tuple[FieldForecast, ...]
    warnings: tuple[Notice, ...]


@checked
def forecast(
    counts: CountsSource,
    *,
    days: float = 14,
    threshold: float | None = None,
    model: ScenarioSource | None = None,
    system: SystemSource | None = None,
    history: HistorySource | None = None,
    weather: WeatherSource | None = None,
    temperature: float | None = None,
    agent: str | Sequence[str] | None = None,
    sown: date | None = None,
    seed: int = DEFAULT_SEED,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: PathLike | None = None,
    progress: Progress | None = None,
    **measures: Unpack[Measures],
) -> Forecast:
    """Forecast each field for `days` days after its last visit, with no further release.

    Args:
        counts: a sheet's path, a pandas or Polars frame, or the result of `read_counts`.
        days: how far to look, in days.
        threshold: the action threshold, in the unit of the counts; by default the system's.
        model: one model of the catalogue, or a file of equations, to be used alone.
        system: a crop system, a paper's preset, or the file of either.
        history: past seasons or neighbouring fields, as counts or as a prior from `learn`.
        weather: temperatures, as a file or the result of `read_weather`; for a crop system.
        temperature: the daily mean, in °C, of the days without weather.
        agent: the agent of a recorded release that names none.
        sown: the sowing date, for the crop's stage where the sheet has none.
        seed: of the random draws; the same seed gives the same answer.
        workers: processes to use; by default as many as pay.
        scheduler: the address of a Dask cluster to run on.
        resume: a file that keeps finished fields, so that an interrupted run can go on.
        progress: called with the fields done and the fields in all.
        **measures: for a crop system, how the counts were made.

    Keyword Args:
        unit: what a count is per, such as "m2", "cloth" or "plant".
        row_spacing: metres between rows.
        plant_density: plants a hectare.
        sample_area: the m² that one sample covers.
        start: the date of day 0, where days are numbers.

    Returns:
        Daily quantiles of the pest and of a scout's count, and the risk of passing the threshold.

    Raises:
        JoaninhaError: for a sheet or an argument that cannot be used.
    """
    limits.require_between(Parameter("days"), days, 1, limits.MAX_FORECAST_DAYS)
    sheet, practice = measured(read_counts(counts, **reading_hints(system), sown=sown), measures)
    executor = JobExecutor(progress, workers, scheduler, resume)
    prior, warnings = prior_for(
        sheet,
        executor,
        system=system,
        model=model,
        history=history,
        threshold=threshold,
        weather=weather,
        temperature=temperature,
        agent=agent,
        sown=sown,
        practice=practice,
        seed=seed,
    )
    job = (
        partial(_forecast_stages, prior, int(days))
        if isinstance(prior, SystemPrior)
        else partial(_forecast_field, prior, int(days))
    )
    return Forecast(each_field(job, _no_forecast, sheet, executor), sheet.warnings + warnings)


def _forecast_stages(prior: SystemPrior, days: int, counts: FieldCounts) -> FieldForecast:
    field, rng = prior.field_of(counts), np.random.default_rng(prior.seed)
    posterior, guide = prior.posterior(field, days), guide_for(field, prior.threshold)
    futures = futures_of(posterior, min(_DRAWS, _MOST_MEMBER_DAYS // days), rng, guide.kinds)
    run, first = futures.run(), next(iter(guide.actions), None)
    warnings = [*field.notices, *guide.notices, *posterior.prior.timeline.notices]
    return FieldForecast(
        field.counts,
        futures.days[1:],
        Quantiles.of(futures.pest(run)[1:]),
        Quantiles.of(futures.pest(run, rng)[1:]),
        guide.passing(futures, run) if first else None,
        fitted_curve(futures),
        {prior.system.name: 1.0},
        (*warnings, *_horizon_warnings(days, 2 * prior.system.horizon)),
        stage_curves(posterior),
        first.reading(field, float(np.median(first.paths(futures, run)[0]))) if first else None,
        bool(first and first.is_of_main(field)),
        (field.main_way.title, PERCENT if field.main[0].kind in SHARES else field.main[0].unit),
    )


def _horizon_warnings(days: int, useful: float) -> list[Notice]:
    if days <= useful:
        return []
    return [
        Notice(
            "long-horizon",
            "Beyond about {days} days the forecast says little about this field. Count again "
            "before then.",
            days=round(useful),
        )
    ]


def _forecast_field(field_prior: FieldPrior, days: int, counts: FieldCounts) -> FieldForecast:
    posterior = field_prior.posterior(counts)
    rng = np.random.default_rng(field_prior.seed)
    times = counts.days[-1] + np.arange(days + 1.0)
    projection = project(posterior, times, _DRAWS, rng)
    paths = projection.futures.pest()
    warnings = fit_warnings(posterior, field_prior)
    warnings += _horizon_warnings(days, _USEFUL_DAYS / posterior.scale.pace)
    return FieldForecast(
        counts,
        times[1:],
        Quantiles.of(paths[1:]),
        Quantiles.of(projection.counted(paths[1:], rng)),
        Passing.of(times, paths, field_prior.threshold) if field_prior.threshold else None,
        filtered_curve(posterior, rng),
        posterior.weights,
        tuple(warnings),
    )


def _no_forecast(counts: FieldCounts, reason: Notice) -> FieldForecast:
    nothing = Quantiles(*np.empty((5, 0)))
    return FieldForecast(counts, np.empty(0), nothing, nothing, None, None, {}, (reason,))
