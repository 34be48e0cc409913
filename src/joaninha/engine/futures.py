"""Possible futures of a field, with their chance events drawn once and kept.

Running the same futures under different releases isolates the effect of the releases.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from joaninha.engine.integrate import integrate_ensemble
from joaninha.engine.problem import Jumps
from joaninha.models.scenario import Scenario
from joaninha.results import Floats


@dataclass(frozen=True)
class Treatment:
    """On `day`, sprays kill their shares of pest and enemy, and then `release` enemies arrive.

    A known future may be given a row of releases, and is then run once under each.
    """

    day: float
    release: float | Floats = 0.0
    pest_kill: float = 0.0
    enemy_kill: float = 0.0


@dataclass(frozen=True, eq=False)
class Cohort:
    """The futures that share one model. Arrays have one column a member."""

    scenario: Scenario
    parameters: Floats
    initial: Floats
    jumps: Jumps


@dataclass(frozen=True, eq=False)
class Futures:
    """They start at `times[0]` and are reported at `times`."""

    cohorts: tuple[Cohort, ...]
    times: Floats
    tolerance: float = 1e-3
    max_steps: int = 2_000
    stiff_fallback: bool = False

    @classmethod
    def known(cls, scenario: Scenario, times: Floats) -> Self:
        """The one future of a scenario whose values are taken as true."""
        cohort = Cohort(
            scenario,
            scenario.parameter_vector[:, None],
            scenario.initial_vector[:, None],
            Jumps.from_events(scenario.model, scenario.events),
        )
        return cls((cohort,), times, tolerance=1e-9, max_steps=50_000, stiff_fallback=True)

    @property
    def members(self) -> int:
        return sum(cohort.initial.shape[1] for cohort in self.cohorts)

    def pest(self, treatments: Iterable[Treatment] = ()) -> Floats:
        """The pest, of shape (times, members). A future that broke down counts as infinite."""
        chosen = list(treatments)
        parts = [
            self._states(cohort, chosen)[:, cohort.scenario.pest_index] for cohort in self.cohorts
        ]
        return np.nan_to_num(np.hstack(parts), nan=np.inf, posinf=np.inf, copy=False)

    def _states(self, cohort: Cohort, treatments: list[Treatment]) -> Floats:
        return integrate_ensemble(
            cohort.scenario.model,
            cohort.parameters,
            cohort.initial,
            self.times,
            jumps=_with_treatments(cohort, treatments),
            tolerance=self.tolerance,
            max_steps=self.max_steps,
            stiff_fallback=self.stiff_fallback,
        ).values


def _with_treatments(cohort: Cohort, treatments: list[Treatment]) -> Jumps:
    if not treatments:
        return cohort.jumps
    scenario = cohort.scenario
    log_factors = np.zeros((len(treatments), len(scenario.model.states), 1))
    variants = max(np.size(treatment.release) for treatment in treatments)
    amounts = np.zeros((*log_factors.shape[:2], variants))
    with np.errstate(divide="ignore"):
        for row, treatment in enumerate(treatments):
            log_factors[row, scenario.pest_index] = np.log1p(-treatment.pest_kill)
            if scenario.enemy is not None:
                log_factors[row, scenario.enemy_index] = np.log1p(-treatment.enemy_kill)
                amounts[row, scenario.enemy_index] = treatment.release
    days = np.array([treatment.day for treatment in treatments], dtype=float)
    return cohort.jumps.followed_by(Jumps(days, log_factors, amounts))
