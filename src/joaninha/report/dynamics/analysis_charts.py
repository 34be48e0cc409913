"""The phase portrait and the bifurcation diagram."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from joaninha.dynamics.analysis import Analysis
from joaninha.dynamics.equilibria import Equilibrium
from joaninha.dynamics.portrait import Portrait, phase_portrait
from joaninha.dynamics.sweeps import Sweep
from joaninha.report.drawing import charts
from joaninha.report.dynamics.labels import state_colour, state_label
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

_GRID_POINTS_PER_ARROW = 7


def draw_portrait(result: Analysis, tr: Translator, figure: "FigureBase") -> None:
    axes, portrait = figure.subplots(), phase_portrait(result)
    names = portrait.names
    if len(names) == 1:
        axes.axhline(0, color=charts.MUTED, linewidth=0.8)
        axes.plot(portrait.grid[0], portrait.rates[0], color=charts.PEST, label=tr("change a day"))
        axes.set_ylabel(tr("change a day"))
    else:
        _draw_plane(axes, result, portrait, tr)
    for number, one in enumerate(result.equilibria, 1):
        point = (one.state[names[0]], one.state[names[1]] if len(names) > 1 else 0.0)
        label = tr("stable") if one.stable else tr("not stable")
        axes.plot(
            *point,
            "s" if one.free else "o",
            color="black",
            markerfacecolor="black" if one.stable else "white",
            clip_on=False,
            zorder=5,
            label=tr("one point of a continuum") if one.free else label,
        )
        axes.annotate(str(number), point, xytext=(6, 6), textcoords="offset points")
    if result.scenario.threshold is not None:
        axes.axvline(
            result.scenario.threshold,
            color=charts.THRESHOLD,
            linestyle=":",
            label=tr("action threshold"),
        )
    axes.set(xlabel=state_label(names[0], tr), xlim=(0, portrait.grid[0].max()))
    if len(result.scenario.model.states) > 2:
        axes.set_title(tr("Arrows and nullclines hold the other states fixed."))
    _legend(figure, axes)


def _draw_plane(axes: "Axes", result: Analysis, portrait: Portrait, tr: Translator) -> None:
    names, grid = portrait.names, portrait.grid
    sparse = (slice(_GRID_POINTS_PER_ARROW // 2, None, _GRID_POINTS_PER_ARROW),) * 2
    reach = np.array([axis.max() for axis in grid])[:, None, None]
    with np.errstate(all="ignore"):
        flow = np.array([rate[sparse] for rate in portrait.rates]) / reach
        flow = np.nan_to_num(0.03 * reach * flow / np.hypot(*flow))
    axes.quiver(
        *(axis[sparse] for axis in grid),
        *flow,
        angles="xy",
        scale_units="xy",
        scale=1,
        pivot="middle",
        width=0.0025,
        color="#BBBBBB",
    )
    for name, levels, style in zip(names, portrait.nullclines, ("--", "-."), strict=True):
        if np.fmin.reduce(levels, axis=None) < 0 < np.fmax.reduce(levels, axis=None):
            colour = state_colour(result.scenario, name)
            axes.contour(*grid, np.ma.masked_invalid(levels), [0], colors=colour, linestyles=style)
            label = tr("nullcline: {state}", state=state_label(name, tr))
            axes.plot([], [], style, color=colour, label=label)
    run = [result.run.states[name] for name in names]
    axes.plot(*run, color=charts.PLAN, linewidth=1, label=tr("run from the start"))
    axes.plot(run[0][0], run[1][0], "s", color=charts.PLAN, markersize=5, clip_on=False)
    if result.cycle:
        orbit = [result.cycle.orbit[name] for name in names]
        axes.plot(*orbit, color="black", linewidth=1.6, label=tr("cycle"))
    axes.set(ylabel=state_label(names[1], tr), ylim=(0, grid[1].max()))
    axes.grid(visible=False)


def draw_sweep(result: Analysis, sweep: Sweep, tr: Translator, figure: "FigureBase") -> None:
    scenario = result.scenario
    names = list(dict.fromkeys([result.focus, scenario.enemy or result.focus]))
    panels = figure.subplots(len(names), sharex=True, squeeze=False)[:, 0]
    branches = list(_branches(sweep))
    for axes, name in zip(panels, names, strict=True):
        colour = state_colour(scenario, name)
        for values, points in branches:
            stable = points[-1].stable
            axes.plot(
                values,
                [one.state[name] for one in points],
                "-" if stable else "--",
                color=colour if stable else charts.MUTED,
                linewidth=2.2 if stable else 1.1,
                zorder=3 if stable else 2,
                label=tr("stable") if stable else tr("not stable"),
            )
        swings = sweep.swings[:, :, scenario.model.states.index(name)]
        if np.isfinite(swings).any():
            axes.fill_between(
                sweep.values, *swings.T, color=colour, alpha=0.15, linewidth=0, label=tr("cycle")
            )
        for one in sweep.bifurcations:
            axes.plot(one.value, one.state[name], "D", color="black", markersize=5, zorder=4)
            if axes is panels[0]:
                axes.annotate(
                    tr.number(one.value, 4),
                    (one.value, one.state[name]),
                    xytext=(4, 7),
                    textcoords="offset points",
                )
        axes.set_ylabel(state_label(name, tr))
        axes.margins(x=0)
    if sweep.bifurcations:
        panels[0].plot([], [], "D", color="black", markersize=5, label=tr("bifurcation"))
    if scenario.threshold is not None:
        charts.draw_threshold(panels[0], scenario.threshold, tr)
    panels[-1].set_xlabel(sweep.parameter)
    _legend(figure, panels[0])


def _branches(sweep: Sweep) -> Iterator[tuple[list[float], list[Equilibrium]]]:
    """Link each equilibrium to the nearest at the next value, splitting where stability changes."""
    steps = zip(sweep.values.tolist(), sweep.equilibria, strict=True)
    ends: dict[Equilibrium, tuple[list[float], list[Equilibrium]]] = {}
    for (before, earlier), (value, found) in pairwise(steps):
        continued = {}
        for one in found:
            parent = _nearest(one, earlier)
            if parent is None or _nearest(parent, found) is not one or one.free:
                continue
            if parent in ends and parent.stable == one.stable:
                values, points = ends.pop(parent)
            else:
                values, points = [before], [parent]
            continued[one] = ([*values, value], [*points, one])
        yield from ends.values()
        ends = continued
    yield from ends.values()


def _nearest(one: Equilibrium, others: tuple[Equilibrium, ...]) -> Equilibrium | None:
    def distance(other: Equilibrium) -> float:
        return float(
            (np.abs(one.vector - other.vector) / (one.vector + other.vector + 1e-300)).sum()
        )

    return min(
        (other for other in others if other.present == one.present), key=distance, default=None
    )


def _legend(figure: "FigureBase", axes: "Axes") -> None:
    handles, labels = axes.get_legend_handles_labels()
    if entries := dict(zip(labels, handles, strict=True)):
        figure.legend(entries.values(), entries.keys(), loc="outside upper left", ncols=4)
