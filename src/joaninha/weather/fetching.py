"""Temperatures for a position from NASA POWER or Open-Meteo, asked for only on the user's word."""

import os
import time
from dataclasses import replace
from datetime import date, timedelta
from typing import Literal, NamedTuple, TypeAlias
from urllib.parse import urlencode

from joaninha.core.errors import JoaninhaError
from joaninha.core.files import decode_text
from joaninha.core.messages import Notice
from joaninha.tables.weather.plausibility import plausible
from joaninha.tables.weather.readings import Readings, Station
from joaninha.tables.weather.replies import read_reply
from joaninha.weather.downloads import FetchError, download, keep, kept
from joaninha.weather.reading import weather_of
from joaninha.weather.record import Weather

Service: TypeAlias = Literal["power", "open-meteo"]

SERVICE_NAMES = {"power": "NASA POWER", "open-meteo": "Open-Meteo"}

_FIRST_DAYS = {"power": date(1981, 1, 1), "open-meteo": date(1940, 1, 1)}
_PAST_DAYS, _RECENT_DAYS, _FORECAST_DAYS = 92, 21, 16
# Both services revise their last three months.
_FRESH_SECONDS, _SETTLED_SECONDS = 3 * 3600, 60 * 86_400
_LONGEST_HOURLY_DAYS, _LONGEST_DAYS = 400, 3660
# Open-Meteo's forecast may lack its oldest days, so the archive is asked for those too.
_SURE_PAST_DAYS = 60


class _Request(NamedTuple):
    """`key` names the reply in the cache, and holds neither today's date nor a secret."""

    url: str
    key: str
    fresh_seconds: float


def fetch_weather(
    service: Service,
    station: Station,
    first: date | None = None,
    last: date | None = None,
    *,
    today: date | None = None,
) -> Weather:
    """The days from `first` (three months ago) to `last` (as far as the service goes).

    The last three weeks come too if `first` is later, since the days ahead are judged from them.
    Raises `FetchError` if the service gives nothing and no earlier reply was kept.
    """
    today = today or date.today()
    start = first or min(last or today, today) - timedelta(days=_PAST_DAYS)
    if last is not None and last < start:
        raise JoaninhaError("The period ends on {last}, before it starts.", last=last)
    start = min(start, today - timedelta(days=_RECENT_DAYS))
    _check_period(service, start, last, today)
    if station.latitude is None or station.longitude is None:
        raise JoaninhaError("Give {@place}: a municipality, or a latitude and a longitude.")
    # A kilometre is finer than either service's grid, and tells no more of the farm than needed.
    position = {"latitude": f"{station.latitude:.2f}", "longitude": f"{station.longitude:.2f}"}
    if service == "power":
        requests = [_power(position, start, last, today, first is None)]
    else:
        requests = _open_meteo(position, start, last, today, first is None)

    name = SERVICE_NAMES[service]
    files, fetched_on = [], today
    for request in requests:
        readings, days_old = _answer(request, name)
        origin = replace(
            readings.origin, station=replace(readings.origin.station, name=station.name)
        )
        files.append(replace(readings, origin=origin))
        fetched_on = min(fetched_on, today - timedelta(days=days_old))
    try:
        weather = weather_of(files).between(first and start, last)
    except JoaninhaError as error:
        raise FetchError(error.message) from None
    if not weather.dates:
        raise FetchError("{service} has no temperatures for those days yet.", service=name)
    return replace(weather, forecast_from=fetched_on if service == "open-meteo" else None)


def fetch_or_explain(
    service: Service, station: Station, first: date | None = None, last: date | None = None
) -> Weather:
    """As `fetch_weather`, but a failure gives a record of no days that says what went wrong."""
    try:
        return fetch_weather(service, station, first, last)
    except FetchError as error:
        return Weather.unavailable(
            Notice("weather-fetch-failed", "No weather was fetched. {reason}", reason=error.message)
        )


