"""`joaninha trial`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.commands.advise import amount_of_agent
from joaninha.cli.parser import number, whole_number
from joaninha.core.messages import Message
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output

_FLAGS = {
    "seasons": (whole_number, "N", Message("seasons to simulate (default 30)")),
    "days": (whole_number, "N", Message("days in a season (default 84)")),
    "risk": (number, "P", Message("the risk that replanning accepts at each visit (default 0.1)")),
    "spread": (number, "X", Message("how far parameters vary between seasons (default 0.3)")),
    "error": (number, "X", Message("how far a count strays from the truth (default 0.2)")),
}


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    options.add_scenario_argument(parser, tr, crop_systems=True)
    for name, (kind, metavar, meaning) in _FLAGS.items():
        parser.add_argument(f"--{name}", type=kind, metavar=metavar, help=tr(meaning))
    options.add_threshold_option(parser, tr)
    parser.add_argument(
        "--price",
        type=amount_of_agent,
        action="append",
        default=[],
        metavar="AGENT=MONEY_PER_HA",
        help=tr("what one use of an agent costs per hectare; may be repeated"),
    )
    options.add_seed_option(parser, tr)
    options.add_worker_options(parser, tr, cluster=False)
    options.add_output_options(parser, tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.trials.contest import trial

    given = {name: value for name in _FLAGS if (value := getattr(arguments, name)) is not None}
    with output.progress(Message("Seasons")) as progress:
        result = trial(
            arguments.scenario,
            threshold=arguments.threshold,
            values=dict(arguments.values),
            price=dict(arguments.price),
            seed=arguments.seed,
            progress=progress,
            **given,
            **options.worker_options(arguments),
        )
    output.show(result)
