"""The options of each command, in the order of its `--help`.

A command that reads counts also takes `READ_COUNTS`, whose options go to the reader. A flag that
no other front end shares may be declared in the command's own module, under `cli/commands/`.
"""

from joaninha.core.limits import MAX_FORECAST_DAYS
from joaninha.core.messages import Message
from joaninha.options import model
from joaninha.options.option import Input, Option, Value, under
from joaninha.options.practice import IN_DAYS, PRACTICE
from joaninha.options.sheet import READ_COUNTS, READ_WEATHER

THRESHOLD = Option(
    "threshold",
    Value("number", "X"),
    "the action threshold, in the unit of the pest's counts",
    meaning="The action threshold, in the unit of the counts; by default, the system's.",
)
_THRESHOLD_OR_INJURY_LEVEL = Option(
    "threshold",
    Value("threshold", "X"),
    "the action threshold, in the unit of the counts; eil sets it from your prices",
    Input("Action threshold"),
    meaning='The action threshold in the unit of the counts, or "eil" for the economic injury '
    "level that the prices give. It replaces the guide's or the scenario's own.",
)
PRICE = Option(
    "price",
    Value("number by name", "AGENT=MONEY_PER_HA"),
    "what one use of an agent costs per hectare; may be repeated",
    Input("Price"),
    meaning="Money a hectare for one use, by agent.",
)
TARGET = Option(
    "target",
    Value("number", "X"),
    "level at which to hold the pest (default: the action threshold)",
)
_SCHEDULE = Option(
    "schedule",
    Value("file to write", "FILE", repeated=True),
    "write the schedule as .csv, .xlsx or .ics (a calendar), or the decision as .txt (for a "
    "chat message); may be repeated",
    flag_only=True,
)
_CROP_SYSTEMS = Message("crop systems")
# These options of practice say how the counts were made, which a forecast also needs to know.
_MEASURES = [
    PRACTICE[name] for name in ("unit", "row_spacing", "plant_density", "sample_area", "start")
]

CROP = Option(
    "crop",
    Value("name or file", "NAME_OR_FILE"),
    "judge every pest of this crop (see: joaninha systems), or of a crop's file",
    Input("Crop"),
    meaning="A crop (see `systems`), all of whose pests are judged. In Python it may be a file.",
)
LEVEL = Option(
    "level",
    Value("number by name", "PEST=X"),
    "your own level for a pest, in the unit of its counts; may be repeated",
    Input("Your own levels"),
    meaning="Your own action levels by pest, in the unit of its counts. A share is in per cent.",
)

ADVISE = (
    CROP,
    LEVEL,
    Option(
        "purpose",
        Value("choice", choices=("grain", "seed")),
        "what the crop is for; a crop for seed has lower levels (default: grain)",
        Input("The crop is for", menu={"grain": Message("grain"), "seed": Message("seed")}),
    ),
    Option(
        "bt_hybrid",
        Value("switch"),
        "the maize is a Bt hybrid",
        Input("The maize is a Bt hybrid"),
    ),
    _THRESHOLD_OR_INJURY_LEVEL,
    *model.CHOICE_OF_MODEL,
    *under(_CROP_SYSTEMS, model.AGENT, model.SOWN),
    *model.WEATHER,
    *under(
        Message("the plan"),
        Option(
            "risk",
            Value("share", "P", 0.01, 0.5),
            "the risk of passing the threshold that you accept (default 0.1)",
            Input("Accepted risk", "limits", 1, hint="Of passing the threshold. Usually 10."),
        ),
        Option(
            "days",
            Value("number", "N", 1, MAX_FORECAST_DAYS),
            "days that the plan covers (default: the system's, or 21)",
            Input("Period", "limits", 2, IN_DAYS, hint="Usually 21."),
        ),
        Option(
            "every",
            Value("number", "D"),
            "days between releases (default: the label's, or 7)",
            Input("Interval between releases", "limits", 3, IN_DAYS, hint="Usually 7."),
        ),
        Option(
            "dose",
            Value("number by name", "AGENT=PER_HA"),
            "your own label's dose, in insects per hectare; may be repeated",
            Input("Dose"),
            meaning="Your own label's dose. Insects a hectare, by agent.",
        ),
        PRICE,
        Option(
            "details",
            Value("switch"),
            "print the options, the schedule and the rest",
            flag_only=True,
        ),
    ),
    _SCHEDULE,
    *PRACTICE.values(),
    *model.MANY_FIELDS,
)
PLAN = (
    Option(
        "days",
        Value("number", "N"),
        "days that the plan covers (default 90)",
        meaning="The days that the plan covers, from day 0.",
    ),
    Option("every", Value("number", "D"), "days between releases (default 7)"),
    _THRESHOLD_OR_INJURY_LEVEL,
    _SCHEDULE,
    *PRACTICE.values(),
)
FORECAST = (
    Option(
        "days",
        Value("whole number", "N", 1, MAX_FORECAST_DAYS),
        "days to forecast after the last visit (default 14)",
    ),
    THRESHOLD,
    *model.CHOICE_OF_MODEL,
    *under(_CROP_SYSTEMS, model.AGENT, model.SOWN, *_MEASURES),
    *model.WEATHER,
    *model.MANY_FIELDS,
)
_SEASON = (*under(_CROP_SYSTEMS, model.AGENT, *_MEASURES), *model.WEATHER)
BACKTEST = (*model.CHOICE_OF_MODEL, *_SEASON, *model.MANY_FIELDS)
LEARN = (model.SYSTEM, model.MODEL, model.SEED, *_SEASON, model.WORKERS)
WEATHER = (
    *under(
        Message("degree-days"),
        Option("base", Value("number", "C"), "the base temperature (default: 10 °C)"),
        Option("upper", Value("number", "C"), "the upper temperature (default: none)"),
        Option(
            "method",
            Value("choice", choices=("hourly", "sine", "average")),
            "how a day is summed (default: hourly where there are hours, else sine)",
        ),
        Option(
            "cutoff",
            Value("choice", choices=("horizontal", "vertical")),
            "above the upper temperature, development goes on (horizontal) or stops (vertical)",
        ),
    ),
    *under(Message("fetching"), *model.FETCHING),
    *READ_WEATHER,
)

LABELS = {option.name: option.input.label for option in (*READ_COUNTS, *ADVISE) if option.input}
