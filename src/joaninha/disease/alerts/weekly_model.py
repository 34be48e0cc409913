"""Next week's cases from the last weeks', for alerts.

An endemic–epidemic model (Held, Höhle and Hofmann). A week's cases are negative binomial about
imports + reproduction × recent cases. Imports follow the earlier seasons' calendar. Reproduction
falls as the wave grows, and follows the last rise, the calendar and any leading signal.

Held, Höhle and Hofmann (2005). A statistical framework for the analysis of multivariate infectious
    disease surveillance counts. Statistical Modelling 5, 187–199. doi:10.1191/1471082X05st098oa
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logsumexp

from joaninha.core.results import Floats
from joaninha.disease.epidemics.observations import count_log_density, draw_counts
from joaninha.inference.samplers.importance import sample_posterior

WEEKS_A_YEAR = 365.25 / 7
_WAVE_WEEKS = 20
_SMOOTHING_WIDTH_WEEKS = 3.0
_DRAWS = 4_000
_CHANCE_OF_A_BATCH = 0.01
# Each coefficient's normal prior, as mean and standard deviation.
_PRIOR = {
    "log_imports": (-2.5, 1.3),
    "log_calendar_share": (-2.0, 1.0),
    "log_reproduction": (0.1, 0.25),
    "depletion": (-0.15, 0.15),
    "age": (-0.25, 0.25),
    "momentum": (0.1, 0.2),
    "calendar_trend": (0.3, 0.3),
    "logit_memory": (1.0, 0.8),
    "log_scatter": (-0.7, 0.5),
}
_SIGNAL_PRIOR = {"signal_trend": (0.4, 0.4), "log_signal_share": (-2.0, 1.5)}


@dataclass(frozen=True, eq=False)
class Inputs:
    """What is known before each week, as arrays of shape (weeks, 1) or (1, draws)."""

    last: Floats
    earlier: Floats
    wave: Floats
    calendar: Floats
    calendar_trend: Floats
    signal_trend: Floats
    signal_cases: Floats

    @classmethod
    def before(cls, weeks: NDArray[np.intp], cases: Floats, signal: Floats | None) -> Self:
        """For the positions `weeks`. `cases` is (weeks, 1 or draws); `signal` is already lagged."""
        rows = [_inputs_before(int(week), cases, signal) for week in weeks]
        return cls(*(np.array(column).reshape(len(rows), -1) for column in zip(*rows, strict=True)))


@dataclass(frozen=True, eq=False)
class WeeklyModel:
    """Posterior draws of the coefficients' standard normal coordinates."""

    points: Floats
    log_evidence: float

    def log_scores(self, weeks: NDArray[np.intp], cases: Floats, signal: Floats | None) -> Floats:
        """How probable each of these weeks' cases were, seen from the week before."""
        inputs = Inputs.before(weeks, cases[:, None], signal)
        densities = _log_density(cases[weeks, None], self.points, inputs)
        return np.asarray(logsumexp(densities, axis=1) - np.log(self.points.shape[1]))

    def paths(
        self, cases: Floats, signal: Floats | None, weeks: int, rng: np.random.Generator
    ) -> Floats:
        """Draws of the coming weeks' cases: (weeks, draws)."""
        drawn = np.repeat(cases[:, None], self.points.shape[1], axis=1)
        for _ in range(weeks):
            inputs = Inputs.before(np.array([len(drawn)]), drawn, signal)
            drawn = np.vstack([drawn, draw_counts(*_mean_and_scatter(self.points, inputs), rng)])
        return drawn[len(cases) :]


def fit_weeks(cases: Floats, signal: Floats | None, rng: np.random.Generator) -> WeeklyModel:
    """Learn from every week after the first with cases. With none, the prior speaks alone."""
    weeks = np.arange(np.argmax(cases > 0) + 1, len(cases))
    dimension = len(_PRIOR) + len(_SIGNAL_PRIOR) * (signal is not None)
    if not len(weeks):
        return WeeklyModel(rng.standard_normal((dimension, _DRAWS)), 0.0)
    inputs = Inputs.before(weeks, cases[:, None], signal)

    def log_likelihood(points: Floats) -> Floats:
        return np.asarray(_log_density(cases[weeks, None], points, inputs).sum(axis=0))

    sample = sample_posterior(log_likelihood, dimension, rng, effective_size=300)
    return WeeklyModel(sample.resample(_DRAWS, rng), sample.log_evidence)


