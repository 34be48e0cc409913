"""Every control law and the schedule of `plan`, side by side on one scenario."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from numpy.typing import ArrayLike

from joaninha.control.closed_loop import Run, run_doses
from joaninha.control.laws import LAW_NAMES, LAWS, MOST_DAYS, Control, control_law
from joaninha.control.lqr import checked_weights
from joaninha.control.periodic import ImpulseSchedule
from joaninha.control.targets import chosen_level, require_enemy_effect
from joaninha.core import limits
from joaninha.core.arguments import checked
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message, Notice, Parameter
from joaninha.core.results import Result
from joaninha.data.events import Event
from joaninha.models.loading import ScenarioSource, load_scenario
from joaninha.models.scenario import Scenario
from joaninha.planning.scenario_plan import ScenarioPlan, plan

NAMES = LAW_NAMES | {"plan": Message("plan")}
_ABOUT_THE_SCENARIO = ("rates-frozen", "target-needs-removal", "target-above-threshold")


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    """`refusals` says why a law, or `plan`, does not apply. `uncontrolled` has no releases."""

    view: ClassVar[str] = "control.comparison"

    scenario: Scenario
    target: float
    laws: Mapping[str, Control]
    plan: ScenarioPlan | None
    plan_run: Run | None
    uncontrolled: Run
    refusals: Mapping[str, Message]
    warnings: tuple[Notice, ...]

    @property
    def runs(self) -> Mapping[str, Run]:
        """What each would do in a field, where no release can be negative."""
        runs = {name: control.possible_run for name, control in self.laws.items()}
        return runs if self.plan_run is None else runs | {"plan": self.plan_run}


@checked
def compare_laws(
    scenario: ScenarioSource,
    *,
    target: float | None = None,
    q: ArrayLike | None = None,
    r: float | None = None,
    every: float = 7,
    days: float = 90,
    threshold: float | None = None,
    values: Mapping[str, float] | None = None,
) -> Comparison:
    """Run every control law that applies, and the schedule of `plan`, on one scenario.

    Args:
        scenario: A preset or catalogue model by name, a TOML file, the same tables as a dictionary,
            or the result of `load_scenario`.
        target: The pest density at which the feedback laws aim, in the scenario's unit; by default
            the threshold.
        q: Weights of the squared distance from the target: one for all states, one for each, the
            pest's and the enemy's, or the whole matrix. They go to the LQR alone, since the
            Lyapunov law's are on another scale.
        r: The LQR's weight of the squared release rate; by default 1.
        every: Days between the releases of the periodic law and of the plan.
        days: The length of each run, in days.
        threshold: The pest density that the plan keeps under, in the scenario's unit; by default
            the scenario's own, or else `target`.
        values: Parameters or starting values to replace, by name, in the scenario's units.

    Returns:
        A `Comparison`, with each law's run, or the reason why that law does not apply.

    Raises:
        JoaninhaError: The scenario cannot be loaded, its enemy has no effect, it has neither target
            nor threshold, or an argument is out of range.
    """
    chosen = load_scenario(scenario).with_values(values, threshold=threshold)
    level = chosen_level(chosen, target)
    if chosen.threshold is None:
        chosen = chosen.with_values(threshold=level)
    limits.require_between(Parameter("days"), days, 1, MOST_DAYS)
    ImpulseSchedule(every).check()
    checked_weights(chosen, q, r)
    require_enemy_effect(chosen)
    laws: dict[str, Control] = {}
    refusals: dict[str, Message] = {}
    for law in LAWS:
        try:
            laws[law] = control_law(
                chosen,
                law=law,
                target=level,
                days=days,
                q=q if law == "lqr" else None,
                r=r if law == "lqr" else None,
                every=every if law == "periodic" else None,
            )
        except JoaninhaError as error:
            refusals[law] = error.message
    schedule, run = None, None
    try:
        schedule = plan(chosen, days=days, every=every)
    except JoaninhaError as error:
        refusals["plan"] = error.message
    else:
        enemy = chosen.model.states[chosen.enemy_index]
        events = [
            Event.on_state(release.day, enemy, release.amount) for release in schedule.releases
        ]
        run = run_doses(chosen, events, days, watched=days)
    return Comparison(
        scenario=chosen,
        target=level,
        laws=laws,
        plan=schedule,
        plan_run=run,
        uncontrolled=run_doses(chosen, (), days, watched=days),
        refusals=refusals,
        warnings=_warnings(chosen, laws, schedule),
    )


def _warnings(
    scenario: Scenario, laws: Mapping[str, Control], schedule: ScenarioPlan | None
) -> tuple[Notice, ...]:
    """What concerns one law alone bears its name."""
    said = {name: control.warnings for name, control in laws.items()}
    said["plan"] = schedule.warnings if schedule else ()
    notices = []
    for name, warnings in said.items():
        for notice in warnings:
            if notice in scenario.notices or notice.code == "negative-state":
                continue
            if notice.code in _ABOUT_THE_SCENARIO:
                notices.append(notice)
            else:
                notices.append(
                    Notice(notice.code, "{law}: {notice}", law=NAMES[name], notice=notice)
                )
    return (*dict.fromkeys(notices), *scenario.notices)
