"""`joaninha trial`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.core.messages import Message
from joaninha.options.commands import PRICE, THRESHOLD
from joaninha.options.model import SEED, WORKERS
from joaninha.options.option import Option, Value
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output

_OPTIONS = (
    Option("seasons", Value("whole number", "N"), "seasons to simulate (default 30)"),
    Option("days", Value("whole number", "N"), "days in a season (default 84)"),
    Option(
        "risk", Value("share", "P"), "the risk that replanning accepts at each visit (default 0.1)"
    ),
    Option("spread", Value("number", "X"), "how far parameters vary between seasons (default 0.3)"),
    Option("error", Value("number", "X"), "how far a count strays from the truth (default 0.2)"),
    THRESHOLD,
    PRICE,
    SEED,
    WORKERS,
)


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    options.add_scenario_argument(parser, tr, crop_systems=True)
    options.add_options(parser, tr, *_OPTIONS)
    options.add_output_options(parser, tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.trials.contest import trial

    given = options.keywords(arguments, _OPTIONS)
    with output.progress(Message("Seasons")) as progress:
        result = trial(
            arguments.scenario, values=dict(arguments.values), progress=progress, **given
        )
    output.show(result)
