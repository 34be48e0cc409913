"""`joaninha template`."""

import argparse
import json
import os
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.core.errors import JoaninhaError
from joaninha.report.sheets.form_columns import EFFORT_HEADERS
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        type=options.OutputFile,
        default=tr("scouting.xlsx"),
        metavar="FILE.xlsx",
        help=tr("the workbook to write (default scouting.xlsx)"),
    )
    parser.add_argument(
        "--unit", choices=tuple(EFFORT_HEADERS), help=tr("what one sample is, if you know")
    )
    parser.add_argument(
        "--crop",
        type=options.InputFile,
        metavar="NAME_OR_FILE",
        help=tr("a crop, to have a column for each of its pests and how to count them"),
    )
    parser.add_argument(
        "--system",
        type=options.InputFile,
        metavar="NAME_OR_FILE",
        help=tr("a crop system, to have its own columns and how to count them"),
    )
    options.add_output_options(parser, tr, report=False, chart=False)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.biology.crop_files import load_crop
    from joaninha.biology.loading import load_system
    from joaninha.report.sheets.workbook_template import template_bytes

    if not arguments.file.lower().endswith(".xlsx"):
        raise JoaninhaError("{file} must end in .xlsx.", file=arguments.file)
    if os.path.lexists(arguments.file):
        raise JoaninhaError(
            "{file} already exists and may hold counts. Give another name.", file=arguments.file
        )
    if arguments.crop and arguments.system:
        raise JoaninhaError("Give {@crop} or {@system}, and not both.")
    crop = load_crop(arguments.crop) if arguments.crop else None
    system = load_system(arguments.system) if arguments.system else None
    output.write(arguments.file, template_bytes(output.tr, arguments.unit, system, crop))
    if arguments.json:
        print(json.dumps({"file": arguments.file}))
