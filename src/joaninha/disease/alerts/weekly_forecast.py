"""The cases to expect in the next two weeks, from dated reports and perhaps a leading signal."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from joaninha.core.results import DEFAULT_SEED, Floats
from joaninha.disease.alerts.leading_signal import (
    LONGEST_LAG,
    SignalVerdict,
    lagged,
    validate_signal,
    weekly_signal,
)
from joaninha.disease.alerts.weekly_model import fit_weeks
from joaninha.inference.scoring import LEVELS
from joaninha.tables.disease.case_series import weekly_totals

MOST_WEEKS = 6 * 52


@dataclass(frozen=True, eq=False)
class CaseForecast:
    """Quantiles, at the scoring levels, of each week and of both. `history` is the past weeks'."""

    weeks: Floats
    total: Floats
    chance_of_any: float
    history: Floats
    signal: SignalVerdict | None


def forecast_two_weeks(
    cases: Mapping[date, float],
    day: date,
    *,
    signal: Mapping[date, float] | None = None,
    seed: int = DEFAULT_SEED,
) -> CaseForecast | None:
    """Weeks end on `day`, and nothing later is used. None if there is no case to learn from."""
    history = weekly_totals(cases, day, MOST_WEEKS)
    if not history.any():
        return None
    history = history[max(int(np.argmax(history > 0)) - LONGEST_LAG - 2, 0) :]
    verdict = lead = None
    if signal is not None:
        weekly = weekly_signal(signal, day, len(history))
        verdict = validate_signal(history, weekly, np.random.default_rng([seed, 1]))
        if verdict.outcome == "used" and verdict.lag:
            lead = lagged(weekly, verdict.lag)
    rng = np.random.default_rng(seed)
    paths = fit_weeks(history, lead, rng).paths(history, lead, 2, rng)
    total = paths.sum(axis=0)
    return CaseForecast(
        weeks=np.quantile(paths, LEVELS, axis=1, method="nearest").T,
        total=np.quantile(total, LEVELS, method="nearest"),
        chance_of_any=float((total > 0).mean()),
        history=history,
        signal=verdict,
    )
