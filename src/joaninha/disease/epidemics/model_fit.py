"""What one model says about one series."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from joaninha.core.messages import Notice
from joaninha.core.results import Floats
from joaninha.disease.epidemics import identification
from joaninha.disease.epidemics import projection as outlook
from joaninha.disease.epidemics.estimation import Estimation
from joaninha.disease.epidemics.identification import Finding, finding
from joaninha.disease.epidemics.series_model import Members, SeriesModel
from joaninha.models.scenario import Scenario
from joaninha.tables.disease.case_series import Series

FIGURES = ("growth_rate", "r0", "peak_day", "final_size", "endemic_level", "population")
_IN_DATA_UNITS = ("final_size", "size_so_far", "endemic_level", "infected_so_far")
_FEWEST_EFFECTIVE_DRAWS = 80


@dataclass(frozen=True, eq=False)
class ModelFit:
    """`figures` has those of FIGURES that the model defines. `fitted` is in the data's own form.

    `curve` is the same on `curve_days`, for a chart. `weight` is its share of the models' support.
    """

    scenario: Scenario
    parameters: Mapping[str, Finding]
    fixed: tuple[str, ...]
    figures: Mapping[str, Finding]
    fitted: Floats
    curve_days: Floats
    curve: Floats
    support: float
    sum_of_squares: float | None
    warnings: tuple[Notice, ...]
    weight: float = 1.0

    @property
    def name(self) -> str:
        return self.scenario.name


@dataclass(frozen=True, eq=False)
class Draws:
    """What is pooled over the models: figures, and future records of shape (days, draws)."""

    figures: Mapping[str, Floats]
    future: Floats


def summarise(
    candidate: SeriesModel,
    estimation: Estimation,
    series: Series,
    future_days: Floats,
    rng: np.random.Generator,
) -> tuple[ModelFit, Draws]:
    whole = series.whole or 1
    members = candidate.members(estimation.points)
    draws = _figures(candidate, members, whole, outlook.draw_process_noise(estimation.scatter, rng))
    prior = candidate.members(rng.standard_normal(estimation.points.shape))
    known = identification.identified_milestones(draws, candidate.data)
    known |= identification.identified_figures(candidate, draws, known)
    known_parameters, r0_known = identification.identified_parameters(
        candidate, members.values, prior.values, draws.get("r0"), known
    )
    # The population and R0 trade against each other.
    known = known | {"r0"} if r0_known else known - {"population"}
    central, best_values, best_figures = members, {}, {}
    if estimation.optimum is not None:
        central = candidate.members(estimation.optimum)
        best_values = {name: float(row[0]) for name, row in central.values.items()}
        best_figures = {
            n: float(row[0])
            for n, row in _figures(candidate, central, whole, outlook.NO_PROCESS_NOISE).items()
        }
    curve_days = series.days
    if series.observed != "new":
        curve_days = np.union1d(series.days, np.linspace(series.days[0], series.days[-1], 120))
    curve = whole * _curve(candidate, central, series, curve_days)
    fitted = curve[np.searchsorted(curve_days, series.days)]
    names = [
        n
        for n in dict.fromkeys([*candidate.scenario.parameters, *members.values])
        if n in members.values
    ]
    fit = ModelFit(
        scenario=candidate.scenario,
        parameters={
            name: finding(members.values[name], name in known_parameters, best_values.get(name))
            for name in names
        },
        fixed=tuple(name for name in names if name not in candidate.free),
        figures={
            name: finding(draws[name], name in known, best_figures.get(name))
            for name in FIGURES
            if name in draws and identification.is_defined(draws[name])
        },
        fitted=fitted,
        curve_days=curve_days,
        curve=curve,
        support=estimation.support,
        sum_of_squares=estimation.sum_of_squares and estimation.sum_of_squares * whole**2,
        warnings=tuple(_diagnostics(candidate, estimation, series, fitted)),
    )
    future = outlook.future_records(candidate, members, estimation.scatter, future_days, rng)
    return fit, Draws(draws, whole * future)


def _figures(
    candidate: SeriesModel, members: Members, whole: float, noise: Floats
) -> dict[str, Floats]:
    figures = outlook.milestones(candidate, members, noise)
    figures |= {name: whole * figures[name] for name in _IN_DATA_UNITS if name in figures}
    start = candidate.data.start
    if candidate.compartments:
        figures["growth_rate"], figures["r0"] = candidate.compartments.growth_and_r0(
            members.values, start
        )
    elif "r" in members.values:
        figures["growth_rate"] = members.values["r"]
    else:
        rates = candidate.scenario.model.rates(members.initial, members.values, start)
        figures["growth_rate"] = rates[0] / members.initial[0]
    if candidate.estimates_population:
        figures["population"] = members.population
    return figures


def _curve(candidate: SeriesModel, members: Members, series: Series, days: Floats) -> Floats:
    """The median over the members. Before the disease arrives there is nothing new."""
    start = candidate.data.start
    periods = series.period_starts
    times = np.union1d(
        np.maximum(days if periods is None else np.append(periods, days), start), [start]
    )
    levels = candidate.trajectories(members, times, 1e-8).level
    values = levels[np.searchsorted(times, days)]
    if periods is not None:
        values = values - levels[np.searchsorted(times, periods)]
    elif series.observed != "cumulative":
        values[days < start] = 0
    return np.maximum(np.nanmedian(values, axis=1), 0)


def _diagnostics(
    candidate: SeriesModel, estimation: Estimation, series: Series, fitted: Floats
) -> list[Notice]:
    doubts = []
    if estimation.effective_size < _FEWEST_EFFECTIVE_DRAWS:
        doubts.append(
            Notice(
                "rough-intervals",
                "The fit did not settle, so its intervals are rough. Try another model, or fix a "
                "parameter at a known value.",
            )
        )
    seen, expected = series.values, fitted
    if series.observed == "cumulative":
        seen, expected = np.diff(seen), np.diff(expected)
    misses = np.sqrt(seen) - np.sqrt(np.maximum(expected, 0))
    large = misses @ misses > 0.1 * len(seen) * np.sqrt(seen).var()
    patterned = misses[1:] @ misses[:-1] > max(0.4, 2 / np.sqrt(len(seen))) * (misses @ misses)
    if large and (patterned or misses @ misses > 1.1 * len(seen) * np.sqrt(seen).var() > 0):
        doubts.append(
            Notice(
                "poor-fit",
                "The curve does not follow the data, as happens with two waves or after a spray. "
                "Do not rely on its figures; fit each wave apart, or try another model.",
            )
        )
    if candidate.compartments and candidate.scenario.model.depends_on_time:
        doubts.append(
            Notice(
                "rates-vary",
                "This model's rates vary with time. R0 and the growth rate are those of day {day}.",
                day=candidate.data.start,
            )
        )
    return doubts
