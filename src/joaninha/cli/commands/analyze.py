"""`joaninha analyze`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.parser import number
from joaninha.core.errors import JoaninhaError
from joaninha.options.commands import THRESHOLD
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    options.add_scenario_argument(parser, tr)
    parser.add_argument(
        "--sweep",
        metavar="NAME=LOW:HIGH",
        help=tr("vary a parameter, and locate the values at which the behaviour changes"),
    )
    parser.add_argument(
        "--on-day",
        type=number,
        default=0,
        metavar="N",
        help=tr("hold rates that change with time at this day's values (default 0)"),
    )
    options.add_options(parser, tr, THRESHOLD)
    options.add_output_options(parser, tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    sweep = None if arguments.sweep is None else _sweep(arguments.sweep)

    from joaninha.dynamics.analysis import analyze

    result = analyze(
        arguments.scenario,
        sweep=sweep,
        values=dict(arguments.values),
        threshold=arguments.threshold,
        on_day=arguments.on_day,
    )
    output.show(result)


def _sweep(text: str) -> tuple[str, float, float]:
    try:
        name, ends = text.split("=")
        low, high = map(number, ends.split(":"))
    except ValueError:
        raise JoaninhaError(
            '--sweep cannot be "{text}". Write a parameter and two numbers, as in K=50:300.',
            text=text,
        ) from None
    return name.strip(), low, high
