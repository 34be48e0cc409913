"""Summaries of draws, and which of them the data pin down rather than the prior or the model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from joaninha.core.results import Floats
from joaninha.disease.epidemics.observations import Observations
from joaninha.disease.epidemics.series_model import CEILING, SeriesModel
from joaninha.inference.field_fit import Estimate

# The greatest ratios between the ends of a 90% interval that still count as an answer.
_WIDEST_RATE = 5.0
_WIDEST_SIZE = 3.0
_WIDEST_R0 = 2.5


@dataclass(frozen=True)
class Finding(Estimate):
    """A figure that is not `identified` rests on assumptions more than on the data."""

    identified: bool = True


def interval(draws: Floats) -> tuple[float, float, float]:
    """The 5%, 50% and 95% points. Draws may be infinite, so none are averaged."""
    known = draws[~np.isnan(draws)]
    if not len(known):
        return math.nan, math.nan, math.nan
    low, middle, high = np.quantile(known, [0.05, 0.5, 0.95], method="nearest").tolist()
    return low, middle, high


def is_defined(draws: Floats) -> bool:
    """False for what a model never has, such as the final size of endless growth."""
    low, _, high = interval(draws)
    return low < math.inf and high > -math.inf


def finding(draws: Floats, identified: bool, optimum: float | None) -> Finding:
    """Least squares has no prior to fall back on, so it gives no ends where the data give none."""
    low, middle, high = interval(draws)
    if optimum is None:
        return Finding(middle, low, high, identified)
    if not identified:
        return Finding(optimum, None, None, identified)
    return Finding(optimum, min(low, optimum), max(high, optimum), identified)


def identified_milestones(draws: Mapping[str, Floats], data: Observations) -> set[str]:
    """A peak must lie within the data, and half of a final size must have been reached."""
    found = set()
    low, _, high = interval(draws["peak_day"])
    if data.start < low and high < data.ends[-1] and high - low < data.span / 2:
        found.add("peak_day")
    for name, so_far in (("final_size", "size_so_far"), ("endemic_level", "infected_so_far")):
        if name in draws and _ratio(draws[name]) < _WIDEST_SIZE:
            with np.errstate(all="ignore"):
                if interval(draws[so_far] / draws[name])[0] >= 0.5:
                    found.add(name)
    return found


def identified_figures(
    candidate: SeriesModel, draws: Mapping[str, Floats], milestones: set[str]
) -> set[str]:
    """Among the growth rate and the population; R0 is judged with the parameters."""
    low, _, high = interval(draws["growth_rate"])
    found = set()
    if _ratio(draws["growth_rate"]) < _WIDEST_RATE or (high - low) * candidate.data.span < 2:
        found.add("growth_rate")
    sized = bool(milestones & {"final_size", "endemic_level"})
    if "population" in draws and sized and _ratio(draws["population"]) < _WIDEST_SIZE:
        found.add("population")
    return found


def identified_parameters(
    candidate: SeriesModel,
    values: Mapping[str, Floats],
    prior: Mapping[str, Floats],
    r0: Floats | None,
    milestones: set[str],
) -> tuple[set[str], bool]:
    """The parameters whose intervals are narrow and far narrower than the prior's; and R0.

    Growth alone gives only a difference of rates, so R0 needs one of the other rates as well.
    """
    found = {
        name
        for name in values
        if name not in candidate.free
        or _ratio(values[name]) < min(_WIDEST_RATE, math.sqrt(_ratio(prior[name])))
    }
    parts = candidate.compartments
    if parts is None or r0 is None:
        if CEILING in candidate.free and "final_size" not in milestones:
            found.discard(CEILING)
        return found, False
    others = set(candidate.free) - {parts.transmission}
    anchored = not others or bool(others & found) or parts.transmission not in candidate.free
    r0_known = anchored and _ratio(r0) < _WIDEST_R0
    if not anchored:
        found.discard(str(parts.transmission))
    return found, r0_known


def _ratio(draws: Floats) -> float:
    low, _, high = interval(draws)
    return max(high / low, low / high) if 0 < low * high < math.inf else math.inf
