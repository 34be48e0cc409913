"""Run a scenario with its own values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from joaninha.biology.loading import as_system
from joaninha.biology.naming import require_agent
from joaninha.core import limits
from joaninha.core.arguments import checked
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice, Parameter
from joaninha.core.results import Floats, Result
from joaninha.dynamics.stage_simulation import StageSimulation, label_release, simulate_stages
from joaninha.engine.crossings import Crossing
from joaninha.engine.integrate import integrate
from joaninha.engine.problem import Jumps
from joaninha.engine.status import DIVERGED
from joaninha.inference.model_choice import SystemSource, as_scenario, unused_without_system
from joaninha.models.loading import load_scenario
from joaninha.models.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Simulation(Result):
    """Each state on each day, after that day's events; NaN from where the run broke down."""

    view: ClassVar[str] = "dynamics.simulation"

    scenario: Scenario
    days: Floats
    states: Mapping[str, Floats]
    crossings: tuple[Crossing, ...]
    solved: bool
    warnings: tuple[Notice, ...]


@checked
def simulate(
    scenario: SystemSource,
    *,
    days: float,
    threshold: float | None = None,
    values: Mapping[str, float] | None = None,
    step: float = 1.0,
    temperature: float | None = None,
    agent: str | None = None,
    release_days: Sequence[float] = (0.0,),
) -> Simulation | StageSimulation:
    """Run a scenario's equations and events, or a crop system's stages, from day 0.

    Args:
        scenario: A preset or catalogue model by name, a TOML file, the same tables as a
            dictionary, or the result of `load_scenario`; or a crop system.
        days: The last day of the run.
        threshold: The pest density whose crossings are reported, in the scenario's unit; by
            default the scenario's own.
        values: Parameters or starting values to replace, by name, in the scenario's units. For a
            crop system: the numbers of each stage and agent on day 0, and the daily "arrivals".
        step: Days between the reported states. It does not change the accuracy.
        temperature: For a crop system, the daily mean in °C.
        agent: For a crop system, an agent to use at its label's dose.
        release_days: The days on which that agent is used.

    Returns:
        A `Simulation`: `days`, and in `states` each state's value on them. A run that breaks down
        is returned with a warning.

    Raises:
        JoaninhaError: The scenario cannot be loaded, or an argument is out of range.
    """
    if system := as_system(scenario):
        if threshold is not None or step != 1:
            raise JoaninhaError(
                "A crop system is run a day at a time, with no {@threshold} or {@step}."
            )
        name = agent and require_agent(system, agent, "agent").name
        releases = [label_release(system, name, day) for day in release_days] if name else []
        return simulate_stages(system, days, values or {}, temperature, releases)
    run = simulate_scenario(
        load_scenario(as_scenario(scenario)).with_values(values, threshold=threshold), days, step
    )
    unused = unused_without_system({"temperature": temperature, "agent": agent})
    return replace(run, warnings=(*run.warnings, *unused))


def simulate_scenario(chosen: Scenario, days: float, step: float = 1.0) -> Simulation:
    limits.require_between(Parameter("days"), days, 0, limits.MAX_DAYS)
    limits.require_positive(Parameter("step"), step)
    limits.require_between(Parameter("step"), step, days / limits.MAX_MEMBERS, limits.MAX_DAYS)
    times = np.append(np.round(np.arange(0, days - 1e-9 * step, step), 12), days)
    trajectory = integrate(
        chosen.model,
        chosen.parameter_vector,
        chosen.initial_vector,
        times,
        jumps=Jumps.from_events(chosen.model, chosen.events),
        watch=None if chosen.threshold is None else (chosen.pest_index, chosen.threshold),
    )
    states = dict(zip(chosen.model.states, trajectory.values.T, strict=True))
    warnings = [*_negative_states(times, states), *chosen.notices]
    if not trajectory.solved:
        last_day = times[np.isfinite(trajectory.values).all(axis=1)].max(initial=0.0)
        warnings.insert(0, _breakdown(trajectory.status, float(last_day)))
    return Simulation(
        chosen, times, states, trajectory.crossings, trajectory.solved, tuple(warnings)
    )


def _breakdown(status: int, day: float) -> Notice:
    if status == DIVERGED:
        return Notice(
            "diverged",
            "After day {day} a state grows without bound or an equation has no value, so the run "
            "stops there. Check the signs and sizes of the parameters.",
            day=day,
        )
    return Notice(
        "too-many-steps",
        "After day {day} the states change too fast to be followed, so the run stops there. Check "
        "that the rates are per day.",
        day=day,
    )


def _negative_states(times: Floats, states: Mapping[str, Floats]) -> list[Notice]:
    return [
        Notice(
            "negative-state",
            '"{name}" is negative on day {day}. If it is a population, its equation removes '
            "individuals that are not there.",
            name=name,
            day=float(times[np.argmax(values < 0)]),
        )
        for name, values in states.items()
        if (values < 0).any()
    ]
