"""What a plan costs and saves, at the user's own prices."""

from dataclasses import dataclass, replace

import numpy as np

from joaninha.core.errors import JoaninhaError
from joaninha.core.results import Floats
from joaninha.data.practice import Practice
from joaninha.engine.outlook import is_above
from joaninha.planning.orders import Terms
from joaninha.planning.schedule import Schedule

_MULTIPLES = (0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0)


@dataclass(frozen=True)
class Tradeoff:
    """The plan with every dose times `multiple`, in whole packs and up to the greatest dose.

    `peak` is the median of the pest's highest density, and `loss` the expected loss of crop.
    """

    multiple: float
    total: float
    cost: float | None
    risk: float
    peak: float
    loss: float | None


@dataclass(frozen=True)
class Balance:
    """For the field's area, or one hectare. None is a sum for which prices were not given."""

    cost: float | None
    loss_without: float | None
    loss: float | None
    curve: tuple[Tradeoff, ...]

    @property
    def loss_avoided(self) -> float | None:
        return None if self.loss_without is None else self.loss_without - (self.loss or 0.0)


def economic_injury_level(practice: Practice) -> float:
    """C / (V·I·D·K), the density at which control just pays. I·D is the loss per pest."""
    if not (practice.control_cost and practice.crop_value and practice.loss_per_pest):
        raise JoaninhaError(
            "{@threshold} eil needs {@control_cost}, {@crop_value} and {@loss_per_pest}."
        )
    saved = practice.crop_value * (practice.control_efficacy or 1.0)
    if practice.control_cost >= saved:
        raise JoaninhaError(
            "{@control_cost} is more than control could ever save, so there is no economic injury "
            "level. Give it and {@crop_value} for one hectare."
        )
    return practice.control_cost / (saved * practice.loss_per_pest)


def expected_loss(peaks: Floats, terms: Terms) -> float | None:
    """For the whole field, from each future's highest density."""
    practice = terms.practice
    if not (practice.crop_value and practice.loss_per_pest):
        return None
    share = float(np.minimum(practice.loss_per_pest * peaks, 1.0).mean())
    return share * practice.crop_value * terms.hectares


def balance_of(schedule: Schedule, doses: Floats, terms: Terms) -> Balance | None:
    if not (terms.dose_price or terms.practice.crop_value):
        return None
    task = schedule.task
    plan = _tradeoff(schedule, doses, 1.0, terms)
    idle = _tradeoff(replace(schedule, task=replace(task, spray_days=())), doses, 0.0, terms)
    others = [_tradeoff(schedule, doses, times, terms) for times in _MULTIPLES if doses.any()]
    # Multiples that round to the same order are one point, and the plan stands for its own.
    curve = {point.total: point for point in [*reversed(others), plan]} if others else {}
    points = tuple(curve[total] for total in sorted(curve))
    return Balance(plan.cost, idle.loss, plan.loss, points)


def _tradeoff(schedule: Schedule, doses: Floats, multiple: float, terms: Terms) -> Tradeoff:
    task = schedule.task
    doses = schedule.in_packs(np.minimum(multiple * doses, task.max_dose))
    peaks = schedule.paths(doses)[schedule.within].max(axis=0)
    return Tradeoff(
        multiple,
        float(doses.sum()),
        terms.dose_price and round(terms.dose_price * schedule.cost(doses), 6),
        float(is_above(peaks, task.threshold).mean()),
        float(np.median(peaks)),
        expected_loss(peaks, terms),
    )
