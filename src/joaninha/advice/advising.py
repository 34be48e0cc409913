"""The main job: from a sheet of counts to what to do in each field."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import ClassVar, Unpack

import numpy as np

from joaninha.advice.field_advice import FieldAdvice
from joaninha.advice.free_dose.strategy import free_dose_strategy
from joaninha.advice.label_dose.strategy import label_dose_strategy
from joaninha.advice.strategy import AdviceFrame, PlanOptions, Strategy
from joaninha.biology.loading import as_system
from joaninha.biology.reading_hints import reading_hints
from joaninha.core import limits
from joaninha.core.arguments import checked
from joaninha.core.files import PathLike
from joaninha.core.messages import Notice, Parameter
from joaninha.core.parallel.workers import JobExecutor, Progress
from joaninha.core.results import DEFAULT_SEED, Result
from joaninha.data.counts import Counts, FieldCounts, UnreadField
from joaninha.data.practice import PracticeOptions
from joaninha.inference.fields import each_field
from joaninha.inference.model_choice import HistorySource, ModelOptions, SystemSource
from joaninha.models.loading import ScenarioSource
from joaninha.planning.practice_units import Threshold
from joaninha.tables.counts.reader import CountsSource, read_counts
from joaninha.weather.reading import WeatherSource


@dataclass(frozen=True, eq=False)
class Advice(AdviceFrame, Result):
    """`warnings` concern the whole sheet; each field has its own as well."""

    view: ClassVar[str] = "advice.view"

    fields: tuple[FieldAdvice, ...]
    counts: Counts


@checked
def advise(
    counts: CountsSource,
    *,
    system: SystemSource | None = None,
    threshold: Threshold | None = None,
    history: HistorySource | None = None,
    model: ScenarioSource | None = None,
    weather: WeatherSource | None = None,
    temperature: float | None = None,
    sown: date | None = None,
    agent: str | Sequence[str] | None = None,
    dose: Mapping[str, float] | None = None,
    price: Mapping[str, float] | None = None,
    risk: float = 0.1,
    days: float | None = None,
    every: float | None = None,
    seed: int = DEFAULT_SEED,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: PathLike | None = None,
    progress: Progress | None = None,
    **practice: Unpack[PracticeOptions],
) -> Advice:
    """Decide, for each field, whether to act, with what, how much and when.

    Args:
        counts: a sheet's path, a pandas or Polars frame, or the result of `read_counts`.
        system: a crop system (see `systems`), a paper's preset, or the file of either.
        threshold: the action threshold in the unit of the counts, or "eil" for the economic injury
            level. It replaces the guide's or the preset's.
        history: past seasons or neighbouring fields, as counts or as a prior from `learn`.
        model: one model of the catalogue, or a file of equations, to be used alone.
        weather: temperatures, as a file or the result of `read_weather`; for a crop system.
        temperature: the daily mean, in °C, of the days without weather.
        sown: the sowing date, for the crop's stage where the sheet has none.
        agent: the agent or agents that may be used; by default all of the system's. A recorded
            release that names none is of the first.
        dose: your own label's dose for an agent, in insects a hectare.
        price: what one use of an agent costs, in money a hectare.
        risk: the accepted chance, from 0.01 to 0.5, that the pest passes the threshold.
        days: the days that the plan covers; by default the system's horizon, or 21.
        every: the days between releases; by default the label's, or 7.
        seed: of the random draws; the same seed gives the same answer.
        workers: processes to use; by default as many as pay.
        scheduler: the address of a Dask cluster to run on.
        resume: a file that keeps finished fields, so that an interrupted run can go on.
        progress: called with the fields done and the fields in all.
        **practice: how the farm counts, buys and releases.

    Keyword Args:
        unit: What a count is per: "m2", "ha", "row-metre", "cloth", "plant", "sweep", "leaf" or
            "trap". The threshold and the doses share it.
        area: The field's area, in hectares.
        row_spacing: Metres between rows, for counts per metre of row or per cloth.
        plant_density: Plants a hectare, for counts per plant.
        sample_area: The m² that one cloth, sweep, leaf or trap stands for.
        leaves_per_m2: Leaves or shoots on a m², for counts per leaf or per shoot.
        establishment: The share (0 to 1) of the released insects that stay and act.
        lead_time: Days from an order to its delivery.
        weekdays: The days of the week that are open to releases, as ["mon", "thu"].
        release_days: The only days open to releases, as day numbers or dates.
        min_interval: The least days between two releases.
        max_releases: The most releases in the plan.
        max_dose: The greatest release, in the unit of the counts.
        max_per_ha: The greatest release, in insects bought a hectare.
        pack_size: Insects in a pack. Orders are in whole packs.
        budget: The most money that the plan may cost, for the whole field.
        harvest: The day number or date after which nothing matters.
        start: The date of day 0.
        pack_price: Money for one pack.
        trip_cost: Money for making one release, for the whole field.
        crop_value: Money that a hectare of the crop is worth.
        loss_per_pest: The share of the crop lost for each pest in a count, at the pest's peak.
        control_cost: Money a hectare for one control, for the economic injury level.
        control_efficacy: The share (0 to 1) of the loss that this control prevents.
        spray_kill: The share (0 to 1) of the pest that a spray kills. Giving it allows sprays.
        spray_enemy_kill: The share (0 to 1) of the enemies that a spray kills.
        spray_cost: Money a hectare for one spray.
        max_sprays: The most sprays in the plan; by default 2.

    Returns:
        The advice. Each of its `fields` has a `decision`, an `agent`, an `action` and a `plan`.

    Raises:
        JoaninhaError: for a sheet or an argument that cannot be used; `parameter` names which.
    """
    limits.require_between(Parameter("risk"), risk, 0.01, 0.5)
    if every is not None:
        limits.require_positive(Parameter("every"), every)
    if days is not None:
        limits.require_between(Parameter("days"), days, 1, limits.MAX_FORECAST_DAYS)
    crop, executor = as_system(system), JobExecutor(progress, workers, scheduler, resume)
    sheet = read_counts(counts, sown=sown, **reading_hints(crop))
    model_options = ModelOptions(
        system, model, history, None, weather, temperature, agent, sown, seed
    )
    plan_options = PlanOptions(threshold, dose or {}, price or {}, risk, days, every, practice)
    prepare = partial(label_dose_strategy, crop) if crop else free_dose_strategy
    strategy, sheet = prepare(sheet, model_options, plan_options, executor)
    job = partial(_advise_field, strategy)
    fields = each_field(job, _need_data, sheet, executor, refuse_lone_field=False)
    frame = strategy.frame(sheet, fields)
    return Advice(**vars(frame), fields=(*fields, *map(_not_read, sheet.unread)), counts=sheet)


def _advise_field(strategy: Strategy, counts: FieldCounts) -> FieldAdvice:
    return strategy.advise_field(counts)


def _need_data(counts: FieldCounts, reason: Notice) -> FieldAdvice:
    return FieldAdvice(counts, "need-data", (reason,))


def _not_read(unread: UnreadField) -> FieldAdvice:
    reason = Notice("field-not-read", unread.problem.template, **unread.problem.values)
    return _need_data(FieldCounts.of(unread.field, *np.empty((3, 0))), reason)
