"""The options that choose a model, describe the season, and share the work among processes."""

from joaninha.core.messages import Message
from joaninha.options.option import Input, Option, Value, under

SYSTEM = Option(
    "system",
    Value("name or file", "NAME_OR_FILE"),
    "a crop system (see: joaninha systems), a paper's preset, or a file",
    Input("Crop and pest"),
    meaning="A crop system (see `systems`) or a paper's preset. In Python it may also be a file.",
)
HISTORY = Option(
    "history",
    Value("file", "FILE"),
    "counts of past seasons or neighbouring fields, or a prior saved by learn",
    Input("Past seasons", "history", 1, hint="A sheet like that of the counts."),
)
MODEL = Option(
    "model",
    Value("name or file", "NAME_OR_FILE"),
    "use this model alone, from the catalogue or a file",
    Input("Model"),
    in_api=False,
)
SEED = Option(
    "seed",
    Value("whole number", "N"),
    "seed of the random draws; the same seed gives the same answer",
)
CHOICE_OF_MODEL = (SYSTEM, HISTORY, MODEL, SEED)
AGENT = Option(
    "agent",
    Value("text", "NAME", repeated=True),
    "an agent to use; a recorded release that names none is of the first",
    Input("Agents that may be used"),
    meaning="The agent or agents that may be used; by default, all those of the crop system. If a "
    "recorded release names no agent, the first one is assumed.",
)
SOWN = Option(
    "sown",
    Value("date", "DATE"),
    "the sowing date",
    Input("Sowing date", "field", 3, hint="If the sheet has no crop stage."),
    meaning="The sowing date, which gives the crop's stage where the sheet has none.",
)

# Each front end fetches the weather in its own way, and passes the result on as `weather`.
FETCHING = (
    Option(
        "fetch_weather",
        Value("choice", choices=("power", "open-meteo")),
        "get temperatures from the internet; Open-Meteo is free for non-commercial use only",
        flag_only=True,
    ),
    Option(
        "place",
        Value("text", "PLACE"),
        'where to fetch for: a municipality ("Sorriso, MT") or --place=-12.55,-55.72',
        Input("Municipality for the weather", "weather", 3),
        flag_only=True,
    ),
)
WEATHER = under(
    Message("weather"),
    Option(
        "weather",
        Value("file", "FILE", repeated=True),
        "temperatures from INMET, NASA POWER, Open-Meteo or your own sheet; may be repeated",
        Input(
            "Weather file",
            "weather",
            2,
            hint="From INMET, NASA POWER or Open-Meteo, or your own minima and maxima.",
        ),
        meaning="Temperatures for a crop system, as a file or the result of `read_weather`.",
    ),
    Option(
        "temperature",
        Value("number", "C"),
        "the daily mean in °C, for days without weather",
        Input("Mean temperature", "weather", 1, "°C", hint="For days with no weather."),
    ),
    *FETCHING,
)

_HEADING = Message("many fields")
WORKERS = Option(
    "workers",
    Value("whole number", "N"),
    "processes to use (default: all cores)",
    meaning="The processes to use; by default, as many as make the work faster.",
    heading=_HEADING,
    in_api=False,
)
MANY_FIELDS = under(
    _HEADING,
    WORKERS,
    Option(
        "scheduler",
        Value("text", "ADDRESS"),
        "run on the Dask cluster at this address",
        in_api=False,
    ),
    Option(
        "resume",
        Value("file to write", "FILE"),
        "keep finished fields in this file, so that an interrupted run can go on",
        in_api=False,
    ),
)
