"""Equilibria with their Jacobians and kinds, and how the parameters move them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats
from joaninha.models.model import Model
from joaninha.models.steady_states import SteadyState
from joaninha.models.symbolic import jacobian

Kind: TypeAlias = Literal[
    "stable-node",
    "stable-focus",
    "unstable-node",
    "unstable-focus",
    "saddle",
    "saddle-focus",
    "centre",
    "continuum",
    "undecided",
]


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """`modes` are the eigenvalues that decide stability: all but the zeros of conserved sums.

    Where `free` names states, this is one point of a continuum along which they vary.
    """

    state: Mapping[str, float]
    jacobian: Floats
    eigenvalues: NDArray[np.complex128]
    modes: NDArray[np.complex128]
    free: tuple[str, ...] = ()

    @property
    def vector(self) -> Floats:
        return np.array(list(self.state.values()))

    @property
    def present(self) -> tuple[bool, ...]:
        return tuple(value > 0 for value in self.state.values())

    @property
    def stable(self) -> bool:
        """Whether every small disturbance dies away."""
        return self.kind in ("stable-node", "stable-focus")

    @property
    def growing_modes(self) -> int:
        return int((self.modes.real > 0).sum())

    @property
    def kind(self) -> Kind:
        real, turning = self.modes.real, bool(self.modes.imag.any())
        if self.free:
            return "continuum"
        if not len(real) or np.isnan(real).any():
            return "undecided"
        if (real < 0).all():
            return "stable-focus" if turning else "stable-node"
        if (real > 0).any():
            repelling: Kind = "unstable-focus" if turning else "unstable-node"
            mixed: Kind = "saddle-focus" if self.modes.imag[real > 0].any() else "saddle"
            return mixed if (real < 0).any() else repelling
        return "centre" if self.modes.all() else "undecided"


@dataclass(frozen=True)
class Sensitivity:
    """`elasticity` is the per cent change at equilibrium for one per cent more of the parameter."""

    parameter: str
    derivative: float
    elasticity: float


def classify(
    model: Model, parameters: Mapping[str, float], points: Sequence[SteadyState], conserved: Floats
) -> tuple[Equilibrium, ...]:
    """Linearise at each point. The edges of a continuum are not listed apart from it."""
    if not points:
        return ()
    matrices = jacobian(model, np.array([point.state for point in points]).T, parameters)
    tangent = np.linalg.svd(conserved)[2][len(conserved) :] if len(conserved) else None
    found = []
    for point, matrix in zip(points, matrices + 0.0, strict=True):
        eigenvalues = _eigenvalues(matrix)
        modes = eigenvalues if tangent is None else _eigenvalues(tangent @ matrix @ tangent.T)
        state = dict(zip(model.states, point.state.tolist(), strict=True))
        free = tuple(model.states[row] for row in point.free)
        found.append(Equilibrium(state, matrix, eigenvalues, modes, free))
    return tuple(one for one in found if not any(_is_edge_of(one, other) for other in found))


def sensitivities(
    model: Model,
    parameters: Mapping[str, float],
    equilibrium: Equilibrium,
    state: str,
    conserved: Floats,
) -> tuple[Sensitivity, ...]:
    """By the implicit function theorem, dx/dp = −J⁻¹ ∂f/∂p; the largest effect comes first."""
    if not model.parameters or not (np.abs(equilibrium.modes) > 0).all():
        return ()
    pushes = jacobian(model, equilibrium.vector, parameters, by=model.parameters)
    usable = np.asarray(np.isfinite(pushes).all(axis=0))
    # A conserved sum makes J singular; adding it to J fixes the sum and changes nothing else.
    pinned = equilibrium.jacobian + conserved.T @ conserved
    shifts = np.linalg.solve(pinned, -np.where(usable, pushes, 0))[model.states.index(state)]
    found = []
    for name, shift, known in zip(model.parameters, shifts.tolist(), usable, strict=True):
        elasticity = round(shift * parameters[name] / equilibrium.state[state], 10) + 0.0
        if known:
            slope = shift if elasticity or not parameters[name] else 0.0
            found.append(Sensitivity(name, slope, elasticity))
    return tuple(sorted(found, key=lambda entry: -abs(entry.elasticity)))


def _eigenvalues(matrix: Floats) -> NDArray[np.complex128]:
    """Largest real part first, with rounding error set to zero."""
    if not np.isfinite(matrix).all():
        return np.full(len(matrix), complex(np.nan, np.nan))
    values = np.linalg.eigvals(matrix)
    size = np.abs(values).max(initial=0.0)
    real = np.where(np.abs(values.real) > 1e-11 * size, values.real, 0.0)
    imaginary = np.where(np.abs(values.imag) > 1e-7 * np.abs(values), values.imag, 0.0)
    return np.sort_complex(real + 1j * imaginary)[::-1]


def _is_edge_of(one: Equilibrium, family: Equilibrium) -> bool:
    if not family.free or one.present == family.present or one.modes.all():
        return False
    return all(
        name in family.free or np.isclose(value, family.state[name], rtol=1e-6, atol=0)
        for name, value in one.state.items()
    )
