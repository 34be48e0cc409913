"""The advice for one field, whichever model gave it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from joaninha.advice.decision import Decision, DecisionKind
from joaninha.core.messages import Message, Notice
from joaninha.core.results import Floats
from joaninha.data.counts import FieldCounts
from joaninha.guide.dated_level import DatedLevel
from joaninha.inference.backtesting import LEAST_VISITS_SEEN, Score, past_forecasts, score_offset
from joaninha.inference.field_fit import Curve, StageCurves
from joaninha.inference.pest_model import PestModel
from joaninha.planning.plans import Plan

Action: TypeAlias = Literal["wait", "release", "out-of-reach", "need-data"]

_LEAST_VISITS_SCORED = 3


class GuideSeries(NamedTuple):
    """What the first action level goes by, as it was `counted` at each visit (NaN where not)."""

    what: Message
    counted: Floats
    threshold: DatedLevel


@dataclass(frozen=True, eq=False)
class FieldAdvice:
    """`decision` is what to do today. `action` says whether the whole plan holds the risk.

    A field that could not be fitted has no plan, and a warning that says why.

    Attributes:
        action: It is "out-of-reach" if releases alone cannot hold the risk, even if sprays can.
        track_record: The score of the field's own latest forecasts, if it has enough visits.
        measure: Under a crop system, the series that the plan's forecasts are of.
        cautions: What a grower should read beside the answer. Other warnings go in the details.
    """

    counts: FieldCounts
    action: Action
    warnings: tuple[Notice, ...]
    verdict: Decision = Decision("need-data", "data", "not-fitted")  # noqa: RUF009 - it is frozen
    plan: Plan | None = None
    next_count: float | None = None
    fitted: Curve | None = None
    model_weights: dict[str, float] | None = None
    track_record: Score | None = None
    stages: StageCurves | None = None
    measure: GuideSeries | None = None
    cautions: tuple[Notice, ...] = ()

    @property
    def field(self) -> str:
        return self.counts.field

    @property
    def decision(self) -> DecisionKind:
        return self.verdict.kind

    @property
    def agent(self) -> str | None:
        """The agent to buy today, or the first of several."""
        return next(iter(self.verdict.agents), None)

    @property
    def risk_without(self) -> float | None:
        """The chance that the pest is above the threshold on some day, if nothing is done."""
        return self.plan.without.passing.risk if self.plan else None


def action_of(plan: Plan) -> Action:
    if not plan.feasible or plan.sprays:
        return "out-of-reach"
    return "wait" if plan.is_empty else "release"


def track_record(model: PestModel, counts: FieldCounts, latest: int) -> Score | None:
    if np.isfinite(counts.pest).sum() < LEAST_VISITS_SEEN + _LEAST_VISITS_SCORED:
        return None
    forecasts = past_forecasts(model, counts, latest=latest, furthest=1)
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
