"""`joaninha control`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.parser import number
from joaninha.core.errors import JoaninhaError
from joaninha.options.commands import TARGET, THRESHOLD
from joaninha.options.option import Option, Value
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output

_RUN = (
    Option("r", Value("number", "R"), "cost of releasing, for lqr (default 1)"),
    Option("days", Value("number", "N"), "days to run (default 180, or 90 for all)"),
    THRESHOLD,
)
_PERIODIC = (
    Option("every", Value("number", "D"), "days between releases (default 7)"),
    Option("dose", Value("number", "X"), "dose to simulate (default: a tenth over the least)"),
    Option(
        "pest_kill", Value("share", "P"), "share of pests killed by a spray before each release"
    ),
    Option("enemy_kill", Value("share", "P"), "share of enemies killed by that spray"),
)


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    options.add_scenario_argument(parser, tr)
    parser.add_argument(
        "--law",
        choices=("lqr", "lyapunov", "proportional", "periodic", "all"),
        default="all",
        help=tr("the law; all (the default) compares them with the schedule of plan"),
    )
    options.add_options(parser, tr, TARGET)
    parser.add_argument(
        "--q",
        type=weights,
        metavar="A,B",
        help=tr("cost of each population's distance from the target; with decimal commas, A;B"),
    )
    options.add_options(parser, tr, *_RUN)
    options.add_options(parser.add_argument_group(tr("periodic releases")), tr, *_PERIODIC)
    options.add_output_options(parser, tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.control.comparison import compare_laws
    from joaninha.control.laws import control_law

    given = options.keywords(arguments, (TARGET, *_RUN, *_PERIODIC))
    given |= {"q": arguments.q, "values": dict(arguments.values)}
    if arguments.law != "all":
        output.show(control_law(arguments.scenario, law=arguments.law, **given))
    elif given.keys() & {"dose", "pest_kill", "enemy_kill"}:
        raise JoaninhaError("--dose and the sprays belong to --law periodic. Add that.")
    else:
        output.show(compare_laws(arguments.scenario, **given))


def weights(text: str) -> list[float]:
    return [number(part) for part in text.split(";" if ";" in text else ",")]
