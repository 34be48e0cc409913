"""How a farm counts, buys and releases: what turns a dose into an order, and what limits it."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Self, TypedDict

from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Parameter
from joaninha.options.checks import UNITS, Day, checked_value
from joaninha.options.practice import PRACTICE

__all__ = ["UNITS", "Day", "Practice", "PracticeOptions", "Usual"]


class PracticeOptions(TypedDict, total=False):
    """The keywords of `advise` and `plan` that fill a `Practice`. None means not given."""

    unit: str | None
    area: float | None
    row_spacing: float | None
    plant_density: float | None
    sample_area: float | None
    leaves_per_m2: float | None
    establishment: float | None
    lead_time: float | None
    weekdays: Sequence[str] | None
    release_days: Sequence[Day | str] | None
    min_interval: float | None
    max_releases: int | None
    max_dose: float | None
    max_per_ha: float | None
    pack_size: int | None
    budget: float | None
    harvest: Day | str | None
    start: date | str | None
    pack_price: float | None
    trip_cost: float | None
    crop_value: float | None
    loss_per_pest: float | None
    control_cost: float | None
    control_efficacy: float | None
    spray_kill: float | None
    spray_enemy_kill: float | None
    spray_cost: float | None
    max_sprays: int | None


@dataclass(frozen=True)
class Usual:
    """What is usual in a crop. It leads to warnings and assumptions, but never limits a plan."""

    per_ha: float | None = None
    row_spacing: float | None = None
    cloth_area: float | None = None


@dataclass(frozen=True)
class Practice:
    """The checked options of practice. `options/practice.py` gives each one's meaning and unit.

    `weekdays` are numbered from Monday, which is 0.
    """

    unit: str | None = None
    area: float | None = None
    row_spacing: float | None = None
    plant_density: float | None = None
    sample_area: float | None = None
    leaves_per_m2: float | None = None
    establishment: float | None = None
    lead_time: float = 0.0
    weekdays: tuple[int, ...] | None = None
    release_days: tuple[Day, ...] | None = None
    min_interval: float = 0.0
    max_releases: int | None = None
    max_dose: float | None = None
    max_per_ha: float | None = None
    pack_size: int | None = None
    budget: float | None = None
    harvest: Day | None = None
    start: date | None = None
    pack_price: float | None = None
    trip_cost: float | None = None
    crop_value: float | None = None
    loss_per_pest: float | None = None
    control_cost: float | None = None
    control_efficacy: float | None = None
    spray_kill: float | None = None
    spray_enemy_kill: float | None = None
    spray_cost: float | None = None
    max_sprays: int = 2

    def updated(self, options: Mapping[str, Any], file: str | None = None) -> Self:
        """A copy with the given options, once checked. `file` is the scenario that gave them."""
        changes = {}
        for key, value in options.items():
            place = Parameter(key) if file is None else f"{file}, practice.{key}"
            if file is None and key in ("pest", "enemy", "time", "field", "events"):
                raise JoaninhaError(
                    "Give {name} to read_counts, and its result in place of the sheet.", name=key
                )
            if key not in PRACTICE:
                raise JoaninhaError(
                    '{name} is not known. Did you mean "{nearest}"?',
                    name=key if file is None else place,
                    nearest=difflib.get_close_matches(key, PRACTICE, n=1, cutoff=0)[0],
                )
            if value is not None:
                changes[key] = checked_value(PRACTICE[key].value, place, value)
        return replace(self, **changes)

    def require_complete(self) -> None:
        """Refuse an option that would do nothing without another."""
        for given, needed in _NEEDS:
            if getattr(self, given) is not None and getattr(self, needed) is None:
                raise JoaninhaError(
                    "{given} needs {needed} as well.",
                    given=Parameter(given),
                    needed=Parameter(needed),
                )


# The first option of each pair would do nothing without the second.
_NEEDS = (
    ("pack_price", "pack_size"),
    ("budget", "pack_price"),
    ("trip_cost", "pack_price"),
    ("crop_value", "loss_per_pest"),
    ("loss_per_pest", "crop_value"),
    ("control_cost", "crop_value"),
    ("control_efficacy", "control_cost"),
    ("spray_kill", "spray_enemy_kill"),
    ("spray_enemy_kill", "spray_kill"),
    ("spray_cost", "spray_kill"),
)
