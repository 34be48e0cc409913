"""An argument parser that speaks the user's language and raises the product's own error."""

import argparse
import math
import re
from typing import Any, NoReturn

from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message
from joaninha.report.translation import Translator

# argparse words its complaints itself, so they are recognised here and said again.
_COMPLAINTS = {
    r"the following arguments are required: (?P<name>.+)": Message("{name} is missing."),
    r"unrecognized arguments: (?P<name>.+)": Message("{name} is not an option of this command."),
    r"argument (?P<name>\S+): expected (one|at least one) argument": Message(
        "{name} needs a value."
    ),
    r"argument (?P<name>\S+): invalid choice: (?P<value>.+) \(choose from (?P<choices>.+)\)": (
        Message("{name} cannot be {value}. Choose from {choices}.")
    ),
    r"argument (?P<name>\S+): invalid (int|whole_number) value: (?P<value>.+)": Message(
        "{name} needs a whole number that is not negative, not {value}."
    ),
    r"argument (?P<name>\S+): invalid \w*number\w* value: (?P<value>.+)": Message(
        "{name} needs a number, not {value}. Write it as 1500 or 2.5, with no thousands separator."
    ),
    r"argument (?P<name>\S+): invalid \w+ value: (?P<value>.+)": Message(
        "{name} cannot be {value}."
    ),
    r"argument (?P<name>\S+): not allowed with argument (?P<other>\S+)": Message(
        "{name} cannot be used together with {other}."
    ),
}


class Parser(argparse.ArgumentParser):
    def __init__(self, tr: Translator, **settings: Any) -> None:
        super().__init__(add_help=False, allow_abbrev=False, **settings)
        self.tr = tr
        self._positionals.title = tr("arguments")
        self._optionals.title = tr("options")
        self.add_argument("-h", "--help", action="help", help=tr("show this help"))

    def format_help(self) -> str:
        return super().format_help().replace("usage:", self.tr("usage:"), 1)

    def error(self, message: str) -> NoReturn:
        complaint: object = message
        for pattern, wording in _COMPLAINTS.items():
            if found := re.fullmatch(pattern, message, re.DOTALL):
                complaint = Message(wording.template, **found.groupdict())
                break
        raise JoaninhaError(
            "{complaint} See: {command} --help", complaint=complaint, command=self.prog
        )


def number(text: str) -> float:
    """A finite number, with a decimal point or comma. "1,500" could be either, and is refused."""
    if re.fullmatch(r"\s*[1-9]\d{0,2},\d{3}\s*", text):
        raise ValueError(text)
    value = float(text.replace(",", "."))
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def whole_number(text: str) -> int:
    value = int(text)
    if not 0 <= value < 2**63:
        raise ValueError(text)
    return value
