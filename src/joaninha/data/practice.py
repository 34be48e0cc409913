"""How a farm counts, buys and releases: what turns a dose into an order, and what limits it."""

import difflib
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from numbers import Real
from typing import Any, Self, TypeAlias, TypedDict

from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message, Parameter

Day: TypeAlias = float | date

UNITS = ("m2", "row-metre", "cloth", "plant", "ha", "sweep", "leaf", "trap", "shoot", "cage")
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_WEEKDAYS_PT = ("seg", "ter", "qua", "qui", "sex", "sab", "dom")
_UNIT_SPELLINGS = {
    "m²": "m2",
    "row": "row-metre",
    "row-meter": "row-metre",
    "metro": "row-metre",
    "pano": "cloth",
    "planta": "plant",
    "hectare": "ha",
    "redada": "sweep",
    "folha": "leaf",
    "armadilha": "trap",
    "broto": "shoot",
    "gaiola": "cage",
}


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
    """What is common in a crop. It gives warnings and stated assumptions, and limits no plan."""

    per_ha: float | None = None
    row_spacing: float | None = None
    cloth_area: float | None = None


@dataclass(frozen=True)
class Practice:
    """Areas are in hectares, except `sample_area` (m²). `weekdays` count from Monday, which is 0.

    `max_dose` is in the unit of the counts, and `max_per_ha` in insects bought. `budget` and
    `trip_cost` are for a whole field; the other prices, but a pack's, are for a hectare.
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
        """With the options that are given, checked. They come from `file`, or else from flags."""
        changes = {}
        for key, value in options.items():
            place = Parameter(key) if file is None else f"{file}, practice.{key}"
            if file is None and key in ("pest", "enemy", "time", "field", "events"):
                raise JoaninhaError(
                    "Give {name} to read_counts, and its result in place of the sheet.", name=key
                )
            if key not in _READERS:
                raise JoaninhaError(
                    '{name} is not known. Did you mean "{nearest}"?',
                    name=key if file is None else place,
                    nearest=difflib.get_close_matches(key, _READERS, n=1, cutoff=0)[0],
                )
            if value is not None:
                changes[key] = _READERS[key](place, value)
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


def read_unit(place: str, value: Any) -> str:
    text = str(value).strip().lower()
    unit = _UNIT_SPELLINGS.get(text, text)
    if unit not in UNITS:
        raise _not_a_choice(place, value, UNITS)
    return unit


def _not_a_choice(place: str, value: Any, choices: tuple[str, ...]) -> JoaninhaError:
    return JoaninhaError(
        "{name} cannot be {value}. Choose from {choices}.",
        name=place,
        value=f'"{str(value)[:60]}"',
        choices=choices,
    )


def _number(
    low: float, high: float, hint: Message | None = None, *, whole: bool = False
) -> Callable[[str, Any], float]:
    def read(place: str, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, Real):
            raise JoaninhaError("{name} must be a number.", name=place)
        number = float(value)
        try:
            limits.require_between(place, number, low, high)
        except JoaninhaError as error:
            if hint is None:
                raise
            raise type(error)("{problem} {hint}", problem=error.message, hint=hint) from None
        if whole and not number.is_integer():
            raise JoaninhaError("{name} must be a whole number.", name=place)
        return int(number) if whole else number

    return read


def _date(place: str, value: Any) -> date:
    if isinstance(value, datetime):
        value = value.date()
    try:
        found = value if isinstance(value, date) else date.fromisoformat(str(value).strip())
    except ValueError:
        found = date.min
    if not 1800 <= found.year <= 2500:
        raise JoaninhaError(
            '{name}: "{value}" is not a date. Write it as year-month-day, such as 2027-03-15.',
            name=place,
            value=str(value)[:60],
        )
    return found


def _day(place: str, value: Any) -> Day:
    if isinstance(value, str) and re.fullmatch(r"\s*-?\d{1,6}(\.\d+)?\s*", value):
        return float(value)
    if isinstance(value, Real) and math.isfinite(value):
        return float(value)
    return _date(place, value)


def _items(place: str, value: Any) -> list[Any]:
    if isinstance(value, str):
        value = re.findall(r"[^\s,;]+", value)
    items = list(value) if hasattr(value, "__iter__") else [value]
    if not 0 < len(items) <= limits.MAX_RELEASE_DAYS:
        raise JoaninhaError(
            "{name} must list between 1 and {most} days.", name=place, most=limits.MAX_RELEASE_DAYS
        )
    return items


def _days(place: str, value: Any) -> tuple[Day, ...]:
    return tuple(_day(place, item) for item in _items(place, value))


def _weekdays(place: str, value: Any) -> tuple[int, ...]:
    found = set()
    for item in _items(place, value):
        name = str(item).lower().replace("á", "a")[:3]
        if name not in WEEKDAYS + _WEEKDAYS_PT:
            raise _not_a_choice(place, item, WEEKDAYS)
        found.add((WEEKDAYS + _WEEKDAYS_PT).index(name) % 7)
    return tuple(sorted(found))


_AS_SHARE = Message("It is a share: write 80% as 0.8.")
_AMOUNT, _MONEY = _number(1e-9, 1e15), _number(0, 1e15)
_READERS: dict[str, Callable[[str, Any], Any]] = {
    "unit": read_unit,
    "area": _number(1e-4, 1e6, Message("It is in hectares.")),
    "row_spacing": _number(0.05, 15, Message("It is in metres: write 45 cm as 0.45.")),
    "plant_density": _number(50, 1e8, Message("It is in plants per hectare, such as 60000.")),
    "sample_area": _number(1e-4, 1e6),
    "leaves_per_m2": _number(1e-2, 1e5),
    "establishment": _number(1e-4, 1, _AS_SHARE),
    "lead_time": _number(0, 365),
    "weekdays": _weekdays,
    "release_days": _days,
    "min_interval": _number(0, limits.MAX_DAYS),
    "max_releases": _number(0, limits.MAX_RELEASE_DAYS, whole=True),
    "max_dose": _AMOUNT,
    "max_per_ha": _AMOUNT,
    "pack_size": _number(1, 1e12, whole=True),
    "budget": _MONEY,
    "harvest": _day,
    "start": _date,
    "pack_price": _AMOUNT,
    "trip_cost": _MONEY,
    "crop_value": _AMOUNT,
    "loss_per_pest": _number(1e-12, 1, _AS_SHARE),
    "control_cost": _AMOUNT,
    "control_efficacy": _number(0.01, 1, _AS_SHARE),
    "spray_kill": _number(0.01, 1, _AS_SHARE),
    "spray_enemy_kill": _number(0, 1, _AS_SHARE),
    "spray_cost": _MONEY,
    "max_sprays": _number(1, 10, whole=True),
}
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
