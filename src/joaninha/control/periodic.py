"""The least dose, released at a fixed interval, that makes the pest-free cycle stable.

With no pest, the enemy settles into a cycle of releases and decline. That cycle is stable when a
trace of pest shrinks over one interval: when its Floquet multiplier is under 1. For the logistic
model this is (1 − p₁)·exp[aT − ατ(1 − e^(−bT)) / (b(1 − (1 − p₂)e^(−bT)))] < 1. Here it is found
by integration, so that it serves any model.

The same use of Floquet theory: Yang and Yang (2013). Stability and permanence of a pest management
    model with impulsive releasing and harvesting. Abstract and Applied Analysis, 832701.
    doi:10.1155/2013/832701
"""

import math
from dataclasses import dataclass, replace
from functools import reduce
from itertools import combinations, islice

import numpy as np
from scipy.optimize import brentq

from joaninha.control.targets import require_enemy_effect
from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Parameter
from joaninha.core.results import DEFAULT_SEED, Floats
from joaninha.data.events import Event
from joaninha.engine.integrate import integrate_ensemble
from joaninha.engine.problem import Jumps
from joaninha.models.expressions import Expression, apply, substitute
from joaninha.models.model import Model
from joaninha.models.scenario import Scenario
from joaninha.models.symbolic import derivative, frozen_at

# At the least dose itself the pest neither grows nor shrinks, so the run uses this much more.
MARGIN = 1.1
SHORTEST_INTERVAL, LONGEST_INTERVAL = 0.25, 365.0
_INTERVALS_AT_ONCE, _MOST_ROUNDS = 128, 150


@dataclass(frozen=True)
class ImpulseSchedule:
    """Every `every` days a spray kills these shares, and then a dose is released."""

    every: float
    pest_kill: float = 0.0
    enemy_kill: float = 0.0

    def check(self) -> None:
        limits.require_between(Parameter("every"), self.every, SHORTEST_INTERVAL, LONGEST_INTERVAL)
        for flag, share in (
            (Parameter("pest_kill"), self.pest_kill),
            (Parameter("enemy_kill"), self.enemy_kill),
        ):
            if not 0 <= share <= 1:
                raise JoaninhaError(
                    "{flag} is {value:6}, but must be a share between 0 and 1: 0.4 for 40%.",
                    flag=flag,
                    value=share,
                )

    def events(self, scenario: Scenario, dose: float, days: float) -> list[Event]:
        pest, enemy = (
            scenario.model.states[at] for at in (scenario.pest_index, scenario.enemy_index)
        )
        return [
            event
            for day in (self.every * np.arange(math.ceil(days / self.every))).tolist()
            for event in (
                Event.on_state(day, pest, kill=self.pest_kill),
                Event.on_state(day, enemy, dose, self.enemy_kill),
            )
        ]


@dataclass(frozen=True, eq=False)
class PeriodicLaw:
    """At `dose`, a trace of pest is multiplied by `multiplier` in each interval.

    `cycle_mean` is each state's mean over the pest-free cycle at the least dose.
    """

    routine: ImpulseSchedule
    least_dose: float
    dose: float
    multiplier: float
    cycle_mean: Floats

    @property
    def feedforward(self) -> float:
        """The least dose, as enemies a day."""
        return self.least_dose / self.routine.every


def design_periodic(
    scenario: Scenario, routine: ImpulseSchedule, dose: float | None
) -> PeriodicLaw:
    routine.check()
    if dose is not None:
        limits.require_between(Parameter("dose"), dose, 0, 1e15)
    cycle = _PestFreeCycle(scenario, routine)
    least = 0.0
    if cycle.growth(0.0) > 0:
        require_enemy_effect(scenario)
        low, high = 0.0, float(scenario.initial_vector[scenario.enemy_index]) or 1.0
        while cycle.growth(high) > 0:
            low, high = high, 8 * high
            if high > 1e15:
                raise JoaninhaError(
                    "No dose wipes the pest out: when it is rare, no number of enemies kills it as "
                    "fast as it grows. Add sprays with {@pest_kill}, or hold it at a level with "
                    "{@law} lqr."
                )
        least = float(brentq(cycle.growth, low, high, xtol=1e-13 * high, rtol=1e-10))
    dose = MARGIN * least if dose is None else float(dose)
    return PeriodicLaw(routine, least, dose, math.exp(cycle.growth(dose)), cycle.mean(least))


