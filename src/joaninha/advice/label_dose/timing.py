"""Answers the questions of `buy_or_wait.py` for agents at their labels' doses."""

from dataclasses import dataclass, replace

from joaninha.advice.buy_or_wait import PurchaseTiming, buying_risk, is_falling
from joaninha.advice.constants import AS_SAFE_LATER
from joaninha.advice.label_dose import screening
from joaninha.advice.label_dose.situation import Situation


@dataclass(frozen=True, eq=False)
class LabelDoseTiming(PurchaseTiming):
    now: Situation

    def risk_is_accepted(self) -> bool:
        return self.now.risk <= self.now.planner.request.risk

    def outbreak_is_pressing(self) -> bool:
        """It is not, if the guide's own answer could be had in time once the level is reached."""
        now = self.now
        if self.counts_are_falling() or now.guide_answers(now.guide.actions[0]):
            return False
        return now.judge.at_least(now.risk, buying_risk(now.planner.request.risk))

    def counts_are_falling(self) -> bool:
        return is_falling(self.now.field.counts.pest)

    def release_helps(self) -> bool:
        return bool(screening.helpful_ahead(self.now).fitting)

    def waiting_is_costly(self) -> bool:
        now, due = self.now, screening.due_ahead(self.now)
        if (today := due.preferred(due.fitting)) is None:
            return False
        (course,), request = today.programme, now.planner.request
        assert course.agent is not None
        delivery = now.count_by_risk + request.practice.lead_time
        days = now.planner.calendar(course.agent, delivery, len(course.days))
        later = now.evaluator.outcome((replace(course, days=days),))
        return later.risk > max(today.risk + AS_SAFE_LATER, request.risk)

    def last_treatment(self) -> float | None:
        return self.now.last_treatment
