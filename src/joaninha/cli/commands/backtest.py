"""`joaninha backtest`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.reading import add_counts_arguments, call_on_counts
from joaninha.options.commands import BACKTEST
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    add_counts_arguments(parser, tr)
    options.add_options(parser, tr, *BACKTEST)
    options.add_output_options(parser, tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.inference.backtesting import backtest

    output.show(call_on_counts(backtest, BACKTEST, arguments, output))
