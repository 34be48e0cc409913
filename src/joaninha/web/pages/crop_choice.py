"""The crop, then the pest, then its agents: what the form offers, and what was chosen."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from joaninha.biology.agent import Agent
from joaninha.biology.crop_files import crop_names, load_crop, shipped_crops
from joaninha.biology.crop_pests import CropPests
from joaninha.biology.loading import load_system, system_names
from joaninha.biology.system import CropSystem
from joaninha.core.messages import Message
from joaninha.data.units import per_unit
from joaninha.models.loading import load_scenario, preset_names
from joaninha.report.advice.phrases import capitalised
from joaninha.report.dynamics.labels import scenario_title
from joaninha.web.pages.crop_wishes import CropInputs, inputs_of
from joaninha.web.pages.typed import Typed
from joaninha.web.wording import PageTranslator

STUDY, NO_MODEL = "study", "other"
# With a crop's name after it, this is the value of `system` for all the pests of that crop.
_EVERY_PEST = "every-pest."
_INSTEAD_OF_GUIDE = Message("Optional, in the unit of the counts. It replaces the guide's level.")
_NO_GUIDE = Message("No guide gives a level for this pest: type yours, in the unit of the counts.")
_MOST = 1e12


@dataclass(frozen=True)
class SystemChoice:
    """A value of `system`. `inputs` are those of `conditional_inputs` that it uses."""

    name: str
    title: str
    subtitle: str
    threshold_hint: str
    inputs: tuple[str, ...] = ()


def presets() -> list[str]:
    """Those with a published threshold first."""

    def rank(name: str) -> tuple[bool, bool, bool]:
        scenario = load_scenario(name)
        return scenario.threshold is None, bool(scenario.notices_without_start), name != "soybean"

    return sorted(preset_names(), key=rank)


@cache
def shipped_systems() -> tuple[CropSystem, ...]:
    """Those with a guide first, since they need no threshold typed."""
    return tuple(sorted(map(load_system, system_names()), key=lambda system: not system.guide))


def every_pest(crop: str) -> str:
    return _EVERY_PEST + crop


def whole_crop(system: str | None) -> CropPests | None:
    """The crop, if this value of `system` stands for all its pests."""
    return next((one for one in shipped_crops() if every_pest(one.name) == system), None)


def crop_around(system: str | None) -> CropPests | None:
    """The shipped crop under which this value of `system` is offered."""
    crop = crop_of(system or "")
    return load_crop(crop) if crop and crop in crop_names() else None


@cache
def crops() -> Mapping[str, tuple[str, ...]]:
    """The values of `system` under each value of `crop`. A crop's first is all of its pests."""
    by_size = sorted(shipped_crops(), key=lambda crop: -len(crop.pests))
    found: dict[str, tuple[str, ...]] = {one.name: (every_pest(one.name),) for one in by_size}
    for system in shipped_systems():
        found[system.crop.label] = (*found.get(system.crop.label, ()), system.name)
    return found | {STUDY: (NO_MODEL, *presets())}


@cache
def agents() -> Mapping[str, Agent]:
    return {one.name: one for system in shipped_systems() for one in system.agents_on_sale}


def agent_inputs() -> list[str]:
    return ["agent", *(f"{kind}.{name}" for name in agents() for kind in ("dose", "price"))]


def conditional_inputs() -> list[str]:
    """The ids of the inputs that only some crop systems use."""
    return list(dict.fromkeys(name for system in shipped_systems() for name in _inputs(system)))


def crop_of(system: str) -> str | None:
    return next((crop for crop, names in crops().items() if system in names), None)


def chosen_system(typed: Typed) -> str | None:
    """A shipped name. Without the script, a pest may still be ticked under another crop."""
    system = typed.choice("system", [name for names in crops().values() for name in names])
    crop = typed.choice("crop", crops())
    if crop and system not in crops()[crop] and "system" not in typed.errors:
        system = crops()[crop][0] if crop in crop_names() or len(crops()[crop]) == 1 else None
        typed.values["system"] = [system] if system else []
    return system


