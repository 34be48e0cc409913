"""The arguments that the library's messages name, as the web's inputs."""

import re
from typing import Any

from joaninha.biology.loading import load_system, system_names
from joaninha.core.messages import Message
from joaninha.report.translation import Translator
from joaninha.web.refusals import input_name

LABELS = {
    "counts": Message("Sheet of counts"),
    "cells": Message("Or paste the cells"),
    "pest": Message("Pest"),
    "enemy": Message("Natural enemy"),
    "time": Message("Date or day"),
    "field": Message("Field"),
    "effort": Message("Samples taken"),
    "sheet": Message("Workbook tab"),
    "date_order": Message("Order of dates"),
    "decimal": Message("Decimal mark"),
    "time_unit": Message("Unit of time"),
    "counts_are": Message("Counts are"),
    "absent": Message("A species with no row is"),
    "system": Message("Crop and pest"),
    "sown": Message("Sowing date"),
    "agent": Message("Agents that may be used"),
    "price": Message("Price"),
    "weather": Message("Weather file"),
    "temperature": Message("Mean temperature"),
    "place": Message("Municipality for the weather"),
    "leaves_per_m2": Message("Leaves or shoots per m²"),
    "control": Message("Untreated control"),
    "treatment": Message("Column of treatments"),
    "block": Message("Column of blocks"),
    "treated_on": Message("Day of the first treatment"),
    "threshold": Message("Action threshold"),
    "unit": Message("Unit of the counts"),
    "area": Message("Area"),
    "row_spacing": Message("Row spacing"),
    "plant_density": Message("Plant population"),
    "sample_area": Message("Area of one sample"),
    "pack_size": Message("Insects in a pack"),
    "establishment": Message("Insects that establish"),
    "pack_price": Message("Price of a pack"),
    "trip_cost": Message("Cost of each release trip"),
    "budget": Message("Budget"),
    "crop_value": Message("Value of the crop"),
    "loss_per_pest": Message("Loss for each pest counted"),
    "control_cost": Message("Cost of control"),
    "control_efficacy": Message("Efficacy of control"),
    "history": Message("Past seasons"),
    "events": Message("Releases and sprays already made"),
    "risk": Message("Accepted risk"),
    "days": Message("Period"),
    "every": Message("Interval between releases"),
    "lead_time": Message("Delivery time"),
    "weekdays": Message("Days for releases"),
    "max_releases": Message("Most releases"),
    "max_dose": Message("Greatest dose per sample"),
    "max_per_ha": Message("Greatest dose per hectare"),
    "harvest": Message("Harvest date"),
    "start": Message("Date of day 0"),
    "spray_kill": Message("Pests killed by a spray"),
    "spray_enemy_kill": Message("Enemies killed by a spray"),
    "spray_cost": Message("Cost of a spray"),
    "model": Message("Model"),
    "set": Message("Parameters"),
    "law": Message("Control law"),
    "target": Message("Target for the pest"),
    "r": Message("Weight on releases (r)"),
    "dose": Message("Dose"),
    "view": Message("Show"),
    "text": Message("Municipality, state or disease"),
    "disease": Message("Disease or pest"),
    "crop": Message("Crop"),
    "state": Message("State"),
    "season": Message("Season"),
    "kind": Message("Kind of report"),
    "since": Message("From"),
    "until": Message("Until"),
    "near": Message("Near the municipality"),
    "radius": Message("Radius"),
    "date": Message("Date of the alert"),
    "population": Message("Fields that could be affected"),
    "page": Message("Page"),
}
SPELLINGS = {
    "date_order": {
        "dmy": Message("day/month/year"),
        "mdy": Message("month/day/year"),
        "ymd": Message("year/month/day"),
    },
    "decimal": {"comma": Message("comma (2,5)"), "point": Message("point (2.5)")},
    "time_unit": {"days": Message("days"), "weeks": Message("weeks"), "years": Message("years")},
    "counts_are": {
        "totals": Message("totals of the samples"),
        "means": Message("means per sample"),
    },
    "absent": {"zero": Message("a count of zero"), "unknown": Message("not counted")},
}
_NO_COLUMN = {"none": Message("no column")}
_INPUT_AND_WORD = re.compile(r"\{@(\w+)\} (?:(\w+)|\{(\w+)\})")
# The values of messages that hold a crop system's name, which no page shows.
_SYSTEM_KEYS = ("system", "right")


def _titled(name: object) -> object:
    if isinstance(name, tuple):
        return tuple(map(_titled, name))
    if isinstance(name, str) and name in system_names():
        return Message("“{title}”", title=load_system(name).title)
    return name


class PageTranslator(Translator):
    def vformat(self, format_string: Any, args: Any, kwargs: Any) -> Any:
        def as_in_its_menu(words: re.Match[str]) -> str:
            word = words[2] or str(kwargs[words[3]])
            choice = SPELLINGS.get(words[1], _NO_COLUMN).get(word)
            return f"{{@{words[1]}}} = “{self(choice)}”" if choice else words[0]

        titles = {key: _titled(kwargs[key]) for key in _SYSTEM_KEYS if key in kwargs}
        template = _INPUT_AND_WORD.sub(as_in_its_menu, format_string)
        return super().vformat(template, args, {**kwargs, **titles})

    def parameter(self, name: str) -> str:
        if name in ("json", "csv"):
            return name.upper()
        label = LABELS.get(input_name(name))
        return f"“{self(label)}”" if label else super().parameter(name)


class ApiTranslator(Translator):
    def parameter(self, name: str) -> str:
        return str(name)
