"""How urgent a pest is: calm, to be watched, or to be acted on."""

from collections.abc import Sequence

import numpy as np

from joaninha.advice.constants import LIKELY
from joaninha.advice.decision import DecisionKind
from joaninha.advice.field_advice import FieldAdvice, PestAdvice, Urgency
from joaninha.guide.checked_count import CheckedCount
from joaninha.guide.trend import is_clearly_rising

ACTING: tuple[DecisionKind, ...] = ("release", "apply", "control-now")
URGENCIES: tuple[Urgency, ...] = ("calm", "watch", "act")
# From the least pressing to the most. A wait is a claim, so missing data come before it.
DECISIONS: tuple[DecisionKind, ...] = ("wait", "need-data", "not-worth-it", *ACTING)


def urgency_of(advice: FieldAdvice, checks: Sequence[CheckedCount]) -> Urgency:
    """`checks` are those of the advice's levels that belong to the line being judged."""
    verdict = advice.verdict
    if verdict.kind in ACTING:
        return "act"
    if verdict.reason == "season-over":
        return "calm"
    is_open = verdict.kind != "wait" or verdict.working is not None or verdict.since is not None
    is_likely = (advice.risk_without or 0) >= LIKELY
    is_near = bool(
        verdict.reading and verdict.reading.estimated and verdict.reading.status == "near"
    )
    return (
        "watch" if is_open or is_likely or is_near or any(map(needs_watching, checks)) else "calm"
    )


def needs_watching(check: CheckedCount) -> bool:
    reading = check.reading
    if reading.in_force or reading.estimated:
        return reading.status in ("near", "reached")
    is_high = reading.value > 0 and reading.value >= reading.level
    return is_high or is_clearly_rising(check.counts)


def is_merely_uncounted(line: PestAdvice) -> bool:
    """Whether it was skipped on this visit, and was under its level when it was last counted."""
    if line.value is not None or line.advice.verdict.rule != "pest-not-counted":
        return False
    last = [(one.counts[np.isfinite(one.counts)][-1:], one.reading) for one in line.advice.checks]
    return not any((count >= reading.level).any() and count.any() for count, reading in last)


def rank(line: PestAdvice) -> tuple[object, ...]:
    """The greatest is the line that the field's answer leads with."""
    has_level = line.level is not None and line.value is not None
    times_level = (line.value or 0) / line.level if line.level else float(line.status == "reached")
    return (
        line.decides,
        not is_merely_uncounted(line),
        URGENCIES.index(line.urgency),
        DECISIONS.index(line.decision),
        line.status == "reached",
        has_level,
        times_level,
    )
