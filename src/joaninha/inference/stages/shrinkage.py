"""Shrinks a greenhouse's forecast towards "same as the last visit", if its counts are erratic.

Plants die, are pruned and are replaced, and no stage model foresees it. Where the counts have
turned more sharply than counting explains, the futures keep less of their trend and scatter more.
"""

import math

import numpy as np

from joaninha.core.results import Floats
from joaninha.inference.stages.field import SystemField
from joaninha.inference.stages.likelihood import Observed

# The error of a count's logarithm that is put down to the scout, besides Poisson's.
_SCOUT_ERROR = 0.3
# The greatest share of the forecast's trend that is given up.
_MOST_SHRINKAGE = 0.8
# The share of the past excess variation that is expected to recur.
_RECURRING_SHARE = 0.9
_MOST_VARIATION = 2.0


def excess_variation(seen: Observed, kills: Floats, scouting_days: float) -> float:
    """How far a count's logarithm strays, in a scouting interval, from steady growth.

    `kills` has each day's recorded sprays and cuts. A turn around one of them is explained.
    """
    gaps = np.diff(seen.rows)
    if len(gaps) < 3 or not gaps.all():
        return 0.0
    found = seen.intensity / seen.step + 1
    turns = np.diff(np.diff(np.log(found * seen.step)) / gaps)
    before, after = 1 / gaps[:-1], 1 / gaps[1:]
    errors = _SCOUT_ERROR**2 + 1 / found
    counting = np.square([before, before + after, after]) * [errors[:-2], errors[1:-1], errors[2:]]
    killed = np.append(0, np.cumsum(kills))[seen.rows]
    excess = np.where(killed[2:] > killed[:-2], 0, np.square(turns) - counting.sum(axis=0))
    daily = max(excess.sum(), 0.0) / (before + after).sum()
    return min(math.sqrt(daily * scouting_days), _MOST_VARIATION)


def shrinkage_hazard(
    field: SystemField, variation: float, median: Floats, members: int, rng: np.random.Generator
) -> Floats:
    """What to add to each day's hazard. `median` is the pest's untreated path, from today."""
    gap, days = field.system.scouting_days, len(median) - 1
    share = _MOST_SHRINKAGE * variation**2 / (1 + variation**2)
    spells = rng.standard_normal((math.ceil(days / gap), members)).repeat(gap, axis=0)[:days]
    return share * np.diff(np.log(median))[:, None] + _RECURRING_SHARE * variation / gap * spells
