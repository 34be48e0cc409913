"""The simple release rules that replanning must beat, and the search for their best settings."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from joaninha.control.lqr import design_regulator
from joaninha.control.targets import Target, hold_at
from joaninha.core.results import Floats
from joaninha.trials.seasons import WEEK, Policy, Seasons, SeasonSoFar, SeasonTotals, TrialSite

Settings: TypeAlias = dict[str, float]

_FIRST_TRIES, _ROUNDS, _TRIES_PER_ROUND = 120, 5, 60
_MEMBERS_AT_ONCE = 3000
_LQR_TARGETS = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7)


@dataclass(frozen=True)
class Rival:
    """A tunable rule. `settings` maps a point in the unit cube of `dimensions` to its settings."""

    name: str
    dimensions: int
    settings: Callable[[TrialSite, Floats], Settings]
    rule: Callable[[TrialSite, Settings], Policy]

    def played(self, seasons: Seasons, variants: Sequence[Settings]) -> list[SeasonTotals]:
        """Run the seasons under each of `variants`, several variants at a time for speed."""
        size = max(_MEMBERS_AT_ONCE // seasons.number, 1)
        batches = (variants[first : first + size] for first in range(0, len(variants), size))
        return [tally for batch in batches for tally in self._side_by_side(seasons, batch)]

    def _side_by_side(
        self, seasons: Seasons, variants: Sequence[Settings]
    ) -> Iterator[SeasonTotals]:
        """Like replanning, a rival obeys the maximum dose and may stop before the harvest."""
        site = seasons.site
        rules = [self.rule(site, settings) for settings in variants]

        def policy(record: SeasonSoFar) -> Floats:
            records = map(SeasonSoFar, *(np.hsplit(part, len(rules)) for part in record))
            doses = [
                rule(own) * (record.day <= settings["last_day"])
                for rule, own, settings in zip(rules, records, variants, strict=True)
            ]
            return np.clip(np.concatenate(doses), 0, site.max_dose)

        copies = seasons.taken(np.tile(np.arange(seasons.number), len(rules)))
        return map(SeasonTotals, *(np.split(part, len(rules)) for part in copies.played(policy)))


class _Tried(NamedTuple):
    insects: float
    above: int
    point: Floats
    settings: Settings


def tuned(rival: Rival, seasons: Seasons, seed: int) -> list[Settings]:
    """The cheapest settings for each number of seasons above the threshold, cheapest first.

    Random settings are tried, and then ever smaller changes to the best of them.
    """
    site, rng, best = seasons.site, np.random.default_rng(seed), list[_Tried]()
    points = rng.random((_FIRST_TRIES, rival.dimensions))
    for step in np.geomspace(0.2, 0.04, _ROUNDS + 1):
        variants = [rival.settings(site, point) | _last_day(site, point[-1]) for point in points]
        tallies = rival.played(seasons, variants)
        best += [
            _Tried(tally.insects.mean(), int(tally.above.sum()), point, settings)
            for tally, point, settings in zip(tallies, points, variants, strict=True)
        ]
        best = _pareto_front(best)
        # Nobody would choose a rule that loses most seasons, so the search stays at the safe end.
        safe = [one for one in best if one.above <= best[-1].above + 0.3 * seasons.number]
        parents = np.array([one.point for one in safe])[
            rng.integers(len(safe), size=_TRIES_PER_ROUND)
        ]
        points = np.clip(parents + rng.normal(0, step, parents.shape), 0, 1 - 1e-9)
    return [one.settings for one in best]


def _pareto_front(tried: list[_Tried]) -> list[_Tried]:
    kept: list[_Tried] = []
    for one in sorted(tried, key=lambda one: (one.insects, one.above)):
        if not kept or one.above < kept[-1].above:
            kept.append(one)
    return kept


def _log_interpolate(low: float, high: float, share: float) -> float:
    return float(low * (high / low) ** share)


def _last_day(site: TrialSite, share: float) -> Settings:
    return {"last_day": float(max(site.visits[-1] - WEEK * int(3 * share), 0))}


def _calendar_settings(site: TrialSite, point: Floats) -> Settings:
    return {
        "dose": _log_interpolate(site.max_dose / 30, site.max_dose, point[0]),
        "first_day": float(WEEK * int(3 * point[1])),
        "every": float(WEEK * (1 + int(3 * point[2]))),
    }


def _calendar(_: TrialSite, settings: Settings) -> Policy:
    def rule(record: SeasonSoFar) -> Floats:
        since = record.day - settings["first_day"]
        due = since >= 0 and since % settings["every"] == 0
        return np.full(record.pest.shape[1], settings["dose"] * due)

    return rule


def _trigger_settings(site: TrialSite, point: Floats) -> Settings:
    return {
        "dose": _log_interpolate(site.max_dose / 30, site.max_dose, point[0]),
        "trigger": _log_interpolate(site.threshold / 100, site.threshold, point[1]),
    }


def _trigger(_: TrialSite, settings: Settings) -> Policy:
    return lambda record: np.where(record.pest[-1] > settings["trigger"], settings["dose"], 0.0)


def _lqr_settings(site: TrialSite, point: Floats) -> Settings:
    return {
        "target": site.threshold * _LQR_TARGETS[int(len(_LQR_TARGETS) * point[0])],
        "r": _log_interpolate(0.3, 1e4, point[1]),
        "enemy_weight": _log_interpolate(0.001, 100, point[2]),
        "multiple": _log_interpolate(0.1, 2.5, point[3]),
    }


@lru_cache(maxsize=len(_LQR_TARGETS))
def _held_at(site: TrialSite, level: float) -> Target:
    return hold_at(site.scenario, level)


def _lqr(site: TrialSite, settings: Settings) -> Policy:
    """Release a week of the LQR's rate in one dose. Uncounted states are taken as on target."""
    scenario, target = site.scenario, _held_at(site, settings["target"])
    counted = [scenario.pest_index, scenario.enemy_index]
    weights = np.zeros(len(target.state))
    weights[counted] = np.array([1, settings["enemy_weight"]]) / target.state[counted] ** 2
    law = design_regulator(scenario, target, weights, settings["r"] / site.zero_growth**2)

    def rule(record: SeasonSoFar) -> Floats:
        off = np.array([record.pest[-1], record.enemy[-1]]) - target.state[counted, None]
        return np.asarray(WEEK * settings["multiple"] * (law.feedforward - law.gain[counted] @ off))

    return rule


RIVALS = (
    Rival("calendar", 4, _calendar_settings, _calendar),
    Rival("trigger", 3, _trigger_settings, _trigger),
    Rival("lqr", 5, _lqr_settings, _lqr),
)
