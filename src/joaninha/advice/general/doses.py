"""How large a dose may sensibly be for a field, and what it rests on."""

import numpy as np

from joaninha.core.messages import Notice
from joaninha.inference.field_prior import FieldPrior
from joaninha.inference.state_space.posterior import Posterior
from joaninha.models.zero_growth import zero_growth_densities, zero_growth_density
from joaninha.planning.practice_limits import greatest_sensible_dose

# The fit knows little of what the enemy does at densities far above those that were counted.
_MOST_TIMES_COUNTED = 10.0
_DRAWS = 1000


def dose_limit(
    field_prior: FieldPrior, posterior: Posterior, threshold: float, every: float
) -> float:
    """A few times the enemies that stop the pest's growth, for releases `every` days apart."""
    every *= posterior.scale.pace
    preset = zero_growth_density(field_prior.system) if field_prior.system else None
    if preset and (posterior.preset_weight >= 0.3 or not (posterior.counts.enemy > 0).any()):
        return greatest_sensible_dose(preset, every)
    counted = np.nanmax([*posterior.counts.enemy, posterior.scale.enemy.typical])
    fitted = greatest_sensible_dose(_fitted_zero_growth_density(posterior, threshold / 2), every)
    return float(np.clip(fitted, 2 * counted, _MOST_TIMES_COUNTED * counted))


def dose_warnings(field_prior: FieldPrior, posterior: Posterior) -> list[Notice]:
    if (posterior.counts.enemy > 0).any():
        return []
    if any(field.enemy_counted for field in field_prior.past_fields(posterior.counts)):
        return [
            Notice(
                "dose-from-history",
                "No natural enemy was counted in this field, so any dose rests on its history.",
            )
        ]
    return [
        Notice(
            "dose-from-preset",
            "No natural enemy was counted, so any dose rests on the preset alone.",
        )
    ]


def _fitted_zero_growth_density(posterior: Posterior, pest: float) -> float:
    """The median, among the models in which the enemy acts."""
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
