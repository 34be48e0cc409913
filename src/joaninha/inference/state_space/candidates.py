"""The models that compete to explain a field, and how much each is believed beforehand."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from joaninha.core.errors import JoaninhaError
from joaninha.inference.state_space.prior import around_values, from_dimensions
from joaninha.models.loading import ScenarioSource, load_scenario
from joaninha.models.scenario import ParameterPrior, Scenario
from joaninha.models.zero_growth import enemy_is_inert

PREDATOR_PREY = (
    "logistic-lotka-volterra",
    "lotka-volterra",
    "rosenzweig-macarthur",
    "holling-tanner",
)
NO_EFFECT = "no-enemy-effect"

# How far, in logarithms, a field's values may lie from those of a preset or a model file.
_SYSTEM_SPREAD, _MODEL_FILE_SPREAD = 0.4, 1.0
_SYSTEM_WEIGHT = 0.8


@dataclass(frozen=True, eq=False)
class Candidate:
    """`anchored` priors are centred on given values, and do not scale with the counts.

    A `learned` candidate takes its prior from the history.
    """

    scenario: Scenario
    priors: Mapping[str, ParameterPrior]
    weight: float
    anchored: bool = False
    learned: bool = False

    @property
    def name(self) -> str:
        return self.scenario.name

    @property
    def key(self) -> str:
        return f"{self.name} (given values)" if self.anchored else self.name

    @cached_property
    def enemy_acts(self) -> bool:
        if self.anchored and enemy_is_inert(self.scenario):
            return False
        return self.scenario.enemy is not None and self.scenario.kind != "no-effect"


def candidates_for(model: ScenarioSource | None, system: Scenario | None) -> tuple[Candidate, ...]:
    """One model if it is named; else the catalogue, led by the crop's system if there is one."""
    if model is not None:
        return _variants(load_scenario(model, need_values=False))
    # No general model may sell an enemy that the user's own system says is useless.
    names = [NO_EFFECT] if system and enemy_is_inert(system) else [*PREDATOR_PREY, NO_EFFECT]
    scenarios = [load_scenario(name) for name in names]
    share = (1 - _SYSTEM_WEIGHT if system else 1) / len(scenarios)
    catalogue = tuple(Candidate(scenario, scenario.priors, share) for scenario in scenarios)
    if system is None:
        return catalogue
    _require_pest_model(system)
    priors = around_values(system, _SYSTEM_SPREAD)
    return (Candidate(system, priors, _SYSTEM_WEIGHT, anchored=True), *catalogue)


def _require_pest_model(scenario: Scenario) -> None:
    if scenario.kind in ("epidemic", "progress-curve"):
        raise JoaninhaError(
            "{model} is a model of disease, not of a pest. Fit it with: joaninha disease fit",
            model=scenario.name,
        )


def _variants(scenario: Scenario) -> tuple[Candidate, ...]:
    """A file's values may be knowledge or mere placeholders, so both readings compete."""
    _require_pest_model(scenario)
    weak = from_dimensions(scenario)
    given = around_values(scenario, _MODEL_FILE_SPREAD)
    if set(scenario.priors) == set(weak) or set(given) != set(weak):
        return (Candidate(scenario, weak, 1.0),)
    return Candidate(scenario, given, 0.5, anchored=True), Candidate(scenario, weak, 0.5)
