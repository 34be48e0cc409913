"""Find how far a signal leads the cases, and whether it helps on weeks held out.

The test is a paired one on the weeks' log scores, with no correction for autocorrelation, after
    Diebold and Mariano (1995). Comparing predictive accuracy. Journal of Business & Economic
    Statistics 13, 253–263. doi:10.1080/07350015.1995.10524599
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

import numpy as np
from scipy.special import stdtrit

from joaninha.core.results import Floats
from joaninha.disease.alerts.weekly_model import fit_weeks

LONGEST_LAG = 8
FEWEST_WEEKS = 16
_HELD_OUT_SHARE = 0.4
_LEAST_GAIN = 0.02
# A value stands for the weeks after it until the next, but no longer than this.
_FRESH_DAYS = 31


@dataclass(frozen=True)
class SignalVerdict:
    """`lag` is in weeks. `gain` is how much more probable a held-out week became, as a share."""

    outcome: Literal["used", "no-gain", "too-short", "stale"]
    lag: int | None = None
    gain: float | None = None
    weeks_tested: int = 0


def weekly_signal(values: Mapping[date, float], end: date, weeks: int) -> Floats:
    """The mean of each week up to `end`; NaN where nothing recent is known."""
    days = sorted(day for day in values if day <= end)
    ordinals = np.array([day.toordinal() for day in days])
    signal = np.full(weeks, np.nan)
    for week in range(weeks):
        last_day = (end - timedelta(weeks=weeks - 1 - week)).toordinal()
        first, stop = np.searchsorted(ordinals, [last_day - 7, last_day], side="right")
        if stop and last_day - ordinals[stop - 1] <= _FRESH_DAYS:
            signal[week] = np.mean([values[day] for day in days[min(first, stop - 1) : stop]])
    return signal


def lagged(signal: Floats, lag: int) -> Floats:
    """The value `lag` weeks before each week, and before the two to come."""
    return np.concatenate([np.full(lag, np.nan), signal, signal[-1:]])[: len(signal) + 2]


def validate_signal(cases: Floats, signal: Floats, rng: np.random.Generator) -> SignalVerdict:
    """Choose the lag on the earlier weeks; use it if it beats chance on the later ones."""
    in_wave = np.convolve(cases, np.ones(4))[: len(cases)] > 0
    in_wave[: np.argmax(cases > 0) + 1] = False
    covered = np.flatnonzero(in_wave & ~np.isnan(lagged(signal, 1)[: len(cases)]))
    if len(covered) < FEWEST_WEEKS:
        return SignalVerdict("too-short")
    tested = covered[-round(_HELD_OUT_SHARE * len(covered)) :]
    earlier = cases[: tested[0]]
    models = {
        lag: fit_weeks(earlier, lagged(signal, lag), rng) for lag in range(1, LONGEST_LAG + 1)
    }
    lag = max(models, key=lambda lag: models[lag].log_evidence)
    without = fit_weeks(earlier, None, rng)
    gains = models[lag].log_scores(tested, cases, lagged(signal, lag))
    gains -= without.log_scores(tested, cases, None)
    margin = stdtrit(len(gains) - 1, 0.95) * gains.std(ddof=1) / np.sqrt(len(gains))
    outcome: Literal["used", "no-gain", "stale"] = "used"
    if gains.mean() <= max(margin, _LEAST_GAIN):
        outcome = "no-gain"
    elif np.isnan(lagged(signal, lag)[-2]):
        outcome = "stale"
    return SignalVerdict(outcome, lag, float(np.expm1(gains.mean())), len(tested))
