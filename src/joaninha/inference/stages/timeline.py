"""The days that a field's model runs over, with their temperatures and recorded events."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from joaninha.core.messages import Notice
from joaninha.core.results import Floats
from joaninha.data.events import Event
from joaninha.engine.stages import SHELTER, Calendar
from joaninha.inference.stages.field import SystemField
from joaninha.weather.record import Weather
from joaninha.weather.season import SeasonTemperatures, season_temperatures

# Older visits say nothing of today's stages, and leaving them out keeps the work in bounds.
VISITS_REMEMBERED = 12
_LONGEST_LEAD_IN = 45
# What a spray or a cut of unrecorded strength is taken to kill, of the pest and of its enemies.
_USUAL_KILLS = {"spray": (0.8, 0.7), "cut": (0.95, 0.8)}
# Enemies in a house attack at their stated rate at this temperature, °C.
_RATED_AT = 23.0


@dataclass(frozen=True, eq=False)
class Timeline:
    """Rows count days from `first`; `now` is the row of the last visit."""

    first: int
    now: int
    calendar: Calendar
    temperatures: SeasonTemperatures
    notices: tuple[Notice, ...]

    @property
    def length(self) -> int:
        return len(self.calendar.vigour)

    def rows(self, days: ArrayLike) -> NDArray[np.intp]:
        return np.asarray(np.floor(np.add(days, 0.5)) - self.first, dtype=np.intp)


def first_remembered(field: SystemField) -> float:
    """Weeks of a clean house say nothing of how fast the pest grows once it is in."""
    days = field.counts.days
    start = field.today - VISITS_REMEMBERED * field.system.scouting_days
    if not field.system.is_open_field:
        pests = np.sum([one.values for one in field.main], axis=0)
        found = min(days[pests > 0], default=days[-1] - 1)
        released = [event.day for event in field.counts.events if event.kind == "release"]
        clean = days[(pests == 0) & (days <= min([found, *released]))]
        start = max([start, *clean])
    return float(days[days >= start][0])


def timeline_of(
    field: SystemField, days_ahead: int, weather: Weather | None, temperature: float | None
) -> Timeline:
    """An open field starts empty, long enough before its first visit to fill every stage."""
    system, counts = field.system, field.counts
    usual = system.usual.temperature.value
    # A crop with no stages stands all year, and has held the pest for generations.
    generations = (1 if system.crop.stages else 2.5) * system.is_open_field
    lead_in = generations * min(system.pest.generation_days(usual), _LONGEST_LEAD_IN)
    first = math.floor(first_remembered(field) + 0.5) - round(lead_in)
    today = math.floor(field.today + 0.5)
    temperatures = season_temperatures(
        weather,
        counts.temperature if temperature is None else temperature,
        day_zero=counts.day_zero,
        first=first,
        last=today + days_ahead - 1,
        today=today,
        assumed=usual,
    )
    days = np.arange(first, today + days_ahead, dtype=float)
    development, warmer = _development(field, temperatures)
    rated = 1 / system.pest.stages[0].days_at(_RATED_AT, system.pest.upper.value)
    calendar = Calendar(
        development,
        warmer,
        np.ones(len(days)) if system.is_open_field else development[0] / rated,
        _residents(field, days),
        np.zeros((3, len(days))),
        np.zeros((len(system.agents), len(days))),
    )
    notices = list(temperatures.notices)
    timeline = Timeline(first, today - first, calendar, temperatures, ())
    for event in counts.events:
        if 0 <= (row := int(timeline.rows(event.day))) < len(days):
            notices += _enter(field, event, calendar, row)
    return Timeline(first, timeline.now, calendar, temperatures, tuple(dict.fromkeys(notices)))


def enter_spray(calendar: Calendar, row: int, kills: tuple[float, float], *, cut: bool) -> None:
    pest, enemy = (-math.log1p(-min(kill, 0.999)) for kill in kills)
    calendar.kills[:, row] += (pest, pest if cut else SHELTER * pest, enemy)


def _enter(field: SystemField, event: Event, calendar: Calendar, row: int) -> list[Notice]:
    agent = field.agent_of(event)
    if agent is None:
        if event.kind != "release":
            pest, enemy = _USUAL_KILLS[event.kind]
            kills = (
                pest if event.pest_kill is None else event.pest_kill,
                enemy if event.enemy_kill is None else event.enemy_kill,
            )
            enter_spray(calendar, row, kills, cut=event.kind == "cut")
        return []
    amount, index = field.amount_of(event, agent), field.system.agents.index(agent)
    if amount is not None:
        calendar.added[index, row] += amount
        return []
    pests = np.nansum([one.values * 1.0 for one in field.main], axis=0)
    calendar.added[index, row] += np.interp(event.day, field.counts.days, pests) / 10
    return [
        Notice(
            "release-size-assumed",
            "A release whose size is not known in the unit of the counts was taken as one enemy "
            "for ten pests. Write its size in that unit, or give {@sample_area}.",
        )
    ]


def _development(field: SystemField, temperatures: SeasonTemperatures) -> tuple[Floats, Floats]:
    system, upper = field.system, field.system.pest.upper.value
    needs = [(stage.base.value, stage.degree_days.value) for stage in system.pest.stages]
    needs += [
        (agent.breeding.base.value, agent.breeding.degree_days.value) if agent.breeding else (0, 0)
        for agent in system.agents
    ]
    development, warmer = np.zeros((2, len(needs), len(temperatures.doubt)))
    for row, (base, total) in enumerate(needs):
        if total and base < upper:
            cool, usual, warm = (temperatures.degree_days(base, upper, by) for by in (-1, 0, 1))
            development[row] = usual / total
            warmer[row] = (warm - cool) / 2 * temperatures.doubt / total
    return development, warmer


def _residents(field: SystemField, days: Floats) -> Floats:
    """As counted, and after the last count as they were then."""
    enemy = field.find("enemy")
    if enemy is None or field.system.residents is None:
        return np.zeros(len(days))
    seen = np.isfinite(enemy.values)
    return np.interp(days, field.counts.days[seen], enemy.values[seen] / enemy.size)
