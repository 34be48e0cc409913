"""The advice for a crop system: fit a field, apply the rules, and write the plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from joaninha.advice.close_calls import ChanceJudge
from joaninha.advice.constants import CLOSE_CALL_ERRORS
from joaninha.advice.field_advice import (
    ACTIONS_WITHOUT_FORECAST,
    FieldAdvice,
    GuideSeries,
    action_of,
    record_warnings,
    track_record,
)
from joaninha.advice.label_dose.courses import CoursePlanner
from joaninha.advice.label_dose.evaluator import OptionEvaluator
from joaninha.advice.label_dose.explaining import decision_of, plan_notices
from joaninha.advice.label_dose.model_range import require_in_range
from joaninha.advice.label_dose.plan import plan_of, releases_of
from joaninha.advice.label_dose.request import CropRequest, crop_practice, crop_request
from joaninha.advice.label_dose.situation import Forecast, Situation
from joaninha.advice.label_dose.verdict import Verdict, next_count, verdict_for
from joaninha.advice.request import Request, check_request
from joaninha.advice.strategy import (
    AdviceFrame,
    AgentOnOffer,
    PlanOptions,
    Strategy,
    shared_assumptions,
)
from joaninha.biology.system import CropSystem
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message, Notice
from joaninha.core.parallel.workers import JobExecutor
from joaninha.data.counts import Counts, FieldCounts
from joaninha.data.units import missing_measure
from joaninha.guide.checked_count import CheckedCount
from joaninha.guide.levels import FieldGuide
from joaninha.inference.fields import FAILURES, failure_notice
from joaninha.inference.model_choice import ModelOptions, life_stage_model_for, on_the_calendar
from joaninha.inference.stages.curves import stage_curves
from joaninha.inference.stages.model import LifeStageFit, LifeStageModel
from joaninha.planning.orders import Terms
from joaninha.planning.plans import Plan
from joaninha.planning.practice_units import given_level, injury_level_notice

# More futures are drawn while there is a close call. Sizing a dose needs many from the start.
_DRAWS, _DRAWS_TO_SIZE_A_DOSE = (800, 3200, 12800), (6400, 12800)
_VISITS_SCORED = 4


@dataclass(frozen=True, eq=False)
class LabelDoseStrategy(Strategy):
    """`scored` adds each field's track record, which changes no decision."""

    model: LifeStageModel
    request: CropRequest
    assumptions: tuple[Notice, ...] = ()
    scored: bool = True
    notices: tuple[Notice, ...] = ()

    def advise_field(self, counts: FieldCounts) -> FieldAdvice:
        """If the model fails, the guide's answer stands."""
        fitted = self.model.fit(counts)
        if not fitted.guide.actions:
            raise JoaninhaError(
                "No guide gives an action level for {system}. Give your own with {@threshold}.",
                system=self.model.system.name,
            )
        planner = CoursePlanner(fitted.scouted, self.request)
        try:
            return self._with_forecast(fitted, planner)
        except FAILURES as error:
            reason = failure_notice(error)
        notice = Notice("no-forecast", "There is no forecast. {reason}", reason=reason)
        return by_guide_alone(fitted.guide, planner, notice)

    def _with_forecast(self, fitted: LifeStageFit, planner: CoursePlanner) -> FieldAdvice:
        rng = np.random.default_rng(self.model.seed)
        now, verdict = self._decided(fitted, planner, rng)
        count_day, futures = next_count(now, verdict), now.evaluator.futures
        plan, level = plan_of(now, verdict, count_day), fitted.guide.actions[0]
        record = track_record(self.model, fitted.counts, _VISITS_SCORED) if self.scored else None
        advice = _advice(now, verdict, fitted.warnings(planner.horizon))
        warnings = (*advice.warnings, *record_warnings(record))
        return replace(
            advice,
            action="need-data" if advice.decision == "need-data" else action_of(plan),
            warnings=warnings,
            cautions=warnings,
            plan=plan,
            releases=plan.releases,
            fitted=futures.fitted_curve(rng) if level.is_of_main else None,
            model_weights=fitted.model_weights,
            track_record=record,
            stages=stage_curves(futures.posterior),
            measure=GuideSeries(level.title, level.compared, level.threshold),
        )

    def _decided(
        self, fitted: LifeStageFit, planner: CoursePlanner, rng: np.random.Generator
    ) -> tuple[Situation, Verdict]:
        sizes_a_dose = any(planner.label_amount(agent) is None for agent in self.request.agents)
        for draws in _DRAWS_TO_SIZE_A_DOSE if sizes_a_dose else _DRAWS:
            evaluator = OptionEvaluator(planner, fitted.draw(planner.horizon, draws, rng))
            require_in_range(evaluator)
            judge = ChanceJudge(evaluator.futures.size, CLOSE_CALL_ERRORS)
            now = Situation(fitted.guide, planner, Forecast(evaluator, judge))
            verdict = verdict_for(now)
            if not judge.has_close_call:
                break
        return now, verdict

    def frame(self, sheet: Counts, fields: Sequence[FieldAdvice]) -> AdviceFrame:
        system, plans = self.model.system, [one.plan for one in fields if one.plan]
        terms = plans[0].terms if plans else Terms(sheet.pest_unit, None, self.request.practice)
        threshold = plans[0].without.passing.threshold if plans else self.model.threshold
        return AdviceFrame(
            system=system,
            threshold=math.nan if threshold is None else threshold,
            terms=terms,
            warnings=(*self.notices, *self.model.warnings),
            assumptions=(
                *_assumptions(system, terms, plans),
                *self.assumptions,
                *shared_assumptions(terms, sheet),
            ),
            agents={
                one.name: AgentOnOffer(one.title, round(one.releases.value))
                for one in system.agents_on_sale
            },
        )