def _log_density(cases: Floats, points: Floats, inputs: Inputs) -> Floats:
    """A mixture with a heavy tail, so that a batch of late reports does not distort the fit."""
    usual = np.log1p(-_CHANCE_OF_A_BATCH) + count_log_density(
        cases, *_mean_and_scatter(points, inputs)
    )
    return np.asarray(np.logaddexp(usual, np.log(_CHANCE_OF_A_BATCH / (cases + 1) / (cases + 2))))


def _mean_and_scatter(points: Floats, inputs: Inputs) -> tuple[Floats, Floats]:
    priors = (_PRIOR | _SIGNAL_PRIOR).items()
    weight = {
        name: mean + spread * row
        for (name, (mean, spread)), row in zip(priors, points, strict=False)
    }
    memory = expit(weight["logit_memory"])
    recent = memory * inputs.last + (1 - memory) * inputs.earlier
    log_reproduction = (
        weight["log_reproduction"]
        + weight["depletion"] * np.log((inputs.wave + 10) / 30) / 2
        + weight["age"] * np.log((inputs.wave + 3) / (2 * (inputs.last + inputs.earlier) + 3))
        + weight["momentum"] * np.log((inputs.last + 2) / (inputs.earlier + 2))
        + weight["calendar_trend"] * inputs.calendar_trend
        + weight.get("signal_trend", 0) * inputs.signal_trend
    )
    imports = np.exp(weight["log_imports"]) + np.exp(weight["log_calendar_share"]) * inputs.calendar
    if "log_signal_share" in weight:
        imports = imports + np.exp(weight["log_signal_share"]) * inputs.signal_cases
    return imports + np.exp(log_reproduction) * recent, np.exp(weight["log_scatter"])


def _inputs_before(week: int, cases: Floats, signal: Floats | None) -> tuple[Floats | float, ...]:
    past = np.vstack([np.zeros((4, cases.shape[1])), cases[max(week - _WAVE_WEEKS, 0) : week]])
    calendar, before = (_calendar(cases[:week, 0], target) for target in (week, week - 1))
    return (
        past[-1],
        np.array([0.15, 0.3, 0.55]) @ past[-4:-1],
        past.sum(axis=0),
        calendar,
        2 * np.log((calendar + 0.5) / (before + 0.5)),
        *_signal_inputs(week, cases[:week, 0], signal),
    )


def _calendar(cases: Floats, week: int) -> float:
    """The cases about this time of year, in the years before this wave."""
    ago = week - np.arange(len(cases))
    years = np.round(ago / WEEKS_A_YEAR)
    closeness = np.exp(-0.5 * np.square((ago - years * WEEKS_A_YEAR) / _SMOOTHING_WIDTH_WEEKS))
    closeness[years < 1] = 0
    return float(closeness @ cases / max(closeness.sum(), 2.5 * _SMOOTHING_WIDTH_WEEKS))


def _signal_inputs(week: int, cases: Floats, signal: Floats | None) -> tuple[float, float]:
    """The signal's rise and its level in cases. Neither depends on its unit."""
    if signal is None or np.isnan(signal[week]):
        return 0.0, 0.0
    usual = np.nanmean(signal[: week + 1])
    if not usual:
        return 0.0, 0.0
    earlier = signal[max(week - 2, 0) : week]
    shares = np.array([0.25, 0.75])[2 - len(earlier) :][~np.isnan(earlier)]
    base = np.average(earlier[~np.isnan(earlier)], weights=shares) if len(shares) else signal[week]
    trend = np.log((signal[week] + 0.2 * usual) / (base + 0.2 * usual))
    level = signal[week] / usual * cases[-2 * round(WEEKS_A_YEAR) :].mean()
    return float(trend), float(level)
