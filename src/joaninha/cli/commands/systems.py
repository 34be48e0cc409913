"""`joaninha systems`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.core.errors import JoaninhaError
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    parser.add_argument(
        "name",
        nargs="?",
        type=options.InputFile,
        metavar="NAME",
        help=tr("a crop, a system or the file of one, to see every value and its source"),
    )
    parser.add_argument(
        "--copy", metavar="FOLDER", help=tr("write its files there, to edit as your own")
    )
    options.add_output_options(parser, tr, chart=False)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.biology.listing import systems
    from joaninha.biology.loading import editable_files

    if arguments.copy is None:
        output.show(systems(arguments.name))
        return
    folder, files = Path(arguments.copy), editable_files(arguments.name or "")
    try:
        if taken := [name for name in files if (folder / name).exists()]:
            raise JoaninhaError(
                "{file} exists, and was left as it is. Choose another folder.",
                file=folder / taken[0],
            )
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise JoaninhaError(
            "The folder {folder} cannot be made ({reason}). Choose another.",
            folder=folder,
            reason=error.strerror,
        ) from None
    for name, content in files.items():
        output.write(str(folder / name), content)
