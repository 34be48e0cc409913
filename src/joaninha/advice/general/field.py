"""The advice for one field under general equations: fit, forecast, plan and decide."""

from dataclasses import replace

import numpy as np

from joaninha.advice.field_advice import FieldAdvice, action_of, record_warnings, track_record
from joaninha.advice.general.deciding import decide
from joaninha.advice.general.doses import dose_warnings
from joaninha.advice.general.replanning import MOST_VISITS_REFITTED, Request, Visit, visit_of
from joaninha.advice.general.urgency import Urgency
from joaninha.core.messages import Notice
from joaninha.data.counts import FieldCounts
from joaninha.data.units import missing_measure, samples_per_ha
from joaninha.inference.field_prior import FieldPrior
from joaninha.inference.state_space.posterior import Posterior
from joaninha.inference.state_space.summary import enemy_warnings, filtered_curve, fit_warnings
from joaninha.planning.orders import Terms
from joaninha.planning.plans import Plan
from joaninha.planning.uncertain_doses import CHECK_DRAWS

_LEAST_VISITS_ALONE = 3
_VISITS_SCORED = 8
# The posterior's draws and the futures for a close call.
_CLOSE_EFFECTIVE_SIZE, _CLOSE_DRAWS = 2500, 8000


def advise_field(field_prior: FieldPrior, request: Request, counts: FieldCounts) -> FieldAdvice:
    counts, about_events = _with_doses_converted(counts, request.terms)
    rng = np.random.default_rng(field_prior.seed)
    visit, urgency = _weighed(field_prior, request, counts, rng)
    posterior = visit.posterior
    missing = _missing_data(field_prior, posterior)
    plan, about_plan = (visit.forecast_alone(urgency), []) if missing else visit.plan(urgency)
    lacks_data = missing is not None and (not plan.feasible or missing.code == "need-visits")
    action = "need-data" if lacks_data else action_of(plan)
    decision, plan, next_count = decide(
        visit, urgency, plan, lacks_data=lacks_data, sized=not missing
    )
    record = track_record(field_prior, _latest_visits(counts), _VISITS_SCORED)
    warnings = [
        *([missing] if missing else dose_warnings(field_prior, posterior)),
        *(enemy_warnings(posterior) if counts.has_enemy_counts or not plan.is_empty else ()),
        *about_plan,
        *about_events,
        *_count_warnings(counts, plan),
        *record_warnings(record),
        *fit_warnings(posterior, field_prior),
    ]
    return FieldAdvice(
        counts,
        action,
        tuple(warnings),
        decision,
        plan,
        next_count,
        filtered_curve(posterior, rng),
        posterior.weights,
        record,
    )


def _weighed(
    field_prior: FieldPrior, request: Request, counts: FieldCounts, rng: np.random.Generator
) -> tuple[Visit, Urgency]:
    """On few draws where the answer is plain, and else on many."""
    visit = visit_of(field_prior, request, field_prior.posterior(counts), rng)
    urgency = visit.urgency(CHECK_DRAWS)
    if not urgency.is_close(sized=_missing_data(field_prior, visit.posterior) is None):
        return visit, urgency
    if len(counts.days) <= MOST_VISITS_REFITTED:
        posterior = field_prior.posterior(counts, _CLOSE_EFFECTIVE_SIZE)
        visit = visit_of(field_prior, request, posterior, rng)
    return visit, visit.urgency(_CLOSE_DRAWS)


def _with_doses_converted(counts: FieldCounts, terms: Terms) -> tuple[FieldCounts, list[Notice]]:
    """A release recorded per hectare becomes the enemies that establish, in the counts' unit."""
    if samples := samples_per_ha(terms.enemy_unit, terms.practice):
        events = (
            replace(one, amount=one.per_ha * terms.establishment / samples) if one.per_ha else one
            for one in counts.events
        )
        return replace(counts, events=tuple(events)), []
    if not any(one.per_ha and one.amount is None for one in counts.events):
        return counts, []
    return counts, [
        Notice(
            "release-not-converted",
            "A release recorded per hectare was taken to be of unknown size. To use its dose, give "
            "{missing}.",
            missing=missing_measure(terms.enemy_unit),
        )
    ]


def _latest_visits(counts: FieldCounts) -> FieldCounts:
    if len(counts.days) <= MOST_VISITS_REFITTED:
        return counts
    kept = slice(-MOST_VISITS_REFITTED, None)
    days = counts.days[kept]
    return FieldCounts.of(
        counts.field,
        days,
        counts.pest[kept],
        counts.enemy[kept],
        counts.pest_samples and counts.pest_samples[kept],
        counts.enemy_samples and counts.enemy_samples[kept],
        events=tuple(one for one in counts.events if one.day >= days[0]),
        day_zero=counts.day_zero,
    )


def _missing_data(field_prior: FieldPrior, posterior: Posterior) -> Notice | None:
    """Why no dose can be given."""
    counts = posterior.counts
    past = field_prior.past_fields(counts)
    if field_prior.system or any(model.candidate.anchored for model in posterior.models):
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


def _count_warnings(counts: FieldCounts, plan: Plan) -> list[Notice]:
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