def lacking_threshold(system: str | None, levels: Collection[str]) -> Message | None:
    """What to say if no threshold is typed; None if the choice or the user's `levels` bring one."""
    crop = crop_around(system)
    levelled = [one.system for one in crop.pests if one.name in levels] if crop else []
    if whole_crop(system) or any(one and one.name == system for one in levelled):
        return None
    if system and system in system_names():
        return None if load_system(system).guide else _NO_GUIDE
    if system and load_scenario(system).threshold:
        return None
    return Message("Type the action threshold, or choose a crop that comes with one.")


def agent_options(typed: Typed, system: str | None) -> dict[str, Any]:
    """`agent`, `dose` and `price`, as `advise` takes them."""
    own = load_system(system).agents_on_sale if system and system in system_names() else ()
    if crop := whole_crop(system):
        own = crop.agents_on_sale
    ticked = [name for name in agents() if name in typed.all("agent")]
    doses = {name: typed.number(f"dose.{name}", 1, _MOST, whole=True) for name in agents()}
    prices = {name: typed.number(f"price.{name}", 0, _MOST) for name in agents()}
    options: dict[str, Any] = {
        "agent": ticked,
        "dose": {name: dose for name, dose in doses.items() if dose is not None},
        "price": {name: price for name, price in prices.items() if price is not None},
    }
    for name in (name for named in options.values() for name in named):
        if name not in (agent.name for agent in own):
            unfit = Message(
                "{agent} is not used against the chosen pest. Untick it, and clear its dose and "
                "price.",
                agent=agents()[name].title,
            )
            typed.fault("agent", unfit)
    # In the system's order, whose first agent is that of a recorded release that names none.
    options["agent"] = [agent.name for agent in own if agent.name in ticked]
    return {name: value for name, value in options.items() if value}


def offered(tr: PageTranslator) -> list[tuple[str, str, list[SystemChoice], CropInputs | None]]:
    """Each crop's value and title, with its pests and its own inputs."""
    own = {one.name: inputs_of(one, tr) for one in shipped_crops()}
    return [
        (crop, _crop_title(crop, tr), [_choice(name, tr) for name in names], own.get(crop))
        for crop, names in crops().items()
    ]


def _crop_title(crop: str, tr: PageTranslator) -> str:
    if crop == STUDY:
        return tr("Another crop, or for study")
    if crop in crop_names():
        return capitalised(tr(load_crop(crop).title))
    return capitalised(tr(load_system(crops()[crop][0]).crop.title))


def _choice(name: str, tr: PageTranslator) -> SystemChoice:
    if whole := whole_crop(name):
        used = [one for pest in whole.pests if pest.system for one in _inputs(pest.system)]
        used += [f"agent.{agent.name}" for agent in whole.agents_on_sale]
        return SystemChoice(
            name,
            tr("Every pest"),
            tr("All that you counted, with one decision for the field."),
            tr("Only for a sheet of one pest. For several, use {@level}."),
            tuple(dict.fromkeys(used)),
        )
    if name == NO_MODEL:
        own = tr("The forecast rests on your counts alone.")
        return SystemChoice(
            name, tr("Any crop, with no model"), own, tr("Required, in the unit of the counts.")
        )
    if name in system_names():
        system = load_system(name)
        hint = tr(_INSTEAD_OF_GUIDE if system.guide else _NO_GUIDE)
        return SystemChoice(
            name, tr(system.title), system.pest.species or "", hint, _inputs(system)
        )
    scenario = load_scenario(name)
    crop, _, species = scenario_title(scenario, tr).partition(": ")
    hint = tr("This crop comes with no threshold: type yours.")
    if scenario.threshold:
        hint = tr(
            "Left empty, the threshold is {threshold} {unit}.",
            threshold=scenario.threshold,
            unit=per_unit(scenario.unit),
        )
    return SystemChoice(name, tr("{crop}: a paper's model", crop=crop), species, hint)


def _inputs(system: CropSystem) -> tuple[str, ...]:
    return (
        *("weather", "temperature", "place"),
        *(["sown"] if system.crop.stages else []),
        *(["leaves_per_m2"] if system.agents_on_sale and not system.habitat.density_unit else []),
        *(f"agent.{agent.name}" for agent in system.agents_on_sale),
    )
