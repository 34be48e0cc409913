"""`joaninha backtest`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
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
    add_prior_options(parser, tr)
    add_crop_options(parser, tr, sown=False)
    options.add_worker_options(parser, tr)
    options.add_output_options(parser, tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.inference.backtesting import backtest

    counts = counts_from(arguments)
    with output.progress(Message("Fields")) as progress:
        result = backtest(
            counts,
            progress=progress,
            **prior_options(arguments),
            **crop_options(arguments, counts),
            **options.worker_options(arguments),
        )
    output.show(result)
