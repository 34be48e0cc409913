"""The crop, then the pest, then its agents: what the form offers, and what was chosen."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from joaninha.biology.agent import Agent
from joaninha.biology.loading import load_system, system_names
from joaninha.biology.system import CropSystem
from joaninha.core.messages import Message
from joaninha.data.units import per_unit
from joaninha.models.loading import load_scenario, preset_names
from joaninha.report.advice.phrases import capitalised
from joaninha.report.dynamics.labels import scenario_title
from joaninha.web.pages.typed import Typed
from joaninha.web.wording import PageTranslator

STUDY, NO_MODEL = "study", "other"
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


@cache
def crops() -> Mapping[str, tuple[str, ...]]:
    """The values of `system` under each value of `crop`."""
    found: dict[str, tuple[str, ...]] = {}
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
        system = crops()[crop][0] if len(crops()[crop]) == 1 else None
        typed.values["system"] = [system] if system else []
    return system


def lacking_threshold(system: str | None) -> Message | None:
    """What to say if no threshold is typed; None if the choice brings its own."""
    if system and system in system_names():
        return None if load_system(system).guide else _NO_GUIDE
    if system and load_scenario(system).threshold:
        return None
    return Message("Type the action threshold, or choose a crop that comes with one.")


def agent_options(typed: Typed, system: str | None) -> dict[str, Any]:
    """`agent`, `dose` and `price`, as `advise` takes them."""
    own = load_system(system).agents_on_sale if system and system in system_names() else ()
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


def offered(tr: PageTranslator) -> list[tuple[str, str, list[SystemChoice]]]:
    """Each crop's value and title, with its pests."""
    return [
        (crop, _crop_title(crop, tr), [_choice(name, tr) for name in names])
        for crop, names in crops().items()
    ]


def _crop_title(crop: str, tr: PageTranslator) -> str:
    if crop == STUDY:
        return tr("Another crop, or for study")
    return capitalised(tr(load_system(crops()[crop][0]).crop.title))


def _choice(name: str, tr: PageTranslator) -> SystemChoice:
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
