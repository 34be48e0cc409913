"""Take one ensemble through many short stretches, without setting the solver up for each."""

import numpy as np

from joaninha.core.results import Floats
from joaninha.engine.integrate import _Run, integrate_ensemble
from joaninha.engine.problem import Jumps
from joaninha.models.model import Model


class Stepper:
    """`parameters` has one column a member. A member that fails is NaN, and is not tried again."""

    def __init__(self, model: Model, parameters: Floats, tolerance: float, max_steps: int) -> None:
        self._model = model
        logs = np.zeros((len(model.states), parameters.shape[1]))
        self._run = _Run(model, parameters, logs, [1.0], 0.0, None, tolerance, max_steps, True)
        self._is_plain = not model.depends_on_time and bool(self._run.compiled.logged.all())

    def advance(self, logs: Floats, start: float, end: float) -> Floats:
        """The log states at `end`, from those at `start`; a row a state and a column a member."""
        run = self._run
        if not self._is_plain:
            ensemble = integrate_ensemble(
                self._model,
                run.parameters,
                logs,
                [end],
                start=start,
                tolerance=run.tolerance,
                max_steps=run.max_steps,
                stiff_fallback=False,
                logarithms=True,
            )
            return np.asarray(ensemble.values[0])
        run.initial, run.values = np.ascontiguousarray(logs), np.empty_like(run.values)
        run.times[0] = end
        run.stops = Jumps(np.array([start, end], float), run.stops.log_factors, run.stops.amounts)
        run.solve(0, run.members)
        return np.asarray(run.values[0])
