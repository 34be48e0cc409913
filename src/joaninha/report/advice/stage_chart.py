"""A pest's stages over time, one band each, with the days on which each agent is at work."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from joaninha.advice.decision import Window
from joaninha.inference.field_fit import StageCurves
from joaninha.report.drawing import charts
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST_LABEL = 16


def draw_stages(axes: "Axes", curves: StageCurves, today: float | None, tr: Translator) -> None:
    """Each band is scaled to its own peak, since eggs far outnumber adults."""
    for row, numbers in enumerate(curves.numbers):
        half = 0.42 * numbers / (numbers.max() or 1.0)
        axes.fill_between(curves.days, row - half, row + half, color=charts.PEST, alpha=0.55, lw=0)
    if today is not None:
        axes.axvline(today, color=charts.MUTED, lw=0.8)
    axes.set_yticks(range(len(curves.stages)), [tr(stage.title) for stage in curves.stages])
    axes.set_ylim(len(curves.stages) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0, labelsize=8)
    axes.grid(False)


def draw_windows(
    axes: "Axes", titles: Mapping[str, str], windows: Sequence[Window], bought: Sequence[str]
) -> None:
    """Below the stages: solid for what is advised, and pale for the other options."""
    labels = [label.get_text() for label in axes.get_yticklabels()]
    for name in dict.fromkeys(window.name for window in windows):
        spans = [(one.start, one.end - one.start) for one in windows if one.name == name]
        alpha = 0.9 if name in bought else 0.3
        axes.broken_barh(spans, (len(labels) - 0.3, 0.6), color=charts.PLAN, alpha=alpha, lw=0)
        labels.append(_short_title(titles[name]))
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -0.5)


def _short_title(title: str) -> str:
    """Abbreviate a long Latin name ("T. pretiosum"), or keep the shorter part of "name (other)"."""
    name, _, bracketed = title.rstrip(")").partition(" (")
    if bracketed:
        return min(name, bracketed, key=len)
    genus, _, species = name.partition(" ")
    return f"{genus[0]}. {species}" if species and len(name) > _LONGEST_LABEL else name
