"""The temperature of every day that a forecast needs: measured, forecast, carried on or assumed."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice
from joaninha.core.results import Floats
from joaninha.weather.days import runs
from joaninha.weather.degree_days import DailyTemperatures
from joaninha.weather.record import Weather, filled_notice

COLDEST_MEAN, HOTTEST_MEAN = 0.0, 42.0

# A day that the record lacks takes the three weeks of record nearest to it, if they are in reach.
# A mean that the user gave takes over sooner than one that is only assumed.
_STAND_IN_DAYS = 21
_REACH_DAYS = 60
_LONGEST_FORECAST_DAYS = 16

# Standard deviations of the lasting error in a day's mean, °C, and their growth a day.
_GIVEN_DOUBT = 1.0
_ASSUMED_DOUBT = 3.0
_FILLED_DOUBT = 1.0
_FORECAST_DOUBT, _FORECAST_GROWTH = 0.5, 0.06
_STAND_IN_DOUBT, _STAND_IN_GROWTH = 1.0, 0.035
# Where days differ much, as in a southern winter, this share of their spread lasts for weeks.
_LASTING_SHARE = 0.8


@dataclass(frozen=True, eq=False)
class SeasonTemperatures:
    """One value a day, from day `first`.

    `doubt` is the standard deviation, °C, of an error in the day's mean that lasts from day to
    day. Each day stands for the average of its row of `_stand_ins` among the days of `_pool`.
    """

    first: int
    doubt: Floats
    source: Literal["weather", "temperature", "assumed"]
    notices: tuple[Notice, ...]
    _pool: DailyTemperatures
    _stand_ins: NDArray[np.intp]

    @property
    def mean(self) -> Floats:
        """Each day's mean temperature, °C."""
        return np.asarray(self._pool.mean[self._stand_ins].mean(axis=1))

    def degree_days(self, base: float, upper: float | None, shift: float = 0.0) -> Floats:
        """Each day's own, with a horizontal cut-off, had every reading been `shift` °C warmer."""
        heat = self._pool.degree_days(base - shift, None if upper is None else upper - shift)
        return np.asarray(heat[self._stand_ins].mean(axis=1))


def season_temperatures(
    weather: Weather | None,
    temperature: float | None,
    *,
    day_zero: date | None,
    first: int,
    last: int,
    today: int,
    assumed: float,
) -> SeasonTemperatures:
    """Days `first` to `last`, both included, counted from `day_zero`; `today` is the last visit.

    The record serves wherever it reaches. Other days take `temperature`, a daily mean in °C with
    no swing, or else `assumed`.
    """
    check_temperature(temperature)
    days = np.arange(first, last + 1)
    constant = DailyTemperatures.of_means(
        np.array([assumed if temperature is None else temperature], float)
    )
    doubt = np.full(len(days), _ASSUMED_DOUBT if temperature is None else _GIVEN_DOUBT)
    fallback = _fallback(temperature, assumed)

    def without_record(*notices: Notice) -> SeasonTemperatures:
        rows = np.zeros((len(days), 1), dtype=np.intp)
        if temperature is None:
            return SeasonTemperatures(first, doubt, "assumed", (*notices, fallback), constant, rows)
        said = (*notices, fallback) if notices else ()
        return SeasonTemperatures(first, doubt, "temperature", said, constant, rows)

    if weather is None or not weather.dates:
        return without_record(*(weather.warnings if weather else ()))
    if day_zero is None:
        raise JoaninhaError(
            "The counts have no dates, so they cannot be matched with the weather. Give {@start}, "
            "the date of day 0, or {@temperature} in place of the weather."
        )
    recorded = np.array([(day - day_zero).days for day in weather.dates])
    nearest = _nearest(recorded, days)
    distance = np.abs(recorded[nearest[:, 0]] - days)
    known, in_reach = (
        distance == 0,
        distance <= (_REACH_DAYS if temperature is None else _STAND_IN_DAYS),
    )
    if not in_reach.any():
        return without_record(_not_covered(weather, day_zero, days))

    # The constant day follows the record's days.
    rows = np.where(known[:, None], nearest[:, :1], nearest)
    rows[~in_reach] = len(recorded)
    unsettled = np.maximum(_STAND_IN_DOUBT, _LASTING_SHARE * weather.mean[nearest].std(axis=1))
    doubt[in_reach] = (unsettled + _STAND_IN_GROWTH * distance)[in_reach]
    doubt[known] = _recorded_doubt(weather, recorded, today)[nearest[known, 0]]
    used, stand_ins = np.unique(rows, return_inverse=True)
    pool = weather.temperatures.joined(constant)[used]
    means = pool.mean[stand_ins.reshape(rows.shape)].mean(axis=1)

    notices = _record_notices(weather, int(weather.filled[nearest[known, 0]].sum()))
    for run in runs(in_reach & ~known)[:3]:
        start, end = (day_zero + timedelta(days=int(days[at])) for at in (run[0], run[-1]))
        notices.append(_carried_on(weather, start, end, float(means[run].mean())))
    if not in_reach.all():
        notices += [_not_covered(weather, day_zero, days[runs(~in_reach)[0]]), fallback]
    return SeasonTemperatures(
        first, doubt, "weather", tuple(notices), pool, stand_ins.reshape(rows.shape)
    )


