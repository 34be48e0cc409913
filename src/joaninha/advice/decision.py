"""What to do in a field, why, and what else could be done."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from joaninha.biology.pest import Stage
from joaninha.core.results import Floats
from joaninha.data.thresholds import Reading
from joaninha.engine.outlook import Reduction

DecisionKind: TypeAlias = Literal[
    "wait", "release", "apply", "control-now", "not-worth-it", "need-data"
]
Reason: TypeAlias = Literal[
    # To act: an action level or a trigger is reached, or the forecast leaves no time to wait.
    "level",
    "trigger",
    "forecast",
    # To wait.
    "below",
    "can-wait",
    "falling",
    "still-working",
    "programme-done",
    "too-late",
    "no-remedy",
    "none-on-sale",
    "no-level",
    "level-ahead",
    "enemies",
    "old-damage",
    "harvest",
    # Neither.
    "prices",
    "data",
]
# Where the efficacy comes from: trials, this farm's records, the field's counts, or no evidence.
Basis: TypeAlias = Literal["publications", "farm", "counts", "assumed"]
SPRAY = "spray"

# A purchase ahead of the level must take at least this much off the risk.
LEAST_RISK_CUT = 0.2
# The next count comes early if the level may be passed before the usual one with this chance.
URGENT_RISK = 0.25
# A count under this share of the one before is falling.
_FALLING = 0.85


@dataclass(frozen=True)
class Option:
    """A course of action: no `agents` for doing nothing, and SPRAY for a spray.

    `per_ha` is one release's insects; `reduction` is the cut in the pest's feeding.
    """

    agents: tuple[str, ...]
    days: tuple[float, ...]
    per_ha: float | None
    cost_per_ha: float | None
    risk: float
    reduction: Reduction
    amount: float | None = None
    saves_per_ha: float | None = None
    chosen: bool = False

    @property
    def pays(self) -> bool:
        """Where a price is missing, nothing says that it does not."""
        known = self.cost_per_ha is not None and self.saves_per_ha is not None
        return not known or (self.cost_per_ha or 0.0) <= (self.saves_per_ha or 0.0)


class Window(NamedTuple):
    """Days on which an agent would be at work, or on which a stage is expected."""

    name: str
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Decision:
    """`reading` is the level that decided it, and `agents` are those to buy today.

    `alarms` are the counts that would end a wait, and `limits` those past which it is too late for
    their agents. `since` is the day of a treatment that is still working. `maturing` says when
    the young that were counted reach the stage that the guide goes by.
    """

    kind: DecisionKind
    reason: Reason
    reading: Reading | None = None
    agents: tuple[str, ...] = ()
    options: tuple[Option, ...] = ()
    alarms: tuple[Reading, ...] = ()
    limits: tuple[Reading, ...] = ()
    since: float | None = None
    maturing: tuple[Stage, Stage, float] | None = None
    windows: tuple[Window, ...] = ()
    basis: Basis | None = None


def buying_risk(accepted: float) -> float:
    """The risk from which a purchase may come before the level: an even chance, by default."""
    return min(0.5, 5 * accepted)


def is_falling(counts: Floats) -> bool:
    found = counts[np.isfinite(counts)]
    return len(found) > 1 and bool(found[-1] < _FALLING * found[-2])


def alarm_count(counts: Floats, passes: NDArray[np.bool_], chance: float, level: float) -> float:
    """The next count at which the pest `passes` with that chance; at most the level itself.

    Each future gives one count and one outcome, and a logistic regression joins them.
    """
    logs = np.log(np.clip(counts / level, 1e-2, 1e2))
    design, weights = np.column_stack([np.ones(len(logs)), logs]), np.zeros(2)
    for _ in range(12):
        chances = expit(design @ weights)
        curvature = design.T * (chances * (1 - chances)) @ design + 1e-2 * np.eye(2)
        weights += np.linalg.solve(curvature, design.T @ (passes - chances) - 1e-2 * weights)
    if weights[1] <= 0:
        return level
    place = (np.log(chance / (1 - chance)) - weights[0]) / weights[1]
    return min(two_digits(level * float(np.exp(np.clip(place, -4, 0)))), level)


def two_digits(value: float) -> float:
    return float(f"{value:.2g}")
