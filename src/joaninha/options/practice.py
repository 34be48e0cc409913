"""The options that say how a farm counts, buys and releases. They fill a `Practice`."""

from joaninha.core import limits
from joaninha.core.messages import Message
from joaninha.options.option import Input, Option, Value, under

IN_DAYS, _PER_HA = Message("days"), Message("per ha")
_AS_SHARE = Message("It is a share: write 80% as 0.8.")
_MONEY = Value("large number", "MONEY", 0, 1e15)
_MONEY_ABOVE_ZERO = Value("large number", "MONEY", 1e-9, 1e15)

_UNITS = under(
    Message("units"),
    Option(
        "unit",
        Value("unit", "UNIT"),
        "what counts are per, such as m2, row-metre, cloth, plant, ha or leaf",
        Input("Unit of the counts"),
        meaning='What a count is per: "m2", "ha", "row-metre", "cloth", "plant", "sweep", "leaf", '
        '"trap", "shoot" or "cage". The threshold and the doses are in the same unit.',
    ),
    Option(
        "area",
        Value("large number", "HA", 1e-4, 1e6, Message("It is in hectares.")),
        "the field's area, in hectares",
        Input("Area", "field", 1, "ha"),
    ),
    Option(
        "row_spacing",
        Value("number", "M", 0.05, 15, Message("It is in metres: write 45 cm as 0.45.")),
        "metres between rows",
        Input("Row spacing", "packs", 3, "m", hint="For counts per cloth or metre of row."),
    ),
    Option(
        "plant_density",
        Value("large number", "N", 50, 1e8, Message("It is in plants per hectare, such as 60000.")),
        "plants per hectare",
        Input("Plant population", "packs", 4, _PER_HA, hint="For counts per plant.", is_count=True),
    ),
    Option(
        "sample_area",
        Value("number", "M2", 1e-4, 1e6),
        "the m² that one cloth or sweep covers",
        Input("Area of one sample", "packs", 5, "m²", hint="What one cloth or sweep covers."),
    ),
    Option(
        "leaves_per_m2",
        Value("large number", "N", 1e-2, 1e5),
        "leaves or shoots on a m²",
        Input("Leaves or shoots per m²", "field", 4, hint="Gives the dose per m²."),
    ),
    Option(
        "establishment",
        Value("share", "SHARE", 1e-4, 1, _AS_SHARE),
        "the share of released insects that establish",
        Input("Insects that establish", "packs", 6, hint="Of those released.", lowest_percent=1),
    ),
)
_LIMITS = under(
    Message("limits of practice"),
    Option(
        "lead_time",
        Value("number", "D", 0, 365),
        "days from order to delivery",
        Input("Delivery time", "field", 2, IN_DAYS),
    ),
    Option(
        "weekdays",
        Value("weekdays", "DAYS"),
        "the weekdays open to releases, such as mon,thu",
        Input("Days for releases", "limits", 9, hint="Tick none to allow any day."),
        meaning='The weekdays open to releases, such as ["mon", "thu"].',
    ),
    Option("release_days", Value("days", "DAYS"), "the day numbers or dates open to releases"),
    Option(
        "min_interval",
        Value("number", "D", 0, limits.MAX_DAYS),
        "the least days between two releases",
    ),
    Option(
        "max_releases",
        Value("whole number", "N", 0, limits.MAX_RELEASE_DAYS),
        "the most releases in the plan",
        Input("Most releases", "limits", 4),
    ),
    Option(
        "max_dose",
        Value("number", "X", 1e-9, 1e15),
        "the greatest single release, in the unit of the counts",
        Input("Greatest dose per sample", "limits", 6),
    ),
    Option(
        "max_per_ha",
        Value("large number", "N", 1e-9, 1e15),
        "the most insects per hectare in one release",
        Input("Greatest dose per hectare", "limits", 5, is_count=True),
    ),
    Option(
        "pack_size",
        Value("whole number", "N", 1, 1e12),
        "insects in a pack; orders are in whole packs",
        Input("Insects in a pack", "packs", 1, hint="Such as 1500 in a cup.", is_count=True),
    ),
    Option(
        "budget",
        _MONEY,
        "the most that the plan may cost",
        Input("Budget", "money", 4),
        meaning="The most that the plan may cost, for the whole field.",
    ),
    Option(
        "harvest",
        Value("day", "DAY"),
        "the day number or date (2027-03-15) of the harvest",
        Input("Harvest date", "limits", 7),
    ),
    Option(
        "start",
        Value("date", "DATE"),
        "the date of day 0, where days are numbers",
        Input("Date of day 0", "limits", 8, hint="For sheets that have no dates."),
    ),
)
_PRICES = under(
    Message("prices"),
    Option(
        "pack_price",
        _MONEY_ABOVE_ZERO,
        "the price of one pack",
        Input("Price of a pack", "packs", 2),
    ),
    Option(
        "trip_cost",
        _MONEY,
        "the cost of going out to make one release",
        Input("Cost of each release trip", "money", 3),
        meaning="The cost of going out to make one release, for the whole field.",
    ),
    Option(
        "crop_value",
        _MONEY_ABOVE_ZERO,
        "the crop's value per hectare",
        Input("Value of the crop", "money", 1, _PER_HA),
    ),
    Option(
        "loss_per_pest",
        Value("share", "SHARE", 1e-12, 1, _AS_SHARE),
        "the share of the crop lost for each pest in a sample",
        Input(
            "Loss for each pest counted",
            "money",
            2,
            hint="Of the crop, per pest in a sample.",
            lowest_percent=1e-6,
        ),
        meaning="The share of the crop lost for each pest in a sample, at the pest's peak.",
    ),
    Option(
        "control_cost",
        _MONEY_ABOVE_ZERO,
        "one control's cost per hectare, for --threshold eil",
        Input("Cost of control", "injury", 1, _PER_HA),
        meaning="The cost per hectare of one control, for the economic injury level.",
    ),
    Option(
        "control_efficacy",
        Value("share", "SHARE", 0.01, 1, _AS_SHARE),
        "the share of the injury that it prevents",
        Input("Efficacy of control", "injury", 2),
        meaning="The share of the injury that one control prevents.",
    ),
)
_SPRAYS = under(
    Message("a spray as a last resort"),
    Option(
        "spray_kill",
        Value("share", "SHARE", 0.01, 1, _AS_SHARE),
        "the share of the pest that it kills",
        Input("Pests killed by a spray", "spray", 1),
        meaning="The share of the pest that a spray kills. Giving it allows sprays in the plan.",
    ),
    Option(
        "spray_enemy_kill",
        Value("share", "SHARE", 0, 1, _AS_SHARE),
        "the share of the enemy that it kills",
        Input("Enemies killed by a spray", "spray", 2),
        meaning="The share of the enemies that a spray kills.",
    ),
    Option(
        "spray_cost",
        _MONEY,
        "its cost per hectare",
        Input("Cost of a spray", "spray", 3, _PER_HA),
        meaning="The cost per hectare of one spray.",
    ),
    Option(
        "max_sprays", Value("whole number", "N", 1, 10), "the most sprays in the plan (default 2)"
    ),
)

PRACTICE = {option.name: option for option in (*_UNITS, *_LIMITS, *_PRICES, *_SPRAYS)}
