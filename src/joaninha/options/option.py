"""What one row of the table of options holds.

An option's help, label and hint are translated when shown, so they must be string literals.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal, TypeAlias

from joaninha.core.messages import Message

Kind: TypeAlias = Literal[
    "text",
    "choice",
    "switch",
    "number",
    "large number",  # Often in the thousands, so the command line refuses the unclear "1.500".
    "whole number",
    "share",  # From 0 to 1, but typed as a percentage on the Advice page.
    "threshold",  # A number, or "eil" for the economic injury level.
    "unit",
    "date",
    "day",  # A day's number or a date.
    "days",
    "weekdays",
    "number by name",  # NAME=NUMBER, repeated. The function gets a dictionary of numbers.
    "texts by name",  # NAME=TEXT, repeated. The function gets a list of texts for each name.
    "file",  # A path on the command line. The web takes the file's content and never a path.
    "name or file",  # Something shipped, or the user's own file. The web takes shipped names only.
    "file to write",
]
# The parts of the Advice page. Their titles are in `web/pages/advice_form.py`.
Section: TypeAlias = Literal[
    "reading", "field", "weather", "money", "history", "packs", "injury", "limits", "spray"
]


@dataclass(frozen=True)
class Value:
    """What an option accepts. `metavar` stands for the value in `--help`.

    A number outside `low` to `high` is refused, and `remedy` is added to the refusal.
    """

    kind: Kind
    metavar: str | None = None
    low: float = -math.inf
    high: float = math.inf
    remedy: Message | None = None
    _: KW_ONLY
    choices: tuple[str, ...] = ()
    repeated: bool = False

    @property
    def has_range(self) -> bool:
        return math.isfinite(self.low) or math.isfinite(self.high)


@dataclass(frozen=True)
class Input:
    """How an option appears on the web pages, where messages also call it by its `label`.

    The inputs of a `section` are shown by `position`, and those with no position come last. An
    input with no section is laid out by hand in a template.
    """

    label: str
    section: Section | None = None
    position: float = math.inf
    unit: Message | str = ""
    _: KW_ONLY
    hint: str = ""
    menu: Mapping[str, Message] | None = None  # The label of each choice.
    # For a count of things, "100.000" and "100,000" can only mean a hundred thousand.
    is_count: bool = False
    # The lowest percentage that may be typed, where it is not that of the value's own range.
    lowest_percent: float | None = None


@dataclass(frozen=True)
class Option:
    """`name` is the Python keyword and the API's key. The flag has hyphens for its underscores.

    `help` is shown by `--help`, under `heading`. Programmers read it too, in `help()` and in
    OpenAPI, unless `meaning` gives them an English text of their own. That is needed where `help`
    speaks of flags or makes no sense away from its heading.
    """

    name: str
    value: Value
    help: str
    input: Input | None = None
    _: KW_ONLY
    meaning: str | None = None
    heading: Message | None = None
    flag_only: bool = False  # The Python function has no such keyword, and the API no such key.
    in_api: bool = True

    def description(self, *, with_range: bool = True) -> str:
        """The option's text for programmers, in whole sentences."""
        text = self.meaning or f"{self.help}."
        if with_range and self.value.has_range:
            text += f" From {self.value.low:g} to {self.value.high:g}."
        return text[0].upper() + text[1:]


def under(heading: Message, *options: Option) -> tuple[Option, ...]:
    """The options, as a group that `--help` shows under one heading."""
    return tuple(replace(option, heading=heading) for option in options)


def in_section(options: Iterable[Option], section: Section) -> tuple[Option, ...]:
    """The options that one section of the Advice page shows, in their order there."""
    placed = [
        (row.input.position, row) for row in options if row.input and row.input.section == section
    ]
    return tuple(row for _, row in sorted(placed, key=lambda pair: pair[0]))
