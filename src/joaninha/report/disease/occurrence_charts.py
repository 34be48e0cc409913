"""The map of occurrences, and their curves season by season."""

import math
from collections.abc import Mapping
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from joaninha.core.results import Floats
from joaninha.disease.records.places import Place, state_outlines
from joaninha.disease.records.rows import Occurrence
from joaninha.report.document import Chart
from joaninha.report.drawing import charts
from joaninha.report.translation import Translator
from joaninha.tables.disease.occurrences import season_label, season_start

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

_KM_PER_DEGREE = 111.2
_LARGEST_MARK_AREA = 260
_MOST_SEASONS = 7


def map_chart(
    cases: Mapping[Place, int],
    centre: Place | None,
    radius: float | None,
    nearest: Occurrence | None,
    tr: Translator,
) -> list[Chart]:
    """The map, with the `nearest` recent case ringed, or nothing if no position is known."""
    placed = {place: n for place, n in cases.items() if place.latitude is not None and n}
    if not placed and centre is None:
        return []
    ringed = nearest.place if nearest and nearest.place in placed else None
    caption = tr(
        "Cases by municipality, at its seat. Positions: GeoNames (CC BY 4.0). Outlines: Natural "
        "Earth."
    )
    if ringed:
        caption = f"{tr('The ring marks the nearest recent case.')} {caption}"
    return [Chart(partial(_draw_map, placed, centre, radius, ringed, tr), caption, (7.5, 5.0))]


def season_chart(
    seasons: Mapping[int, Mapping[date, int]], latest: date | None, tr: Translator
) -> list[Chart]:
    """The newest seasons' running totals. No curve goes past `latest`."""
    shown = {season: days for season, days in sorted(seasons.items()) if days}
    if not shown:
        return []
    shown = dict(list(shown.items())[-_MOST_SEASONS:])
    return [Chart(partial(_draw_seasons, shown, latest, tr), tr("Cases so far, season by season."))]


def _draw_map(
    cases: Mapping[Place, int],
    centre: Place | None,
    radius: float | None,
    ringed: Place | None,
    tr: Translator,
    figure: "FigureBase",
) -> None:
    from joaninha.report.disease.occurrence_labels import name_towns

    axes = figure.subplots()
    points = np.array([(p.longitude, p.latitude) for p in cases], dtype=float).reshape(-1, 2)
    framed = [points]
    for state, rings in state_outlines().items():
        for ring in rings:
            axes.fill(*np.transpose(ring), facecolor="#F4F4F0", edgecolor="#A0A0A0", linewidth=0.7)
        if centre is None and any(place.state == state for place in cases):
            framed.append(np.array(max(rings, key=len)))
    if cases:
        _draw_marks(axes, points, np.array(list(cases.values())), tr)
    if centre is not None:
        position = np.array([centre.longitude, centre.latitude], dtype=float)
        turn = np.linspace(0, 2 * math.pi, 120)
        stretch = 1 / max(math.cos(math.radians(position[1])), 0.1)
        reach = min(radius or 0, 5000) / _KM_PER_DEGREE
        circle = position + reach * np.column_stack([stretch * np.cos(turn), np.sin(turn)])
        axes.plot(*circle.T, "--", color=charts.ENEMY, linewidth=1)
        axes.plot(*position, "+", color=charts.ENEMY, markersize=12, markeredgewidth=2, zorder=4)
        axes.set_title(tr("Within {radius} km of {place}", radius=radius, place=centre.label))
        framed.append(circle)
    if ringed:
        seat = np.array([ringed.longitude, ringed.latitude], dtype=float)
        axes.plot(*seat, "o", color="black", markersize=13, fillstyle="none", zorder=4)
    chief = [place for place in (centre, ringed) if place]
    name_towns(axes, chief, sorted(cases, key=lambda place: (-cases[place], place.name)))
    low, high = np.vstack(framed).min(axis=0), np.vstack(framed).max(axis=0)
    margin = 0.3 + 0.05 * (high - low).max()
    axes.set(xlim=(low[0] - margin, high[0] + margin), ylim=(low[1] - margin, high[1] + margin))
    axes.set_aspect(1 / max(math.cos(math.radians((low[1] + high[1]) / 2)), 0.1))
    axes.set(xlabel=tr("longitude"), ylabel=tr("latitude"))
    axes.grid(visible=False)


def _draw_marks(axes: "Axes", points: Floats, cases: Floats, tr: Translator) -> None:
    most = int(cases.max())
    # Many marks must be smaller, or they hide one another.
    area = _LARGEST_MARK_AREA * min(1, 12 / math.sqrt(len(cases))) / max(most, 4)
    style: dict[str, Any] = {"color": charts.PEST, "alpha": 0.6, "edgecolors": "white"}
    axes.scatter(points[:, 0], points[:, 1], s=np.maximum(area * cases, 8), zorder=3, **style)
    for size in sorted({int(cases.min()), math.ceil(most / 3), most}):
        axes.scatter([], [], s=max(area * size, 8), label=tr.number(size), **style)
    axes.legend(title=tr("cases"), loc="upper left", bbox_to_anchor=(1, 1), labelspacing=1.2)


def _draw_seasons(
    seasons: Mapping[int, Mapping[date, int]],
    latest: date | None,
    tr: Translator,
    figure: "FigureBase",
) -> None:
    from babel.dates import format_date

    axes = figure.subplots()
    offsets = [(day - season_start(year)).days for year, days in seasons.items() for day in days]
    first, last = min(offsets) - 14, max(offsets) + 14
    for age, (year, cases) in reversed(list(enumerate(reversed(list(seasons.items()))))):
        days = sorted(cases)
        start = season_start(year)
        end = last if latest is None else min(last, (max(latest, days[-1]) - start).days)
        totals = np.cumsum([cases[day] for day in days])
        axes.step(
            [first, *((day - start).days for day in days), end],
            [0, *totals, totals[-1]],
            where="post",
            color=charts.PALETTE[age],
            linestyle=charts.LINE_STYLES[age % len(charts.LINE_STYLES)],
            linewidth=1.4 if age else 2.4,
            label=season_label(year),
        )
    months = [date(year, month, 1) for year in (2001, 2002) for month in range(1, 13)]
    ticks = {(month - season_start(2001)).days: month for month in months}
    axes.set_xticks(list(ticks), [format_date(m, "MMM", locale=tr.locale) for m in ticks.values()])
    axes.set(xlim=(first, last), ylabel=tr("cases so far"))
    axes.set_ylim(bottom=0)
    axes.locator_params(axis="y", integer=True)
    figure.legend(loc="outside upper left", ncols=4)
