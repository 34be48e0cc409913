"""`joaninha learn`."""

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
    parser.add_argument(
        "--save",
        type=options.OutputFile,
        required=True,
        metavar="FILE.json",
        help=tr("where to save the prior"),
    )
    add_prior_options(parser, tr, history=False)
    add_crop_options(parser, tr, sown=False)
    options.add_worker_options(parser, tr, cluster=False)
    options.add_output_options(parser, tr, report=False, chart=False)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.inference.history_file import history_json
    from joaninha.inference.learning import learn

    counts = counts_from(arguments)
    with output.progress(Message("Fields")) as progress:
        result = learn(
            counts,
            progress=progress,
            **prior_options(arguments),
            **crop_options(arguments, counts),
            **options.worker_options(arguments),
        )
    output.write(arguments.save, history_json(result))
    output.show(result)
