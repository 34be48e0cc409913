"""`joaninha simulate`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.parser import number
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    options.add_scenario_argument(parser, tr, crop_systems=True)
    parser.add_argument(
        "--days", type=number, default=90, metavar="N", help=tr("days to run (default 90)")
    )
    parser.add_argument(
        "--step", type=number, default=1, metavar="D", help=tr("days between rows (default 1)")
    )
    options.add_threshold_option(parser, tr)
    parser.add_argument(
        "--csv", type=options.OutputFile, metavar="FILE", help=tr("write the states as CSV")
    )
    add = parser.add_argument_group(tr("crop systems")).add_argument
    add("--temperature", type=number, metavar="C", help=tr("the daily mean in °C"))
    add("--agent", metavar="NAME", help=tr("an agent to use at its label's dose"))
    add(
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

    result = simulate(
        arguments.scenario,
        days=arguments.days,
        threshold=arguments.threshold,
        values=dict(arguments.values),
        step=arguments.step,
        temperature=arguments.temperature,
        agent=arguments.agent,
        release_days=arguments.release_days,
    )
    output.show(result)
    if arguments.csv:
        output.write(arguments.csv, to_csv(result, output.tr))
