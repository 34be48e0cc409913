"""How large a dose may sensibly be for a field."""

import numpy as np

from joaninha.advice.constants import MOST_TIMES_COUNTED
from joaninha.inference.state_space.model import EquationModel
from joaninha.inference.state_space.posterior import Posterior
from joaninha.models.zero_growth import zero_growth_densities, zero_growth_density
from joaninha.planning.practice_limits import greatest_sensible_dose

_DRAWS = 1000


def dose_limit(
    equations: EquationModel, posterior: Posterior, threshold: float, every: float
) -> float:
    """A few times the enemies that stop the pest's growth, for releases `every` days apart."""
    every *= posterior.scale.pace
    preset = zero_growth_density(equations.system) if equations.system else None
    if preset and (posterior.preset_weight >= 0.3 or not (posterior.counts.enemy > 0).any()):
        return greatest_sensible_dose(preset, every)
    counted = np.nanmax([*posterior.counts.enemy, posterior.scale.enemy.typical])
    fitted = greatest_sensible_dose(_fitted_zero_growth_density(posterior, threshold / 2), every)
    return float(np.clip(fitted, 2 * counted, MOST_TIMES_COUNTED * counted))


def _fitted_zero_growth_density(posterior: Posterior, pest: float) -> float:
    """The enemies that stop the pest's growth: the median over the models in which they act."""
    acting = [model for model in posterior.models if model.candidate.enemy_acts]
    total, rng = sum(model.weight for model in acting), np.random.default_rng(0)
    densities = [
        zero_growth_densities(
            model.candidate.scenario, model.prior.values(model.sample.resample(draws, rng)), pest
        )
        for model in acting
        if total and (draws := round(_DRAWS * model.weight / total))
    ]
    return float(np.median(np.hstack(densities))) if densities else 0.0
