"""`joaninha forecast`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.parser import whole_number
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
    parser.add_argument(
        "--days",
        type=whole_number,
        default=14,
        metavar="N",
        help=tr("days to forecast after the last visit (default 14)"),
    )
    options.add_threshold_option(parser, tr)
    add_prior_options(parser, tr)
    add_crop_options(parser, tr)
    options.add_worker_options(parser, tr)
    options.add_output_options(parser, tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.inference.forecasting import forecast

    counts = counts_from(arguments)
    with output.progress(Message("Fields")) as progress:
        result = forecast(
            counts,
            days=arguments.days,
            threshold=arguments.threshold,
            progress=progress,
            **prior_options(arguments),
            **crop_options(arguments, counts),
            **options.worker_options(arguments),
        )
    output.show(result)
