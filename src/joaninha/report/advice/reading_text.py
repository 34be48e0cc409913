"""A count beside its level, in words."""

import math

from joaninha.data.counts import FieldCounts
from joaninha.data.units import PERCENT, per_unit
from joaninha.guide.reading import GuideReading
from joaninha.report.advice.phrases import capitalised, quantity
from joaninha.report.day_names import on_day, the_day
from joaninha.report.translation import Translator


def reading_sentence(reading: GuideReading, counts: FieldCounts, tr: Translator) -> str:
    level = level_text(reading.level, reading.unit, tr)
    values = {
        "what": capitalised(tr(reading.what)),
        "value": _count(reading, counts, tr),
        "level": tr("the guide's level ({level})", level=level)
        if reading.source is not None
        else tr("the action level ({level})", level=level),
    }
    if not reading.in_force:
        return tr("{what}: {value}; {level} does not apply at this crop stage.", **values)
    if not reading.level:
        if reading.reached and reading.agents:
            return tr("{what}: {value}; the guide releases at the first ones.", **values)
        if reading.reached:
            return tr("{what}: {value}; the guide acts on any that is found.", **values)
        return tr("{what}: {value}.", **values)
    if reading.reached:
        return tr("{what}: {value}, which reaches {level}.", **values)
    if reading.value >= reading.level:
        return tr("{what}: {value}, but it is not sure that this reaches {level}.", **values)
    return tr("{what}: {value}, short of {level}.", **values)


def lower_level_sentence(reading: GuideReading, counts: FieldCounts, tr: Translator) -> str:
    if reading.lower is None:
        return ""
    day, level = reading.lower
    return tr(
        "From about {day}, the level is {level}.",
        day=the_day(counts, math.ceil(day), tr, with_year=False),
        level=quantity(level, reading.unit, tr, 4),
    )


def level_text(level: float, unit: str | None, tr: Translator) -> str:
    return tr.number(level, 3 if level < 1 else 4) + "%" * (unit == PERCENT)


def counted(value: float, of: GuideReading, tr: Translator) -> str:
    """As "20 large caterpillars per beat cloth"."""
    if of.unit == PERCENT:
        return tr("{value}% {what}", value=value, what=of.what)
    if of.unit == "":
        return f"{tr.number(value)} ({tr(of.what)})"
    return f"{tr.number(value)} {tr(of.what)} {tr(per_unit(of.unit))}"


def as_recorded(value: float, written: float | None, unit: str | None, tr: Translator) -> str:
    """A count, with the number on the sheet beside it if the two differ."""
    said = quantity(value, unit, tr, 3 if unit == PERCENT else 4)
    if written is None or math.isclose(written, value):
        return said
    return tr("{written:4} on the sheet, or {value}", written=written, value=said)


def _count(reading: GuideReading, counts: FieldCounts, tr: Translator) -> str:
    if reading.recorded is None:
        return tr("about {value}, by estimate", value=quantity(reading.value, reading.unit, tr, 2))
    said = as_recorded(reading.recorded, reading.written, reading.unit, tr)
    if reading.day is not None and reading.day < counts.days[-1]:
        said = f"{said} {on_day(counts, reading.day, tr, with_year=False)}"
    if math.isclose(reading.recorded, reading.value):
        return said
    return tr("{count} ({total:3} over the last nights)", count=said, total=reading.value)
