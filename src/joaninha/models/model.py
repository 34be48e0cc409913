"""A model: named states, named parameters, and one equation a state."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from joaninha.core.results import Floats
from joaninha.models.expressions import (
    COMPARISONS,
    TIME,
    Expression,
    Operation,
    apply,
    divided_by,
    evaluate,
    names_in,
    parse,
    walk,
)


@dataclass(frozen=True)
class Model:
    """`equations[i]` is the rate of change of `states[i]`, per day."""

    name: str
    states: tuple[str, ...]
    equations: tuple[Expression, ...]

    @classmethod
    def from_equations(cls, name: str, equations: Mapping[str, str | Expression]) -> Self:
        """Every name that is neither a state nor `t` is a parameter."""
        rates = (parse(rate) if isinstance(rate, str) else rate for rate in equations.values())
        return cls(name, tuple(equations), tuple(rates))

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        names = dict.fromkeys(name for rate in self.equations for name in names_in(rate))
        return tuple(name for name in names if name != TIME and name not in self.states)

    @cached_property
    def depends_on_time(self) -> bool:
        return any(TIME in names_in(rate) for rate in self.equations)

    @cached_property
    def per_capita_rates(self) -> tuple[Expression | None, ...]:
        """x′/x for each state that is a factor of its own rate, and so can never turn negative."""
        return tuple(map(divided_by, self.equations, self.states))

    def parameter_vector(self, values: Mapping[str, Any]) -> Floats:
        """Values in the order of `parameters`: shape (parameters,) or (parameters, members)."""
        columns = np.broadcast_arrays(*(values[name] for name in self.parameters))
        return np.array(columns, dtype=float)

    def rates(self, state: Any, parameters: Mapping[str, Any], time: Any = 0.0) -> Floats:
        """The right-hand sides, in plain NumPy. `state` has one row a state."""
        values = {**parameters, **dict(zip(self.states, state, strict=True)), TIME: time}
        rates = [evaluate(rate, values) for rate in self.equations]
        return np.array(np.broadcast_arrays(*rates, *state)[: len(rates)], dtype=float)

    def switch_times(self, parameters: Floats) -> Floats:
        """The days on which a comparison that is linear in `t` alone changes its answer."""
        if not self.depends_on_time:
            return np.empty(0)
        values = dict(zip(self.parameters, parameters, strict=True))
        times = [np.empty(0)]
        for gap in self._time_comparisons():
            at_0, at_1, at_far = (evaluate(gap, values | {TIME: day}) for day in (0.0, 1.0, 64.0))
            with np.errstate(all="ignore"):
                slope = (at_far - at_0) / 64
                linear = np.isclose(at_1 - at_0, slope, rtol=1e-6, atol=0)
                times.append(np.ravel(np.where(linear, np.divide(-at_0, slope), np.nan)))
        found = np.concatenate(times)
        return np.unique(found[np.isfinite(found)])

    def _time_comparisons(self) -> list[Expression]:
        return [
            apply("-", *part.operands)
            for rate in self.equations
            for part in walk(rate)
            if isinstance(part, Operation)
            and part.operator in COMPARISONS
            and TIME in names_in(part)
            and not set(names_in(part)) & set(self.states)
        ]
