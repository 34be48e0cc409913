"""A crop system's fit and stages, as curves for charts."""

from dataclasses import dataclass

import numpy as np

from joaninha.biology.pest import Stage
from joaninha.core.results import Floats
from joaninha.inference.field_fit import Curve
from joaninha.inference.stages.futures import StageFutures, main_scale
from joaninha.inference.stages.gauges import as_recorded
from joaninha.inference.stages.posterior import StagePosterior, unrest

_DRAWS_CHARTED = 300


@dataclass(frozen=True, eq=False)
class StageCurves:
    """The likeliest number in each of `stages` on `days`, if nothing more is done."""

    stages: tuple[Stage, ...]
    days: Floats
    numbers: Floats


def stage_curves(posterior: StagePosterior) -> StageCurves:
    prior, mode = posterior.prior, posterior.best
    point = np.pad(mode.point, (0, prior.size - prior.past_size))[:, None]
    values, stages = prior.values(point), prior.field.system.pest.stages
    run = prior.model.run(
        prior.start(values),
        prior.timeline.calendar,
        prior.members(point, values, unrest(mode.noise)),
        np.array([prior.model.healthy({stage.name: 1.0}) for stage in stages]),
    )
    days = prior.timeline.first + np.arange(run.shape[1], dtype=float)
    shown = days >= prior.field.counts.days[0]
    return StageCurves(stages, days[shown], run[:, shown, 0])


def fitted_curve(futures: StageFutures) -> Curve:
    """The sheet's main count, from the first visit that the fit remembers."""
    few, field = futures.first(_DRAWS_CHARTED), futures.field
    observed = {one.kind: one for one in few.posterior.fit.observed}
    rows = np.arange(min(one.rows[0] for one in observed.values()), few.past.shape[1])
    total = np.zeros((len(rows), few.size))
    for one in field.main:
        seen = observed.get(one.kind)
        exposure = np.interp(rows, seen.rows, seen.exposure) if seen else 1.0
        intensity = few.gauges.intensity(one.kind, few.past, few.values, rows, exposure)
        total += as_recorded(one.kind, intensity) * one.size
    low, middle, high = np.quantile(total * main_scale(field), [0.05, 0.5, 0.95], axis=1)
    days = few.posterior.prior.timeline.first + rows.astype(float)
    return Curve(days, {"pest": middle}, {"pest": (low, high)})
