"""Whether to buy before the level is reached. The answer is to buy only if no rule here applies."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from joaninha.advice.constants import BUYING_RISK_MULTIPLE, LIKELY
from joaninha.advice.rules import Case, NextCount, Rule, first_applying


class PurchaseTiming(ABC):
    """The questions that the rules ask. Each planning strategy answers them from its futures."""

    @abstractmethod
    def risk_is_accepted(self) -> bool:
        """Whether the risk with no treatment is within the grower's limit."""

    @abstractmethod
    def outbreak_is_pressing(self) -> bool:
        """Whether an outbreak is likely enough to act on before a count shows it."""

    @abstractmethod
    def counts_are_falling(self) -> bool: ...

    @abstractmethod
    def release_helps(self) -> bool:
        """Whether some allowed release takes enough off the risk."""

    @abstractmethod
    def waiting_is_costly(self) -> bool:
        """Whether the same order would do clearly worse if it were placed after the next count."""

    def outbreak_is_certain(self) -> bool:
        """Whether an outbreak stays likely whatever is released."""
        return False

    def must_buy(self) -> bool:
        return first_applying(REASONS_TO_WAIT, self) is None


def _is_falling_unpressed(timing: PurchaseTiming) -> bool:
    return not timing.outbreak_is_pressing() and timing.counts_are_falling()


def _is_not_pressing(timing: PurchaseTiming) -> bool:
    return not timing.outbreak_is_pressing()


def _can_be_postponed(timing: PurchaseTiming) -> bool:
    return not (timing.release_helps() and timing.waiting_is_costly())


def _has_no_remedy(timing: PurchaseTiming) -> bool:
    if not timing.release_helps():
        return True
    return not timing.waiting_is_costly() and timing.outbreak_is_certain()


REASONS_TO_WAIT: tuple[Rule[PurchaseTiming], ...] = (
    Rule("low-risk", lambda timing: timing.risk_is_accepted(), "wait", "below", NextCount.BY_RISK),
    Rule("falling", _is_falling_unpressed, "wait", "falling", NextCount.BY_RISK),
    Rule("not-pressing", _is_not_pressing, "wait", "can-wait", NextCount.BY_RISK),
    Rule("no-remedy", _has_no_remedy, "wait", "no-remedy", NextCount.EARLY),
    Rule("order-can-wait", _can_be_postponed, "wait", "can-wait", NextCount.BY_RISK),
)


def reasons_to_wait(timing_of: Callable[[Case], PurchaseTiming]) -> list[Rule[Case]]:
    """These rules, as rows for a strategy's own table."""

    def row(rule: Rule[PurchaseTiming]) -> Rule[Case]:
        return Rule(
            rule.name,
            lambda case: rule.applies(timing_of(case)),
            rule.decision,
            rule.reason,
            rule.next_count,
            needs_forecast=True,
        )

    return list(map(row, REASONS_TO_WAIT))


def buying_risk(accepted: float) -> float:
    """The risk from which a purchase may come before the level."""
    return min(LIKELY, BUYING_RISK_MULTIPLE * accepted)
