"""Options that several actions of `joaninha disease` take."""

import argparse
import re
from typing import Any

from joaninha.cli.options import InputFile
from joaninha.cli.parser import number
from joaninha.report.translation import Translator


def add_database_option(parser: argparse.ArgumentParser, tr: Translator) -> None:
    parser.add_argument(
        "--db", type=InputFile, required=True, metavar="DB", help=tr("the database of occurrences")
    )


def add_filters(parser: argparse.ArgumentParser, tr: Translator) -> None:
    # A position south of the equator starts with a minus sign, and must not be taken for a flag.
    parser._negative_number_matcher = re.compile(r"-\d")
    add = parser.add_argument
    add("--disease", default="", metavar="NAME", help=tr("only this disease or pest"))
    add("--crop", default="", metavar="NAME", help=tr("only this crop"))
    add("--state", default="", metavar="UF", help=tr("only this state"))
    add(
        "--kind",
        action="append",
        default=[],
        metavar="KIND",
        help=tr("only commercial, volunteer, spores, alert-plot or other; may be repeated"),
    )
    add(
        "--near",
        "--place",
        default="",
        metavar="PLACE",
        help=tr("a municipality (Castro/PR), an IBGE code or a position (-24.79,-50.01)"),
    )
    add("--radius", type=number, metavar="KM", help=tr("distance from that place (default 100)"))


def filters(arguments: argparse.Namespace) -> dict[str, Any]:
    return given(arguments, "disease", "crop", "state", "kind", "near", "radius")


def given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names}
