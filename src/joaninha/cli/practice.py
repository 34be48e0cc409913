"""The flags that `advise` and `plan` share: units, limits, prices, sprays and schedule files."""

import argparse
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from joaninha.cli.options import OutputFile
from joaninha.cli.parser import number, whole_number
from joaninha.core.errors import JoaninhaError
from joaninha.core.files import extension, read_bytes
from joaninha.core.messages import Message
from joaninha.data.practice import PracticeOptions
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.advice.advising import Advice
    from joaninha.cli.output import Output
    from joaninha.planning.scenario_plan import ScenarioPlan

_FORMATS = ("csv", "xlsx", "ics", "txt")
_LARGEST_CALENDAR = 64 * 2**20


def large_number(text: str) -> float:
    """A number that is often in the thousands, where "1.500" could be 1500 or 1.5."""
    return number(text.replace(".", ","))


_Flag = tuple[str, Callable[[str], Any], str, Message]
_GROUPS: dict[Message, list[_Flag]] = {
    Message("units"): [
        (
            "unit",
            str,
            "UNIT",
            Message("what counts are per, such as m2, row-metre, cloth, plant, ha or leaf"),
        ),
        ("area", large_number, "HA", Message("the field's area, in hectares")),
        ("row_spacing", number, "M", Message("metres between rows")),
        ("plant_density", large_number, "N", Message("plants per hectare")),
        ("sample_area", number, "M2", Message("the m² that one cloth or sweep covers")),
        ("leaves_per_m2", large_number, "N", Message("leaves or shoots on a m²")),
        ("establishment", number, "SHARE", Message("the share of released insects that establish")),
    ],
    Message("limits of practice"): [
        ("lead_time", number, "D", Message("days from order to delivery")),
        ("weekdays", str, "DAYS", Message("the weekdays open to releases, such as mon,thu")),
        ("release_days", str, "DAYS", Message("the day numbers or dates open to releases")),
        ("min_interval", number, "D", Message("the least days between two releases")),
        ("max_releases", whole_number, "N", Message("the most releases in the plan")),
        (
            "max_dose",
            number,
            "X",
            Message("the greatest single release, in the unit of the counts"),
        ),
        ("max_per_ha", large_number, "N", Message("the most insects per hectare in one release")),
        ("pack_size", whole_number, "N", Message("insects in a pack; orders are in whole packs")),
        ("budget", large_number, "MONEY", Message("the most that the plan may cost")),
        ("harvest", str, "DAY", Message("the day number or date (2027-03-15) of the harvest")),
        ("start", str, "DATE", Message("the date of day 0, where days are numbers")),
    ],
    Message("prices"): [
        ("pack_price", large_number, "MONEY", Message("the price of one pack")),
        ("trip_cost", large_number, "MONEY", Message("the cost of going out to make one release")),
        ("crop_value", large_number, "MONEY", Message("the crop's value per hectare")),
        (
            "loss_per_pest",
            number,
            "SHARE",
            Message("the share of the crop lost for each pest in a sample"),
        ),
        (
            "control_cost",
            large_number,
            "MONEY",
            Message("one control's cost per hectare, for --threshold eil"),
        ),
        ("control_efficacy", number, "SHARE", Message("the share of the injury that it prevents")),
    ],
    Message("a spray as a last resort"): [
        ("spray_kill", number, "SHARE", Message("the share of the pest that it kills")),
        ("spray_enemy_kill", number, "SHARE", Message("the share of the enemy that it kills")),
        ("spray_cost", large_number, "MONEY", Message("its cost per hectare")),
        ("max_sprays", whole_number, "N", Message("the most sprays in the plan (default 2)")),
    ],
}


def add_threshold_or_injury_level(parser: argparse.ArgumentParser, tr: Translator) -> None:
    parser.add_argument(
        "--threshold",
        type=number_or_eil,
        metavar="X",
        help=tr("the action threshold, in the unit of the counts; eil sets it from your prices"),
    )


def number_or_eil(text: str) -> float | str:
    return "eil" if text.strip().lower() in ("eil", "nde") else number(text)


def add_practice_options(parser: argparse.ArgumentParser, tr: Translator) -> None:
    parser.add_argument(
        "--schedule",
        type=OutputFile,
        action="append",
        default=[],
        metavar="FILE",
        help=tr(
            "write the schedule as .csv, .xlsx or .ics (a calendar), or the decision as .txt (for "
            "a chat message); may be repeated"
        ),
    )
    for title, flags in _GROUPS.items():
        add_practice_flags(parser.add_argument_group(tr(title)), tr, [flag[0] for flag in flags])


def add_practice_flags(group: Any, tr: Translator, keys: Sequence[str]) -> None:
    for key, kind, metavar, meaning in (flag for flags in _GROUPS.values() for flag in flags):
        if key in keys:
            group.add_argument(tr.parameter(key), type=kind, metavar=metavar, help=tr(meaning))


def practice_options(arguments: argparse.Namespace) -> dict[str, Any]:
    for path in arguments.schedule:
        if extension(path) not in _FORMATS:
            raise JoaninhaError("{file} must end in .csv, .xlsx, .ics or .txt.", file=path)
    return {key: getattr(arguments, key) for key in PracticeOptions.__annotations__}


def show_with_schedules(
    result: "Advice | ScenarioPlan", arguments: argparse.Namespace, output: "Output"
) -> None:
    from joaninha.report.plans.schedule_files import schedule_file

    farm = getattr(arguments, "farm", None)
    files = {
        path: schedule_file(result, extension(path), output.tr, farm=farm, earlier=_earlier(path))
        for path in arguments.schedule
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
