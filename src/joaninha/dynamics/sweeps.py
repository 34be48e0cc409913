"""Equilibria over a range of one parameter, and the values at which they change in kind.

The kinds of bifurcation: Kuznetsov (2004). Elements of Applied Bifurcation Theory, 3rd edition.
    Springer.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Literal, TypeAlias

import numpy as np

from joaninha.core.results import Floats
from joaninha.dynamics.cycles import natural_period, nudged, spirals_out
from joaninha.dynamics.equilibria import Equilibrium, classify
from joaninha.engine.integrate import integrate_ensemble
from joaninha.models.model import Model
from joaninha.models.steady_states import conserved_sums, find_steady_states

_Equilibria: TypeAlias = tuple[Equilibrium, ...]

_GRID = 61
_PIECES = 8
_MOST_BRACKETS = 12
# How far to each side of a change, relatively, the equilibria are compared.
_RELATIVE_OFFSET = 1e-6


@dataclass(frozen=True)
class Bifurcation:
    """`state` is the equilibrium concerned; `period` is that of the cycle born at a Hopf point."""

    kind: Literal["hopf", "transcritical", "fold", "pitchfork"]
    value: float
    state: Mapping[str, float]
    period: float | None = None


@dataclass(frozen=True, eq=False)
class Sweep:
    """`equilibria` has an entry for each of `values`.

    `swings` has shape (values, 2, states): the least and greatest that each state reaches in the
    long run from beside an equilibrium that spirals outwards, and NaN where none does.
    """

    parameter: str
    values: Floats
    equilibria: tuple[_Equilibria, ...]
    swings: Floats
    bifurcations: tuple[Bifurcation, ...]


def sweep_parameter(
    model: Model,
    parameters: Mapping[str, float],
    typical: Floats,
    name: str,
    low: float,
    high: float,
) -> Sweep:
    """Compare neighbours on a grid, and narrow each gap across which the equilibria differ."""
    values = np.linspace(low, high, _GRID)
    if high > 0 and 0 <= 20 * low < high:
        values = np.union1d(values, np.geomspace(low or 1e-4 * high, high, _GRID // 2))
    conserved = conserved_sums(model, {**parameters, name: values}, typical)
    solver = _Solver(model, parameters, typical, name, conserved)
    found = solver.solve(values, [()] * len(values), starts=48)
    # What only one neighbour found is looked for again from there.
    neighbours = [sum(found[max(at - 2, 0) : at + 3], ()) for at in range(len(values))]
    found = solver.solve(values, neighbours, starts=0)
    brackets = _narrowed(solver, _changes(values, found), floor=1e-13 * (high - low))
    located = _bifurcations(solver, brackets, zero=1e-10 * min(-low, high))
    bifurcations = [one for one in located if low <= one.value <= high]
    swings = _swings(solver, values, found)
    return Sweep(name, values, tuple(found), swings, tuple(bifurcations))


@dataclass(frozen=True, eq=False)
class _Solver:
    model: Model
    parameters: Mapping[str, float]
    typical: Floats
    name: str
    conserved: Floats

    def solve(self, values: Floats, near: Sequence[_Equilibria], starts: int) -> list[_Equilibria]:
        cases = find_steady_states(
            self.model,
            {**self.parameters, self.name: values},
            self.typical,
            conserved=self.conserved,
            guesses=[[one.vector for one in group] for group in near],
            starts=starts,
        )
        return [
            classify(self.model, {**self.parameters, self.name: value}, points, self.conserved)
            for value, points in zip(values, cases, strict=True)
        ]


@dataclass(frozen=True, eq=False)
class _Bracket:
    low: float
    high: float
    below: _Equilibria
    above: _Equilibria


def _changes(values: Floats, found: Sequence[_Equilibria]) -> list[_Bracket]:
    def signature(equilibria: _Equilibria) -> list[tuple[tuple[bool, ...], int]]:
        return sorted((one.present, one.growing_modes) for one in _isolated(equilibria))

    return [
        _Bracket(low, high, below, above)
        for (low, high), (below, above) in zip(pairwise(values), pairwise(found), strict=True)
        if signature(below) != signature(above)
    ]


def _isolated(equilibria: _Equilibria) -> list[Equilibrium]:
    return [one for one in equilibria if not one.free]


def _narrowed(solver: _Solver, brackets: list[_Bracket], floor: float) -> list[_Bracket]:
    narrow: list[_Bracket] = []
    while brackets := brackets[:_MOST_BRACKETS]:
        grids = np.array([np.linspace(one.low, one.high, _PIECES + 1) for one in brackets])
        near = [one.below + one.above for one in brackets for _ in range(_PIECES - 1)]
        inner = iter(solver.solve(grids[:, 1:-1].ravel(), near, starts=0))
        wide: list[_Bracket] = []
        for bracket, grid in zip(brackets, grids, strict=True):
            found = [bracket.below, *(next(inner) for _ in grid[1:-1]), bracket.above]
            done = grid[1] - grid[0] < max(2e-9 * abs(bracket.high), floor)
            (narrow if done else wide).extend(_changes(grid, found))
        brackets = wide
    return sorted(narrow, key=lambda one: one.low)


def _bifurcations(solver: _Solver, brackets: Sequence[_Bracket], zero: float) -> list[Bifurcation]:
    """Classify each bracket. A parameter value within `zero` of 0 is reported as exactly 0."""
    found: list[Bifurcation] = []
    covered = -np.inf
    for bracket in brackets:
        if bracket.low <= covered:
            continue
        middle = (bracket.low + bracket.high) / 2
        side = max(_RELATIVE_OFFSET * abs(middle), 100 * (bracket.high - bracket.low))
        value = float(f"{middle:.8g}") if abs(middle) > max(side, zero) else 0.0
        sides = np.array([middle - side, middle + side])
        near = bracket.below + bracket.above
        below, above = map(_isolated, solver.solve(sides, [near, near], starts=256))
        found += _crossings(value, below, above)
        found += _folds(value, below, above) + _folds(value, above, below)
        covered = middle + side
    return found


def _crossings(
    value: float, below: Sequence[Equilibrium], above: Sequence[Equilibrium]
) -> list[Bifurcation]:
    """Bifurcations at which an equilibrium persists while an eigenvalue's real part crosses 0."""
    found: dict[str, Bifurcation] = {}
    for one in below:
        twins = [other for other in above if _are_close(one, other)]
        if any(one.growing_modes != twin.growing_modes for twin in twins):
            kin = [other for other in below if _are_close(one, other)]
            mode = one.modes[np.abs(one.modes.real).argmin()]
            state = _mean_state([*kin, *twins])
            if mode.imag:
                found["hopf"] = Bifurcation("hopf", value, state, float(2 * np.pi / abs(mode.imag)))
            elif abs(len(kin) - len(twins)) == 2:
                found["pitchfork"] = Bifurcation("pitchfork", value, state)
            else:
                found["transcritical"] = Bifurcation("transcritical", value, state)
    return list(found.values())


