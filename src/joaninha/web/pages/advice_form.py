"""The inputs of the Advice page, and what was typed in them as keywords of `advise`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from joaninha.core.messages import Message
from joaninha.data.practice import UNITS, WEEKDAYS
from joaninha.web import settings
from joaninha.web.pages import crop_choice
from joaninha.web.pages.typed import Typed
from joaninha.web.tasks.sheets import READING_OPTIONS
from joaninha.web.wording import SPELLINGS


@dataclass(frozen=True)
class Input:
    """A `percent` is typed from `low` to `high`, and passed on as a share."""

    name: str
    unit: Message | str = ""
    hint: Message | None = None
    kind: Literal["number", "whole", "percent", "date", "file", "files", "place", "weekdays"] = (
        "number"
    )
    low: float = -math.inf
    high: float = math.inf


@dataclass(frozen=True)
class Group:
    title: Message
    purpose: Message
    inputs: tuple[Input, ...]


def _percent(name: str, hint: Message | None = None, low: float = 1, high: float = 100) -> Input:
    return Input(name, "%", hint, "percent", low, high)


_DAYS, _PER_HECTARE = Message("days"), Message("per ha")
MAIN = (
    Input("area", "ha"),
    Input("lead_time", _DAYS),
    Input("sown", hint=Message("If the sheet has no crop stage."), kind="date"),
    Input("leaves_per_m2", hint=Message("Gives the dose per m².")),
)
GROUPS = (
    Group(
        Message("Weather"),
        Message("Insects develop with temperature. Left empty, a usual one is assumed."),
        (
            Input("temperature", "°C", Message("For days with no weather.")),
            Input(
                "weather",
                hint=Message(
                    "From INMET, NASA POWER or Open-Meteo, or your own minima and maxima."
                ),
                kind="files",
            ),
            Input("place", kind="place"),
        ),
    ),
    Group(
        Message("Does it pay?"),
        Message("With the agents' prices, these show what the plan costs and what it saves."),
        (
            Input("crop_value", _PER_HECTARE),
            _percent("loss_per_pest", Message("Of the crop, per pest in a sample."), low=1e-6),
            Input("trip_cost"),
            Input("budget"),
        ),
    ),
    Group(
        Message("History"),
        Message("Other seasons or neighbouring fields sharpen the forecast."),
        (
            Input("history", hint=Message("A sheet like that of the counts."), kind="file"),
            Input("events", hint=Message("A sheet with date, event and amount."), kind="file"),
        ),
    ),
)
FURTHER_GROUPS = (
    Group(
        Message("Samples and packs"),
        Message("Turns the dose into an order for the insectary."),
        (
            Input("pack_size", hint=Message("Such as 1500 in a cup."), kind="whole"),
            Input("pack_price"),
            Input("row_spacing", "m", Message("For counts per cloth or metre of row.")),
            Input("plant_density", _PER_HECTARE, Message("For counts per plant."), "whole"),
            Input("sample_area", "m²", Message("What one cloth or sweep covers.")),
            _percent("establishment", Message("Of those released.")),
        ),
    ),
    Group(
        Message("Economic injury level"),
        Message("With no threshold typed, the economic injury level is then used."),
        (Input("control_cost", _PER_HECTARE), _percent("control_efficacy")),
    ),
    Group(
        Message("Limits and dates"),
        Message("What the plan must respect."),
        (
            _percent("risk", Message("Of passing the threshold. Usually 10."), high=50),
            Input("days", _DAYS, Message("Usually 21."), low=1, high=settings.MAX_PLAN_DAYS),
            Input("every", _DAYS, Message("Usually 7."), low=1, high=settings.MAX_PLAN_DAYS),
            Input("max_releases"),
            Input("max_per_ha", kind="whole"),
            Input("max_dose"),
            Input("harvest", kind="date"),
            Input("start", hint=Message("For sheets that have no dates."), kind="date"),
            Input("weekdays", hint=Message("Tick none to allow any day."), kind="weekdays"),
        ),
    ),
    Group(
        Message("Spraying as a last resort"),
        Message("Fill in to let the plan use a spray where releases are not enough."),
        (
            _percent("spray_kill"),
            _percent("spray_enemy_kill", low=0),
            Input("spray_cost", _PER_HECTARE),
        ),
    ),
)
OPTIONAL = (*MAIN, *(one for group in GROUPS + FURTHER_GROUPS for one in group.inputs))


def input_names() -> tuple[str, ...]:
    """All but the counts and how they are read."""
    optional = (one.name for one in OPTIONAL)
    return ("crop", "system", "threshold", "unit", *crop_choice.agent_inputs(), *optional)


def reading_options(typed: Typed) -> dict[str, Any]:
    options: dict[str, Any] = {name: typed.text(name) for name in READING_OPTIONS}
    options |= {name: typed.choice(name, choices) for name, choices in SPELLINGS.items()}
    # The form sends "none" beside the enemy's boxes, so that clearing them all is a choice.
    enemies = [name for name in typed.all("enemy") if name != "none"]
    options |= {"pest": typed.all("pest"), "enemy": enemies or typed.text("enemy")}
    return {name: value for name, value in options.items() if value}


def advice_options(typed: Typed) -> Mapping[str, Any]:
    options: dict[str, Any] = {one.name: _value(one, typed) for one in OPTIONAL}
    system = crop_choice.chosen_system(typed)
    if system is None and typed.text("crop"):
        typed.fault("system", Message("Choose one of these."))
    options["system"] = system = None if system == crop_choice.NO_MODEL else system
    if not typed.errors.keys() & {"crop", "system"}:
        options |= crop_choice.agent_options(typed, system)
    options["unit"] = typed.choice("unit", UNITS)
    options["threshold"] = typed.number("threshold")
    if options["threshold"] is None and options["control_cost"] is not None:
        options["threshold"] = "eil"
    lacking = crop_choice.lacking_threshold(system)
    if lacking and options["threshold"] is None and "system" not in typed.errors:
        typed.fault("threshold", lacking)
    return {name: value for name, value in options.items() if value is not None}


def _value(one: Input, typed: Typed) -> object:
    if one.kind in ("file", "files", "place"):
        return None
    if one.kind == "date":
        return typed.date(one.name)
    if one.kind == "weekdays":
        return [day for day in WEEKDAYS if day in typed.all(one.name)] or None
    number = typed.number(one.name, one.low, one.high, whole=one.kind == "whole")
    return number / 100 if number is not None and one.kind == "percent" else number
