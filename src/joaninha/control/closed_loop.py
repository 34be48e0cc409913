"""A way of releasing, run on the full nonlinear model, and the figures by which it is judged."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from joaninha.core.results import Floats
from joaninha.data.events import Event
from joaninha.engine.integrate import integrate
from joaninha.engine.problem import Jumps
from joaninha.models.expressions import Expression, apply, evaluate
from joaninha.models.model import Model
from joaninha.models.scenario import Scenario

SETTLED_WITHIN = 0.05
# Settling is judged on a longer run than the one shown, whose last part must be quiet.
_LEAST_DAYS_WATCHED, _QUIET_FROM = 2500.0, 0.8
_POINTS = 3000
# No scenario can use these names, as they are not identifiers.
_FLOOR, _RELEASED, _REMOVED, _COST = "#floor", "#released", "#removed", "#cost"


@dataclass(frozen=True)
class Feedback:
    """Enemies released a day or, if `per_capita`, a day for each enemy present.

    The law's numbers are names in `constants`, so that one compiled model serves all their values.
    `cost` is the rate at which the law's own cost accrues.
    """

    rate: Expression
    constants: Mapping[str, float] = field(default_factory=dict)
    per_capita: bool = False
    cost: Expression = 0.0


@dataclass(frozen=True, eq=False)
class Run:
    """All figures are over `days`, but for `settling_time`, which may lie beyond them.

    That is None if the run has not settled by `last_day_judged`. `release_rate` leaves out doses.
    """

    days: Floats
    states: Mapping[str, Floats]
    release_rate: Floats
    doses: tuple[tuple[float, float], ...]
    solved: bool
    settling_time: float | None
    last_day_judged: float
    pest_peak: float
    days_above_threshold: float | None
    total_released: float
    total_removed: float
    cost: float

    @property
    def least_rate(self) -> float:
        return float(np.fmin.reduce(self.release_rate))


def days_watched(days: float) -> float:
    return max(2 * days, _LEAST_DAYS_WATCHED)


def run_feedback(
    scenario: Scenario, law: Feedback, level: float, days: float, *, clipped: bool
) -> Run:
    """It has settled once the pest stays within 5% of its target."""
    model = _closed_model(scenario, law)
    values = {**scenario.parameters, **law.constants, _FLOOR: 0.0 if clipped else -np.inf}
    watched = days_watched(days)
    times, table = _follow(scenario, model, values, (), days, watched)
    gaps = np.abs(table[:, scenario.pest_index] / level - 1) - SETTLED_WITHIN
    shown = dict(zip(model.states, table[times <= days].T, strict=True))
    enemy = shown[scenario.model.states[scenario.enemy_index]]
    rate = np.maximum(evaluate(law.rate, values | shown), values[_FLOOR])
    return _measured(
        scenario,
        times[times <= days],
        shown,
        rate * (enemy if law.per_capita else np.ones_like(enemy)),
        (),
        _settling_time(times, gaps),
        watched,
    )


def run_doses(
    scenario: Scenario,
    events: Iterable[Event],
    days: float,
    *,
    watched: float,
    level: float | None = None,
) -> Run:
    """It has settled once the pest stays under `level`. A dose on the last day is not counted."""
    events = [event for event in events if event.day < watched]
    times, table = _follow(scenario, scenario.model, scenario.parameters, events, days, watched)
    pest, shown = table[:, scenario.pest_index], times <= days
    return _measured(
        scenario,
        times[shown],
        dict(zip(scenario.model.states, table[shown].T, strict=True)),
        np.zeros(shown.sum()),
        tuple(
            (event.day, float(event.amount))
            for event in events
            if event.amount and event.day < days
        ),
        None if level is None else _settling_time(times, pest - level),
        watched,
    )


def _closed_model(scenario: Scenario, law: Feedback) -> Model:
    model = scenario.model
    enemy = model.states[scenario.enemy_index]
    release = apply("max", law.rate, _FLOOR)
    if law.per_capita:
        release = apply("*", enemy, release)
    equations = dict(zip(model.states, model.equations, strict=True))
    equations[enemy] = apply("+", equations[enemy], release)
    equations[_RELEASED] = apply("max", release, 0.0)
    equations[_REMOVED] = apply("max", apply("neg", release), 0.0)
    equations[_COST] = law.cost
    return Model(model.name, tuple(equations), tuple(equations.values()))


def _follow(
    scenario: Scenario,
    model: Model,
    values: Mapping[str, float],
    events: Iterable[Event],
    days: float,
    watched: float,
) -> tuple[Floats, Floats]:
    jumps = Jumps.from_events(model, (*scenario.events, *events))
    instants = jumps.times[(jumps.times > 1e-6) & (jumps.times <= watched)]
    grids = (
        np.linspace(0, days, _POINTS + 1),
        # A strong law does much of its work in the first hours.
        np.geomspace(1e-6 * days, days / 10, _POINTS // 6),
        np.linspace(days, watched, 4 * _POINTS),
        instants,
        instants - 1e-7,
    )
    times = np.unique(np.concatenate(grids))
    start = np.zeros(len(model.states))
    start[: len(scenario.model.states)] = scenario.initial_vector
    run = integrate(
        model, model.parameter_vector(values), start, times, jumps=jumps, tolerance=1e-9
    )
    return times, run.values


def _settling_time(times: Floats, gaps: Floats) -> float | None:
    """When `gaps` last falls to zero, unless that is too near the end to be the last time."""
    outside = np.flatnonzero(~(gaps <= 0))
    if not len(outside):
        return 0.0
    last = outside[-1]
    if times[last] > _QUIET_FROM * times[-1]:
        return None
    share = gaps[last] / (gaps[last] - gaps[last + 1])
    return float(times[last] + share * (times[last + 1] - times[last]))


def _measured(
    scenario: Scenario,
    times: Floats,
    series: Mapping[str, Floats],
    rate: Floats,
    doses: tuple[tuple[float, float], ...],
    settling_time: float | None,
    watched: float,
) -> Run:
    states = {name: series[name] for name in scenario.model.states}
    pest = states[scenario.model.states[scenario.pest_index]]
    solved = bool(np.isfinite(pest).all())
    released, removed, cost = (
        float(series[name][-1]) if name in series else 0.0 for name in (_RELEASED, _REMOVED, _COST)
    )
    above = None
    if scenario.threshold is not None and solved:
        # A law that aims at the threshold comes to rest on it, and that is not above it.
        above = float(np.trapezoid(1.0 * (pest > 1.001 * scenario.threshold), times))
    return Run(
        days=times,
        states=states,
        release_rate=rate,
        doses=doses,
        solved=solved,
        settling_time=settling_time,
        last_day_judged=_QUIET_FROM * watched,
        pest_peak=float(max(pest.max(), scenario.initial_vector[scenario.pest_index])),
        days_above_threshold=above,
        total_released=released + sum(amount for _, amount in doses),
        total_removed=removed,
        cost=cost,
    )
