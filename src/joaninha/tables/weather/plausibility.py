"""What cannot be a day's air temperature in °C: missing codes, slips, other units, other steps."""

from dataclasses import replace

import numpy as np

from joaninha.core import limits
from joaninha.core.errors import JoaninhaError, LimitError
from joaninha.core.messages import Notice
from joaninha.tables.weather.readings import Readings, fahrenheit_error, monthly_error

_COLDEST, _HOTTEST = -70.0, 60.0
_MISSING_CODES = (99.0, 99.9, 999.0, 999.9, 9999.0, 9999.9)
_SHORTEST_MONTH, _WIDEST_STEP = 28, 4


def plausible(readings: Readings) -> Readings:
    """The readings in order of time, once each, with what is impossible made missing."""
    source = readings.origin.source
    order = np.argsort(readings.times, kind="stable")
    times = readings.times[order]
    values = np.column_stack([readings.tmin, readings.tmax, readings.mean])[order]
    values[np.isin(np.abs(values), _MISSING_CODES) | np.isinf(values)] = np.nan
    given = values[~np.isnan(values)]
    if not len(given):
        raise JoaninhaError(
            "{file} has no temperatures: every one is missing. Try another station or period.",
            file=source,
        )
    _check_step(source, np.unique(times.astype("datetime64[D]")).astype(int))
    if np.mean((given > 48) & (given < 125)) > 0.2:
        raise fahrenheit_error(source)
    if np.mean(given >= 125) > 0.5:
        raise JoaninhaError(
            "The temperatures in {file} are around {value}, as in kelvin or in tenths of a degree. "
            "Give them in °C.",
            file=source,
            value=float(np.median(given)),
        )

    impossible = (values < _COLDEST) | (values > _HOTTEST)
    values[impossible] = np.nan
    tmin, tmax, mean = values.T
    crossed = tmin > tmax
    if crossed.sum() > max((tmin <= tmax).sum(), 1):
        raise JoaninhaError(
            "In {file} the minima are above the maxima. Check the headers of the two columns.",
            file=source,
        )
    # Spreadsheets and loggers write zeros for a day that has no record.
    zeros = (np.nan_to_num(values) == 0).all(axis=1) & (values == 0).any(axis=1)
    zeros &= np.quantile(given[given != 0], 0.02) > 6 if given.any() else True
    values[crossed | zeros] = np.nan
    notices = list(readings.notices)
    if (slips := impossible.any(axis=1) | crossed | zeros).any():
        notices.append(
            Notice(
                "weather-impossible",
                "Rows with an impossible temperature, or a minimum above the maximum, were taken "
                "as missing: {number}, the first on {date}.",
                number=int(slips.sum()),
                date=times[slips][0].item().date(),
            )
        )

    rows = np.flatnonzero(~np.isnan(values).all(axis=1))
    again = times[rows[1:]] == times[rows[:-1]]
    differs = again & (np.abs(np.diff(values[rows], axis=0)) > 0.05).any(axis=1)
    # A clock that is put back repeats an hour.
    if differs.sum() > (0.02 * len(rows) if readings.hourly else 0):
        raise JoaninhaError(
            "{file} gives different temperatures for {date}. Correct the date, or keep one "
            "station in each file.",
            file=source,
            date=times[rows[1:][differs][0]].item().date(),
        )
    kept = np.ones(len(times), dtype=bool)
    kept[rows[1:][again]] = False
    return replace(
        readings,
        times=times[kept],
        tmin=tmin[kept],
        tmax=tmax[kept],
        mean=mean[kept],
        notices=tuple(notices),
    )


def _check_step(source: str, days: np.ndarray) -> None:
    if days[-1] - days[0] > limits.MAX_DAYS:
        raise LimitError(
            "The dates in {file} span more than the limit of {days} days. Check their years.",
            file=source,
            days=limits.MAX_DAYS,
        )
    step = int(np.median(np.diff(days))) if len(days) > 2 else 1
    if _SHORTEST_MONTH <= step <= 31:
        raise monthly_error(source)
    if step > _WIDEST_STEP:
        raise JoaninhaError(
            "{file} has a row every {step} days. Give a daily or an hourly file, or else a mean "
            "as {@temperature}.",
            file=source,
            step=step,
        )
