"""`joaninha game`."""

import argparse
import json
from typing import TYPE_CHECKING, Any

from joaninha.cli import options
from joaninha.core.errors import JoaninhaError
from joaninha.options.commands import TARGET
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    options.add_scenario_argument(parser, tr, optional=True)
    options.add_options(parser, tr, TARGET)
    parser.add_argument(
        "--payoffs",
        nargs=2,
        metavar=("ROWS", "COLUMNS"),
        help=tr('in place of a scenario, any game: "[[3,0],[5,1]]" "[[3,5],[0,1]]"'),
    )
    options.add_output_options(parser, tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.control.game import game, solve_game

    about_a_scenario = arguments.scenario or arguments.values or arguments.target is not None
    if arguments.payoffs and not about_a_scenario:
        output.show(solve_game(*map(_table, arguments.payoffs)))
    elif arguments.scenario and not arguments.payoffs:
        output.show(
            game(arguments.scenario, target=arguments.target, values=dict(arguments.values))
        )
    else:
        raise JoaninhaError(
            "Give either a scenario, as in: joaninha game soybean --target 20, or --payoffs alone."
        )


def _table(text: str) -> Any:
    """Parse a payoff table from JSON. Invalid JSON gives None, which `solve_game` refuses."""
    try:
        return json.loads(text.replace("−", "-"))
    except (ValueError, RecursionError):
        return None
