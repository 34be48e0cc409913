"""What a field's data cannot support under general equations, in words for the user."""

import numpy as np

from joaninha.advice.decision import Decision
from joaninha.core.messages import Notice
from joaninha.data.counts import FieldCounts
from joaninha.inference.state_space.model import EquationModel
from joaninha.inference.state_space.posterior import Posterior
from joaninha.planning.plans import Plan

_LEAST_VISITS_ALONE = 3
# The other warnings are about the fit, and mean little to a grower.
_FOR_GROWERS = ("count-above-threshold", "far-beyond-usual", "pack-too-large", "pest-not-counted")


def missing_data(equations: EquationModel, posterior: Posterior) -> Notice | None:
    """Why no dose can be given, or None if one can."""
    counts = posterior.counts
    past = equations.past_fields(counts)
    if equations.system or any(model.candidate.anchored for model in posterior.models):
        return None
    if np.isfinite(counts.pest).sum() < _LEAST_VISITS_ALONE and not past:
        return Notice(
            "need-visits",
            "Fewer than {visits} counts cannot show where the pest is heading. Count again, or "
            "give the crop's preset or past seasons.",
            visits=_LEAST_VISITS_ALONE,
        )
    if not (counts.enemy > 0).any() and not any(field.enemy_counted for field in past):
        return Notice(
            "need-enemy-counts",
            "No natural enemy was counted, so any dose would rest on a preset alone, and none was "
            "given. Count the enemy too, or name the crop's preset ({@system}).",
        )
    return None


def count_warnings(counts: FieldCounts, plan: Plan) -> list[Notice]:
    passing = plan.without.passing
    if not (counts.pest[-1] > passing.threshold and passing.above_now < 0.5):
        return []
    return [
        Notice(
            "count-above-threshold",
            "The last count ({count}) is above the threshold, but so unlike the earlier ones that "
            "it may overstate the pest. Count again to be sure.",
            count=float(counts.pest[-1]),
        )
    ]


def dose_warnings(equations: EquationModel, posterior: Posterior) -> list[Notice]:
    if (posterior.counts.enemy > 0).any():
        return []
    if any(field.enemy_counted for field in equations.past_fields(posterior.counts)):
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


def for_growers(warnings: list[Notice], decision: Decision) -> tuple[Notice, ...]:
    cautions = [one for one in warnings if one.code in _FOR_GROWERS]
    if decision.kind == "release" and any(one.code == "no-enemy-evidence" for one in warnings):
        cautions.append(
            Notice(
                "no-enemy-evidence",
                "The counts give no evidence that the enemy holds the pest down.",
            )
        )
    return tuple(cautions)
