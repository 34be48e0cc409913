"""`joaninha weather`."""

import argparse
from typing import TYPE_CHECKING

from joaninha.cli import options
from joaninha.cli.weather_options import station_to_fetch
from joaninha.core.errors import JoaninhaError
from joaninha.options.commands import WEATHER
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.cli.output import Output


def configure(parser: argparse.ArgumentParser, tr: Translator) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        type=options.InputFile,
        metavar="FILE",
        help=tr(
            "temperatures from INMET, NASA POWER, Open-Meteo or your own sheet; may be repeated"
        ),
    )
    parser.add_argument("--from", dest="first", metavar="DATE", help=tr("the first day to use"))
    parser.add_argument("--to", dest="last", metavar="DATE", help=tr("the last day to use"))
    parser.add_argument(
        "--csv", type=options.OutputFile, metavar="FILE", help=tr("write the days as CSV")
    )
    options.add_options(parser, tr, *WEATHER)
    options.add_output_options(parser, tr)


def run(arguments: argparse.Namespace, output: "Output") -> None:
    from joaninha.report.weather.temperatures import to_csv
    from joaninha.tables.dates.typed import typed_date
    from joaninha.weather.reading import read_weather

    first, last = (
        (text and typed_date(text, name)) or None
        for text, name in ((arguments.first, "from"), (arguments.last, "to"))
    )
    if station := station_to_fetch(arguments, arguments.files):
        from joaninha.weather.fetching import fetch_weather

        source = fetch_weather(arguments.fetch_weather, station, first, last)
    elif not (source := arguments.files):
        raise JoaninhaError("Give a file of temperatures, or {@fetch_weather} and {@place}.")
    whole = read_weather(source, **options.keywords(arguments, WEATHER))
    weather = whole.between(first, last)
    if not weather.dates:
        raise JoaninhaError(
            "The weather in {file} runs from {first} to {last}. Check {@from} and {@to}.",
            file=whole.source,
            first=whole.dates[0],
            last=whole.dates[-1],
        )
    output.show(weather)
    if arguments.csv:
        output.write(arguments.csv, to_csv(weather, output.tr))
