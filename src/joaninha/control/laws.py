"""Design one of the control laws for a scenario, and run it on the nonlinear model."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from joaninha.control.closed_loop import SETTLED_WITHIN, Run, days_watched, run_doses, run_feedback
from joaninha.control.lqr import Regulator, design_regulator
from joaninha.control.lyapunov import LyapunovLaw, design_lyapunov
from joaninha.control.periodic import ImpulseSchedule, PeriodicLaw, design_periodic
from joaninha.control.proportional import ProportionalLaw, design_proportional
from joaninha.control.targets import Target, chosen_level, frozen_notices, hold_at, target_notices
from joaninha.core import limits
from joaninha.core.arguments import checked
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message, Notice, Parameter
from joaninha.core.results import Result
from joaninha.models.loading import ScenarioSource, load_scenario
from joaninha.models.scenario import Scenario

Law: TypeAlias = Literal["lqr", "lyapunov", "proportional", "periodic"]
Design: TypeAlias = Regulator | LyapunovLaw | ProportionalLaw | PeriodicLaw

LAWS: tuple[Law, ...] = get_args(Law)
LAW_NAMES = {
    "lqr": Message("LQR"),
    "lyapunov": Message("Lyapunov"),
    "proportional": Message("proportional"),
    "periodic": Message("periodic"),
}
MOST_DAYS = 3650
_OPTIONS = {
    "lqr": (Parameter("q"), Parameter("r")),
    "lyapunov": (Parameter("q"),),
    "proportional": (),
    "periodic": (
        Parameter("every"),
        Parameter("dose"),
        Parameter("pest_kill"),
        Parameter("enemy_kill"),
    ),
}


@dataclass(frozen=True, eq=False)
class Control(Result):
    """`clipped` is the run with negative releases left out, where the law asks for any.

    Under periodic releases the pest counts as gone once it stays under `gone_below`.
    """

    view: ClassVar[str] = "control.law"

    scenario: Scenario
    law: Law
    target: Mapping[str, float]
    design: Design
    run: Run
    clipped: Run | None
    warnings: tuple[Notice, ...]
    gone_below: float | None = None

    @property
    def feedforward(self) -> float:
        """Enemies a day; for `lyapunov` and `proportional`, a day for each enemy present."""
        return self.design.feedforward

    @property
    def possible_run(self) -> Run:
        return self.clipped or self.run


@checked
def control_law(
    scenario: ScenarioSource,
    *,
    law: Law = "lqr",
    target: float | None = None,
    q: ArrayLike | None = None,
    r: float | None = None,
    every: float | None = None,
    dose: float | None = None,
    pest_kill: float | None = None,
    enemy_kill: float | None = None,
    days: float = 180,
    threshold: float | None = None,
    values: Mapping[str, float] | None = None,
) -> Control:
    """Design a control law, and run it on the scenario's nonlinear equations.

    An argument that the chosen law does not use gets a warning.

    Args:
        scenario: A preset or catalogue model by name, a TOML file, the same tables as a dictionary,
            or the result of `load_scenario`.
        law: "lqr", "lyapunov" and "proportional" release continuously to hold the pest at `target`.
            "periodic" releases one dose at a fixed interval, to wipe the pest out.
        target: The pest density to hold, in the scenario's unit; by default the threshold.
        q: Weights of the squared distance from the target: one for all states, one for each, the
            pest's and the enemy's, or the whole matrix. By default 10 for "lqr", and (3.75e-5,
            0.0125) for "lyapunov", which suit densities per m².
        r: For "lqr", the weight of the squared release rate; by default 1.
        every: For "periodic", the days between releases; by default 7.
        dose: For "periodic", the enemies in each release, in the scenario's unit; by default 10%
            more than the least that works.
        pest_kill: For "periodic", the share of the pest (0 to 1) that a spray kills just before
            each release.
        enemy_kill: The share of the enemies (0 to 1) that the same spray kills.
        days: The length of the run, in days.
        threshold: The action threshold, a pest density in the scenario's unit; by default the
            scenario's own.
        values: Parameters or starting values to replace, by name, in the scenario's units.

    Returns:
        A `Control`. `feedforward` is the steady release a day, `run` has `days`, `states` and
        `settling_time`, and `clipped` is the run with no negative releases, if the law asks for
        any.

    Raises:
        JoaninhaError: The scenario cannot be loaded, releases cannot hold the target, the law is
            not defined for these equations, or an argument is out of range.
    """
    chosen = load_scenario(scenario).with_values(values, threshold=threshold)
    if law not in LAWS:
        raise JoaninhaError(
            "{name} cannot be {value}. Choose from {choices}.",
            name=Parameter("law"),
            value=law,
            choices=LAWS,
        )
    limits.require_between(Parameter("days"), days, 1, MOST_DAYS)
    given = {
        Parameter("q"): q,
        Parameter("r"): r,
        Parameter("every"): every,
        Parameter("dose"): dose,
    }
    given |= {Parameter("pest_kill"): pest_kill, Parameter("enemy_kill"): enemy_kill}
    unused = [
        flag for flag, value in given.items() if value is not None and flag not in _OPTIONS[law]
    ]
    notices = [*frozen_notices(chosen), *chosen.notices]
    if unused:
        notices.append(
            Notice(
                "option-unused",
                "The law {law} does not use {flags}.",
                law=LAW_NAMES[law],
                flags=unused,
            )
        )
    if law == "periodic":
        routine = ImpulseSchedule(
            7.0 if every is None else every, pest_kill or 0.0, enemy_kill or 0.0
        )
        return _periodic(chosen, routine, dose, target, days, notices)
    level = chosen_level(chosen, target)
    goal = hold_at(chosen, level)
    design = _feedback_design(chosen, law, goal, q, r)
    run = run_feedback(chosen, design.feedback, level, days, clipped=False)
    clipped = None
    if run.least_rate < -1e-9 * np.fmax.reduce(np.abs(run.release_rate)):
        clipped = run_feedback(chosen, design.feedback, level, days, clipped=True)
    warnings = (*target_notices(chosen, goal), *_run_notices(design, run, clipped), *notices)
    state = dict(zip(chosen.model.states, goal.state.tolist(), strict=True))
    return Control(chosen, law, state, design, run, clipped, warnings)


def _feedback_design(
    scenario: Scenario, law: Law, goal: Target, q: ArrayLike | None, r: float | None
) -> Regulator | LyapunovLaw | ProportionalLaw:
    start = scenario.initial_vector
    pest, enemy = scenario.pest_index, scenario.enemy_index
    if not start[pest] and not scenario.model.depends_on_time and not _pest_can_return(scenario):
        raise JoaninhaError(
            "The pest starts at zero and stays there, so there is nothing to steer. Give it a "
            "starting value, as with {@values} {name}=10.",
            name=scenario.pest,
        )
    if law == "lqr":
        return design_regulator(scenario, goal, q, r)
    if not (start[pest] and start[enemy]):
        raise JoaninhaError(
            "The law {law} releases in proportion to the enemies present, so it needs both species "
            "at the start. Give starting values with {@values}, or use {@law} lqr.",
            law=LAW_NAMES[law],
        )
    if law == "lyapunov":
        return design_lyapunov(scenario, goal, q)
    return design_proportional(scenario, goal)


def _pest_can_return(scenario: Scenario) -> bool:
    return scenario.model.per_capita_rates[scenario.pest_index] is None


def _periodic(
    scenario: Scenario,
    routine: ImpulseSchedule,
    dose: float | None,
    target: float | None,
    days: float,
    notices: list[Notice],
) -> Control:
    if target is not None:
        limits.require_between(Parameter("target"), target, 0, 1e15)
    design = design_periodic(scenario, routine, dose)
    start = float(scenario.initial_vector[scenario.pest_index])
    level = SETTLED_WITHIN * (target or scenario.threshold or start)
    watched = days_watched(days)
    events = routine.events(scenario, design.dose, watched)
    run = run_doses(scenario, events, days, watched=watched, level=level)
    warnings = (*_dose_notices(scenario, design, run), *_run_notices(design, run, None), *notices)
    mean = dict(zip(scenario.model.states, design.cycle_mean.tolist(), strict=True))
    return Control(scenario, "periodic", mean, design, run, None, warnings, level)


def _dose_notices(scenario: Scenario, design: PeriodicLaw, run: Run) -> Iterator[Notice]:
    if design.dose < design.least_dose:
        yield Notice(
            "dose-too-small",
            "A dose of {dose:4} is under the least of {least:4}, so the pest persists.",
            dose=design.dose,
            least=design.least_dose,
        )
    elif run.solved and run.settling_time is None and design.multiplier < 1:
        yield Notice(
            "only-when-rare",
            "This dose stops a rare pest from growing, but does not clear the pest that this run "
            "starts with in {days} days. Knock it down first, or raise {@dose}.",
            days=run.last_day_judged,
        )
    limit = scenario.practice.max_dose
    if limit is not None and design.least_dose > limit:
        yield Notice(
            "dose-over-limit",
            "The least dose is over the scenario's limit of {limit} a release. Release more often.",
            limit=limit,
        )


def _run_notices(design: Design, run: Run, clipped: Run | None) -> Iterator[Notice]:
    if clipped is not None:
        yield Notice(
            "negative-release",
            "The law asks for a negative release, down to {rate} a day: enemies would have to be "
            "taken out of the field. The clipped run releases nothing at those times.",
            rate=run.least_rate,
        )
    if negative := tuple(name for name, values in run.states.items() if (values < 0).any()):
        yield Notice(
            "negative-state",
            "As designed, the run takes {names} below zero, which no field can do.",
            names=negative,
        )
    if not (run.solved and (clipped or run).solved):
        yield Notice(
            "diverged",
            "A run breaks down before its end: a population grows without bound or changes too "
            "fast to follow. The start is too far from the target, or the law too strong.",
        )
    elif isinstance(design, ProportionalLaw) and not design.damped:
        yield Notice(
            "never-settles",
            "Nothing damps the swings in this model. The law moves their centre to the target, but "
            "the pest keeps circling it. Use {@law} lqr to stop that.",
        )
    elif not isinstance(design, PeriodicLaw) and (clipped or run).settling_time is None:
        yield Notice(
            "never-settles",
            "With releases alone, the pest has not settled at the target after {days} days.",
            days=run.last_day_judged,
        )
