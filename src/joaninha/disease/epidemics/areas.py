"""Areas under a disease progress curve, in the severity's unit times days.

Shaner and Finney (1977). The effect of nitrogen fertilization on the expression of slow-mildewing
    resistance in Knox wheat. Phytopathology 67, 1051–1056. doi:10.1094/Phyto-67-1051
Simko and Piepho (2012). The area under the disease progress stairs: calculation, advantage, and
    application. Phytopathology 102, 381–389. doi:10.1094/PHYTO-07-11-0216
"""

import numpy as np

from joaninha.core.results import Floats


def area_under_curve(days: Floats, severity: Floats) -> float:
    """AUDPC, by trapezoids."""
    return float(np.trapezoid(severity, days))


def area_under_stairs(days: Floats, severity: Floats) -> float:
    """AUDPS (Simko and Piepho), which gives the first and last assessments their full weight."""
    mean_gap = (days[-1] - days[0]) / (len(days) - 1)
    return area_under_curve(days, severity) + float((severity[0] + severity[-1]) / 2 * mean_gap)
