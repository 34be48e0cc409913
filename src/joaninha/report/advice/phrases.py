"""Agents, quantities and doses as a grower says them."""

from joaninha.advice.advising import Advice
from joaninha.advice.decision import SPRAY
from joaninha.advice.field_advice import FieldAdvice
from joaninha.core.messages import Message
from joaninha.data.units import M2_PER_HA, PERCENT, per_unit
from joaninha.planning.orders import Release
from joaninha.planning.rounding import two_digits
from joaninha.report.translation import Translator


def agent_title(result: Advice, name: str, tr: Translator) -> str:
    return tr("a spray") if name == SPRAY else tr(result.agents[name].title)


def quantity(value: float, unit: str | None, tr: Translator, digits: int = 3) -> str:
    number = tr.number(value, digits)
    if unit == PERCENT:
        return f"{number}%"
    return f"{number} {tr(per_unit(unit))}" if unit else number


def measure_name(what: Message, unit: str | None, tr: Translator) -> str:
    """A measure with its unit, such as "large caterpillars per beat cloth"."""
    if unit == PERCENT:
        return f"{tr(what)}, %"
    return f"{tr(what)} {tr(per_unit(unit))}" if unit else tr(what)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def dose_phrase(result: Advice, field: FieldAdvice, release: Release, tr: Translator) -> str:
    """The dose in words. A label's dose is exact, and any other has two significant digits."""
    terms = field.terms or result.terms
    by_area = field.doses_per == "hectare"
    if release.per_ha and (by_area or terms.enemy_unit == "ha"):
        return quantity(release.per_ha if by_area else two_digits(release.per_ha), "ha", tr)
    parts = [quantity(two_digits(release.released), terms.enemy_unit, tr)]
    if not terms.enemy_unit:
        parts = [f"{parts[0]} {tr(per_unit(None))}"]
    if field.doses_per == "sample and hectare":
        per_ha = release.per_ha and quantity(two_digits(release.per_ha), "ha", tr)
        return f"{parts[0]}, {per_ha}" if per_ha else parts[0]
    if release.per_ha:
        parts.append(quantity(two_digits(release.per_ha / M2_PER_HA), "m2", tr))
    reading = field.verdict.reading
    if reading and reading.unit == terms.enemy_unit and reading.value > 1.5 * release.released:
        ratio = round(two_digits(reading.value / release.released))
        parts.append(tr("1 for every {number} {pests}", number=ratio, pests=reading.what))
    return ", ".join(parts)
