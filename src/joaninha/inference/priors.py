"""From a function's arguments to the prior that every field of a sheet shares."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, TypeAlias, TypedDict

from joaninha.biology.loading import as_system
from joaninha.biology.naming import preset_warnings, refuse_other_pest, require_agent
from joaninha.biology.reading_hints import reading_hints
from joaninha.biology.system import CropSystem
from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice, Parameter
from joaninha.core.parallel.workers import JobExecutor
from joaninha.data.counts import Counts
from joaninha.data.practice import Practice
from joaninha.data.units import per_unit
from joaninha.inference.field_prior import (
    FieldPrior,
    HistorySource,
    field_prior_from,
    saved_history,
)
from joaninha.inference.history import History
from joaninha.inference.stages.system_prior import SystemPrior
from joaninha.models.loading import ScenarioSource
from joaninha.tables.counts.reader import read_counts
from joaninha.weather.reading import WeatherSource, read_weather
from joaninha.weather.season import check_temperature

SystemSource: TypeAlias = CropSystem | ScenarioSource
SheetPrior: TypeAlias = FieldPrior | SystemPrior


class Measures(TypedDict, total=False):
    """The keywords that say how a crop system's counts were made."""

    unit: str | None
    row_spacing: float | None
    plant_density: float | None
    sample_area: float | None
    start: date | str | None


def prior_for(
    sheet: Counts,
    executor: JobExecutor,
    *,
    system: SystemSource | None,
    model: ScenarioSource | None,
    history: HistorySource | None,
    threshold: float | None,
    weather: WeatherSource | None,
    temperature: float | None,
    agent: str | Sequence[str] | None,
    sown: date | None,
    practice: Practice,
    seed: int,
) -> tuple[SheetPrior, tuple[Notice, ...]]:
    """With the warnings that concern the whole sheet. The history is learned here, once."""
    crop = as_system(system)
    if crop is None:
        assert not isinstance(system, CropSystem)
        general = field_prior_from(
            model=model,
            system=system,
            history=history,
            threshold=threshold,
            seed=seed,
            executor=executor,
        )
        unused = {"weather": weather, "temperature": temperature, "agent": agent, "sown": sown}
        study = preset_warnings(general.system.name, sheet) if general.system else []
        return general, (*general.warnings, *study, *unused_without_system(unused))
    if model is not None:
        raise JoaninhaError(
            "{system} has its own model of the pest's stages. Leave out {@model}, or {@system}.",
            system=crop.name,
        )
    if threshold is not None:
        limits.require_positive(Parameter("threshold"), threshold)
    limits.require_between(Parameter("seed"), seed, 0, 2**63)
    check_temperature(temperature)
    refuse_other_pest(crop, sheet)
    unknown = next((one for one in sheet.warnings if one.code == "unit-not-known"), None)
    if unknown and crop.guide and threshold is None and not practice.unit:
        raise JoaninhaError(
            "{column} is in a unit that the guide's level does not fit. Give your own level, in "
            "that unit, with {@threshold}.",
            **unknown.values,
        )
    named = [require_agent(crop, name, "agent") for name in agent_names(agent)]
    released = [one for one in named if not one.is_microbial] or named
    record = None if weather is None else read_weather(weather)
    prior = SystemPrior(
        crop, practice, record, temperature, next(iter(released), None), sown, None, threshold, seed
    )
    if history is not None:
        prior = replace(prior, history=_system_history(prior, history, sheet, executor))
    return prior, prior.warnings


def agent_names(agent: str | Sequence[str] | None) -> list[str]:
    return [agent] if isinstance(agent, str) else list(agent or ())


def measured(sheet: Counts, measures: Mapping[str, Any]) -> tuple[Counts, Practice]:
    """The practice that `measures` describe, and the sheet on its calendar."""
    for name in measures.keys() - Measures.__annotations__.keys():
        raise JoaninhaError("{name} is not an argument of this function.", name=Parameter(name))
    practice = Practice().updated(measures)
    return on_the_calendar(sheet, practice), practice


def on_the_calendar(sheet: Counts, practice: Practice) -> Counts:
    """A sheet's own dates stand; `start` gives some to a sheet of day numbers."""
    if practice.start is None:
        return sheet
    fields = (replace(one, day_zero=one.day_zero or practice.start) for one in sheet.fields)
    return replace(sheet, fields=tuple(fields))


def unused_without_system(given: Mapping[str, object]) -> list[Notice]:
    names = [Parameter(name) for name, value in given.items() if value not in (None, (), [], {})]
    if not names:
        return []
    return [
        Notice(
            "needs-crop-system",
            "Only a crop system uses {names}. Name one with {@system}.",
            names=tuple(names),
        )
    ]


def in_same_unit(
    source: HistorySource, unit: str | None, system: CropSystem | None = None
) -> HistorySource:
    if saved := saved_history(source):
        return saved
    assert not isinstance(source, History)
    past = read_counts(source, **reading_hints(system))
    if past.pest_unit and unit and past.pest_unit != unit:
        raise JoaninhaError(
            "{@history} is counted {past}, and the counts are {per}. Give both in one unit.",
            past=per_unit(past.pest_unit),
            per=per_unit(unit),
        )
    return past


def _system_history(
    prior: SystemPrior, source: HistorySource, sheet: Counts, executor: JobExecutor
) -> History:
    """An open field is reckoned by area, so its history may be in another unit."""
    past = in_same_unit(
        source, None if prior.system.is_open_field else sheet.pest_unit, prior.system
    )
    return past if isinstance(past, History) else prior.history_of(read_counts(past), executor)
