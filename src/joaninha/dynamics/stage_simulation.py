"""Run a crop system with its usual values and no noise."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from joaninha.biology.system import CropSystem
from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice, Parameter
from joaninha.core.results import Floats, Result
from joaninha.data.counts import FieldCounts
from joaninha.data.events import Event
from joaninha.data.practice import Practice
from joaninha.inference.field_fit import StageCurves
from joaninha.inference.stages.field import system_field
from joaninha.inference.stages.prior import StagePrior
from joaninha.inference.stages.timeline import timeline_of

ARRIVALS = "arrivals"


@dataclass(frozen=True, eq=False)
class StageSimulation(Result):
    """Each stage and agent on each day: per m² in an open field, per sample in a greenhouse.

    A stage counts the individuals that no agent has reached.
    """

    view: ClassVar[str] = "dynamics.stage_simulation"

    system: CropSystem
    days: Floats
    states: Mapping[str, Floats]
    warnings: tuple[Notice, ...]
    crossings: tuple[()] = ()
    solved: bool = True

    @property
    def curves(self) -> StageCurves:
        pest = self.system.pest
        numbers = np.array([self.states[name] for name in pest.stage_names])
        return StageCurves(pest.stages, self.days, numbers)


def simulate_stages(
    system: CropSystem,
    days: float,
    values: Mapping[str, float],
    temperature: float | None,
    releases: Sequence[Event] = (),
    arrivals: Floats | None = None,
) -> StageSimulation:
    """`values` starts stages and agents by name, and sets the adults that arrive each day.

    With none, the run starts from one adult. `releases` are as a sheet would record them, and
    `arrivals` gives each day its own.
    """
    limits.require_between(Parameter("days"), days, 1, limits.MAX_FORECAST_DAYS)
    days = math.ceil(days)
    stages, agents = system.pest.stage_names, [agent.name for agent in system.agents]
    for name, value in values.items():
        if name not in (*stages, *agents, ARRIVALS):
            raise JoaninhaError(
                '{@values}: {system} has no "{name}". Choose from {choices}.',
                system=system.name,
                name=name[:80],
                choices=(*stages, *agents, ARRIVALS),
            )
        limits.require_between(Parameter("values"), value, 0, 1e12)
    if arrivals is None and not values.keys() & {*stages, ARRIVALS}:
        values = {stages[-1]: 1.0, **values}
    size = np.array([sum(values.get(name, 0.0) for name in stages) or 1.0])
    counts = FieldCounts.of("", np.zeros(1), size, size * np.nan, events=tuple(releases))
    field = system_field(system, counts, Practice(unit=system.habitat.density_unit))
    timeline = timeline_of(field, days, None, temperature)
    prior = StagePrior.of(field, timeline)
    stepper, point, ahead = prior.stepper, np.zeros((prior.size, 1)), slice(timeline.now, None)
    members = prior.members(point, prior.values(point), 1.0).during(ahead)
    members.forcing[1, :, 0] = values.get(ARRIVALS, 0.0) if arrivals is None else arrivals
    state = np.zeros((stepper.rows, 1))
    rows = [*stepper.first_box[:-1], *map(stepper.agent_row, range(len(agents)))]
    state[rows, 0] = [values.get(name, 0.0) for name in (*stages, *agents)]
    readouts = [stepper.healthy({name: 1.0}) for name in stages]
    readouts += [stepper.adults(index) for index in range(len(agents))]
    run = stepper.run(state, timeline.calendar.during(ahead), members, np.array(readouts))
    states = dict(zip((*stages, *agents), run[:, :, 0], strict=True))
    return StageSimulation(system, np.arange(days + 1.0), states, timeline.notices)


def label_release(system: CropSystem, agent: str, day: float) -> Event:
    found = system.agent(agent)
    assert found is not None
    if not (found.dose or found.is_microbial):
        raise JoaninhaError(
            "{agent} has no label dose. Give the number present on day 0 with {@values}.",
            agent=agent,
        )
    return Event(day, "release", agent=agent, per_ha=found.dose.value if found.dose else None)
