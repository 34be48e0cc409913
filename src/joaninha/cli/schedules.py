"""The files that `--schedule` writes, for `advise` and `plan`."""

import argparse
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from joaninha.core.errors import JoaninhaError
from joaninha.core.files import extension, read_bytes

if TYPE_CHECKING:
    from joaninha.advice.advising import Advice
    from joaninha.cli.output import Output
    from joaninha.planning.scenario_plan import ScenarioPlan

_FORMATS = ("csv", "xlsx", "ics", "txt")
_LARGEST_CALENDAR = 64 * 2**20


def check_schedule_names(arguments: argparse.Namespace) -> None:
    for path in arguments.schedule or ():
        if extension(path) not in _FORMATS:
            raise JoaninhaError("{file} must end in .csv, .xlsx, .ics or .txt.", file=path)


def show_with_schedules(
    result: "Advice | ScenarioPlan", arguments: argparse.Namespace, output: "Output"
) -> None:
    from joaninha.report.plans.schedule_files import schedule_file

    farm = getattr(arguments, "farm", None)
    files = {
        path: schedule_file(result, extension(path), output.tr, farm=farm, earlier=_earlier(path))
        for path in arguments.schedule or ()
    }
    output.show(result)
    for path, content in files.items():
        output.write(path, content)


def _earlier(path: str) -> bytes | None:
    """The calendar that is about to be replaced. A pipe or a device is not read."""
    if extension(path) == "ics" and Path(path).is_file():
        with suppress(JoaninhaError):
            return read_bytes(path, _LARGEST_CALENDAR)
    return None
