"""What the grower asks of a plan, under either strategy."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from joaninha.core.errors import JoaninhaError
from joaninha.data.counts import FieldCounts
from joaninha.planning.orders import Terms
from joaninha.planning.practice_limits import harvest_day, release_days, with_limits
from joaninha.planning.schedule import Task

USUAL_HORIZON_DAYS = 21


@dataclass(frozen=True)
class Request:
    """`days` is the horizon, and `every` the days between releases. None is the default."""

    threshold: float
    risk: float = 0.1
    days: float | None = None
    every: float | None = None
    terms: Terms = field(default_factory=Terms)


def check_request(request: Request, fields: Sequence[FieldCounts]) -> None:
    """Refuse at once, as bad input, the options that no field could use."""
    practice, faults = request.terms.practice, []
    with_limits(Task(request.threshold, 0.0, np.empty(0), 1.0), request.terms, request.every)
    for counts in fields:
        today = float(counts.days[-1]) if len(counts.days) else 0.0
        try:
            harvest = harvest_day(practice, today, counts.day_zero)
            end = min(today + (request.days or USUAL_HORIZON_DAYS), harvest)
            release_days(practice, today, end, request.every, day_zero=counts.day_zero)
        except JoaninhaError as error:
            faults.append(error)
        else:
            return
    if faults:
        raise faults[0]
