"""The advice for a crop system: fit a field, apply the rules, and write the plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from joaninha.advice.close_calls import ChanceJudge
from joaninha.advice.constants import CLOSE_CALL_ERRORS
from joaninha.advice.field_advice import (
    FieldAdvice,
    GuideSeries,
    action_of,
    record_warnings,
    track_record,
)
from joaninha.advice.label_dose.courses import CoursePlanner
from joaninha.advice.label_dose.evaluator import OptionEvaluator
from joaninha.advice.label_dose.explaining import decision_of, plan_notices
from joaninha.advice.label_dose.plan import plan_of
from joaninha.advice.label_dose.request import CropRequest, crop_practice, crop_request
from joaninha.advice.label_dose.situation import Situation
from joaninha.advice.label_dose.verdict import Verdict, next_count, verdict_for
from joaninha.advice.request import Request, check_request
from joaninha.advice.strategy import (
    AdviceFrame,
    AgentOnOffer,
    PlanOptions,
    Strategy,
    reader_warnings,
    shared_assumptions,
)
from joaninha.biology.system import CropSystem
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message, Notice
from joaninha.core.parallel.workers import JobExecutor
from joaninha.data.counts import Counts, FieldCounts
from joaninha.data.units import missing_measure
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

    def advise_field(self, counts: FieldCounts) -> FieldAdvice:
        fitted, rng = self.model.fit(counts), np.random.default_rng(self.model.seed)
        if not fitted.guide.actions:
            raise JoaninhaError(
                "No guide gives an action level for {system}. Give your own with {@threshold}.",
                system=self.model.system.name,
            )
        now, verdict = self._decided(fitted, rng)
        count_day, futures = next_count(now, verdict), now.evaluator.futures
        plan = plan_of(now, verdict, count_day)
        decision = decision_of(now, verdict, count_day, rng)
        record = track_record(self.model, counts, _VISITS_SCORED) if self.scored else None
        warnings = (
            *fitted.warnings(now.planner.horizon),
            *plan_notices(now.planner, decision),
            *record_warnings(record),
        )
        level = fitted.guide.actions[0]
        return FieldAdvice(
            counts=fitted.counts,
            action="need-data" if decision.kind == "need-data" else action_of(plan),
            warnings=warnings,
            verdict=decision,
            plan=plan,
            next_count=count_day if count_day < now.planner.harvest else None,
            fitted=futures.fitted_curve(rng) if level.is_of_main else None,
            model_weights=fitted.model_weights,
            track_record=record,
            stages=stage_curves(futures.posterior),
            measure=GuideSeries(level.title, level.compared, level.threshold),
            cautions=warnings,
        )

    def _decided(self, fitted: LifeStageFit, rng: np.random.Generator) -> tuple[Situation, Verdict]:
        planner = CoursePlanner(fitted.scouted, self.request)
        sizes_a_dose = any(planner.label_amount(agent) is None for agent in self.request.agents)
        for draws in _DRAWS_TO_SIZE_A_DOSE if sizes_a_dose else _DRAWS:
            futures = fitted.draw(planner.horizon, draws, rng)
            judge = ChanceJudge(futures.size, CLOSE_CALL_ERRORS)
            now = Situation(fitted.guide, OptionEvaluator(planner, futures), judge)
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
            # The reader sums the sizes into one series, but a crop system keeps them apart.
            warnings=(*reader_warnings(sheet, "columns-summed"), *self.model.warnings),
            assumptions=(
                *_assumptions(system, terms, plans),
                *self.assumptions,
                *shared_assumptions(terms, sheet),
            ),
            agents={
                one.name: AgentOnOffer(one.title, round(one.releases.value))
                for one in system.agents_on_sale
            },
            doses_per="hectare" if system.habitat.density_unit else "sample and m2",
            has_guide=bool(system.guide),
        )


def label_dose_strategy(
    system: CropSystem,
    sheet: Counts,
    options: ModelOptions,
    wanted: PlanOptions,
    executor: JobExecutor,
) -> tuple[Strategy, Counts]:
    """The strategy, and the sheet with its days placed on the grower's calendar."""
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
    return LabelDoseStrategy(model, request, about_level), sheet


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
