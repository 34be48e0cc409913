"""`joaninha fit`."""

import argparse
from functools import partial
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.parser import number
from joaninha.cli.reading import add_counts_arguments, call_on_counts
from joaninha.options.model import CHOICE_OF_MODEL, WORKERS
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    add_counts_arguments(parser, tr)
    parser.add_argument(
        "--method",
        choices=("bayes", "least-squares", "period-means", "conserved"),
        default="bayes",
        help=tr("how to fit (default bayes)"),
    )
    options.add_options(parser, tr, *CHOICE_OF_MODEL)
    add = parser.add_argument_group("--method least-squares").add_argument
    add(
        "--residuals",
        choices=("log", "plain"),
        help=tr("compare logarithms of the counts (the default), or the counts"),
    )
    add("--fix-start", action="store_true", help=tr("start the curve at the first counts"))
    add = parser.add_argument_group("--method period-means").add_argument
    add(
        "--rule",
        choices=("mean", "rectangles", "trapezoids"),
        help=tr("how to average the counts (default trapezoids)"),
    )
    add(
        "--period",
        type=number,
        metavar="T",
        help=tr("the cycle's length in days; searched for if not given"),
    )
    add(
        "--amplitudes",
        type=options.pair_of_numbers,
        metavar="AX,AY",
        help=tr("the amplitudes of pest and enemy; searched for if not given"),
    )
    add(
        "--start",
        type=options.pair_of_numbers,
        metavar="X0,Y0",
        help=tr("pest and enemy at the first visit"),
    )
    options.add_options(parser, tr, WORKERS)
    options.add_output_options(parser, tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.inference.fitting import fit

    own = ("method", "residuals", "fix_start", "rule", "period", "amplitudes", "start")
    function = partial(fit, **{name: getattr(arguments, name) for name in own})
    output.show(call_on_counts(function, (*CHOICE_OF_MODEL, WORKERS), arguments, output))
