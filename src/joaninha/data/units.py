"""The units that insects are counted in, and how many of each make a hectare."""

from typing import Literal, TypeAlias

from joaninha.core.messages import Message
from joaninha.data.practice import Practice

CountUnit: TypeAlias = Literal[
    "m2", "ha", "row-metre", "cloth", "plant", "sweep", "leaf", "trap", "shoot", "cage"
]
DAYS_IN = {"days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25, "hours": 1 / 24}

M2_PER_HA = 10_000.0
# The unit in which a share is shown.
PERCENT = "percent"
_PER = {
    "m2": Message("per m²"),
    "row-metre": Message("per metre of row"),
    "cloth": Message("per beat cloth"),
    "plant": Message("per plant"),
    "ha": Message("per hectare"),
    "sweep": Message("per sweep"),
    "leaf": Message("per leaf"),
    "trap": Message("per trap"),
    "shoot": Message("per shoot"),
    "cage": Message("per cage"),
}


def per_unit(unit: str | None) -> Message:
    """Such as "per m²"."""
    return _PER.get(unit or "", Message("per sample"))


def samples_per_ha(unit: str | None, practice: Practice) -> float | None:
    """How many of the unit make a hectare. A cloth of no stated area covers a metre of one row."""
    if unit in ("m2", "ha"):
        return M2_PER_HA if unit == "m2" else 1.0
    if unit == "plant":
        return practice.plant_density
    if unit in ("leaf", "shoot") and practice.leaves_per_m2:
        return M2_PER_HA * practice.leaves_per_m2
    if unit != "row-metre" and practice.sample_area:
        return M2_PER_HA / practice.sample_area
    if unit in ("row-metre", "cloth") and practice.row_spacing:
        return M2_PER_HA / practice.row_spacing
    return None


def missing_measure(unit: str | None) -> Message:
    """What `samples_per_ha` lacks."""
    if unit is None:
        return Message("the unit of the counts ({@unit})")
    if unit == "plant":
        return Message("the plants per hectare ({@plant_density})")
    if unit == "cloth":
        return Message(
            "the m² that one cloth covers ({@sample_area}) or, if it covers a metre of one row, "
            "the row spacing ({@row_spacing})"
        )
    if unit in ("leaf", "shoot"):
        return Message("the leaves or shoots on a m² ({@leaves_per_m2})")
    if unit == "row-metre":
        return Message("the row spacing in metres ({@row_spacing})")
    return Message("the m² that one sample covers ({@sample_area})")
