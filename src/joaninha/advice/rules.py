"""What a decision rule is. A table of rules is read from the top, and the first that applies wins.

The tables are in `label_dose/rules.py` and `free_dose/rules.py`. Both include `buy_or_wait.py`.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Generic, Literal, TypeAlias, TypeVar

from joaninha.advice.decision import DecisionKind, Reason

Case = TypeVar("Case")
# Which of the field's levels a rule is about: an action level that is reached, a trigger that is
# reached, or the first action level, which only the forecast or a rise may reach. The pest has
# outgrown a trigger if that trigger's product can no longer serve.
Topic: TypeAlias = Literal["level", "trigger", "outgrown trigger", "forecast", "rise"]


class NextCount(Enum):
    USUAL = "after the usual interval"
    EARLY = "after half the interval"
    BY_RISK = "early if the level may be passed before the usual count"
    BY_URGENCY = "by the risk if the guide calls the level urgent, and otherwise as usual"
    EARLY_IF_LIKELY = "early if the level is likely to be passed at all"
    AFTER_PURCHASE = "once a product has had time to work; after a release, by the risk"
    NEVER = "no further count"


@dataclass(frozen=True)
class Rule(Generic[Case]):
    """One row of a table of rules.

    Attributes:
        applies: Whether the rule's condition holds for a field.
        decision: What to do. "release" becomes "apply" if the chosen agent is a microbial product.
        since: The day of the earlier treatment that the answer names, if it names one.
        needs_forecast: Whether the rule is skipped for a pest that has no forecast.
    """

    name: str
    applies: Callable[[Case], bool]
    decision: DecisionKind
    reason: Reason
    next_count: NextCount
    topic: Topic = "forecast"
    since: Callable[[Case], float | None] | None = None
    needs_forecast: bool = False


def first_applying(rules: Iterable[Rule[Case]], case: Case) -> Rule[Case] | None:
    return next((rule for rule in rules if rule.applies(case)), None)


def deciding_rule(rules: Iterable[Rule[Case]], case: Case) -> Rule[Case]:
    """For a complete table, in which some rule always applies."""
    rule = first_applying(rules, case)
    assert rule is not None
    return rule
