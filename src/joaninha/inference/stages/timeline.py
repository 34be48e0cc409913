"""The days that a field's model runs over, with their temperatures and recorded events."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from joaninha.core.messages import Notice
from joaninha.core.results import Floats
from joaninha.data.events import Event
from joaninha.engine.stages import SHELTER, DailyInputs
from joaninha.inference.stages.field import SystemField
from joaninha.inference.stages.habitats import dynamics_of
from joaninha.weather.record import Weather
from joaninha.weather.season import SeasonTemperatures, season_temperatures

# The shares of the pest and of its enemies that are assumed to die, where the record does not say.
_USUAL_KILLS = {"spray": (0.8, 0.7), "cut": (0.95, 0.8)}


@dataclass(frozen=True, eq=False)
class Timeline:
    """Rows count days from `first`; `now` is the row of the last visit."""

    first: int
    now: int
    calendar: DailyInputs
    temperatures: SeasonTemperatures
    notices: tuple[Notice, ...]

    @property
    def length(self) -> int:
        return len(self.calendar.vigour)

    def rows(self, days: ArrayLike) -> NDArray[np.intp]:
        return np.asarray(np.floor(np.add(days, 0.5)) - self.first, dtype=np.intp)


def timeline_of(
    field: SystemField, days_ahead: int, weather: Weather | None, temperature: float | None
) -> Timeline:
    system, counts, dynamics = field.system, field.counts, dynamics_of(field)
    first = math.floor(dynamics.first_day_used() + 0.5) - dynamics.lead_in_days()
    today = math.floor(field.today + 0.5)
    temperatures = season_temperatures(
        weather,
        counts.temperature if temperature is None else temperature,
        day_zero=counts.day_zero,
        first=first,
        last=today + days_ahead - 1,
        today=today,
        assumed=system.usual.temperature.value,
    )
    days = np.arange(first, today + days_ahead, dtype=float)
    development, warmer = _development(field, temperatures)
    calendar = DailyInputs(
        development,
        warmer,
        dynamics.attack_speed(development[0]),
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


def enter_spray(calendar: DailyInputs, row: int, kills: tuple[float, float], *, cut: bool) -> None:
    pest, enemy = (-math.log1p(-min(kill, 0.999)) for kill in kills)
    calendar.kills[:, row] += (pest, pest if cut else SHELTER * pest, enemy)


def _enter(field: SystemField, event: Event, calendar: DailyInputs, row: int) -> list[Notice]:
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
    unit, index = (field.find("enemy") or field.main[0]).unit, field.system.agents.index(agent)
    amount = 1.0 if agent.is_microbial else dynamics_of(field).released(event, agent, unit)
    if amount is not None:
        calendar.added[index, row] += amount
        return []
    pests = np.nansum([one.values for one in field.main], axis=0)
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
    """The density of resident enemies on each day. After the last count it stays the same."""
    enemy = field.find("enemy")
    if enemy is None or field.system.residents is None:
        return np.zeros(len(days))
    seen = np.isfinite(enemy.values)
    return np.interp(days, field.counts.days[seen], enemy.values[seen] / enemy.size)
