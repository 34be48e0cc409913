"""`joaninha disease search` and `export`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.commands.disease import fit, shared
from joaninha.cli.parser import whole_number
from joaninha.core.errors import JoaninhaError
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output
    from joaninha.disease.records.query import Query

_ROWS_ON_A_SCREEN = 30


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    add = parser.add_argument
    add("text", nargs="*", metavar="TEXT", help=tr("a municipality, a disease or other words"))
    shared.add_database_option(parser, tr)
    shared.add_filters(parser, tr)
    add("--season", default="", metavar="2023/2024", help=tr("only this season"))
    add("--since", metavar="DATE", help=tr("only from this date, as 2024-01-31 or 31/01/2024"))
    add("--until", metavar="DATE", help=tr("only up to this date"))
    add(
        "--limit",
        type=whole_number,
        metavar="N",
        help=tr("reports to list (default 30, or 100000 in JSON); totals and files hold all"),
    )
    add("--offset", type=whole_number, default=0, metavar="N", help=tr("reports to skip"))
    add("--fit", action="store_true", help=tr("fit the weekly cases of each season found"))
    fit.add_model_options(parser, tr)
    _add_file_options(parser, tr)
    options.add_output_options(parser, tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.disease.records.search import MOST_LISTED, search_occurrences

    usual_limit = MOST_LISTED if arguments.json else _ROWS_ON_A_SCREEN
    found = search_occurrences(
        arguments.db,
        " ".join(arguments.text),
        limit=usual_limit if arguments.limit is None else arguments.limit,
        **shared.given(arguments, "season", "since", "until", "offset"),
        **shared.filters(arguments),
    )
    if arguments.fit or arguments.model:
        fit.show_fit(found, arguments, output)
    else:
        output.show(found)
    _write_files(arguments, found.query, output)


def configure_export(parser: argparse.ArgumentParser, tr: Translator) -> None:
    shared.add_database_option(parser, tr)
    _add_file_options(parser, tr)
    options.add_output_options(parser, tr, report=False, chart=False)


def run_export(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.disease.records.search import search_occurrences

    if not (arguments.csv or arguments.geojson):
        raise JoaninhaError("Name the file to write, with --csv or --geojson.")
    everything = search_occurrences(arguments.db, limit=0)
    output.show(everything)
    _write_files(arguments, everything.query, output)


def _add_file_options(parser: argparse.ArgumentParser, tr: Translator) -> None:
    add = parser.add_argument
    add("--csv", type=options.OutputFile, metavar="FILE", help=tr("write the reports as CSV"))
    add(
        "--geojson",
        type=options.OutputFile,
        metavar="FILE",
        help=tr("write the reports as GeoJSON"),
    )


def _write_files(arguments: argparse.Namespace, query: "Query", output: "Output") -> None:
    from joaninha.disease.records.search import export_occurrences
    from joaninha.report.disease.occurrence_rows import csv_pieces, geojson_pieces

    if arguments.csv:
        rows = export_occurrences(arguments.db, query=query)
        output.write(arguments.csv, csv_pieces(rows, output.tr))
    if arguments.geojson:
        rows = export_occurrences(arguments.db, query=query)
        output.write(arguments.geojson, geojson_pieces(rows))
