"""The style that all charts share, and their rendering as SVG, PNG or PDF."""

import io
import threading
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from joaninha.report.document import Chart
from joaninha.report.drawing import chart_layout
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

# Okabe and Ito's palette, which colour-blind readers can tell apart.
PEST = "#D55E00"
ENEMY = "#0072B2"
PLAN = "#009E73"
THRESHOLD = "#333333"
MUTED = "#767676"
PALETTE = (PEST, ENEMY, PLAN, "#CC79A7", "#E69F00", "#56B4E9", "#000000")

LINE_STYLES = ("-", "--", "-.", ":")
FORMATS = ("png", "svg", "pdf")

# Matplotlib's settings and font cache are global.
_drawing = threading.Lock()


def render(
    charts: Sequence[Chart], tr: Translator, file_format: str = "svg", *, narrow: bool = False
) -> bytes:
    """The charts, one above the other, as the content of an image file. `narrow` suits a phone."""
    import matplotlib as mpl
    from matplotlib.figure import Figure

    heights = [chart.size[1] for chart in charts]
    content = io.BytesIO()
    with _drawing, mpl.rc_context(_style()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        width = chart_layout.NARROW_WIDTH if narrow else max(chart.size[0] for chart in charts)
        figure = Figure(figsize=(width, sum(heights)), layout="constrained")
        panels = figure.subfigures(len(charts), 1, height_ratios=heights, squeeze=False)
        needed = [_draw(*pair, width, tr) for pair in zip(charts, panels.flat, strict=True)]
        figure.set_figheight(sum(needed))
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(file_format)
        figure.savefig(content, format=file_format, dpi=130, metadata=undated)
    return content.getvalue()


def draw_threshold(axes: "Axes", threshold: float, tr: Translator) -> None:
    axes.axhline(threshold, color=THRESHOLD, linestyle=":", label=tr("action threshold"))


def _draw(chart: Chart, panel: "FigureBase", width: float, tr: Translator) -> float:
    """Draw the chart, and return the height that it needs at this width."""
    chart.draw(panel)
    _localise_ticks(panel, tr)
    height = chart.size[1]
    if width <= chart_layout.NARROW_WIDTH:
        height = chart_layout.narrow(panel, height)
        chart_layout.thin_ticks(panel)
    return height + chart_layout.reflow_legends(panel, width)


def _style() -> Any:
    from cycler import cycler

    return {
        "axes.prop_cycle": cycler(color=PALETTE),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.titlesize": 11,
        "axes.titlelocation": "left",
        "grid.color": "#E8E8E8",
        "font.size": 10,
        "legend.frameon": False,
        "legend.fontsize": 9,
        "svg.hashsalt": "joaninha",
        # A dollar sign in a user's label is text, not mathematics.
        "text.parse_math": False,
    }


def _localise_ticks(panel: "FigureBase", tr: Translator) -> None:
    from matplotlib.axes import Axes
    from matplotlib.ticker import FuncFormatter, LogFormatter, NullFormatter, ScalarFormatter

    for axes in panel.findobj(Axes):
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(axis.get_major_formatter(), ScalarFormatter | LogFormatter):
                axis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value, tr)))
                axis.set_minor_formatter(NullFormatter())


def _tick(value: float, tr: Translator) -> str:
    return tr.number(value, 6, grouped=abs(value) >= 10_000)
