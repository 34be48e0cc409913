"""The main job: from a sheet of counts to what to do in each field."""

from dataclasses import dataclass
from functools import partial
from typing import ClassVar, Unpack

from joaninha import limits
from joaninha.advice.field_advice import FieldAdvice, Request, advise_field
from joaninha.errors import JoaninhaError
from joaninha.files import PathLike
from joaninha.inference.beliefs import HistorySource, beliefs_from
from joaninha.inference.fields import each_field
from joaninha.messages import Notice
from joaninha.models.loading import ScenarioSource
from joaninha.models.practice import Practice, PracticeOptions
from joaninha.models.scenario import Scenario
from joaninha.results import DEFAULT_SEED, Result
from joaninha.tables.counts import Counts, FieldCounts
from joaninha.tables.reader import CountsSource, read_counts
from joaninha.workers import Crew, Progress


@dataclass(frozen=True, eq=False)
class Advice(Result):
    """`warnings` concern the whole sheet; each field has its own as well."""

    view: ClassVar[str] = "advice"

    fields: tuple[FieldAdvice, ...]
    counts: Counts
    threshold: float
    system: Scenario | None
    warnings: tuple[Notice, ...]


def advise(
    counts: CountsSource,
    *,
    system: ScenarioSource | None = None,
    threshold: float | None = None,
    history: HistorySource | None = None,
    model: ScenarioSource | None = None,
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
    """Fit each field, and plan the least releases that hold the risk of passing the threshold.

    The plan covers `days` (21) after the last visit, with a release allowed `every` (7) days.
    """
    limits.require_between("--risk", risk, 0.01, 0.5)
    max_dose = Practice().updated(practice).max_dose
    for flag, value in (("--every", every), ("--max-dose", max_dose)):
        if value is not None:
            limits.require_positive(flag, value)
    if days is not None:
        limits.require_between("--days", days, 1, limits.MAX_FORECAST_DAYS)
    sheet, crew = read_counts(counts), Crew(progress, workers, scheduler, resume)
    if threshold is None and system is None:
        raise JoaninhaError(
            "Advice needs an action threshold. Give one with --threshold, or name the crop with "
            "--system (soybean, maize, sugarcane)."
        )
    beliefs = beliefs_from(
        model=model,
        system=system,
        history=history,
        threshold=threshold,
        seed=seed,
        crew=crew,
    )
    threshold = beliefs.system.required_threshold() if beliefs.system else threshold
    assert threshold is not None
    job = partial(advise_field, beliefs, Request(threshold, risk, days, every, max_dose))
    fields = each_field(job, _need_data, sheet, crew, refuse_lone_field=False)
    return Advice(fields, sheet, threshold, beliefs.system, sheet.warnings + beliefs.warnings)


def _need_data(counts: FieldCounts, reason: Notice) -> FieldAdvice:
    return FieldAdvice(counts, "need-data", (reason,))
