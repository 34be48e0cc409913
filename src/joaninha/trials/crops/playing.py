"""Running a policy through simulated seasons, and summarising the outcomes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from joaninha.core.results import Floats
from joaninha.trials.crops.cohorts import TrueField
from joaninha.trials.crops.policies import Policy
from joaninha.trials.crops.scouting import ScoutingLog, days_above, visit
from joaninha.trials.crops.season import SimulatedSeason
from joaninha.trials.scores import Interval, mean_of, paired_difference, saving_of, wilson

_Policy = TypeVar("_Policy", bound=Policy)
# Tuning accepts a cheaper rule if it loses at most this share of seasons more than the safest.
_EXTRA_LOSS_TOLERATED = 0.05


class SeasonOutcome(NamedTuple):
    """`insects` is per hectare, or per sample in a greenhouse. `uses` has a count per agent."""

    lost: bool
    days_above: int
    releases: int
    applications: int
    sprays: int
    visits: int
    insects: float
    uses: dict[str, int]
    unanswered: int


@dataclass(frozen=True)
class GuideComparison:
    """Paired differences from the guide's rule. Savings are shares of what that rule used."""

    uses_saved: Interval | None
    cost_saved: Interval | None
    more_lost: Interval
    more_days_above: Interval
    more_sprays: Interval
    more_visits: Interval


@dataclass(frozen=True)
class CropStanding:
    """Means for a season. `uses` are releases of insects and applications of microbes together."""

    cost: Interval
    uses: Interval
    releases: Interval
    applications: Interval
    sprays: Interval
    visits: Interval
    insects: Interval
    days_above: Interval
    seasons_lost: int
    share_lost: Interval
    saving: Interval | None
    against_guide: GuideComparison | None


def play(policy: Policy, season: SimulatedSeason) -> SeasonOutcome:
    setting, truth = season.setting, TrueField(season)
    sheet = ScoutingLog(setting, treatments=truth.treatments)
    day: int | None = 0
    while day is not None and day < setting.days:
        visit(truth, sheet, day)
        ordered, day = policy(sheet)
        sheet.treatments += ordered
    truth.run_to(setting.days)
    above = days_above(truth)
    agents = [one.agent for one in sheet.treatments if one.agent]
    insects = [one.amount for one in sheet.treatments if one.agent and not one.agent.is_microbial]
    return SeasonOutcome(
        above > setting.days_allowed,
        above,
        len(insects),
        len(agents) - len(insects),
        len(sheet.treatments) - len(agents),
        0 if day is None else len(sheet.days),
        sum(insects) * (setting.units_per_ha or 1.0),
        {agent.name: agents.count(agent) for agent in agents},
        sheet.unanswered,
    )


def tuned(variants: Sequence[_Policy], seasons: Sequence[SimulatedSeason]) -> _Policy:
    """Among the variants nearly as safe as the safest, pick the fewest treatments, then insects."""
    scores = []
    for variant in variants:
        played = [play(variant, season) for season in seasons]
        rows = [(one.lost, sum(one.uses.values()) + one.sprays, one.insects) for one in played]
        scores.append(np.mean(rows, axis=0))
    lost, treatments, insects = np.transpose(scores)
    unsafe = lost > lost.min() + _EXTRA_LOSS_TOLERATED + 1e-9
    return variants[int(np.lexsort((insects, treatments, unsafe))[0])]


def standings(
    played: Mapping[str, Sequence[SeasonOutcome]], prices: Mapping[str, float] | None
) -> dict[str, CropStanding]:
    """`played` must include "guide" and "advice". Without prices, cost is the number of insects."""
    tables = {name: _columns(seasons, prices) for name, seasons in played.items()}
    guide, advice = tables["guide"], tables["advice"]

    def against_guide(own: Mapping[str, Floats]) -> GuideComparison:
        return GuideComparison(
            saving_of(guide["uses"], own["uses"]),
            saving_of(guide["cost"], own["cost"]),
            *(
                paired_difference(own[key], guide[key])
                for key in ("lost", "days_above", "sprays", "visits")
            ),
        )

    treatments = ("uses", "releases", "applications", "sprays")
    means = ("cost", *treatments, "visits", "insects", "days_above")
    return {
        name: CropStanding(
            **{key: mean_of(own[key]) for key in means},
            seasons_lost=int(own["lost"].sum()),
            share_lost=wilson(int(own["lost"].sum()), len(own["lost"])),
            saving=None if own is advice else saving_of(own["uses"], advice["uses"]),
            against_guide=None if own is guide else against_guide(own),
        )
        for name, own in tables.items()
    }


def _columns(
    seasons: Sequence[SeasonOutcome], prices: Mapping[str, float] | None
) -> dict[str, Floats]:
    columns = {
        key: np.array([getattr(one, key) for one in seasons], float)
        for key in SeasonOutcome._fields
        if key != "uses"
    }
    columns["uses"] = columns["releases"] + columns["applications"]
    columns["cost"] = columns["insects"]
    if prices is not None:
        bills = [sum(prices[name] * uses for name, uses in one.uses.items()) for one in seasons]
        columns["cost"] = np.array(bills, float)
    return columns
