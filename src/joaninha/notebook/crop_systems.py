"""What is written in the notebook, held against its field's crop system."""

from typing import Any, TypeVar

from joaninha.advice.label_dose.request import crop_practice, crop_request
from joaninha.biology.loading import load_system, system_names
from joaninha.biology.system import CropSystem
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Parameter
from joaninha.data.practice import UNITS, PracticeOptions
from joaninha.data.scouting_kinds import SHARES
from joaninha.guide.own_level import first_action_level, levels_with_own
from joaninha.notebook.records import Count, FieldSettings, Treatment, Visit
from joaninha.tables.cells import quoted

Content = TypeVar("Content", bound=Visit | Treatment)


def system_named(name: str) -> CropSystem:
    """A shipped system, and never a file: the name may come from anyone who has a link."""
    _require_one_of("system", name, system_names())
    return load_system(name)


def has_action_level(name: str) -> bool:
    return any(rule.role == "action" for rule in system_named(name).guide)


def system_of(settings: FieldSettings) -> CropSystem:
    """The field's crop system, with the field's own threshold in place of the guide's level."""
    system = system_named(settings.system)
    if settings.threshold is None or not has_action_level(settings.system):
        return system
    return system.model_copy(update={"guide": levels_with_own(system.protocol, settings.threshold)})


def check_settings(settings: FieldSettings) -> None:
    system = system_named(settings.system)
    if first_action_level(system.protocol).series[0] in SHARES and (settings.threshold or 0) >= 1:
        raise JoaninhaError("{@threshold} is a share here: write 20% as 0.2.")
    agents = tuple(agent.name for agent in system.agents)
    for key, by_agent in (("price", settings.price), ("dose", settings.dose)):
        for agent in by_agent:
            _require_one_of(key, agent, agents)
    # What `advise` would refuse at every visit is refused now.
    practice = crop_practice(practice_of(settings), priced=bool(settings.price))
    crop_request(system, practice, (), settings.dose, settings.price)


def practice_of(settings: FieldSettings) -> Any:
    """Those of the settings that are `PracticeOptions`."""
    return settings.model_dump(include=set(PracticeOptions.__annotations__), exclude_none=True)


def completed(content: Content, system_name: str) -> Content:
    """With the system's unit for each count that names none, so that its meaning is stored."""
    system = system_named(system_name)
    if not isinstance(content, Visit):
        return content
    counts = [_with_unit(count, system) for count in content.counts]
    if len({(one.kind, one.unit) for one in counts}) < len(counts):
        raise JoaninhaError("One thing is counted twice. Put all its points in one count.")
    return content.model_copy(update={"counts": counts})


def _with_unit(count: Count, system: CropSystem) -> Count:
    if count.unit is not None:
        _require_one_of("unit", count.unit, UNITS)
        return count
    way = system.way("insects" if count.kind == "pest" else count.kind)
    return count.model_copy(update={"unit": way.unit if way else None})


def _require_one_of(key: str, given: str, choices: tuple[str, ...]) -> None:
    if given not in choices:
        raise JoaninhaError(
            "{name}: {given} is not one of {choices}.",
            name=Parameter(key),
            given=quoted(given),
            choices=choices,
        )
