"""Possible futures of a field, whose random events are drawn once and then reused.

Running the same futures under different releases isolates the effect of the releases.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats
from joaninha.data.events import Event
from joaninha.engine.integrate import integrate_ensemble
from joaninha.engine.problem import Jumps
from joaninha.models.scenario import Scenario


@dataclass(frozen=True, eq=False)
class ModelEnsemble:
    """The futures that share one model. Arrays have one column per member."""

    scenario: Scenario
    parameters: Floats
    initial: Floats
    jumps: Jumps

    def taken(self, members: NDArray[np.intp]) -> Self:
        def of(values: Floats) -> Floats:
            return values if values.shape[-1] == 1 else values.take(members, axis=-1)

        jumps = Jumps(self.jumps.times, of(self.jumps.log_factors), of(self.jumps.amounts))
        return replace(self, parameters=of(self.parameters), initial=of(self.initial), jumps=jumps)


@dataclass(frozen=True, eq=False)
class Futures:
    """Ensembles of one or more models, which start at `times[0]` and are reported at `times`."""

    ensembles: tuple[ModelEnsemble, ...]
    times: Floats
    tolerance: float = 1e-3
    max_steps: int = 2_000
    stiff_fallback: bool = False

    @classmethod
    def known(cls, scenario: Scenario, times: Floats) -> Self:
        """The one future of a scenario whose values are taken as true."""
        ensemble = ModelEnsemble(
            scenario,
            scenario.parameter_vector[:, None],
            scenario.initial_vector[:, None],
            Jumps.from_events(scenario.model, scenario.events),
        )
        return cls((ensemble,), times, tolerance=1e-9, max_steps=50_000, stiff_fallback=True)

    @property
    def members(self) -> int:
        return sum(ensemble.initial.shape[1] for ensemble in self.ensembles)

    def taken(self, wanted: NDArray[np.bool_]) -> Self:
        """The members for which `wanted` is true, in the same order."""
        ends = np.cumsum([ensemble.initial.shape[1] for ensemble in self.ensembles])
        parts = zip(self.ensembles, np.split(wanted, ends[:-1]), strict=True)
        kept = (ensemble.taken(np.flatnonzero(part)) for ensemble, part in parts if part.any())
        return replace(self, ensembles=tuple(kept))

    def run(self, events: Iterable[Event] = ()) -> Floats:
        """The pest's density, of shape (times, members). It is infinite where the solver failed."""
        chosen = list(events)
        parts = [
            self._states(ensemble, chosen)[:, ensemble.scenario.pest_index]
            for ensemble in self.ensembles
        ]
        return np.nan_to_num(np.hstack(parts), nan=np.inf, posinf=np.inf, copy=False)

    def _states(self, ensemble: ModelEnsemble, events: list[Event]) -> Floats:
        return integrate_ensemble(
            ensemble.scenario.model,
            ensemble.parameters,
            ensemble.initial,
            self.times,
            jumps=_with_events(ensemble, events),
            tolerance=self.tolerance,
            max_steps=self.max_steps,
            stiff_fallback=self.stiff_fallback,
        ).values


def _with_events(ensemble: ModelEnsemble, events: list[Event]) -> Jumps:
    if not events:
        return ensemble.jumps
    scenario = ensemble.scenario
    return ensemble.jumps.followed_by(
        Jumps.of_each(scenario.model, events, scenario.pest, scenario.enemy)
    )