class _PestFreeCycle:
    """The model linearised about no pest: the pest's stages hold a trace that affects nothing."""

    def __init__(self, scenario: Scenario, routine: ImpulseSchedule) -> None:
        self.scenario, self.routine = scenario, routine
        model = frozen_at(scenario.model, 0)
        self.stages = _pest_stages(scenario, model)
        names = [model.states[row] for row in self.stages]
        absent = dict.fromkeys(names, 0.0)
        equations = [substitute(rate, absent) for rate in model.equations]
        for row in self.stages:
            slopes = [derivative(model.equations[row], name) for name in names]
            if len(names) == 1 and (per_capita := model.per_capita_rates[row]) is not None:
                slopes = [per_capita]
            terms: list[Expression] = [
                apply("*", name, substitute(slope, absent))
                for name, slope in zip(names, slopes, strict=True)
            ]
            equations[row] = reduce(lambda total, term: apply("+", total, term), terms)
        self.model = replace(model, equations=tuple(equations))
        self.parameters = self.model.parameter_vector(scenario.parameters)

    def growth(self, dose: float) -> float:
        """The logarithm of the Floquet multiplier, kept within what a float can hold."""
        count = len(self.stages)
        starts = np.repeat(self._just_after_release(dose)[:, None], count, axis=1)
        starts[self.stages] = np.eye(count)
        monodromy = self._follow(starts, np.array([self.routine.every]))[0, self.stages]
        if self.routine.pest_kill == 1 and count == 1:
            return -700.0
        if not np.isfinite(monodromy).all():
            return 700.0
        monodromy[0] *= 1 - self.routine.pest_kill
        return math.log(np.clip(np.abs(np.linalg.eigvals(monodromy)).max(), 1e-304, 1e304))

    def mean(self, dose: float) -> Floats:
        times = np.linspace(0, self.routine.every, 2001)
        states = self._follow(self._just_after_release(dose), times)[..., 0]
        means = np.asarray(np.trapezoid(states, times, axis=0) / self.routine.every)
        return np.where(means > 1e-8 * self.scenario.initial_vector, means, 0.0)

    def _just_after_release(self, dose: float) -> Floats:
        """Repeat the routine until each interval is like the last."""
        enemy, every = self.scenario.enemy_index, self.routine.every
        start = self.scenario.initial_vector
        state = start.copy()
        state[self.stages] = 0.0
        state[enemy] = dose
        days = every * np.arange(1.0, _INTERVALS_AT_ONCE + 1)
        factors, amounts = np.zeros((2, len(days), len(state), 1))
        with np.errstate(divide="ignore"):
            factors[:, enemy], amounts[:, enemy] = np.log1p(-self.routine.enemy_kill), dose
        for _ in range(_MOST_ROUNDS):
            earlier = state
            state = self._follow(earlier, days[-1:], Jumps(days, factors, amounts))[0, :, 0]
            if not np.isfinite(state).all():
                break
            if (np.abs(state - earlier) <= 1e-9 * np.abs(state) + 1e-12 * start).all():
                return state
        raise JoaninhaError(
            "In {scenario}, with no pest, the other populations do not settle into a cycle: they "
            "pile up without limit or keep changing. Check that the enemy has a death rate.",
            scenario=self.scenario.label,
        )

    def _follow(self, start: Floats, times: Floats, jumps: Jumps | None = None) -> Floats:
        return integrate_ensemble(
            self.model,
            self.parameters,
            start,
            times,
            start=0,
            jumps=jumps,
            tolerance=1e-11,
            max_steps=200_000,
        ).values


def _pest_stages(scenario: Scenario, model: Model) -> list[int]:
    """The pest, then the fewest other states (eggs, pupae) without which it cannot come back."""
    pest, enemy, count = scenario.pest_index, scenario.enemy_index, len(model.states)
    others = [row for row in range(count) if row not in (pest, enemy)]
    scales = np.where(scenario.initial_vector > 0, scenario.initial_vector, 1.0)[:, None]
    probes = scales * 10 ** np.random.default_rng(DEFAULT_SEED).uniform(-2, 2, (count, 8))
    groups = ([pest, *rest] for size in range(count) for rest in combinations(others, size))
    for stages in islice(groups, 2000) if pest != enemy else ():
        states = probes.copy()
        states[stages] = 0.0
        rates = model.rates(states, scenario.parameters)
        if not np.isfinite(rates).all():
            raise JoaninhaError(
                "The equations of {scenario} have no value where the pest is absent, as when the "
                "enemy's numbers are set by its share of pests. So there is no pest-free cycle. "
                "Use {@law} lqr.",
                scenario=scenario.label,
            )
        if not rates[stages].any():
            return stages
    raise JoaninhaError(
        "In {scenario} the pest comes back even from zero, as when it flies in from outside. So "
        "there is no pest-free cycle. Use {@law} lqr.",
        scenario=scenario.label,
    )
