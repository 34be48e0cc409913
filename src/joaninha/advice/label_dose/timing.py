"""Answers the questions of `buy_or_wait.py` for agents at their labels' doses."""

from dataclasses import dataclass, replace

from joaninha.advice.buy_or_wait import PurchaseTiming, buying_risk
from joaninha.advice.constants import AS_SAFE_LATER, LIKELY
from joaninha.advice.label_dose import screening
from joaninha.advice.label_dose.situation import Situation
from joaninha.guide.trend import is_falling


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
        """Both the count that the answer quotes and the pest as a whole must be falling."""
        now = self.now
        return is_falling(now.field.main_counts) and is_falling(now.quoted.compared)

    def is_too_late_to_prevent(self) -> bool:
        """Whether an outbreak is pressing, and stays likely after the best release."""
        now = self.now
        if not self.outbreak_is_pressing():
            return False
        courses = filter(None, map(now.course_from_today, now.agents))
        return not self.release_helps() or all(now.outcome(one).risk >= LIKELY for one in courses)

    def release_helps(self) -> bool:
        return bool(screening.helpful_ahead(self.now).fitting)

    def waiting_is_costly(self) -> bool:
        now, due = self.now, screening.due_ahead(self.now)
        if (today := due.preferred(due.fitting)) is None:
            return False
        (course,), request = today, now.planner.request
        assert course.agent is not None
        delivery = now.count_by_risk + request.practice.lead_time
        days = now.planner.calendar(course.agent, delivery, len(course.days))
        later = now.evaluator.outcome((replace(course, days=days),))
        return later.risk > max(now.outcome(today).risk + AS_SAFE_LATER, request.risk)
