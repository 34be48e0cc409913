"""Sets up the advice for a sheet by crop, or by crop system, from the arguments of `advise`."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import replace

from joaninha.advice.label_dose.request import CropRequest, crop_practice
from joaninha.advice.label_dose.strategy import LabelDoseStrategy, label_dose_strategy
from joaninha.advice.strategy import PlanOptions, Strategy
from joaninha.advice.visit.strategy import VisitStrategy
from joaninha.advice.visit.wishes import CropWishes
from joaninha.biology.agent import Agent
from joaninha.biology.crop_files import crop_with, shipped_crops
from joaninha.biology.crop_pests import CropPest, CropPests
from joaninha.biology.naming import agent_among
from joaninha.biology.system import CropSystem
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice, Parameter
from joaninha.core.parallel.workers import JobExecutor
from joaninha.data.counts import Columns, Counts, FieldCounts
from joaninha.guide.visit import SheetSorter
from joaninha.inference.model_choice import ModelOptions, on_the_calendar
from joaninha.planning.practice_units import given_level
from joaninha.weather.reading import read_weather
from joaninha.weather.season import check_temperature


def system_strategy(
    system: CropSystem,
    wishes: CropWishes,
    sheet: Counts,
    options: ModelOptions,
    wanted: PlanOptions,
    executor: JobExecutor,
) -> tuple[Strategy, Counts]:
    """The system's pest is forecast. The crop's other pests are held against the guide."""
    crop, name = crop_with(system)
    wishes.check([crop])
    pest = crop.pest(name)
    if pest and wanted.threshold is None:
        wanted = wanted._replace(threshold=wishes.level_of(crop, pest))
    to_check = sheet if sheet.has_one_pest else _without_series(sheet)
    strategy = label_dose_strategy(system, to_check, options, wanted, executor)
    request, sheet = strategy.request, on_the_calendar(sheet, strategy.request.practice)
    sorter = SheetSorter(replace(sheet, fields=()), request.practice.unit, name)
    modelled = {(crop.name, name): strategy}
    return VisitStrategy(
        crop, (crop,), sorter, wishes, request, frozenset(), options.sown, modelled
    ), sheet


def crop_strategy(
    crop: CropPests | None,
    wishes: CropWishes,
    sheet: Counts,
    options: ModelOptions,
    wanted: PlanOptions,
    executor: JobExecutor,
) -> tuple[Strategy, Counts]:
    """With no `crop`, the sheet must name each field's."""
    if options.system is not None or options.model is not None:
        raise JoaninhaError("{@crop} chooses the models itself. Leave out {@system} and {@model}.")
    check_temperature(options.temperature)
    if options.weather is not None:
        options = replace(options, weather=read_weather(options.weather))
    practice = crop_practice(wanted.practice, priced=bool(wanted.price))
    sheet = on_the_calendar(sheet, practice)
    crops = tuple({one.name: one for one in (*shipped_crops(), *filter(None, [crop]))}.values())
    sorter = SheetSorter(replace(sheet, fields=()), practice.unit)
    request = CropRequest(practice, (), {}, {}, wanted.risk, wanted.days, wanted.every)
    strategy = VisitStrategy(crop, crops, sorter, wishes, request, frozenset(), options.sown, {})
    in_use, counted = _crops_and_pests(strategy, sheet.fields)
    wishes.check(in_use)
    if level := given_level(wanted.threshold, practice):
        wishes = wishes.with_level(_only_pest(counted).name, level)
    agents = [one for used in in_use for one in used.every_agent]
    allowed = _by_agent(dict.fromkeys(options.agents, 0.0), agents, "agent")
    wanted = wanted._replace(
        dose=_by_agent(wanted.dose, agents, "dose"), price=_by_agent(wanted.price, agents, "price")
    )
    options, modelled = replace(options, agent=list(allowed)), {}
    for used, pest in counted:
        if pest.system:
            own = wanted._replace(threshold=wishes.level_of(used, pest))
            modelled[used.name, pest.name] = _modelled(pest.system, sheet, options, own, executor)
    request = replace(request, doses=wanted.dose, prices=wanted.price)
    return replace(
        strategy, wishes=wishes, request=request, allowed=frozenset(allowed), modelled=modelled
    ), sheet


def _crops_and_pests(
    strategy: VisitStrategy, fields: Sequence[FieldCounts]
) -> tuple[list[CropPests], list[tuple[CropPests, CropPest]]]:
    """The crops of the sheet's fields, and the pests that were counted in each."""
    crops = {one.name: one for one in filter(None, [strategy.crop])}
    counted = set()
    for counts in fields:
        # A field whose crop is not known says so in its own answer.
        with contextlib.suppress(JoaninhaError):
            crop = strategy.crop_of(counts)
            crops[crop.name] = crop
            counted |= {(crop.name, name) for name in strategy.sorter.records(crop, counts).of_pest}
    pests = [(crop, one) for crop in crops.values() for one in crop.pests]
    return list(crops.values()), [pair for pair in pests if (pair[0].name, pair[1].name) in counted]


def _only_pest(counted: Sequence[tuple[CropPests, CropPest]]) -> CropPest:
    """A sign of a pest, or a pest that is only shown, is meant only if there is nothing else."""
    every = [pest for _, pest in counted]
    judged = [one for one in every if (one.system or one.levels) and not one.sign_of]
    if len(judged or every) == 1:
        return (judged or every)[0]
    raise JoaninhaError(
        "{@threshold} is for a sheet of one pest. Say which pest it is for, with "
        "{@level}: {choices}.",
        choices=tuple(one.name for one in every),
    )


def _by_agent(
    given: Mapping[str, float], agents: Sequence[Agent], parameter: str
) -> dict[str, float]:
    """The numbers, under their agents' own names."""
    found = {}
    for name, number in given.items():
        agent = next((one for one in agents if one.name == name), None) or agent_among(agents, name)
        if agent is None:
            raise JoaninhaError(
                '{name}: "{agent}" is not an agent of this crop. Choose from {choices}.',
                name=Parameter(parameter),
                agent=name[:80],
                choices=tuple(dict.fromkeys(one.name for one in agents)),
            )
        found[agent.name] = number
    return found


def _modelled(
    system: CropSystem,
    sheet: Counts,
    options: ModelOptions,
    wanted: PlanOptions,
    executor: JobExecutor,
) -> LabelDoseStrategy:
    """The strategy for one system, given only the options that are about its own agents."""
    own = replace(options, agent=[name for name in options.agents if system.agent(name)])
    wanted = wanted._replace(
        dose={name: dose for name, dose in wanted.dose.items() if system.agent(name)},
        price={name: price for name, price in wanted.price.items() if system.agent(name)},
    )
    sheet = _without_series(sheet)
    try:
        strategy = label_dose_strategy(system, sheet, own, wanted, executor)
    except JoaninhaError as error:
        if own.history is None:
            raise
        # A history of one pest is no reason to refuse advice on the others.
        strategy = label_dose_strategy(system, sheet, replace(own, history=None), wanted, executor)
        notice = Notice(
            "history-not-used",
            "The history was not used for {system}. {problem}",
            system=system.name,
            problem=error.message,
        )
        strategy = replace(strategy, notices=(notice,))
    if options.agents and not own.agents:
        return replace(strategy, request=replace(strategy.request, agents=()))
    return strategy


def _without_series(sheet: Counts) -> Counts:
    """The sheet's calendar alone. Its columns are checked pest by pest, and not by one system."""
    fields = tuple(replace(one, series=()) for one in sheet.fields)
    return replace(sheet, fields=fields, columns=Columns(), warnings=(), pest_unit=None)
