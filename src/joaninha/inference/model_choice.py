"""Builds the model that a function's arguments ask for. The two families part ways here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, TypeAlias, TypedDict, TypeVar, cast

from joaninha.biology.loading import as_system
from joaninha.biology.naming import preset_warnings, refuse_other_pest, require_agent
from joaninha.biology.reading_hints import reading_hints
from joaninha.biology.system import CropSystem
from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice, Parameter
from joaninha.core.parallel.workers import JobExecutor
from joaninha.core.results import DEFAULT_SEED
from joaninha.data.counts import Counts
from joaninha.data.practice import Practice
from joaninha.data.units import per_unit
from joaninha.inference.history import History
from joaninha.inference.history_file import saved_history
from joaninha.inference.pest_model import PestModel
from joaninha.inference.stages.model import LifeStageModel
from joaninha.inference.state_space.model import EquationModel, equation_model
from joaninha.models.loading import ScenarioSource
from joaninha.tables.counts.reader import CountsSource, read_counts
from joaninha.weather.reading import WeatherSource, read_weather
from joaninha.weather.season import check_temperature

SystemSource: TypeAlias = CropSystem | ScenarioSource
HistorySource: TypeAlias = History | CountsSource
Model = TypeVar("Model", bound=PestModel)


class Measures(TypedDict, total=False):
    """The keywords that say how a crop system's counts were made."""

    unit: str | None
    row_spacing: float | None
    plant_density: float | None
    sample_area: float | None
    start: date | str | None


@dataclass(frozen=True)
class ModelOptions:
    """The arguments that choose and set up a model, as the public functions take them."""

    system: SystemSource | None = None
    model: ScenarioSource | None = None
    history: HistorySource | None = None
    threshold: float | None = None
    weather: WeatherSource | None = None
    temperature: float | None = None
    agent: str | Sequence[str] | None = None
    sown: date | None = None
    seed: int = DEFAULT_SEED

    @property
    def agents(self) -> list[str]:
        return [self.agent] if isinstance(self.agent, str) else list(self.agent or ())


def model_for(
    sheet: Counts, options: ModelOptions, practice: Practice, executor: JobExecutor
) -> tuple[PestModel, tuple[Notice, ...]]:
    """The model that all fields of a sheet share, and the warnings that concern them all."""
    if system := as_system(options.system):
        model = life_stage_model_for(sheet, system, options, practice, executor)
        return model, model.warnings
    return equation_model_for(sheet, options, executor)


def equation_model_for(
    sheet: Counts, options: ModelOptions, executor: JobExecutor, unit: str | None = None
) -> tuple[EquationModel, tuple[Notice, ...]]:
    """`unit` is the unit that a history must be counted in."""
    preset = None if options.system is None else as_scenario(options.system)
    model = equation_model(
        model=options.model, system=preset, threshold=options.threshold, seed=options.seed
    )
    model = with_history(model, options.history, executor, unit)
    unused = {name: getattr(options, name) for name in ("weather", "temperature", "agent", "sown")}
    about_preset = preset_warnings(model.system.name, sheet) if model.system else []
    return model, (*model.warnings, *about_preset, *unused_without_system(unused))


def life_stage_model_for(
    sheet: Counts,
    system: CropSystem,
    options: ModelOptions,
    practice: Practice,
    executor: JobExecutor,
) -> LifeStageModel:
    if options.model is not None:
        raise JoaninhaError(
            "{system} has its own model of the pest's stages. Leave out {@model}, or {@system}.",
            system=system.name,
        )
    if options.threshold is not None:
        limits.require_positive(Parameter("threshold"), options.threshold)
    limits.require_between(Parameter("seed"), options.seed, 0, 2**63)
    check_temperature(options.temperature)
    refuse_other_pest(system, sheet)
    unknown = next((one for one in sheet.warnings if one.code == "unit-not-known"), None)
    if unknown and system.guide and options.threshold is None and not practice.unit:
        raise JoaninhaError(
            "{column} is in a unit that the guide's level does not fit. Give your own level, in "
            "that unit, with {@threshold}.",
            **unknown.values,
        )
    named = [require_agent(system, name, "agent") for name in options.agents]
    released = [one for one in named if not one.is_microbial] or named
    model = LifeStageModel(
        system,
        practice,
        None if options.weather is None else read_weather(options.weather),
        options.temperature,
        next(iter(released), None),
        options.sown,
        threshold=options.threshold,
        seed=options.seed,
    )
    # Where all counts are converted to one unit, the history may be counted in any unit.
    unit = None if system.habitat.density_unit else sheet.pest_unit
    return with_history(model, options.history, executor, unit, system)


def with_history(
    model: Model,
    source: HistorySource | None,
    executor: JobExecutor,
    unit: str | None = None,
    system: CropSystem | None = None,
) -> Model:
    """The model with a saved prior, or with a prior learned from a sheet counted in `unit`."""
    if source is None:
        return model
    if saved := saved_history(source):
        return replace(model, history=saved)
    past = read_counts(cast(CountsSource, source), **reading_hints(system))
    if past.pest_unit and unit and past.pest_unit != unit:
        raise JoaninhaError(
            "{@history} is counted {past}, and the counts are {per}. Give both in one unit.",
            past=per_unit(past.pest_unit),
            per=per_unit(unit),
        )
    return replace(model, history=model.learn(past, executor))


def as_scenario(source: SystemSource) -> ScenarioSource:
    """For a source in which `as_system` found no crop system."""
    return cast(ScenarioSource, source)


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
