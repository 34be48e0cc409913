"""The advice for one field, whichever model gave it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from joaninha.advice.decision import Decision, DecisionKind
from joaninha.core.messages import Message, Notice
from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts
from joaninha.data.thresholds import DatedThreshold
from joaninha.inference.backtesting import LEAST_VISITS_SEEN, Score, past_forecasts, score_offset
from joaninha.inference.field_fit import Curve
from joaninha.inference.priors import SheetPrior
from joaninha.inference.stages.curves import StageCurves
from joaninha.planning.plans import Plan

Action: TypeAlias = Literal["wait", "release", "out-of-reach", "need-data"]

_LEAST_SCORED = 3


class Measure(NamedTuple):
    """`what` a level goes by, as `counted` at each visit (NaN where it was not)."""

    what: Message
    counted: Floats
    threshold: DatedThreshold


@dataclass(frozen=True, eq=False)
class FieldAdvice:
    """`decision` is what to do today. `action` says whether the whole plan holds the risk.

    A field that could not be fitted has no plan, and a warning that says why. The action is
    `out-of-reach` wherever releases alone cannot hold the risk, even if sprays do. `track_record`
    scores the field's own latest forecasts, where it has enough visits. Under a crop system the
    plan's outlooks are of the guide's `measure`.
    """

    counts: FieldCounts
    action: Action
    warnings: tuple[Notice, ...]
    verdict: Decision = Decision("need-data", "data")  # noqa: RUF009 - it is frozen
    plan: Plan | None = None
    next_count: float | None = None
    fitted: Curve | None = None
    model_weights: dict[str, float] | None = None
    track_record: Score | None = None
    stages: StageCurves | None = None
    measure: Measure | None = None

    @property
    def field(self) -> str:
        return self.counts.field

    @property
    def decision(self) -> DecisionKind:
        return self.verdict.kind

    @property
    def agent(self) -> str | None:
        """The one to buy today, or the first of several."""
        return next(iter(self.verdict.agents), None)

    @property
    def risk_without(self) -> float | None:
        """The chance that the pest is above the threshold on some day, if nothing is done."""
        return self.plan.without.passing.risk if self.plan else None


def action_of(plan: Plan) -> Action:
    if not plan.feasible or plan.sprays:
        return "out-of-reach"
    return "wait" if plan.is_empty else "release"


def track_record(prior: SheetPrior, counts: FieldCounts, latest: int) -> Score | None:
    if np.isfinite(counts.pest).sum() < LEAST_VISITS_SEEN + _LEAST_SCORED:
        return None
    forecasts = past_forecasts(prior, counts, latest=latest, furthest=1)
    return Score.of(forecasts, score_offset([counts])) if forecasts else None


def record_warnings(record: Score | None) -> list[Notice]:
    if record is None or record.relative_wis < 1:
        return []
    return [
        Notice(
            "no-better-than-baseline",
            "On this field's earlier visits the model did no better than \"same as the last "
            'visit". Treat the forecast with caution, and count again soon.',
        )
    ]
