"""The flags that say how warm the season is: a file, a service, or one mean."""

import argparse
from datetime import date
from typing import TYPE_CHECKING, Any

from joaninha.cli.options import InputFile
from joaninha.cli.parser import number
from joaninha.core.errors import JoaninhaError
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.tables.weather.readings import Station
    from joaninha.weather.record import Weather


def add_weather_options(parser: argparse.ArgumentParser, tr: Translator) -> None:
    group = parser.add_argument_group(tr("weather"))
    group.add_argument(
        "--weather",
        type=InputFile,
        action="append",
        metavar="FILE",
        help=tr(
            "temperatures from INMET, NASA POWER, Open-Meteo or your own sheet; may be repeated"
        ),
    )
    group.add_argument(
        "--temperature",
        type=number,
        metavar="C",
        help=tr("the daily mean in °C, for days without weather"),
    )
    add_fetch_options(group, tr)


def add_fetch_options(group: "argparse._ArgumentGroup", tr: Translator) -> None:
    group.add_argument(
        "--fetch-weather",
        choices=("power", "open-meteo"),
        help=tr(
            "get temperatures from the internet; Open-Meteo is free for non-commercial use only"
        ),
    )
    group.add_argument(
        "--place",
        metavar="PLACE",
        help=tr('where to fetch for: a municipality ("Sorriso, MT") or --place=-12.55,-55.72'),
    )


def weather_options(
    arguments: argparse.Namespace, first: date | None = None, last: date | None = None
) -> dict[str, Any]:
    """The arguments `weather` and `temperature`.

    A fetch asks for the days from `first` to `last`, by default from three months ago. One that
    fails gives a record of no days, whose reason reaches the season's notices.
    """
    weather = None
    if station := station_to_fetch(arguments, arguments.weather):
        from joaninha.weather.fetching import fetch_or_explain

        weather = fetch_or_explain(arguments.fetch_weather, station, first, last)
    elif arguments.weather:
        weather = _from_files(arguments.weather)
    return {"weather": weather, "temperature": arguments.temperature}


def station_to_fetch(arguments: argparse.Namespace, files: list[str] | None) -> "Station | None":
    if arguments.fetch_weather is None and arguments.place is None:
        return None
    if arguments.fetch_weather is None:
        raise JoaninhaError("{@place} is used only with {@fetch_weather} power or open-meteo.")
    if arguments.place is None:
        raise JoaninhaError("Give {@place}: a municipality, or a latitude and a longitude.")
    if files:
        raise JoaninhaError("Give a file of weather or {@fetch_weather}, not both.")
    from joaninha.disease.records.places import find_centre
    from joaninha.tables.weather.readings import Station

    place = find_centre(arguments.place)
    return Station(place.label if place.code else "", place.latitude, place.longitude)


def _from_files(files: list[str]) -> "Weather":
    from joaninha.weather.reading import read_weather

    try:
        return read_weather(files)
    except JoaninhaError as error:
        if error.parameter in (None, "temperature"):
            raise
        # Here --time and --sheet are about the counts.
        raise JoaninhaError(
            "{problem} That is an option of joaninha weather, whose --csv then writes a file to "
            "use here.",
            problem=error.message,
        ) from None
