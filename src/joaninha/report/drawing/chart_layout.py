"""Rearranging a drawn chart to fit a phone's width, and long legends to fit any chart."""

import math
import textwrap
from typing import TYPE_CHECKING, cast

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

# In inches. On a screen of 360 px, text of 10 points then shows at about 13 px.
NARROW_WIDTH = 3.6
_LEGEND_ROW_INCHES, _STACKED_PANEL_INCHES = 0.2, 2.4
_LETTERS_PER_LINE = 34


def narrow(panel: "FigureBase", height: float) -> float:
    """Stack a row of plots and wrap their titles. Returns the height that they then need."""
    plots = [axes for axes in _axes_of(panel) if axes.get_subplotspec()]
    grid = plots[0].get_gridspec() if plots else None
    height = max(0.72 * height, 2.6)
    if grid and grid.nrows == 1 and grid.ncols == len(plots) > 1:
        column = panel.add_gridspec(len(plots), 1)
        for row, axes in enumerate(plots):
            axes.set_subplotspec(column[row])
        grid, height = column, max(height, _STACKED_PANEL_INCHES * len(plots))
    letters = _LETTERS_PER_LINE // (grid.ncols if grid else 1)
    for axes in plots:
        axes.set_title(textwrap.fill(axes.get_title("left"), letters), fontsize=10)
        axes.set_xlabel(textwrap.fill(axes.get_xlabel(), letters))
        axes.tick_params(labelsize=9)
    if len(plots) == 1 and plots[0].get_aspect() != "auto":
        return _widen_map(plots[0], panel)
    return height


def _axes_of(panel: "FigureBase") -> list["Axes"]:
    # Matplotlib's stubs give a panel's list of axes the type of an artist's single axes.
    return cast(list["Axes"], panel.axes)


def _widen_map(axes: "Axes", panel: "FigureBase") -> float:
    """Widen a map by dropping its axis labels and moving its legend below. Returns its height."""
    axes.set(xlabel="", ylabel="")
    if key := axes.get_legend():
        title = key.get_title().get_text()
        key.remove()
        panel.legend(title=title, loc="outside lower center", ncols=4)
    shape = float(axes.get_aspect()) * axes.get_data_ratio()
    return min(shape, 1.3) * (NARROW_WIDTH - 0.5) + (1.0 if axes.get_title("left") else 0.8)


def thin_ticks(panel: "FigureBase") -> None:
    """Keep only as many ticks of each horizontal axis as have room for their labels."""
    from matplotlib.ticker import FixedLocator

    for axes in _axes_of(panel):
        low, high = sorted(axes.get_xlim())
        ticks = [tick for tick in axes.get_xticks() if low <= tick <= high]
        labels = axes.xaxis.get_major_formatter().format_ticks(ticks)
        grid = axes.get_gridspec()
        room = _LETTERS_PER_LINE / (grid.ncols if grid else 1)
        needed = len(ticks) * (max(map(len, labels), default=0) + 1.5)
        if needed > room:
            stride = math.ceil(needed / room)
            axes.xaxis.set_major_locator(FixedLocator(ticks[::stride]))
            axes.set_xticklabels(labels[::stride])


def reflow_legends(panel: "FigureBase", width: float) -> float:
    """Give each legend as many columns as fit. Returns the height that this adds."""
    added = 0.0
    for legend in list(panel.legends):
        handles = [handle for handle in legend.legend_handles if handle]
        labels = [textwrap.fill(text.get_text(), int(11 * width)) for text in legend.get_texts()]
        title = legend.get_title().get_text()
        for columns in range(min(len(labels), 4), 0, -1):
            if legend.get_window_extent().width <= (width - 0.1) * panel.dpi:  # type: ignore[attr-defined]
                break
            legend.remove()
            legend = panel.legend(
                handles,
                labels,
                title=title,
                loc="outside upper left",
                ncols=columns,
                columnspacing=1,
                handlelength=1.6,
                handletextpad=0.5,
            )
            added = _LEGEND_ROW_INCHES * (math.ceil(len(labels) / columns) - 1)
    return added
