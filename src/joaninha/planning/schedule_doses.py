"""The doses for one calendar of release days, where the future is known."""

import math

from joaninha.core.results import Floats
from joaninha.planning.schedule import Outcome, Schedule
from joaninha.planning.schedule_search import Search

# Where the threshold cannot be kept, harm falls with every insect up to the greatest doses. The
# last half percent of that fall would take most of them, and is given up.
_HARM_GIVEN_UP = 0.005


def least_doses(schedule: Schedule) -> Floats:
    """With no regard to the budget."""
    best = schedule.best
    if best.risk == 0:
        return Search(schedule, Outcome(0.0, best.beyond, math.inf)).least()
    if len(schedule.task.days):
        gentle = Search(schedule, Outcome(0.0, 1.0, math.inf)).least_gentle()
        if gentle is not None:
            return gentle
    harm = best.harm + _HARM_GIVEN_UP * (schedule.worst.harm - best.harm)
    # The factor keeps the solver's own error from ruling out an enemy-free plan.
    return Search(schedule, Outcome(1.0, 1.0, harm * (1 + 1e-6))).least()


def affordable_doses(schedule: Schedule) -> Floats:
    """The most good that the budget can buy, on a known future or on many."""
    task = schedule.task
    left = task.budget - schedule.cost(schedule.nothing) - task.trip * len(task.days)
    if left <= 0 or left < max(task.pack, task.least_dose) * (1 - 1e-9):
        return schedule.nothing
    return Search(schedule, schedule.best).least_harm(left)
