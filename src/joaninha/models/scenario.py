"""A scenario: a model with its values, its threshold and what is done to it."""

import difflib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, Self, TypeAlias

import numpy as np

from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message, Notice, Parameter
from joaninha.core.results import Floats
from joaninha.data.events import Event
from joaninha.data.practice import Practice, Usual
from joaninha.models.expressions import Expression
from joaninha.models.model import Model

Origin: TypeAlias = Literal["published", "derived", "illustrative"]

_CROPS = {
    "soybean": Message("soybean"),
    "maize": Message("maize"),
    "sugarcane": Message("sugarcane"),
    "citrus": Message("citrus"),
}
_VALUES_IN_WORDS = {
    "threshold": Message("action threshold"),
    "initial.pest": Message("the pest at the start"),
    "initial.enemy": Message("the enemy at the start"),
}


@dataclass(frozen=True)
class Provenance:
    origin: Origin
    source: str = ""


@dataclass(frozen=True)
class ParameterPrior:
    """A log-normal prior. `spread` is the standard deviation of the logarithm; 0 fixes the value.

    In `median`, a state's name stands for its typical count in the field, `pace` for the tempo of
    the visits (1 for weekly scouting), and a parameter listed earlier for its own value.
    """

    median: Expression
    spread: float


@dataclass(frozen=True, eq=False)
class Scenario:
    """`pest` and `enemy` name the states that the threshold and the releases apply to.

    `provenance` is keyed by a parameter's name, `threshold`, or `initial.` and a state's name.
    `unit` is that of its own values.
    """

    name: str
    model: Model
    parameters: Mapping[str, float]
    initial: Mapping[str, float]
    title: str = ""
    kind: str = "custom"
    threshold: float | None = None
    pest: str | None = None
    enemy: str | None = None
    unit: str | None = None
    events: tuple[Event, ...] = ()
    priors: Mapping[str, ParameterPrior] = field(default_factory=dict)
    provenance: Mapping[str, Provenance] = field(default_factory=dict)
    meanings: Mapping[str, str] = field(default_factory=dict)
    aliases: Mapping[str, str] = field(default_factory=dict)
    practice: Practice = field(default_factory=Practice)
    usual: Usual = field(default_factory=Usual)

    @property
    def label(self) -> Message | str:
        """Its name within a sentence: a preset's crop in the reader's language."""
        return name_in_words(self.name)

    @property
    def max_dose(self) -> float | None:
        return self.practice.max_dose

    @property
    def parameter_vector(self) -> Floats:
        return self.model.parameter_vector(self.parameters)

    @property
    def initial_vector(self) -> Floats:
        for state in self.model.states:
            if state not in self.initial:
                raise JoaninhaError(
                    '{scenario}: the state "{name}" has no starting value. Add it under [initial].',
                    scenario=self.name,
                    name=state,
                )
        return np.array([self.initial[state] for state in self.model.states], dtype=float)

    @property
    def pest_index(self) -> int:
        return self._index_of(self.pest, "pest")

    @property
    def enemy_index(self) -> int:
        return self._index_of(self.enemy, "enemy")

    def require_enemy(self) -> None:
        """Refuse a scenario that has no enemy to release."""
        self._index_of(self.enemy, "enemy")

    @property
    def notices(self) -> tuple[Notice, ...]:
        """What any output that rests on this scenario must say."""
        return self._illustrative(self.provenance)

    @property
    def notices_without_start(self) -> tuple[Notice, ...]:
        """The same, for output that does not use the starting values."""
        return self._illustrative(key for key in self.provenance if not key.startswith("initial."))

    def _illustrative(self, keys: Iterable[str]) -> tuple[Notice, ...]:
        names = [key for key in keys if self.provenance[key].origin == "illustrative"]
        if not names:
            return ()
        return (
            Notice(
                "illustrative-values",
                "These values of {scenario} are illustrative, not measured: {names}.",
                scenario=self.label,
                names=tuple(map(_value_in_words, names)),
            ),
        )

    def required_threshold(self) -> float:
        if self.threshold is None:
            raise JoaninhaError(
                "{scenario} has no action threshold. Give one with {@threshold}.",
                scenario=self.label,
            )
        return self.threshold

    def with_values(
        self, values: Mapping[str, float] | None = None, *, threshold: float | None = None
    ) -> Self:
        """A copy with other parameters, starting values (by the state's name) or threshold."""
        parameters, initial = dict(self.parameters), dict(self.initial)
        provenance = dict(self.provenance)
        for written, value in (values or {}).items():
            name = self.aliases.get(written, written)
            if not math.isfinite(value):
                raise JoaninhaError('"{name}" must be a finite number.', name=name)
            if name in self.model.states:
                initial[name] = require_population(self.name, name, float(value))
                provenance.pop(f"initial.{name}", None)
            elif name in self.model.parameters:
                parameters[name] = float(value)
                provenance.pop(name, None)
            else:
                raise JoaninhaError(
                    '{scenario} has no parameter or state "{name}". {hint}',
                    scenario=self.name,
                    name=name,
                    hint=suggestion(name, self.model.parameters + self.model.states),
                )
        if threshold is not None:
            limits.require_positive(Parameter("threshold"), threshold)
            provenance.pop("threshold", None)
        return replace(
            self,
            parameters=parameters,
            initial=initial,
            provenance=provenance,
            threshold=self.threshold if threshold is None else float(threshold),
        )

    def _index_of(self, state: str | None, role: str) -> int:
        if state is None:
            raise JoaninhaError(
                '{scenario} has no state named "{role}". Say which of {states} plays that part, '
                'with a line such as {role} = "{example}" at the top of the file.',
                scenario=self.name,
                role=role,
                states=self.model.states,
                example=self._from_prey_to_predator()[0 if role == "pest" else -1],
            )
        return self.model.states.index(state)

    def _from_prey_to_predator(self) -> list[str]:
        """The states, by how much each gains when all the others double."""
        states = self.model.states
        values = dict.fromkeys(self.model.parameters, 1.0) | dict(self.parameters)
        with np.errstate(all="ignore"):
            doubled = np.diag(self.model.rates(2 - np.eye(len(states)), values))
            gains = doubled - self.model.rates(np.ones(len(states)), values)
        return [states[index] for index in np.argsort(gains, kind="stable")]


def name_in_words(name: str) -> Message | str:
    return _CROPS.get(name, name)


def _value_in_words(key: str) -> Message | str:
    if key in _VALUES_IN_WORDS:
        return _VALUES_IN_WORDS[key]
    state = key.removeprefix("initial.")
    return key if state == key else Message("{state} at the start", state=state)


def require_population(scenario: str, state: str, value: float) -> float:
    if value < 0:
        raise JoaninhaError(
            '{scenario}: the population "{name}" starts at {value:6}. It cannot be negative.',
            scenario=scenario,
            name=state,
            value=value,
        )
    return value


def suggestion(name: str, known: Iterable[str]) -> Message:
    """Point to the nearest known name, or else list them."""
    names = tuple(known)
    if close := difflib.get_close_matches(name, names, n=1):
        return Message('Did you mean "{name}"?', name=close[0])
    return Message("The choices are: {names}.", names=names)
