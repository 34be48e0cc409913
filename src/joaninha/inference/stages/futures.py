"""Possible futures of a field under a crop system, to be run under any treatment."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from joaninha.core.results import Floats
from joaninha.data.events import Event
from joaninha.data.scouting_kinds import SHARES, SeriesKind
from joaninha.engine.stages import Members
from joaninha.inference.stages.anchoring import anchor
from joaninha.inference.stages.field import SystemField
from joaninha.inference.stages.gauges import CUMULATIVE, Gauges, as_recorded
from joaninha.inference.stages.leaning import leaning_hazard, unexplained
from joaninha.inference.stages.posterior import StagePosterior, counting_error, unrest
from joaninha.inference.stages.timeline import enter_spray

_DRAWS_FOR_MEDIAN = 800


@dataclass(frozen=True, eq=False)
class StageFutures:
    """`past` holds the gauges' readouts up to today, when the members are in `state`."""

    posterior: StagePosterior
    gauges: Gauges
    values: Mapping[str, Floats]
    noise: Floats
    members: Members
    state: Floats
    past: Floats

    @property
    def field(self) -> SystemField:
        return self.posterior.field

    @property
    def size(self) -> int:
        return len(self.noise)

    @property
    def days(self) -> Floats:
        """Today, and each day ahead."""
        return self.field.today + np.arange(self.members.forcing.shape[1] + 1.0)

    def first(self, number: int) -> Self:
        return replace(
            self,
            values={name: row[:number] for name, row in self.values.items()},
            noise=self.noise[:number],
            members=self.members.first(number),
            state=self.state[:, :number],
            past=self.past[..., :number],
        )

    def run(self, events: Iterable[Event] = (), readouts: Floats | None = None) -> Floats:
        """The readouts from today on. An event's `amount` is in the model's unit."""
        timeline, system = self.posterior.prior.timeline, self.field.system
        calendar = timeline.calendar.during(slice(timeline.now, None))
        names = [agent.name for agent in system.agents]
        for event in events:
            row = round(event.day - self.field.today)
            if row >= len(calendar.vigour):
                continue
            if event.agent:
                calendar.added[names.index(event.agent), row] += event.amount
            else:
                enter_spray(calendar, row, (event.kill, event.enemy_kill or 0.0), cut=False)
        wanted = self.gauges.readouts if readouts is None else readouts
        return self.gauges.model.run(self.state.copy(), calendar, self.members, wanted)

    def intensity(self, kind: SeriesKind, run: Floats, exposure: Floats | float = 1.0) -> Floats:
        """On each of `days`."""
        if kind in CUMULATIVE:
            ahead, run = run.shape[1], np.concatenate([self.past[:, :-1], run], axis=1)
            rows = np.arange(run.shape[1])[-ahead:]
        else:
            rows = np.arange(run.shape[1])
        return self.gauges.intensity(kind, run, self.values, rows, exposure)

    def pest(
        self, run: Floats, rng: np.random.Generator | None = None, exposure: float | None = None
    ) -> Floats:
        """The sheet's main count on each of `days`: its mean or, with `rng`, a scout's record.

        A trap's catch is over `exposure` days, by default as many as its last.
        """
        observed = {one.kind: one for one in self.posterior.fit.observed}
        total = np.zeros(run.shape[1:])
        for one in self.field.main:
            seen = observed.get(one.kind)
            found = self.intensity(one.kind, run, exposure or (seen.exposure[-1] if seen else 1.0))
            if rng and seen:
                found = seen.drawn(found, counting_error(self.noise), rng)
            total += as_recorded(one.kind, found) * one.size
        return total * main_scale(self.field)


def main_scale(field: SystemField) -> float:
    """A share is forecast as the sheet wrote it, which is usually in per cent."""
    main, written = field.main[0], field.counts.pest
    if main.kind not in SHARES:
        return 1.0
    return 1.0 if main.values.any() and np.allclose(written, main.values, equal_nan=True) else 100.0


def main_counts(field: SystemField) -> Floats:
    """The sheet's main count at each visit; NaN where a part of it is missing."""
    return np.asarray(np.sum([one.values for one in field.main], axis=0) * main_scale(field))


def futures_of(
    posterior: StagePosterior,
    draws: int,
    rng: np.random.Generator,
    kinds: Iterable[SeriesKind] = (),
) -> StageFutures:
    """They gauge the sheet's main count, and `kinds` besides."""
    prior, field = posterior.prior, posterior.field
    wanted = dict.fromkeys([*(one.kind for one in field.main), *kinds])
    gauges = Gauges(field, prior.model, tuple(wanted))
    points, noise = posterior.draw(draws, rng)
    values = prior.values(points)
    members = prior.members(points, values, unrest(noise))
    past, state = slice(0, prior.timeline.now), prior.start(values)
    run = prior.model.run(
        state, prior.timeline.calendar.during(past), members.during(past), gauges.readouts
    )
    anchor(posterior.fit, state, values, noise, rng)
    later = members.during(slice(prior.timeline.now, None))
    futures = StageFutures(posterior, gauges, values, noise, later, state, run)
    return futures if field.system.is_open_field else _leaned(futures, rng)


def _leaned(futures: StageFutures, rng: np.random.Generator) -> StageFutures:
    field = futures.field
    seen = next(one for one in futures.posterior.fit.observed if one.kind == field.main[0].kind)
    kills = futures.posterior.prior.timeline.calendar.kills[0]
    if not (strays := unexplained(seen, kills, field.system.scouting_days)):
        return futures
    some = futures.first(_DRAWS_FOR_MEDIAN)
    median = np.median(some.intensity(seen.kind, some.run()), axis=1) + seen.step[-1]
    forcing = futures.members.forcing.copy()
    forcing[2] += leaning_hazard(field, strays, median, futures.size, rng)
    return replace(futures, members=replace(futures.members, forcing=forcing))
