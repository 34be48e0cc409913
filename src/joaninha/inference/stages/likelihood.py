"""How counts scatter about what the model expects: negative binomial, with heavy tails.

Every series is taken as a number of things found: insects in the samples, moths in the traps, or
hits on the plants examined. Its error is Poisson's, and a share `error` of its mean besides.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, xlogy

from joaninha.core.results import Floats
from joaninha.data.scouting_kinds import ENEMIES, KINDS, SHARES, SeriesKind
from joaninha.guide.field import ScoutedSeries
from joaninha.inference.stages.field import SystemField
from joaninha.inference.stages.gauges import as_intensity
from joaninha.inference.stages.habitats import dynamics_of
from joaninha.inference.stages.timeline import Timeline

# The degrees of freedom of the Student's t that gives the errors their heavy tails.
_TAIL_FREEDOM = 8.0


@dataclass(frozen=True, eq=False)
class Observed:
    """A series at `rows` of the timeline. One thing found stands for an intensity of `step`."""

    kind: SeriesKind
    rows: NDArray[np.intp]
    intensity: Floats
    step: Floats
    exposure: Floats

    def residuals(self, expected: Floats, error: Floats | float) -> Floats:
        """Signed roots of the deviance, with large ones damped. One column for each member."""
        found, shape = (self.intensity / self.step)[:, None], self._shape(error)
        mean = expected / self.step[:, None] + 1e-9
        deviance = 2 * (
            xlogy(found, found / mean) - (found + shape) * np.log((found + shape) / (mean + shape))
        )
        eased = (_TAIL_FREEDOM + 1) * np.log1p(np.maximum(deviance, 0) / _TAIL_FREEDOM)
        return np.asarray(np.sign(mean - found) * np.sqrt(eased))

    def best_log_likelihood(self, error: float) -> float:
        """The log likelihood if every count were exactly as expected."""
        found, shape = self.intensity / self.step, self._shape(error)
        terms = gammaln(found + shape) - gammaln(shape) - gammaln(found + 1)
        terms += xlogy(found, found / (found + shape)) + shape * np.log(shape / (found + shape))
        return float(terms.sum())

    def drawn(self, expected: Floats, error: Floats, rng: np.random.Generator) -> Floats:
        """What a scout would find, with the effort of the last visit."""
        step = self.step[-1]
        shape = self._shape(error) * rng.chisquare(_TAIL_FREEDOM, expected.shape) / _TAIL_FREEDOM
        mean = expected * rng.gamma(shape, 1 / shape)
        few = mean < 1e6 * step
        return np.where(few, step * rng.poisson(np.where(few, mean / step, 0.0)), mean)

    def _shape(self, error: Floats | float) -> Floats:
        return np.asarray(1 / np.square(error * KINDS[self.kind].relative_error))


def observations(field: SystemField, timeline: Timeline) -> list[Observed]:
    """Resident enemies in an open field drive the model, and are not among what it predicts."""
    found, first_day = [], dynamics_of(field).first_day_used()
    forecasts_enemies = field.system.habitat.counts_released_enemies
    for one in field.scouted:
        used = np.isfinite(one.values) & (field.counts.days >= first_day)
        if used.any() and (forecasts_enemies or one.kind not in ENEMIES):
            exposure = field.exposure(one) if one.kind == "trap" else np.ones(len(used))
            found.append(
                Observed(
                    one.kind,
                    timeline.rows(field.counts.days[used]),
                    as_intensity(one.kind, one.values[used]) / one.size,
                    _steps(field, one)[used],
                    exposure[used],
                )
            )
    return found


def _steps(field: SystemField, one: ScoutedSeries) -> Floats:
    """The intensity that one find stands for at each visit.

    It comes from the recorded effort. With none, the usual effort is assumed, unless the counts
    are finer than that effort could give.
    """
    values = one.values[np.isfinite(one.values)] / one.size
    if one.kind in SHARES:
        usual = 1 / KINDS[one.kind].usually_examined
    else:
        levels = np.unique(np.append(values, 0.0))
        gaps = np.diff(levels)
        finest = gaps[gaps > 1e-9 * levels[1:]].min(initial=math.inf)
        usual = min(finest, dynamics_of(field).usual_resolution(one, values))
    efforts = [sum(sample.effort for sample in visit) for visit in one.series.samples or ()]
    if not efforts:
        return np.full(len(one.values), usual)
    return np.array([1 / (effort * one.size) if effort else usual for effort in efforts])