def by_guide_alone(guide: FieldGuide, planner: CoursePlanner, *notices: Notice) -> FieldAdvice:
    """The advice for a pest that has no forecast."""
    now = Situation(guide, planner)
    return _advice(now, verdict_for(now), [*notices, *planner.field.notices, *guide.notices])


def _advice(now: Situation, verdict: Verdict, notices: Sequence[Notice]) -> FieldAdvice:
    """All of the advice that needs no forecast."""
    planner, count_day = now.planner, next_count(now, verdict)
    decision = decision_of(now, verdict, count_day)
    warnings = (*notices, *plan_notices(planner, decision))
    return FieldAdvice(
        counts=now.field.counts,
        action=ACTIONS_WITHOUT_FORECAST[decision.kind],
        warnings=warnings,
        verdict=decision,
        next_count=count_day if count_day is not None and count_day < planner.harvest else None,
        cautions=warnings,
        releases=releases_of(now, verdict.today or (), count_day),
        terms=replace(planner.terms, pest_unit=now.guide.actions[0].unit),
        doses_per="hectare" if now.field.protocol.habitat.density_unit else "sample and m2",
        checks=tuple(map(CheckedCount.of, (*now.guide.actions, *now.guide.triggers))),
        has_guide=bool(now.field.protocol.levels),
    )


def label_dose_strategy(
    system: CropSystem,
    sheet: Counts,
    options: ModelOptions,
    wanted: PlanOptions,
    executor: JobExecutor,
) -> LabelDoseStrategy:
    practice = crop_practice(wanted.practice, priced=bool(wanted.price))
    level = given_level(wanted.threshold, practice)
    request = crop_request(system, practice, options.agents, wanted.dose, wanted.price)
    request = replace(request, risk=wanted.risk, days=wanted.days, every=wanted.every)
    sheet, terms = on_the_calendar(sheet, practice), Terms(sheet.pest_unit, None, practice)
    check_request(
        Request(level or 1.0, wanted.risk, wanted.days, wanted.every, terms), sheet.fields
    )
    options = replace(options, threshold=level)
    model = life_stage_model_for(sheet, system, options, practice, executor)
    about_level = (
        (injury_level_notice(level, practice),) if level and wanted.threshold == "eil" else ()
    )
    return LabelDoseStrategy(model, request, about_level)


def _assumptions(system: CropSystem, terms: Terms, plans: list[Plan]) -> Iterator[Message]:
    releases = [one for plan in plans for one in plan.releases]
    yield Message("The crop system is {title} ({name}).", title=system.title, name=system.name)
    if any(one.released and not one.per_ha for one in releases):
        missing = missing_measure(terms.enemy_unit)
        yield Message("For doses per hectare, give {missing}.", missing=missing)
    used = {one.agent for one in releases}
    for agent in (one for one in system.agents if one.name in used and not one.is_microbial):
        if agent.breeds:
            yield Message("The offspring of {agent} are counted on.", agent=agent.title)
        else:
            yield Message("The offspring of {agent} are not counted on.", agent=agent.title)
    if terms.practice.crop_value:
        yield Message("The loss is taken as proportional to the pest's peak during the plan.")
    if not terms.practice.area and any(plan.balance for plan in plans):
        yield Message("With no {@area}, packs, costs and the budget are for one hectare.")
