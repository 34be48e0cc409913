"""What is written in the notebook, held against its field's crop system."""

from typing import Any, TypeVar

from joaninha.advice.crops.request import crop_practice, crop_request
from joaninha.biology.loading import load_system, system_names
from joaninha.biology.system import CropSystem, GuideLevel
from joaninha.biology.values import Value
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Parameter
from joaninha.data.practice import UNITS, PracticeOptions
from joaninha.data.scouting_kinds import SHARES
from joaninha.notebook.records import Count, FieldSettings, Treatment, Visit
from joaninha.tables.cells import quoted

# Stands where a level of the guide has its citation.
OWN_LEVEL = "user"
Content = TypeVar("Content", bound=Visit | Treatment)


def system_named(name: str) -> CropSystem:
    """A shipped system, and never a file: the name may come from anyone who has a link."""
    _require_one_of("system", name, system_names())
    return load_system(name)


def has_action_level(name: str) -> bool:
    return any(rule.role == "action" for rule in system_named(name).guide)


def main_rule(system: CropSystem) -> GuideLevel:
    """The rule whose level a field's own `threshold` replaces, or supplies."""
    insects = system.way("insects")
    assert insects is not None
    blank = GuideLevel(
        label=insects.label, role="action", series=("insects",), level=Value(value=0)
    )
    return next((rule for rule in system.guide if rule.role == "action"), blank)


def system_of(settings: FieldSettings) -> CropSystem:
    """With the field's threshold in the guide, so that it means one thing whatever was counted.

    As in `advise`, it holds from the guide's first stage on, and a trigger on the same insects
    keeps its place in proportion.
    """
    system = system_named(settings.system)
    if settings.threshold is None or not has_action_level(settings.system):
        return system
    main, own = main_rule(system), settings.threshold

    def changed(rule: GuideLevel) -> GuideLevel:
        if rule is main:
            return rule.model_copy(
                update={"level": Value(value=own, source=OWN_LEVEL), "end": None}
            )
        if rule.role == "trigger" and set(main.series) <= set(rule.series) and rule.level.value:
            level = rule.level.value * own / main.level.value
            return rule.model_copy(update={"level": Value(value=level, source=OWN_LEVEL)})
        return rule

    rules = [
        one
        for one in system.guide
        if one is main or (one.role, one.series) != (main.role, main.series)
    ]
    return system.model_copy(update={"guide": tuple(map(changed, rules))})


def check_settings(settings: FieldSettings) -> None:
    system = system_named(settings.system)
    if main_rule(system).series[0] in SHARES and (settings.threshold or 0) >= 1:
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
