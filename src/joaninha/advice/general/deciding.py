"""Today's decision, from a plan made under general equations."""

from dataclasses import replace

from joaninha.advice.decision import SPRAY, Decision, DecisionKind, Option, Reason
from joaninha.advice.general.replanning import Visit
from joaninha.advice.general.urgency import Urgency
from joaninha.core.messages import Message
from joaninha.data.thresholds import Reading
from joaninha.engine.outlook import Reduction
from joaninha.planning.alternatives import Alternative
from joaninha.planning.orders import UNNAMED_ENEMY
from joaninha.planning.plans import Plan


def decide(
    visit: Visit, urgency: Urgency, plan: Plan, *, lacks_data: bool, sized: bool
) -> tuple[Decision, Plan, float | None]:
    """With the plan as it then stands, and the day of the next count.

    Nothing in that plan is firm unless it is bought today. A dose could not be `sized`
    for a field with too few data, even where none is needed yet.
    """
    counts, level, last = urgency.counts, urgency.idle.task.threshold, urgency.last_count
    reading = Reading(Message("pests"), level, plan.terms.pest_unit, last, last >= level)
    options = [_option(one, plan.terms.hectares) for one in plan.alternatives]
    kind, reason = _verdict(urgency, plan, options, lacks_data)
    buys = kind == "release"
    if not buys:
        plan = replace(plan, releases=tuple(replace(one, firm=False) for one in plan.releases))
    next_count, alarms = visit.next_count(urgency, plan), []
    if kind == "wait":
        could_buy = sized and reason not in ("no-remedy", "prices")
        alarm = visit.alarm(urgency, next_count) if could_buy else level
        alarms = [replace(reading, level=alarm, reached=False)]
    nothing = Option((), (), None, 0.0, plan.without.passing.risk, Reduction(0.0, 0.0, 0.0))
    advised = _agents(plan) if buys else (SPRAY,) if kind == "control-now" else ()
    decision = Decision(
        kind,
        reason,
        reading,
        (UNNAMED_ENEMY,) * buys,
        tuple(replace(one, chosen=one.agents == advised) for one in [nothing, *options]),
        alarms=tuple(alarms),
        since=urgency.last_treatment,
        basis="counts" if (counts.enemy > 0).any() else "assumed",
    )
    return decision, plan, next_count


def _verdict(
    urgency: Urgency, plan: Plan, options: list[Option], lacks_data: bool
) -> tuple[DecisionKind, Reason]:
    paying = {one.agents for one in options if one.pays}
    nothing_pays = bool(options) and not paying
    if urgency.is_above or urgency.counts.days[-1] in plan.sprays:
        # Insects come too late here, so their price alone cannot show that control does not pay.
        if nothing_pays and any(SPRAY in one.agents for one in options):
            return "not-worth-it", "prices"
        return "control-now", "level" if urgency.is_above else "forecast"
    if lacks_data:
        return "need-data", "data"
    # Under a slight risk any control seems dear, and the next count may change that.
    if nothing_pays and urgency.risk >= urgency.bar / 2:
        return "not-worth-it", "prices"
    if reason := urgency.reason_to_wait:
        return "wait", reason if urgency.last_treatment is None else "still-working"
    if not any(one.firm for one in plan.releases):
        return "wait", "can-wait" if plan.releases else "no-remedy"
    if not urgency.is_worth(plan.risk):
        return "wait", "no-remedy"
    return ("release", "forecast") if _agents(plan) in paying else ("wait", "prices")


def _agents(course: Alternative | Plan) -> tuple[str, ...]:
    return (UNNAMED_ENEMY,) * bool(course.releases) + (SPRAY,) * bool(course.sprays)


def _option(course: Alternative, hectares: float) -> Option:
    first = next(iter(course.releases), None)
    return Option(
        _agents(course),
        tuple(sorted({*course.sprays, *(one.day for one in course.releases)})),
        first.per_ha if first else None,
        course.cost and course.cost / hectares,
        course.risk,
        course.reduction,
        first.released if first else None,
        course.loss_avoided and course.loss_avoided / hectares,
    )
