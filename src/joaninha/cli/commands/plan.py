"""`joaninha plan`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.schedules import check_schedule_names, show_with_schedules
from joaninha.options.commands import PLAN
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    options.add_scenario_argument(parser, tr)
    options.add_options(parser, tr, *PLAN)
    parser.set_defaults(days=90)  # `plan()` has no default for `days`.
    options.add_output_options(parser, tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.planning.scenario_plan import plan

    check_schedule_names(arguments)
    given = options.keywords(arguments, PLAN)
    result = plan(arguments.scenario, values=dict(arguments.values), **given)
    show_with_schedules(result, arguments, output)
