"""What the views of both kinds of trial share."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from joaninha.report.drawing import charts
from joaninha.report.translation import Translator
from joaninha.trials.scores import Interval

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def interval_cell(interval: Interval | None, shown: Callable[[float], str], tr: Translator) -> str:
    if interval is None:
        return "–"
    estimate, low, high = map(shown, (interval.estimate, interval.low, interval.high))
    if low == high:
        return estimate
    return tr("{estimate} ({low} to {high})", estimate=estimate, low=low, high=high)


def percent(share: float) -> str:
    return f"{round(100 * share)}%"


def draw_policies(
    names: Sequence[str],
    ours: int,
    panels: Sequence[tuple[str, Sequence[Interval], float]],
    figure: "FigureBase",
) -> None:
    """Each panel is a label, an interval for each policy, and a factor that scales the values."""
    colours = [charts.PLAN if place == ours else charts.MUTED for place in range(len(names))]
    row = figure.subplots(1, len(panels), sharey=True)
    for axes, (label, found, scale) in zip(row, panels, strict=True):
        errors = [
            [scale * (one.estimate - one.low) for one in found],
            [scale * (one.high - one.estimate) for one in found],
        ]
        axes.barh(names, [scale * one.estimate for one in found], xerr=errors, color=colours)
        axes.grid(False, axis="y")
        axes.set_xlim(left=0)
        axes.set_xlabel(label)
    row[0].invert_yaxis()