def _folds(
    value: float, here: Sequence[Equilibrium], beyond: Sequence[Equilibrium]
) -> list[Bifurcation]:
    """Two equilibria that meet and are gone."""
    return [
        Bifurcation("fold", value, _mean_state([one, other]))
        for one, other in combinations(here, 2)
        if _are_close(one, other) and not any(_are_close(one, far) for far in beyond)
    ]


def _mean_state(equilibria: Sequence[Equilibrium]) -> dict[str, float]:
    """Rounded to six digits, since the equilibria lie slightly to each side of the bifurcation."""
    means = np.mean([one.vector for one in equilibria], axis=0)
    return {name: float(f"{at:.6g}") for name, at in zip(equilibria[0].state, means, strict=True)}


def _are_close(one: Equilibrium, other: Equilibrium) -> bool:
    return bool(np.allclose(one.vector, other.vector, rtol=0.03, atol=0))


def _swings(solver: _Solver, values: Floats, found: Sequence[_Equilibria]) -> Floats:
    swings = np.full((len(values), 2, len(solver.typical)), np.nan)
    spirals = {at: one for at, group in enumerate(found) for one in group if spirals_out(one)}
    if spirals:
        turn = float(np.median([natural_period([one]) for one in spirals.values()]))
        rows = list(spirals)
        run = integrate_ensemble(
            solver.model,
            solver.model.parameter_vector({**solver.parameters, solver.name: values[rows]}),
            np.array([nudged(one) for one in spirals.values()]).T,
            turn * np.linspace(200, 215, 1500),
            start=0,
            tolerance=1e-6,
            stiff_fallback=False,
        )
        swings[rows, 0], swings[rows, 1] = run.values.min(axis=0).T, run.values.max(axis=0).T
    return swings
