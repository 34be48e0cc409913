"""`joaninha learn`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.reading import add_counts_arguments, call_on_counts
from joaninha.options.commands import LEARN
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
    options.add_options(parser, tr, *LEARN)
    options.add_output_options(parser, tr, report=False, chart=False)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.inference.history_file import history_json
    from joaninha.inference.learning import learn

    result = call_on_counts(learn, LEARN, arguments, output)
    output.write(arguments.save, history_json(result))
    output.show(result)
