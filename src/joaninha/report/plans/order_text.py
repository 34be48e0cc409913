"""A plan as an order: its doses with their units, its table, and what they assume."""

from collections.abc import Mapping, Sequence

from joaninha.core.messages import Plural
from joaninha.data.counts import FieldCounts
from joaninha.data.units import per_unit
from joaninha.planning.orders import Release, Terms
from joaninha.planning.plans import Plan
from joaninha.report.day_names import day_label, the_day
from joaninha.report.document import Block, Table
from joaninha.report.translation import Translator


def money(amount: float | None, tr: Translator, *, rough: bool = False) -> str:
    """An amount of money with no symbol, since the user's currency is not known."""
    from babel.numbers import format_decimal

    pattern = "#,##0.##" if rough else "#,##0.00"
    return "–" if amount is None else format_decimal(amount, pattern, locale=tr.locale)


def level_text(plan: Plan, tr: Translator) -> str:
    """The threshold, with its unit where that is known."""
    level, unit = tr.number(plan.without.passing.threshold, 4), plan.terms.pest_unit
    return f"{level} {tr(per_unit(unit))}" if unit else level


def dose_text(release: Release, terms: Terms, tr: Translator) -> str:
    values = {"amount": release.released, "per": per_unit(terms.enemy_unit)}
    if release.per_ha is None or terms.enemy_unit == "ha":
        return tr("{amount} natural enemies {per}", **values)
    per_ha = _to_digits(release.per_ha)
    return tr("{amount} natural enemies {per} ({per_ha} per hectare)", per_ha=per_ha, **values)


def order_sentence(plan: Plan, counts: FieldCounts | None, tr: Translator) -> str:
    """What must be ordered now, before the next count."""
    firm = [one for one in plan.releases if one.firm and one.released]
    practice = plan.terms.practice
    if not firm:
        return ""
    parts = []
    values = {"area": plan.terms.hectares, "insects": _sum(firm, "insects")}
    packs = _sum(firm, "packs")
    if packs and (practice.area or practice.pack_size):
        size = round((firm[0].insects or 0) / (firm[0].packs or 1))
        order = Plural(
            "For {area:6} ha, order one pack of {size}.",
            "For {area:6} ha, order {number} packs of {size} ({insects} insects).",
            packs,
            size=size,
            **values,
        )
        parts.append(tr(order))
    elif practice.area and values["insects"]:
        values["insects"] = _to_digits(values["insects"])
        parts.append(tr("For {area:6} ha, order {insects} insects.", **values))
    if cost := _sum(firm, "cost"):
        parts.append(tr("Bought and released, they cost {cost}.", cost=money(cost, tr)))
    if practice.lead_time:
        day = the_day(counts, firm[0].order_by, tr)
        parts.append(tr("Place the order by {day}.", day=day))
    return " ".join(parts)


def schedule_table(
    plan: Plan, counts: FieldCounts | None, tr: Translator, agents: Mapping[str, str] | None = None
) -> list[Block]:
    """`agents` are the titles of a crop system's agents, whose doses go by the hectare."""
    if plan.is_empty:
        return []
    terms, releases = plan.terms, plan.releases
    shown = {
        "released": tr(per_unit(terms.enemy_unit)) if terms.enemy_unit or counts else tr("amount")
    }
    if agents and any(one.per_ha for one in releases):
        shown = {"per_ha": tr("per hectare")}
    elif agents and not any(one.released for one in releases):
        shown = {}
    elif terms.insects_per_dose and terms.enemy_unit != "ha":
        shown["per_ha"] = tr("per hectare")
    if any(one.packs for one in releases) and (terms.practice.area or not agents):
        shown["packs"] = tr("packs")
    elif terms.practice.area and terms.insects_per_dose:
        shown["insects"] = tr("insects")
    if terms.dose_price or any(one.cost for one in releases):
        shown["cost"] = tr("cost")

    def cell(name: str, value: float | None) -> str:
        if name == "cost":
            return money(value, tr)
        digits = 2 if counts and not agents else 3
        return tr.number(_to_digits(value, digits) if value and name != "packs" else value or None)

    def state(release: Release) -> str:
        what = agents[release.agent] if agents else tr("release")
        if not release.firm and counts and not agents and release.order_by <= counts.days[-1]:
            return tr("{what}, not advised today", what=what)
        if not release.firm:
            return tr("{what}, provisional", what=what)
        day = the_day(counts, release.order_by, tr)
        return (
            tr("{what}; order by {day}", what=what, day=day) if terms.practice.lead_time else what
        )

    spray_cells = [cell(name, terms.spray_price if name == "cost" else None) for name in shown]
    lines = [(day, [tr("spray"), *spray_cells]) for day in plan.sprays]
    lines += [
        (one.day, [state(one), *(cell(name, getattr(one, name)) for name in shown)])
        for one in releases
    ]
    rows = [
        [day_label(counts, day, tr), *cells] for day, cells in sorted(lines, key=lambda x: x[0])
    ]
    if len(rows) > 1:
        totals = {name: _sum(releases, name) for name in shown}
        totals["cost"] = plan.balance.cost if plan.balance else None
        rows.append([tr("total"), "", *(cell(name, totals[name]) for name in shown)])
    return [Table([tr("when"), tr("what"), *shown.values()], rows, tr("Schedule"), (0, 1))]


def _sum(releases: Sequence[Release], name: str) -> float | None:
    values = [getattr(release, name) for release in releases]
    return None if None in values else sum(values)


def _to_digits(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")
