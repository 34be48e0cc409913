"""What the life-stage model does differently in an open field and in a greenhouse."""

from joaninha.biology.habitat import Driver
from joaninha.inference.stages.field import SystemField
from joaninha.inference.stages.habitats.dynamics import HabitatDynamics
from joaninha.inference.stages.habitats.greenhouse import GreenhouseDynamics
from joaninha.inference.stages.habitats.open_field import OpenFieldDynamics

_DYNAMICS: dict[Driver, type[HabitatDynamics]] = {
    "arrivals": OpenFieldDynamics,
    "breeding": GreenhouseDynamics,
}


def dynamics_of(field: SystemField) -> HabitatDynamics:
    return _DYNAMICS[field.system.driven_by](field)
