"""The non-negative states at which every rate is zero, by Newton's method from many starts.

Each pattern of absent populations is searched apart, so the rest are strictly positive and every
step and test can be relative. Nothing then depends on the units of the counts.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import DEFAULT_SEED, Floats
from joaninha.models.model import Model
from joaninha.models.symbolic import derivatives, evaluate_table

# With more states than this, the patterns of absence are sampled.
MOST_STATES_SEARCHED_FULLY = 7

_ITERATIONS = 70
_SMALLEST, _LARGEST = 1e-25, 1e14
_SAME = 1e-6


@dataclass(frozen=True, eq=False)
class SteadyState:
    """Where `free` lists states by position, this is a point of a continuum in which they vary."""

    state: Floats
    free: tuple[int, ...] = ()


def conserved_sums(model: Model, parameters: Mapping[str, Any], typical: Floats) -> Floats:
    """Orthonormal weights, one row for each weighted sum of the states that never changes."""
    random = np.random.default_rng(DEFAULT_SEED)
    count = len(model.states)
    draws = 10 ** random.uniform(-3, 3, (count, 20 * count, 1))
    rates = model.rates(_scales(typical)[:, None, None] * draws, parameters).reshape(count, -1)
    rates = rates[:, np.isfinite(rates).all(axis=0) & rates.any(axis=0)]
    if rates.shape[1] < count:
        return np.empty((0, count))
    # Each state at its own scale, or a slow one would pass for constant.
    sizes = np.abs(rates).max(axis=1, keepdims=True)
    sizes[sizes == 0] = 1.0
    rates = rates / sizes
    directions, spread, _ = np.linalg.svd(rates / np.abs(rates).max(axis=0), full_matrices=False)
    weights = np.linalg.qr(directions[:, spread < 1e-11 * spread[0]] / sizes)[0].T
    return np.where(np.abs(weights) > 1e-10, weights, 0.0)


def find_steady_states(
    model: Model,
    parameters: Mapping[str, Any],
    typical: Floats,
    *,
    conserved: Floats | None = None,
    guesses: Sequence[Sequence[Floats]] = (),
    starts: int = 512,
) -> list[list[SteadyState]]:
    """The steady states of each case. A parameter is a number, or has one value a case.

    Sums in `conserved` keep the value that they have at `typical`. `guesses` are further starts
    for each case; a continuum is represented by the point that the earliest of them leads to.
    """
    (cases,) = np.broadcast_shapes((1,), *map(np.shape, parameters.values()))
    drawn = _random_starts(typical, cases, starts)
    points = np.vstack([*(guess for case in guesses for guess in case), *drawn])
    guessed = np.repeat(np.arange(len(guesses)), [len(case) for case in guesses] or 0)
    case_of = np.concatenate([guessed, np.repeat(np.arange(cases), drawn.shape[1])])
    weights = np.empty((0, len(typical))) if conserved is None else conserved
    equations = _Equations(model, parameters, weights, weights @ typical)
    with np.errstate(all="ignore"):
        _newton(equations, points, case_of)
        solved, singular = _verdicts(equations, points, case_of)
    chosen = (solved & (case_of == case) for case in range(cases))
    return [_distinct(points[rows], singular[rows]) for rows in chosen]


@dataclass(frozen=True, eq=False)
class _Equations:
    model: Model
    parameters: Mapping[str, Any]
    weights: Floats
    totals: Floats

    def parameters_of(self, cases: NDArray[np.intp]) -> dict[str, Any]:
        return {
            name: value[cases] if np.ndim(value) else value
            for name, value in self.parameters.items()
        }

    def at(self, points: Floats, cases: NDArray[np.intp]) -> tuple[Floats, Floats]:
        """Residuals and their slopes by relative changes of the states, each row of size one."""
        model = self.model
        rates = tuple(
            whole if per_capita is None else per_capita
            for whole, per_capita in zip(model.equations, model.per_capita_rates, strict=True)
        )
        values = self.parameters_of(cases) | dict(zip(model.states, points.T, strict=True))
        residuals = evaluate_table([rates], values)[:, 0]
        slopes = evaluate_table(derivatives(rates, model.states), values)
        stays_absent = (points == 0) & [rate is not None for rate in model.per_capita_rates]
        residuals[stays_absent], slopes[stays_absent] = 0.0, 0.0
        residuals = np.hstack([residuals, points @ self.weights.T - self.totals])
        slopes = np.hstack([slopes, np.tile(self.weights, (len(points), 1, 1))])
        slopes = np.where(points[:, None] > 0, slopes * points[:, None], 0.0)
        sizes = np.abs(residuals) + np.abs(slopes).sum(axis=2)
        sizes[sizes == 0] = 1.0
        return residuals / sizes, slopes / sizes[:, :, None]


def _scales(typical: Floats) -> Floats:
    return np.where(typical > 0, typical, typical.max() or 1.0)


def _random_starts(typical: Floats, cases: int, starts: int) -> Floats:
    """Shape (cases, starts, states): most within reach of the typical values, some anywhere."""
    random = np.random.default_rng(DEFAULT_SEED)
    count = len(typical)
    if count <= MOST_STATES_SEARCHED_FULLY:
        patterns = np.array(list(product((1.0, 0.0), repeat=count)))
    else:
        sampled = random.random((32, count)) < random.random((32, 1))
        patterns = np.vstack([np.ones(count), np.zeros(count), np.eye(count), sampled])
    present = np.repeat(patterns, max(starts // len(patterns), 2), axis=0)
    shape = (cases, *present.shape)
    near = _scales(typical) * 10 ** random.uniform(-2, 2.5, shape)
    anywhere = 10 ** random.uniform(-6, 9, shape)
    return np.asarray(present * np.where(random.random((*shape[:2], 1)) < 0.7, near, anywhere))


def _newton(equations: _Equations, points: Floats, cases: NDArray[np.intp]) -> None:
    moving = np.arange(len(points))
    damping = 1e-13 * np.eye(points.shape[1])
    for _ in range(_ITERATIONS):
        residuals, slopes = equations.at(points[moving], cases[moving])
        finite = np.isfinite(residuals.sum(axis=1) + slopes.sum(axis=(1, 2)))
        moving, residuals, slopes = moving[finite], residuals[finite], slopes[finite]
        lengths = np.maximum(np.linalg.norm(slopes, axis=1, keepdims=True), 1e-100)
        slopes = slopes / lengths
        normal = slopes.mT @ slopes + damping
        steps = np.linalg.solve(normal, -slopes.mT @ residuals[:, :, None])[..., 0] / lengths[:, 0]
        points[moving] *= np.clip(1 + steps, 0.1, 10)
        moving = moving[(np.abs(steps).max(axis=1) > 1e-13) & _in_range(points[moving])]
        if not len(moving):
            return


def _in_range(points: Floats) -> NDArray[np.bool_]:
    return np.asarray(((points == 0) | ((points > _SMALLEST) & (points < _LARGEST))).all(axis=1))


def _verdicts(
    equations: _Equations, points: Floats, cases: NDArray[np.intp]
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which points are steady states, and which of those may have others right beside them."""
    residuals, slopes = equations.at(points, cases)
    influence = np.abs(slopes).max(axis=1)
    # A population too small to matter belongs to the pattern in which it is absent.
    vanishing = ((influence > 0) & (influence < 1e-11)).any(axis=1)
    defined = np.isfinite(equations.model.rates(points.T, equations.parameters_of(cases)))
    solved = (np.abs(residuals).max(axis=1) < 1e-11) & np.isfinite(influence).all(axis=1)
    solved &= _in_range(points) & ~vanishing & defined.all(axis=0)
    singular = np.zeros(len(points), dtype=bool)
    directions = slopes[solved] / np.maximum(influence[solved], 1e-100)[:, None]
    ranks = (np.linalg.svd(directions, compute_uv=False) > 1e-9).sum(axis=1)
    singular[solved] = ranks < (points[solved] > 0).sum(axis=1)
    return solved, singular


def _distinct(points: Floats, singular: NDArray[np.bool_]) -> list[SteadyState]:
    found: list[SteadyState] = []
    while len(points):
        first = points[0]
        same = np.asarray((np.abs(points - first) <= _SAME * first).all(axis=1))
        free: tuple[int, ...] = ()
        if singular[0]:
            family = singular & ((points > 0) == (first > 0)).all(axis=1)
            free = tuple(row for row, column in enumerate(points[family].T) if _varies(column))
            same |= family & bool(free)
        found.append(SteadyState(first, free))
        points, singular = points[~same], singular[~same]
    kept = [one for one in found if not any(_is_rounding_of(one, other) for other in found)]
    return sorted(kept, key=lambda one: (np.count_nonzero(one.state), *one.state))


def _varies(values: Floats) -> bool:
    return sum(high > 1.001 * low for low, high in pairwise(np.sort(values))) >= 2


def _is_rounding_of(one: SteadyState, other: SteadyState) -> bool:
    """At a threshold, rounding error can leave a trace of a population that is absent."""
    fewer = np.count_nonzero(other.state) < np.count_nonzero(one.state)
    return bool(fewer and np.abs(one.state - other.state).max() < 1e-12 * other.state.max())
