"""Force futures to follow given paths of the pest, while releases still act through the model."""

from dataclasses import replace

import numpy as np

from joaninha.core.results import Floats
from joaninha.engine.futures import ModelEnsemble
from joaninha.engine.problem import Jumps
from joaninha.engine.stepping import Stepper

_TOLERANCE, _MOST_STEPS = 1e-3, 500


def steered(ensemble: ModelEnsemble, paths: Floats) -> ModelEnsemble:
    """Change the pest's jumps so that, without treatment, the pest passes through `paths`.

    `paths` has a row for each time of the jumps, the start included, and a column per member.
    """
    model, pest = ensemble.scenario.model, ensemble.scenario.pest_index
    times, members = ensemble.jumps.times, paths.shape[1]
    shape = (len(times), len(model.states), members)
    log_factors, amounts = (
        np.array(np.broadcast_to(part, shape))
        for part in (ensemble.jumps.log_factors, ensemble.jumps.amounts)
    )
    initial = ensemble.initial.copy()
    initial[pest] = np.where(np.isfinite(paths[0]), paths[0], initial[pest])
    state, stepper = initial, Stepper(model, ensemble.parameters, _TOLERANCE, _MOST_STEPS)
    with np.errstate(all="ignore"):
        for row in range(1, len(times)):
            state = np.exp(stepper.advance(np.log(state), times[row - 1], times[row]))
            state = state * np.exp(log_factors[row]) + amounts[row]
            push = paths[row] / state[pest]
            push[~(np.isfinite(push) & (push > 0))] = 1.0
            log_factors[row, pest] += np.log(push)
            amounts[row, pest] *= push
            state[pest] *= push
    return replace(ensemble, initial=initial, jumps=Jumps(times, log_factors, amounts))
