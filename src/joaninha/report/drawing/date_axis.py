"""A chart's horizontal axis of days, labelled with dates."""

from datetime import date, timedelta
from typing import TYPE_CHECKING

from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def label_dates(axes: "Axes", day_zero: date | None, tr: Translator, ticks: int = 7) -> None:
    """Label the axis with dates, or with day numbers if day 0 has no date."""
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    if day_zero is None:
        axes.set_xlabel(tr("day"))
        return
    first, last = axes.get_xlim()
    with_year = last - first > 300

    def tick(day: float, _: object) -> str:
        return tr.date(day_zero + timedelta(days=round(day)), with_year=with_year)

    steps = [1, 2, 3.5, 7, 10]
    axes.xaxis.set_major_locator(
        MaxNLocator(ticks - with_year, integer=True, steps=steps, min_n_ticks=1)
    )
    axes.xaxis.set_major_formatter(FuncFormatter(tick))
