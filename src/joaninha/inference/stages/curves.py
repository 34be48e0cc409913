"""The likeliest course of each life stage, for charts."""

import numpy as np

from joaninha.inference.field_fit import StageCurves
from joaninha.inference.stages.posterior import StagePosterior, volatility


def stage_curves(posterior: StagePosterior) -> StageCurves:
    prior, mode = posterior.prior, posterior.best
    point = np.pad(mode.point, (0, prior.size - prior.past_size))[:, None]
    values, stages = prior.values(point), prior.field.system.pest.stages
    run = prior.stepper.run(
        prior.start(values),
        prior.timeline.calendar,
        prior.members(point, values, volatility(mode.noise)),
        np.array([prior.stepper.healthy({stage.name: 1.0}) for stage in stages]),
    )
    days = prior.timeline.first + np.arange(run.shape[1], dtype=float)
    shown = days >= prior.field.counts.days[0]
    return StageCurves(stages, days[shown], run[:, shown, 0])
