"""A release plan, and how one is made and then judged on futures that it has not seen."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import numpy as np

from joaninha.core.messages import Message, Notice
from joaninha.data.units import missing_measure
from joaninha.engine.futures import Futures
from joaninha.engine.outlook import Outlook, Reduction
from joaninha.planning.alternatives import Alternative, measured, on_futures_of
from joaninha.planning.money import Balance, balance_of
from joaninha.planning.orders import Release, Terms
from joaninha.planning.schedule import Schedule, Task
from joaninha.planning.schedule_days import DosedSchedule, choose, solved
from joaninha.planning.sprays import Rebound, rebound_of, sprays_alone, with_sprays
from joaninha.planning.uncertain_doses import CHECK_DRAWS, settled_doses, topped_up

# Why the threshold cannot be kept.
Obstacle: TypeAlias = Literal[
    "already-above", "no-effect", "no-data", "no-days", "budget", "limits"
]

Draw: TypeAlias = Callable[[int], Futures]

# Calendars are compared on one in this many of the futures.
_ROUGH_STRIDE = 2


@dataclass(frozen=True, eq=False)
class Plan:
    """A plan with an `obstacle` misses the risk limit, and does nearly all that the limits allow.

    `sprays` holds days. If there are any, `risk_unsprayed` is the risk with releases alone.
    `alternatives` are releases alone, sprays alone and both, as far as each is allowed and needed.
    """

    releases: tuple[Release, ...]
    obstacle: Obstacle | None
    without: Outlook
    with_releases: Outlook
    max_dose: float
    risk_limit: float
    terms: Terms
    sprays: tuple[float, ...]
    risk_unsprayed: float | None
    rebound: Rebound | None
    balance: Balance | None
    reduction: Reduction
    alternatives: tuple[Alternative, ...] = field(default=(), kw_only=True)

    @property
    def total(self) -> float:
        return math.fsum(release.amount for release in self.releases)

    @property
    def risk(self) -> float:
        """The chance that the pest is above the threshold on some day, with this plan."""
        return self.with_releases.passing.risk

    @property
    def feasible(self) -> bool:
        return self.obstacle is None

    @property
    def is_empty(self) -> bool:
        return not (self.releases or self.sprays)


def plan_known(task: Task, future: Futures, terms: Terms) -> Plan:
    idle = Schedule(task, future)
    if idle.needs_nothing:
        return _judged(idle, None, terms)
    return _judged(idle, _choices(task, future, None), terms)


def plan_uncertain(
    idle: Schedule, draw: Draw, terms: Terms, *, settle_on: Draw | None = None, above: bool = False
) -> Plan:
    """The plan is sized on fresh futures from `draw`, and its risk is measured on those of `idle`.

    With `settle_on`, draws go on until the first dose hardly depends on them. A pest that was
    counted `above` the threshold has a spray today among its alternatives, if sprays are allowed.
    """
    task, members = idle.task, idle.futures.members
    if not (len(task.days) or task.spray) or (idle.needs_nothing and not (above and task.spray)):
        return _judged(idle, None, terms)
    futures = draw(CHECK_DRAWS)
    unsprayed, chosen = _choices(
        task, futures, futures.taken(np.arange(CHECK_DRAWS) % _ROUGH_STRIDE == 0)
    )
    final = chosen
    if settle_on and chosen.doses.any():
        final = solved(chosen.schedule, settled_doses(chosen.schedule, settle_on))
    judge = on_futures_of(idle, final)
    if (
        not final.cut_by_budget
        and final.doses.any()
        and judge.risk(final.doses) > task.risk >= judge.best.risk
    ):
        raised = topped_up(judge, final.doses)
        if judge.risk(raised) <= task.risk and judge.is_affordable(raised):
            # It missed by the luck of the draw: size it on these futures, and measure it afresh.
            final, idle = solved(judge, raised), Schedule(task, draw(members))
    plan = _judged(idle, (final if chosen is unsprayed else unsprayed, final), terms)
    if task.spray is None or task.spray.cost > task.budget:
        return plan
    alone = sprays_alone(task, futures, at_once=above or futures.times[0] in plan.sprays)
    with_releases = [one for one in plan.alternatives if one.releases]
    return replace(
        plan,
        rebound=plan.rebound if plan.sprays else rebound_of(on_futures_of(idle, alone)),
        alternatives=(*with_releases, measured(alone, idle, terms)),
    )


def plan_warnings(plan: Plan, sensible_dose: float) -> list[Notice]:
    warnings = plan.terms.dose_warnings(plan.releases)
    if plan.obstacle == "no-effect":
        warnings.append(
            Notice(
                "enemy-has-no-effect", "In this model the natural enemy has no effect on the pest."
            )
        )
    if any(one.packs == 1 and one.amount > sensible_dose for one in plan.releases):
        warnings.append(
            Notice(
                "pack-too-large",
                "One pack is far more than {area} ha can use. Check the area and the pack's size.",
                area=plan.terms.hectares,
            )
        )
    balance = plan.balance
    if (
        balance
        and balance.loss_avoided is not None
        and (balance.cost or 0) > max(balance.loss_avoided, 0)
    ):
        warnings.append(
            Notice(
                "costs-more-than-it-saves",
                "At your prices this plan costs more than the loss that it is expected to avoid. "
                "Consider a higher threshold, or another means of control.",
            )
        )
    if plan.sprays and plan.terms.dose_price and plan.terms.spray_price is None:
        warnings.append(
            Notice("spray-not-priced", "The cost leaves out the sprays. Give {@spray_cost}.")
        )
    return warnings


def order_assumptions(terms: Terms, plans: Sequence[Plan]) -> list[Message]:
    practice, items = terms.practice, []
    releasing = any(plan.releases for plan in plans)
    if releasing and not terms.insects_per_dose:
        missing = missing_measure(terms.enemy_unit)
        items.append(Message("For doses per hectare, give {missing}.", missing=missing))
    if terms.enemy_unit == "cloth" and practice.row_spacing and not practice.sample_area:
        items.append(
            Message(
                "A beat cloth is taken to cover a metre of one row. If yours covers two rows, give "
                "its m² with {@sample_area}."
            )
        )
    if releasing and practice.establishment:
        items.append(
            Message(
                "Of the insects released, {share:%} are taken to establish, and to act like those "
                "already in the field.",
                share=practice.establishment,
            )
        )
    elif releasing:
        items.append(
            Message(
                "Every insect released is taken to establish, and to act like those already in the "
                "field. Many die or leave: give the share that stays with {@establishment}."
            )
        )
    if not practice.area and (practice.pack_size or practice.crop_value):
        items.append(Message("With no {@area}, packs, costs and the budget are for one hectare."))
    if practice.crop_value:
        items.append(
            Message("The loss is taken as proportional to the pest's peak during the plan.")
        )
    if practice.spray_kill:
        items.append(
            Message(
                "A spray kills {pest:%} of the pest and {enemy:%} of the enemy at once, and leaves "
                "no residue. A release on the same day comes after it.",
                pest=practice.spray_kill,
                enemy=practice.spray_enemy_kill,
            )
        )
    return items


def _choices(
    task: Task, futures: Futures, rough: Futures | None
) -> tuple[DosedSchedule, DosedSchedule]:
    """The best with releases alone, and the best with whatever is allowed."""
    unsprayed = choose(task, futures, rough)
    if unsprayed.reached or task.spray is None:
        return unsprayed, unsprayed
    return unsprayed, with_sprays(task, unsprayed, futures, rough)


def _judged(
    idle: Schedule, choices: tuple[DosedSchedule, DosedSchedule] | None, terms: Terms
) -> Plan:
    """`idle` is the task as it was set, on futures that played no part in the choices."""
    without = treated = idle.outlook(idle.nothing)
    judge, doses, courses = idle, idle.nothing, []
    if choices:
        judge, doses = on_futures_of(idle, choices[1]), choices[1].doses
        treated = judge.outlook(doses)
        courses = [measured(one, idle, terms) for one in dict.fromkeys(choices)]
    task = judge.task
    missed = treated.passing.risk > task.risk
    return Plan(
        releases=courses[-1].releases if courses else (),
        obstacle=_obstacle(idle, without, choices and choices[1]) if missed else None,
        without=without,
        with_releases=treated,
        max_dose=task.max_dose,
        risk_limit=task.risk,
        terms=terms,
        sprays=task.spray_days,
        risk_unsprayed=courses[0].risk if len(courses) > 1 else None,
        rebound=rebound_of(judge),
        balance=balance_of(judge, doses, terms),
        reduction=courses[-1].reduction if courses else Reduction(0.0, 0.0, 0.0),
        alternatives=tuple(one for one in courses if one.releases or one.sprays),
    )


def _obstacle(idle: Schedule, without: Outlook, chosen: DosedSchedule | None) -> Obstacle:
    has_days = len(idle.task.days) > 0
    if has_days and not (chosen and chosen.doses.any()):
        flooded, untreated = (idle.paths(doses) for doses in (idle.greatest, idle.nothing))
        # A release changes the solver's steps, and so the paths by about its error.
        rounding = max(10 * idle.futures.tolerance, 1e-5)
        if np.isclose(flooded, untreated, rtol=rounding, atol=0).mean() > 0.99:
            return "no-effect"
    if without.passing.above_now >= 0.5 and not (chosen and chosen.schedule.task.spray_days):
        return "already-above"
    if chosen and chosen.cut_by_budget:
        return "budget"
    return "limits" if has_days else "no-days"