def check_temperature(temperature: float | None) -> None:
    """Refuse what cannot be a season's mean temperature in °C."""
    if temperature is None or COLDEST_MEAN <= temperature <= HOTTEST_MEAN:
        return
    if HOTTEST_MEAN < (fahrenheit := float(temperature)) <= 110:
        raise JoaninhaError(
            "{@temperature} is {value}, too hot for a daily mean in °C. If it is in Fahrenheit, "
            "give {celsius}.",
            value=fahrenheit,
            celsius=round((fahrenheit - 32) / 1.8, 1),
        )
    raise JoaninhaError(
        "{@temperature} is {value}, but must be a daily mean between {low} and {high} °C.",
        value=float(temperature),
        low=COLDEST_MEAN,
        high=HOTTEST_MEAN,
    )


def _nearest(recorded: NDArray[np.int_], days: NDArray[np.int_]) -> NDArray[np.intp]:
    """For each day, the rows of the record that are nearest to it, the nearest first."""
    count = min(_STAND_IN_DAYS, len(recorded))
    width = min(2 * count, len(recorded))
    starts = np.clip(np.searchsorted(recorded, days) - count, 0, len(recorded) - width)
    around = starts[:, None] + np.arange(width)
    distance = np.abs(recorded[around] - days[:, None])
    order = np.argsort(distance, axis=1, kind="stable")[:, :count]
    rows = np.take_along_axis(around, order, axis=1)
    # Days from across a long gap belong to another season.
    far = np.abs(recorded[rows] - recorded[rows[:, :1]]) > _REACH_DAYS
    near_count = (~far).sum(axis=1, keepdims=True)
    return np.take_along_axis(rows, np.arange(count) % near_count, axis=1)


def _recorded_doubt(weather: Weather, recorded: NDArray[np.int_], today: int) -> Floats:
    """A file does not say which days are a forecast: those at its end, after `today`, may be."""
    doubt = np.where(weather.filled, _FILLED_DOUBT, 0.0)
    if weather.forecast_from is not None:
        last_measured = recorded[0] + (weather.forecast_from - weather.dates[0]).days - 1
    elif any(origin.may_hold_forecast for origin in weather.origins):
        last_measured = max(today, recorded[-1] - _LONGEST_FORECAST_DAYS)
    else:
        return doubt
    ahead = recorded - last_measured
    return np.where(ahead > 0, np.maximum(doubt, _FORECAST_DOUBT + _FORECAST_GROWTH * ahead), doubt)


def _fallback(temperature: float | None, assumed: float) -> Notice:
    if temperature is not None:
        return Notice(
            "temperature-used",
            "The given mean of {value} °C was used for those days.",
            value=float(temperature),
        )
    return Notice(
        "temperature-assumed",
        "A mean temperature of {value} °C was assumed. Give {@weather} or {@temperature} for "
        "surer dates.",
        value=float(assumed),
    )


def _not_covered(weather: Weather, day_zero: date, days: NDArray[np.int_]) -> Notice:
    return Notice(
        "weather-not-covering",
        "The weather in {file} runs from {first} to {last}, and does not cover {start} to {end}.",
        file=weather.source,
        first=weather.dates[0],
        last=weather.dates[-1],
        start=day_zero + timedelta(days=int(days[0])),
        end=day_zero + timedelta(days=int(days[-1])),
    )


def _carried_on(weather: Weather, start: date, end: date, mean: float) -> Notice:
    if start > weather.dates[-1]:
        return Notice(
            "weather-carried-on",
            "The weather ends on {last}. Later days were taken to be like its last weeks, with a "
            "mean of {mean} °C, and are less sure the further ahead they are.",
            last=weather.dates[-1],
            mean=mean,
        )
    return Notice(
        "weather-gap-estimated",
        "There is no weather from {start} to {end}. Those days were taken to be like the nearest "
        "weeks, with a mean of {mean} °C.",
        start=start,
        end=end,
        mean=mean,
    )


def _record_notices(weather: Weather, filled: int) -> list[Notice]:
    """The reader's remarks on the whole file give way to those on the days that are used."""
    of_the_file = ("weather-filled", "weather-gap", "weather-utc", "date-order-assumed")
    return [
        *(notice for notice in weather.warnings if notice.code not in of_the_file),
        *([filled_notice(filled)] if filled else []),
        *(
            Notice("weather-credit", "{credit} {link}", credit=credit.text, link=credit.link)
            for credit in weather.credits
        ),
    ]
