"""`joaninha advise`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.notebook_source import add_notebook_options, advise_notebook, is_notebook
from joaninha.cli.reading import add_counts_arguments, call_on_counts
from joaninha.cli.schedules import check_schedule_names, show_with_schedules
from joaninha.options.commands import ADVISE
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    add_counts_arguments(parser, tr)
    add_notebook_options(parser, tr)
    options.add_options(parser, tr, *ADVISE)
    options.add_output_options(parser, tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.advice.advising import advise

    check_schedule_names(arguments)
    if is_notebook(arguments.counts):
        advise_notebook(arguments, output)
    else:
        show_with_schedules(call_on_counts(advise, ADVISE, arguments, output), arguments, output)
