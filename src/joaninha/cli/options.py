"""Options that many commands share."""

import argparse
from typing import Any

from joaninha.cli.parser import number, whole_number
from joaninha.core.results import DEFAULT_SEED
from joaninha.report.translation import LANGUAGES, Translator


class InputFile(str):
    """An argument that may name a file to read, which no output may then replace."""


class OutputFile(str):
    """An argument that names a file to write. It is checked before any work is done."""


def add_output_options(
    parser: argparse.ArgumentParser, tr: Translator, *, report: bool = True, chart: bool = True
) -> None:
    group = parser.add_argument_group(tr("output"))
    group.add_argument("--json", action="store_true", help=tr("print JSON alone"))
    group.add_argument("--lang", choices=LANGUAGES, help=tr("language of the output"))
    if report:
        group.add_argument(
            "--report", type=OutputFile, metavar="FILE.html", help=tr("write a printable page")
        )
    if chart:
        group.add_argument(
            "--chart", type=OutputFile, metavar="FILE", help=tr("write a PNG, SVG or PDF chart")
        )


def add_seed_option(parser: argparse.ArgumentParser, tr: Translator) -> None:
    parser.add_argument(
        "--seed",
        type=whole_number,
        default=DEFAULT_SEED,
        metavar="N",
        help=tr("seed of the random draws; the same seed gives the same answer"),
    )


def add_scenario_argument(
    parser: argparse.ArgumentParser, tr: Translator, *, crop_systems: bool = False
) -> None:
    meaning = tr("a scenario file, a preset (soybean, maize, sugarcane, citrus) or a model's name")
    if crop_systems:
        meaning += tr("; or a crop system (see: joaninha systems)")
    parser.add_argument(
        "scenario",
        type=InputFile,
        metavar="SCENARIO",
        help=meaning,
    )
    parser.add_argument(
        "--set",
        type=assignment,
        action="append",
        default=[],
        dest="values",
        metavar="NAME=VALUE",
        help=tr("change a parameter or a starting value; may be repeated"),
    )


def add_threshold_option(parser: argparse.ArgumentParser, tr: Translator) -> None:
    parser.add_argument(
        "--threshold",
        type=number,
        metavar="X",
        help=tr("the action threshold, in the unit of the pest's counts"),
    )


def add_worker_options(
    parser: argparse.ArgumentParser, tr: Translator, *, cluster: bool = True
) -> None:
    add = parser.add_argument_group(tr("many fields")).add_argument
    add(
        "--workers",
        type=whole_number,
        metavar="N",
        help=tr("processes to use (default: all cores)"),
    )
    if cluster:
        add("--scheduler", metavar="ADDRESS", help=tr("run on the Dask cluster at this address"))
        add(
            "--resume",
            type=OutputFile,
            metavar="FILE",
            help=tr("keep finished fields in this file, so that an interrupted run can go on"),
        )


def worker_options(arguments: argparse.Namespace) -> dict[str, Any]:
    names = ("workers", "scheduler", "resume")
    return {name: getattr(arguments, name) for name in names if name in arguments}


def assignment(text: str) -> tuple[str, float]:
    name, value = text.split("=")
    return name.strip(), number(value)


def pair_of_numbers(text: str) -> tuple[float, float]:
    """As 65,15; a semicolon between them leaves the comma free for decimals."""
    first, second = text.split(";" if ";" in text else ",")
    return number(first), number(second)
