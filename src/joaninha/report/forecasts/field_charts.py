"""The parts of a field's chart: counts, fitted curve, forecast bands, and its time axis."""

from typing import TYPE_CHECKING

import numpy as np

from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts
from joaninha.engine.outlook import Quantiles
from joaninha.inference.field_fit import Curve
from joaninha.report.drawing import charts
from joaninha.report.drawing.date_axis import label_dates
from joaninha.report.translation import Translator

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = {"pest": charts.PEST, "enemy": charts.ENEMY}


def draw_counts(
    axes: "Axes", counts: FieldCounts, species: str, curve: Curve | None, tr: Translator
) -> None:
    colour = _COLOURS[species]
    values = getattr(counts, species)
    label = tr("pest counted") if species == "pest" else tr("enemy counted")
    marker = "o" if species == "pest" else "s"
    axes.plot(counts.days, values, marker, color=colour, ms=5, label=label, clip_on=False, zorder=5)
    if curve is None or species not in curve.values:
        return
    fitted = tr("fit") if species == "pest" else None
    axes.plot(curve.days, curve.values[species], color=charts.MUTED, lw=1.2, label=fitted)
    if species in curve.bands:
        axes.fill_between(curve.days, *curve.bands[species], color=charts.MUTED, alpha=0.14, lw=0)


def draw_bands(
    axes: "Axes", days: Floats, bands: Quantiles, colour: str, label: str, style: str = "-"
) -> None:
    """The median, inside the ranges that hold 50% and 90% of the futures."""
    axes.fill_between(days, bands.q05, bands.q95, color=colour, alpha=0.12, lw=0)
    axes.fill_between(days, bands.q25, bands.q75, color=colour, alpha=0.22, lw=0)
    axes.plot(days, bands.q50, style, color=colour, lw=2, label=label)


def limit_height(axes: "Axes", *levels: Floats | float | None) -> None:
    """Fit the vertical axis to `levels` only. A band's upper edge would flatten everything else."""
    values = np.concatenate([np.ravel(level) for level in levels if level is not None])
    axes.set_ylim(0, 1.15 * (values[np.isfinite(values)].max(initial=0.0) or 1.0))


def label_days(axes: "Axes", counts: FieldCounts, tr: Translator) -> None:
    """Dates where the sheet has them, and day numbers elsewhere."""
    label_dates(axes, counts.day_zero, tr)
