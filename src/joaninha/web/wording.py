"""How the web names an argument in a message: by its label on a page, by its key in the API."""

import re
from typing import Any

from joaninha.biology.loading import load_system, system_names
from joaninha.core.messages import Message
from joaninha.options import commands
from joaninha.options.option import in_section
from joaninha.options.sheet import READ_COUNTS
from joaninha.report.translation import Translator
from joaninha.web.refusals import input_name

# The labels of the options, and of the inputs that only the web pages have.
LABELS: dict[str, str | Message] = {
    **commands.LABELS,
    "counts": Message("Sheet of counts"),
    "cells": Message("Or paste the cells"),
    "control": Message("Untreated control"),
    "treatment": Message("Column of treatments"),
    "block": Message("Column of blocks"),
    "treated_on": Message("Day of the first treatment"),
    "set": Message("Parameters"),
    "law": Message("Control law"),
    "target": Message("Target for the pest"),
    "r": Message("Weight on releases (r)"),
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
# The menus that say how a sheet is written, each with the label of every choice.
SPELLINGS = {
    option.name: option.input.menu
    for option in in_section(READ_COUNTS, "reading")
    if option.input and option.input.menu
}
_NO_COLUMN = {"none": Message("no column")}
_INPUT_AND_WORD = re.compile(r"\{@(\w+)\} (?:(\w+)|\{(\w+)\})")
# These values of a message hold a crop system's name. A page shows the system's title instead.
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
