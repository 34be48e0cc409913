"""`joaninha disease` and its actions."""

import argparse
from functools import partial
from typing import TYPE_CHECKING, Any

from joaninha.cli.commands.disease import alerts, fit, records, search
from joaninha.cli.parser import Parser
from joaninha.core.messages import Message
from joaninha.report.translation import LANGUAGES, Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output

_ACTIONS = {
    "fit": (Message("fit epidemic models to cases or severity"), fit.configure, fit.run),
    "import": (
        Message("add a sheet of reports to a database"),
        records.configure_import,
        records.run_import,
    ),
    "imports": (Message("list the imports made"), records.configure_list, records.run_list),
    "undo": (Message("undo an import"), records.configure_undo, records.run_undo),
    "export": (Message("write every report to a file"), search.configure_export, search.run_export),
    "search": (Message("find reports, with a map and season curves"), search.configure, search.run),
    "alerts": (Message("give the alerts for a place and a date"), alerts.configure, alerts.run),
}


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    parser.add_argument("--lang", choices=LANGUAGES, help=tr("language of the output"))
    speaking: Any = partial(Parser, tr)
    actions = parser.add_subparsers(
        dest="action", metavar="ACTION", required=True, parser_class=speaking
    )
    for name, (summary, configure_action, _) in _ACTIONS.items():
        configure_action(actions.add_parser(name, help=tr(summary), description=tr(summary)), tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    _ACTIONS[arguments.action][2](arguments, output)
