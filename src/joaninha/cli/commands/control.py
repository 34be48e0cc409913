"""`joaninha control`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.parser import number
from joaninha.core.errors import JoaninhaError
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output

_SHARED = ("target", "q", "r", "every", "days", "threshold")
_PERIODIC_ALONE = ("dose", "pest_kill", "enemy_kill")


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    options.add_scenario_argument(parser, tr)
    parser.add_argument(
        "--law",
        choices=("lqr", "lyapunov", "proportional", "periodic", "all"),
        default="all",
        help=tr("the law; all (the default) compares them with the schedule of plan"),
    )
    parser.add_argument(
        "--target",
        type=number,
        metavar="X",
        help=tr("level at which to hold the pest (default: the action threshold)"),
    )
    parser.add_argument(
        "--q",
        type=weights,
        metavar="A,B",
        help=tr("cost of each population's distance from the target; with decimal commas, A;B"),
    )
    parser.add_argument(
        "--r", type=number, metavar="R", help=tr("cost of releasing, for lqr (default 1)")
    )
    parser.add_argument(
        "--days", type=number, metavar="N", help=tr("days to run (default 180, or 90 for all)")
    )
    options.add_threshold_option(parser, tr)
    periodic = parser.add_argument_group(tr("periodic releases"))
    for flag, metavar, text in (
        ("--every", "D", tr("days between releases (default 7)")),
        ("--dose", "X", tr("dose to simulate (default: a tenth over the least)")),
        ("--pest-kill", "P", tr("share of pests killed by a spray before each release")),
        ("--enemy-kill", "P", tr("share of enemies killed by that spray")),
    ):
        periodic.add_argument(flag, type=number, metavar=metavar, help=text)
    options.add_output_options(parser, tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.control.comparison import compare_laws
    from joaninha.control.laws import control_law

    given = {
        name: value
        for name in (*_SHARED, *_PERIODIC_ALONE)
        if (value := getattr(arguments, name)) is not None
    }
    values = dict(arguments.values)
    if arguments.law != "all":
        output.show(control_law(arguments.scenario, law=arguments.law, values=values, **given))
    elif set(given) & set(_PERIODIC_ALONE):
        raise JoaninhaError("--dose and the sprays belong to --law periodic. Add that.")
    else:
        output.show(compare_laws(arguments.scenario, values=values, **given))


def weights(text: str) -> list[float]:
    return [number(part) for part in text.split(";" if ";" in text else ",")]