def _check_period(service: str, first: date, last: date | None, today: date) -> None:
    if service not in SERVICE_NAMES:
        raise JoaninhaError("{@fetch_weather} must be power or open-meteo.")
    ahead = _FORECAST_DAYS - 1 if service == "open-meteo" else 0
    if first < _FIRST_DAYS[service]:
        raise FetchError(
            "{service} has temperatures only from {first} to {last}.",
            service=SERVICE_NAMES[service],
            first=_FIRST_DAYS[service],
            last=today + timedelta(days=ahead),
        )
    if (min(last or today, today) - first).days > _LONGEST_DAYS:
        raise FetchError("Ask for ten years of weather at most.")


def _power(
    position: dict[str, str], first: date, last: date | None, today: date, recent: bool
) -> _Request:
    end = min(last or today, today)
    query = {"parameters": "T2M,T2M_MAX,T2M_MIN", "community": "AG", **position}
    query |= {"format": "JSON", "time-standard": "LST"}
    host = os.environ.get("JOANINHA_POWER_URL", "https://power.larc.nasa.gov")
    address = f"{host.rstrip('/')}/api/temporal/daily/point?{urlencode(query, safe=',')}"
    return _Request(
        f"{address}&start={first:%Y%m%d}&end={end:%Y%m%d}",
        f"{address} {'' if recent else first} {last}",
        _freshness(end, today),
    )


def _open_meteo(
    position: dict[str, str], first: date, last: date | None, today: date, recent: bool
) -> list[_Request]:
    secret = os.environ.get("JOANINHA_OPEN_METEO_KEY")

    def request(host: str, path: str, fresh_seconds: float, **query: object) -> _Request:
        usual = f"https://{'customer-' if secret else ''}{host}.open-meteo.com"
        root = os.environ.get("JOANINHA_OPEN_METEO_URL", usual).rstrip("/")
        address = f"{root}/v1/{path}?{urlencode(position | query | {'timezone': 'auto'}, safe=',')}"
        url = f"{address}&{urlencode({'apikey': secret})}" if secret else address
        return _Request(url, address, fresh_seconds)

    requests = []
    handover = today - timedelta(days=_SURE_PAST_DAYS)
    if last is None or last >= handover:
        ahead = {"past_days": _PAST_DAYS, "forecast_days": _FORECAST_DAYS}
        requests.append(
            request("api", "forecast", _FRESH_SECONDS, hourly="temperature_2m", **ahead)
        )
    if first < handover and not (recent and last is None):
        # To a month's end, so that the next days' runs find the reply in the cache.
        month_end = (handover.replace(day=28) + timedelta(days=4)).replace(day=1)
        end = min(last or month_end, month_end)
        series = {"hourly": "temperature_2m"}
        if (end - first).days > _LONGEST_HOURLY_DAYS:
            series = {"daily": "temperature_2m_max,temperature_2m_min"}
        period = {"start_date": first, "end_date": end}
        requests.append(request("archive-api", "archive", _SETTLED_SECONDS, **series, **period))
    return requests


def _freshness(last: date, today: date) -> float:
    return _SETTLED_SECONDS if (today - last).days > _PAST_DAYS else _FRESH_SECONDS


def _answer(request: _Request, service: str) -> tuple[Readings, int]:
    """From the cache, else the service, else a stale reply, whose age in days is also given."""
    old = kept(request.key)
    age = time.time() - old.saved_at if old else 0.0
    try:
        earlier = _readings(old.content, service) if old else None
    except FetchError:
        earlier = None
    if earlier and 0 <= age < request.fresh_seconds:
        return earlier, 0
    try:
        content = download(request.url, service)
        readings = _readings(content, service)
    except FetchError as error:
        if not (old and earlier):
            raise
        notice = Notice(
            "weather-stale",
            "{reason} The weather fetched on {date} was used.",
            reason=error.message,
            date=date.fromtimestamp(old.saved_at),
        )
        return replace(earlier, notices=(*earlier.notices, notice)), round(age / 86_400)
    keep(request.key, content)
    return readings, 0


def _readings(content: bytes, service: str) -> Readings:
    try:
        return plausible(read_reply(service, decode_text(content)))
    except JoaninhaError:
        raise FetchError("The reply of {service} held no temperatures.", service=service) from None
