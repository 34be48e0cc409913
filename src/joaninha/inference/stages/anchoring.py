"""Keeps the futures of a field near its last count.

Over many weeks a pest and its enemy swing so hard that a draw may end far from what was just
counted, or the fit may take that count for a slip. Such a member is moved back near the count, as
a surge or a crash that nobody recorded would move it.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats
from joaninha.data.scouting_kinds import ENEMIES, INDIVIDUALS
from joaninha.inference.stages.gauges import Gauges
from joaninha.inference.stages.habitats import dynamics_of
from joaninha.inference.stages.likelihood import Observed
from joaninha.inference.stages.posterior import StageFit, counting_error

# A member is moved if it misses the count by this many times the count's error.
_FAR_IN_ERRORS = 2.5
_GREATEST_PUSH = 1e4


def anchor(
    fit: StageFit,
    state: Floats,
    values: Mapping[str, Floats],
    noise: Floats,
    rng: np.random.Generator,
) -> None:
    """Changes today's `state` in place."""
    today = np.zeros(1, dtype=np.intp)
    for one in fit.observed:
        if one.rows[-1] != fit.prior.timeline.now or one.kind not in (*INDIVIDUALS, *ENEMIES):
            continue
        run = (fit.gauges.readouts @ state)[:, None]
        (expected,) = fit.gauges.intensity(one.kind, run, values, today)
        push = _push(one, expected, noise, rng)
        state[_rows_behind(fit.gauges, one)] *= push


def _push(one: Observed, expected: Floats, noise: Floats, rng: np.random.Generator) -> Floats:
    step, error = one.step[-1], counting_error(noise)
    far = np.abs(one.residuals(np.tile(expected, (len(one.rows), 1)), error)[-1]) > _FAR_IN_ERRORS
    found = one.intensity[-1] / step
    likely = step * rng.gamma(found + 0.5, size=len(expected)) * rng.lognormal(0, 1.5 * error)
    push = np.clip(likely / (expected + 1e-12), 1 / _GREATEST_PUSH, _GREATEST_PUSH)
    return np.where(far, push, 1.0)


def _rows_behind(gauges: Gauges, one: Observed) -> NDArray[np.bool_]:
    """The rows of the state that are moved to fit a series."""
    stepper, system = gauges.stepper, gauges.field.system
    pest = stepper.alive(dict.fromkeys(system.pest.stage_names, 1.0)) > 0
    if dynamics_of(gauges.field).is_fed_by_arrivals:
        # Each stage stems from arrivals of its own, so only the stages that were counted move.
        return np.asarray(gauges.readouts[gauges.kinds.index(one.kind)] > 0)
    return ~pest if one.kind in ENEMIES else pest
