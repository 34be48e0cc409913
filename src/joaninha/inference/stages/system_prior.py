"""What is known before a field's own counts: its crop system, the weather and the history."""

import contextlib
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial

import numpy as np

from joaninha.biology.agent import Agent
from joaninha.biology.naming import refuse_other_pest
from joaninha.biology.system import CropSystem
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice
from joaninha.core.parallel.workers import JobExecutor
from joaninha.core.results import DEFAULT_SEED
from joaninha.data.counts import Counts, FieldCounts
from joaninha.data.practice import Practice
from joaninha.inference.history import History, PastField
from joaninha.inference.stages.field import SystemField, system_field
from joaninha.inference.stages.futures import main_counts
from joaninha.inference.stages.history import history_key, learned_from, past_field
from joaninha.inference.stages.posterior import StagePosterior, fit_stages
from joaninha.inference.stages.prior import Learned, traits_of
from joaninha.inference.stages.timeline import VISITS_REMEMBERED, timeline_of
from joaninha.weather.record import Weather

_PASSES = 3


@dataclass(frozen=True, eq=False)
class SystemPrior:
    """`agent` is the one that a recorded release is of, if it names none."""

    system: CropSystem
    practice: Practice = field(default_factory=Practice)
    weather: Weather | None = None
    temperature: float | None = None
    agent: Agent | None = None
    sown: date | None = None
    history: History | None = None
    threshold: float | None = None
    seed: int = DEFAULT_SEED
    _learned: dict[object, Learned | None] = field(default_factory=dict, repr=False)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        if self.history is None:
            return ()
        if any(history_key(self.system) in past.likelihoods for past in self.history.fields):
            return self.history.warnings
        return (
            Notice(
                "history-of-other-system",
                "The saved prior was not learned under {system}, so it was not used. Learn it "
                "again with that system.",
                system=self.system.name,
            ),
        )

    def with_weather(self, weather: Weather) -> "SystemPrior":
        """It keeps what was learned from the history."""
        return replace(self, weather=weather)

    def field_of(self, counts: FieldCounts) -> SystemField:
        found = system_field(self.system, counts, self.practice, self.agent, self.sown)
        return replace(found, counts=counts.with_values(pest=main_counts(found)))

    def posterior(
        self, own: SystemField, days_ahead: int, *, to_learn: bool = False
    ) -> StagePosterior:
        past = self.history.without(own.counts) if self.history else ()
        traits = traits_of(own)
        if (key := (past, tuple(traits))) not in self._learned:
            self._learned.clear()
            self._learned[key] = learned_from(past, self.system, traits)
        timeline = timeline_of(own, days_ahead, self.weather, self.temperature)
        return fit_stages(own, timeline, self._learned[key], to_learn=to_learn)

    def history_of(self, sheet: Counts, executor: JobExecutor) -> History:
        """Two counts will do for a field. The sowing date is this season's, and plays no part."""
        refuse_other_pest(self.system, sheet)
        fields: tuple[PastField, ...] = ()
        for _ in range(_PASSES):
            prior = replace(
                self, sown=None, history=History(fields) if fields else None, _learned={}
            )
            found = executor.map(partial(_past_fields, prior), sheet.fields)
            fields = tuple(past for parts in found for past in parts)
        if not fields:
            raise JoaninhaError(
                "{file} has no field to learn from. A field needs {visits} visits with the pest "
                "counted, not all of them zero.",
                file=sheet.source,
                visits=2,
            )
        skipped = tuple(
            one.field for one, past in zip(sheet.fields, found, strict=True) if not past
        )
        left_out = Notice(
            "history-fields-skipped",
            "These fields of the history have too few counts to learn from: {fields}.",
            fields=skipped,
        )
        return History(fields, (left_out,) if skipped else ())


def _past_fields(prior: SystemPrior, counts: FieldCounts) -> list[PastField]:
    """A record longer than a fit remembers is learned from in stretches, the last one first."""
    found: list[PastField] = []
    span = VISITS_REMEMBERED * prior.system.scouting_days
    with contextlib.suppress(JoaninhaError):
        whole = main_counts(prior.field_of(counts))
        while len(counts.days) > 1:
            own = prior.field_of(counts)
            recent = counts.days >= own.today - span
            pests = own.counts.pest[recent]
            if np.isfinite(pests).sum() > 1 and (pests > 0).any():
                past = past_field(prior.posterior(own, 1, to_learn=True))
                found.append(replace(past, pest=tuple(whole[np.isfinite(whole)].tolist())))
            counts = counts.first_visits(max(int((~recent).sum()), 1))
    return found
