"""The candidate models for a field, and their prior weights."""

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

# Log-scale standard deviations of a field's parameters about a preset's or a model file's values.
_SYSTEM_SPREAD, _MODEL_FILE_SPREAD = 0.4, 1.0
_SYSTEM_WEIGHT = 0.8


@dataclass(frozen=True, eq=False)
class Candidate:
    """A model with its parameters' priors and its prior `weight`.

    `anchored` priors are centred on given values, and do not scale with the counts. A `learned`
    candidate takes its prior from past fields.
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
    """The named `model` alone. Otherwise the general models, after the preset `system` if given."""
    if model is not None:
        return _variants(load_scenario(model, need_values=False))
    # If the user's own system says that the enemy has no effect, no other model may give it one.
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
    """A file's values may be placeholders, so weak priors compete with priors around them."""
    _require_pest_model(scenario)
    weak = from_dimensions(scenario)
    given = around_values(scenario, _MODEL_FILE_SPREAD)
    if set(scenario.priors) == set(weak) or set(given) != set(weak):
        return (Candidate(scenario, weak, 1.0),)
    return Candidate(scenario, given, 0.5, anchored=True), Candidate(scenario, weak, 0.5)
