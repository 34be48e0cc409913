"""`joaninha advise`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options, practice
from joaninha.cli.notebook_source import add_notebook_options, advise_notebook, is_notebook
from joaninha.cli.parser import number
from joaninha.cli.prior_options import (
    add_crop_options,
    add_prior_options,
    crop_options,
    prior_options,
)
from joaninha.cli.reading import add_counts_arguments, counts_from
from joaninha.core.messages import Message
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    add_counts_arguments(parser, tr)
    add_notebook_options(parser, tr)
    practice.add_threshold_or_injury_level(parser, tr)
    add_prior_options(parser, tr)
    add_crop_options(parser, tr, measures=False)
    add = parser.add_argument_group(tr("the plan")).add_argument
    add(
        "--risk",
        type=number,
        default=0.1,
        metavar="P",
        help=tr("the risk of passing the threshold that you accept (default 0.1)"),
    )
    add(
        "--days",
        type=number,
        metavar="N",
        help=tr("days that the plan covers (default: the system's, or 21)"),
    )
    add(
        "--every",
        type=number,
        metavar="D",
        help=tr("days between releases (default: the label's, or 7)"),
    )
    add(
        "--dose",
        type=amount_of_agent,
        action="append",
        default=[],
        metavar="AGENT=PER_HA",
        help=tr("your own label's dose, in insects per hectare; may be repeated"),
    )
    add(
        "--price",
        type=amount_of_agent,
        action="append",
        default=[],
        metavar="AGENT=MONEY_PER_HA",
        help=tr("what one use of an agent costs per hectare; may be repeated"),
    )
    add("--details", action="store_true", help=tr("print the options, the schedule and the rest"))
    practice.add_practice_options(parser, tr)
    options.add_worker_options(parser, tr)
    options.add_output_options(parser, tr)


def amount_of_agent(text: str) -> tuple[str, float]:
    name, value = text.split("=")
    return name.strip(), practice.large_number(value)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.advice.advising import advise

    if is_notebook(arguments.counts):
        advise_notebook(arguments, output)
        return
    counts = counts_from(arguments)
    with output.progress(Message("Fields")) as progress:
        result = advise(
            counts,
            threshold=arguments.threshold,
            risk=arguments.risk,
            days=arguments.days,
            every=arguments.every,
            progress=progress,
            dose=dict(arguments.dose),
            price=dict(arguments.price),
            **crop_options(arguments, counts) | practice.practice_options(arguments),
            **prior_options(arguments),
            **options.worker_options(arguments),
        )
    practice.show_with_schedules(result, arguments, output)
