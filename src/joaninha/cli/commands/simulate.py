"""`joaninha simulate`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.parser import number
from joaninha.options.commands import THRESHOLD
from joaninha.options.option import Option, Value
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output

_RUN = (
    Option("days", Value("number", "N"), "days to run (default 90)"),
    Option("step", Value("number", "D"), "days between rows (default 1)"),
    THRESHOLD,
)
_CROP = (
    Option("temperature", Value("number", "C"), "the daily mean in °C"),
    Option("agent", Value("text", "NAME"), "an agent to use at its label's dose"),
)


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    options.add_scenario_argument(parser, tr, crop_systems=True)
    options.add_options(parser, tr, *_RUN)
    parser.set_defaults(days=90, step=1)
    parser.add_argument(
        "--csv", type=options.OutputFile, metavar="FILE", help=tr("write the states as CSV")
    )
    crop_systems = parser.add_argument_group(tr("crop systems"))
    options.add_options(crop_systems, tr, *_CROP)
    crop_systems.add_argument(
        "--release-days",
        type=day_numbers,
        default=(0.0,),
        metavar="DAYS",
        help=tr("the days on which it is used, such as 3,10,17 (default 0)"),
    )
    options.add_output_options(parser, tr)


def day_numbers(text: str) -> tuple[float, ...]:
    return tuple(map(number, text.replace(";", ",").split(",")))


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.dynamics.simulation import simulate
    from joaninha.report.dynamics.simulation import to_csv

    given = options.keywords(arguments, _RUN + _CROP) | {"release_days": arguments.release_days}
    result = simulate(arguments.scenario, values=dict(arguments.values), **given)
    output.show(result)
    if arguments.csv:
        output.write(arguments.csv, to_csv(result, output.tr))
