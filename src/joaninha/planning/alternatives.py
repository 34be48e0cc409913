"""What else could be done than a plan, measured on the plan's own futures."""

from dataclasses import dataclass, replace

from joaninha.engine.outlook import Reduction
from joaninha.planning.money import expected_loss
from joaninha.planning.orders import Release, Terms
from joaninha.planning.schedule import Schedule
from joaninha.planning.schedule_days import DosedSchedule


@dataclass(frozen=True)
class Alternative:
    """`sprays` holds days. Money is for the whole field, and None where a price is missing."""

    releases: tuple[Release, ...]
    sprays: tuple[float, ...]
    risk: float
    reduction: Reduction
    cost: float | None
    loss_avoided: float | None


def measured(choice: DosedSchedule, idle: Schedule, terms: Terms) -> Alternative:
    """On the futures of `idle`, which is the task as it was set."""
    task, doses = choice.schedule.task, choice.doses
    judge = on_futures_of(idle, choice)
    treated, untreated = judge.paths(doses)[idle.within], idle.paths(idle.nothing)[idle.within]
    releases = tuple(
        terms.release(day, dose, firm=day < task.firm_until)
        for day, dose in zip(task.days.tolist(), doses.tolist(), strict=True)
        if dose
    )
    costs = [one.cost for one in releases] + [terms.spray_price for _ in task.spray_days]
    loss, loss_without = (expected_loss(one.max(axis=0), terms) for one in (treated, untreated))
    return Alternative(
        releases,
        task.spray_days,
        judge.risk(doses),
        Reduction.of(treated.sum(axis=0), untreated.sum(axis=0)),
        None if None in costs else sum(filter(None, costs)),
        None if loss is None or loss_without is None else loss_without - loss,
    )


def on_futures_of(idle: Schedule, choice: DosedSchedule) -> Schedule:
    """`idle` itself where the task is the same, so that its runs are not made again."""
    return (
        idle
        if choice.schedule.task is idle.task
        else replace(choice.schedule, futures=idle.futures)
    )
