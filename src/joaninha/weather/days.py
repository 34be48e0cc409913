"""Readings to whole local days, with short gaps filled."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats
from joaninha.tables.weather.readings import Readings
from joaninha.weather.degree_days import DailyTemperatures

LONGEST_FILLED_DAYS = 7

# With fewer hours than this, a day is estimated from other days.
_FEWEST_HOURS = 16
_WIDEST_STEP_MINUTES = 180
_NEIGHBOURING_DAYS = 7
# How long a departure from the usual temperature takes to fall to a third.
_MEMORY_HOURS, _MEMORY_DAYS = 12.0, 2.0


@dataclass(frozen=True, eq=False)
class Days:
    """Consecutive days from the ordinal `first`. The mean is NaN on those that are not known."""

    first: int
    temperatures: DailyTemperatures
    filled: NDArray[np.bool_]

    @property
    def known(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.temperatures.mean)


def days_of(readings: Readings) -> Days:
    """Each day that the readings tell enough of."""
    start = readings.times[0].astype("datetime64[D]")
    minutes = (readings.times - start).astype("timedelta64[m]").astype(int)
    count = minutes[-1] // 1440 + 1
    temperatures, filled = (_from_hours if readings.hourly else _from_days)(
        readings, minutes, count
    )
    return Days(start.item().toordinal(), temperatures, filled)


def merged(records: list[Days]) -> Days:
    """Each day from the first record that measured it, or else from the first that estimated it."""
    first = min(record.first for record in records)
    count = max(record.first + len(record.filled) for record in records) - first
    pool = DailyTemperatures.of_means(np.array([np.nan]))
    rows, filled = np.zeros(count, dtype=np.intp), np.zeros(count, dtype=bool)
    for record in records:
        places = np.arange(len(record.filled)) + record.first - first
        better = record.known & ((rows[places] == 0) | (filled[places] & ~record.filled))
        rows[places[better]] = len(pool) + np.flatnonzero(better)
        filled[places[better]] = record.filled[better]
        pool = pool.joined(record.temperatures)
    return Days(first, pool[rows], filled)


def with_short_gaps_filled(days: Days) -> Days:
    gaps = np.zeros(len(days.filled), dtype=bool)
    for run in runs(~days.known):
        gaps[run] = len(run) <= LONGEST_FILLED_DAYS and run[0] > 0 and run[-1] < len(gaps) - 1
    old = days.temperatures
    mean = np.where(gaps, _estimated(old.mean), old.mean)
    tmin, tmax = (
        np.where(gaps, mean + _estimated(extreme - old.mean), extreme)
        for extreme in (old.tmin, old.tmax)
    )
    return Days(days.first, DailyTemperatures(tmin, tmax, mean, old.hours), days.filled | gaps)


def runs(chosen: NDArray[np.bool_]) -> list[NDArray[np.intp]]:
    """The positions of each unbroken stretch of true values."""
    at = np.flatnonzero(chosen)
    return np.split(at, np.flatnonzero(np.diff(at) > 1) + 1) if len(at) else []


def _from_days(
    readings: Readings, minutes: NDArray[np.int_], count: int
) -> tuple[DailyTemperatures, NDArray[np.bool_]]:
    tmin, tmax, mean = values = np.full((3, count), np.nan)
    given = np.array([readings.tmin, readings.tmax, readings.mean])
    told = ~np.isnan(given).all(axis=0)
    values[:, minutes[told] // 1440] = given[:, told]
    return _completed(tmin, tmax, mean)


def _completed(
    tmin: Floats, tmax: Floats, mean: Floats
) -> tuple[DailyTemperatures, NDArray[np.bool_]]:
    """A day that lacks an extreme takes the swing of the days around it."""
    swing = _estimated(tmax - tmin)
    middle = (tmin + tmax) / 2
    whole = ~np.isnan(middle)
    for guess in (mean, tmin + swing / 2, tmax - swing / 2):
        middle = np.where(np.isnan(middle), guess, middle)
    low = np.where(np.isnan(tmin), np.fmin(middle - swing / 2, tmax), tmin)
    high = np.where(np.isnan(tmax), np.fmax(middle + swing / 2, tmin), tmax)
    low, high = (np.where(np.isnan(swing), np.nan, extreme) for extreme in (low, high))
    hours = np.full((len(mean), 24), np.nan)
    days = DailyTemperatures(low, high, np.where(np.isnan(mean), middle, mean), hours)
    return days, days.has_extremes & ~whole


def _from_hours(
    readings: Readings, minutes: NDArray[np.int_], count: int
) -> tuple[DailyTemperatures, NDArray[np.bool_]]:
    instant = np.where(np.isnan(readings.mean), (readings.tmin + readings.tmax) / 2, readings.mean)
    tmin, tmax = np.full((2, count), np.nan)
    # An extreme stamped at midnight was reached on the day before.
    before = minutes > 0
    np.fmin.at(tmin, (minutes[before] - 1) // 1440, readings.tmin[before])
    np.fmax.at(tmax, (minutes[before] - 1) // 1440, readings.tmax[before])
    at, values = minutes[~np.isnan(instant)], instant[~np.isnan(instant)]
    step = float(np.median(np.diff(np.unique(minutes)).astype(float))) if len(at) > 1 else np.inf
    if step > _WIDEST_STEP_MINUTES:
        taken = np.bincount(at // 1440, minlength=count)
        sums = np.bincount(at // 1440, values, minlength=count)
        usual = taken >= max(np.median(taken[taken > 0]) if len(at) else 0, 1)
        return _completed(tmin, tmax, np.where(usual, sums / np.maximum(taken, 1), np.nan))

    np.fmin.at(tmin, at // 1440, values)
    np.fmax.at(tmax, at // 1440, values)
    hours = _on_the_hour(at, values, count, max(step, 60))
    missing = np.isnan(hours)
    usual_day = _local_mean(hours)
    hours = _bridged(hours.ravel(), _without_holes(usual_day.ravel()), _MEMORY_HOURS).reshape(
        count, 24
    )
    hours[24 - missing.sum(axis=1) < _FEWEST_HOURS] = np.nan
    mean = hours.mean(axis=1)
    days = DailyTemperatures(
        np.minimum(tmin, hours.min(axis=1)), np.maximum(tmax, hours.max(axis=1)), mean, hours
    )
    return days, missing.any(axis=1) & ~np.isnan(mean)


def _on_the_hour(at: NDArray[np.int_], values: Floats, count: int, step: float) -> Floats:
    """The temperature at each whole hour that has a reading, or one on each side of it."""
    clock = np.arange(24 * count) * 60
    after = np.minimum(np.searchsorted(at, clock), len(at) - 1)
    before = np.maximum(after - 1, 0)
    between = (at[before] <= clock) & (clock <= at[after]) & (at[after] - at[before] <= 1.5 * step)
    near = np.minimum(np.abs(at[after] - clock), np.abs(at[before] - clock)) <= 30
    return np.where(between | near, np.interp(clock, at, values), np.nan).reshape(count, 24)


def _estimated(daily: Floats) -> Floats:
    return _bridged(daily, _without_holes(_local_mean(daily)), _MEMORY_DAYS)


def _local_mean(values: Floats) -> Floats:
    """Down the first axis, over the neighbouring days that are known."""
    rows = np.arange(len(values))
    low = np.maximum(rows - _NEIGHBOURING_DAYS, 0)
    high = np.minimum(rows + _NEIGHBOURING_DAYS + 1, len(values))
    sums, counts = (
        np.cumsum(np.insert(part, 0, 0, axis=0), axis=0)
        for part in (np.nan_to_num(values), 1.0 - np.isnan(values))
    )
    known = counts[high] - counts[low]
    return np.where(known > 0, (sums[high] - sums[low]) / np.maximum(known, 1), np.nan)


def _without_holes(values: Floats) -> Floats:
    known = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), known, values[known]) if len(known) else values


def _bridged(values: Floats, usual: Floats, memory: float) -> Floats:
    """Missing values as the usual ones, plus the fading departures on each side of the gap.

    This is the expected path of a first-order autoregression between two known points.
    """
    known, missing = np.flatnonzero(~np.isnan(values)), np.flatnonzero(np.isnan(values))
    if not len(known):
        return values
    places = np.concatenate([[-np.inf], known, [np.inf]])
    departures = np.concatenate([[0], (values - usual)[known], [0]])
    after = np.searchsorted(places, missing)
    back = np.exp((places[after - 1] - missing) / memory)
    ahead = np.exp((missing - places[after]) / memory)
    departure = (
        back * (1 - ahead**2) * departures[after - 1] + ahead * (1 - back**2) * departures[after]
    )
    whole = values.copy()
    whole[missing] = usual[missing] + departure / (1 - (back * ahead) ** 2)
    return whole
