"""The flags that set a fit's prior: system, model, history, weather and seed."""

import argparse
from typing import TYPE_CHECKING, Any

from joaninha.cli.options import InputFile, add_seed_option
from joaninha.cli.practice import add_practice_flags
from joaninha.cli.reading import other_counts_from
from joaninha.cli.weather_options import add_weather_options, weather_options
from joaninha.core.limits import WEATHER_BEFORE
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from joaninha.data.counts import Counts
    from joaninha.inference.model_choice import HistorySource


_MEASURES = ("unit", "row_spacing", "plant_density", "sample_area", "start")


def add_prior_options(
    parser: argparse.ArgumentParser, tr: Translator, *, history: bool = True
) -> None:
    parser.add_argument(
        "--system",
        type=InputFile,
        metavar="NAME_OR_FILE",
        help=tr("a crop system (see: joaninha systems), a paper's preset, or a file"),
    )
    if history:
        parser.add_argument(
            "--history",
            type=InputFile,
            metavar="FILE",
            help=tr("counts of past seasons or neighbouring fields, or a prior saved by learn"),
        )
    parser.add_argument(
        "--model",
        type=InputFile,
        metavar="NAME_OR_FILE",
        help=tr("use this model alone, from the catalogue or a file"),
    )
    add_seed_option(parser, tr)


def add_crop_options(
    parser: argparse.ArgumentParser, tr: Translator, *, sown: bool = True, measures: bool = True
) -> None:
    """`measures` are left out for a command that has them among its other flags."""
    group = parser.add_argument_group(tr("crop systems"))
    group.add_argument(
        "--agent",
        action="append",
        metavar="NAME",
        help=tr("an agent to use; a recorded release that names none is of the first"),
    )
    if sown:
        group.add_argument("--sown", metavar="DATE", help=tr("the sowing date"))
    if measures:
        add_practice_flags(group, tr, _MEASURES)
    add_weather_options(parser, tr)


def crop_options(arguments: argparse.Namespace, counts: "Counts") -> dict[str, Any]:
    """The sowing date has gone to the reader, and comes with the counts."""
    firsts = [field.day_zero for field in counts.fields if field.day_zero]
    first = min(firsts) - WEATHER_BEFORE if firsts else None
    measures = {name: getattr(arguments, name) for name in _MEASURES}
    return {"agent": arguments.agent, **measures, **weather_options(arguments, first)}


def prior_options(arguments: argparse.Namespace) -> dict[str, Any]:
    options = {name: getattr(arguments, name) for name in ("system", "model", "seed")}
    if getattr(arguments, "history", None) is not None:
        options["history"] = _history(arguments)
    return options


def _history(arguments: argparse.Namespace) -> "HistorySource":
    from joaninha.inference.history_file import saved_history

    return saved_history(arguments.history) or other_counts_from(arguments, arguments.history)
