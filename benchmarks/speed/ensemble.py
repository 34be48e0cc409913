"""10,000 Rosenzweig–MacArthur members, daily to day 120, relative error at most 3e-5.

Each solver gets the loosest tolerance that meets the error, and the quicker of plain and log
states. Compiling is not timed.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.integrate import odeint
from timing import best_seconds, is_installed, show

from joaninha import load_scenario
from joaninha.engine.integrate import integrate_ensemble
from joaninha.results import Floats

SCENARIO = load_scenario("rosenzweig-macarthur")
NAMES = ("r", "K", "m", "A", "c", "s")
VALUES = np.array([[SCENARIO.parameters[name]] for name in NAMES])
VALUES = VALUES * np.random.default_rng(0).lognormal(0, 0.2, (6, 10_000))
START, DAYS, GREATEST_ERROR = np.array([30.0, 3.0]), np.arange(121.0), 3e-5
TOLERANCES = 10 ** -np.arange(3, 13, 0.25)
# The loop is timed on this many members and scaled up; its error is judged on them alone.
LOOPED = 500

# From a tolerance to a run, which gives states of shape (days, 2, members).
Solver = Callable[[float], Callable[[], Floats]]


def rates(state, values, exp=None):
    """In log states if `exp` is given."""
    r, capacity, m, half, c, s = values
    x, y = (exp(state[0]), exp(state[1])) if exp else state
    attack = m / (half + x)
    growth = [r * (1 - x / capacity) - attack * y, c * attack * x - s]
    return growth if exp else [x * growth[0], y * growth[1]]


def ours(tolerance: float) -> Callable[[], Floats]:
    parameters = SCENARIO.model.parameter_vector(dict(zip(NAMES, VALUES, strict=True)))
    return lambda: (
        integrate_ensemble(SCENARIO.model, parameters, START, DAYS, tolerance=tolerance).values
    )


def odeint_loop(logs: bool, tolerance: float) -> Callable[[], Floats]:
    def solve(values: list[float]) -> Floats:
        if logs:
            slopes = lambda state, _: rates(state, values, math.exp)  # noqa: E731
            return np.exp(odeint(slopes, np.log(START), DAYS, rtol=1e-13, atol=tolerance))
        return odeint(
            lambda state, _: rates(state.tolist(), values), START, DAYS, rtol=tolerance, atol=1e-30
        )

    return lambda: np.stack([solve(values) for values in VALUES.T[:LOOPED].tolist()], axis=-1)


def heyoka_batch(logs: bool, tolerance: float) -> Callable[[], Floats]:
    import heyoka

    size, states = heyoka.recommended_simd_size(), heyoka.make_vars("x", "y")
    slopes = rates(states, [heyoka.par[index] for index in range(6)], heyoka.exp if logs else None)
    start = np.tile(np.log(START) if logs else START, (size, 1)).T
    solver = heyoka.taylor_adaptive_batch(
        list(zip(states, slopes, strict=True)), start, tol=tolerance
    )
    grid = np.tile(DAYS, (size, 1)).T.copy()

    def solve() -> Floats:
        values = np.empty((len(DAYS), 2, VALUES.shape[1]))
        for first in range(0, VALUES.shape[1], size):
            solver.set_time(0.0)
            solver.state[:], solver.pars[:] = start, VALUES[:, first : first + size]
            values[:, :, first : first + size] = solver.propagate_grid(grid)[-1]
        return np.exp(values, out=values) if logs else values

    return solve


def diffrax_vmap(logs: bool) -> Solver:
    import diffrax
    import jax

    jax.config.update("jax_enable_x64", True)
    exp = jax.numpy.exp if logs else None

    def one(values, tolerance):
        found = diffrax.diffeqsolve(
            diffrax.ODETerm(lambda _, state, values: jax.numpy.stack(rates(state, values, exp))),
            diffrax.Tsit5(),
            t0=0.0,
            t1=DAYS[-1],
            dt0=None,
            y0=np.log(START) if logs else START,
            args=values,
            saveat=diffrax.SaveAt(ts=DAYS),
            stepsize_controller=diffrax.PIDController(
                *((0, tolerance) if logs else (tolerance, 0))
            ),
            throw=False,
        ).ys
        return exp(found) if exp else found

    solve = jax.jit(jax.vmap(one, in_axes=(1, None), out_axes=2))
    return lambda tolerance: lambda: np.asarray(solve(VALUES, tolerance))


def at_equal_error(reference: Floats, *solvers: Solver) -> tuple[float, str]:
    """The seconds of the quickest solver at its loosest tolerance that serves, and its error."""
    results = []
    for solver in solvers:
        low, high, found = -1, len(TOLERANCES), None
        while high - low > 1:
            middle = (low + high) // 2
            work = solver(TOLERANCES[middle])
            values = work()
            error = np.abs(values / reference[:, :, : values.shape[2]] - 1).max()
            if error <= GREATEST_ERROR:
                high, found = middle, (work, error, reference.size / values.size)
            else:
                low = middle
        if found:
            work, error, scale = found
            note = f"error {error:.1e} at tolerance {TOLERANCES[high]:.0e}"
            results.append((scale * best_seconds(work), note))
    return min(results)


def run() -> None:
    reference = ours(1e-13)()
    check = odeint_loop(True, 1e-13)()
    assert np.abs(check / reference[:, :, :LOOPED] - 1).max() < 1e-8, "SciPy disputes the reference"
    seconds, note = at_equal_error(reference, ours)
    show("joaninha", seconds, seconds, note)
    peers = {
        "heyoka": lambda logs: partial(heyoka_batch, logs),
        "diffrax": diffrax_vmap,
        "scipy": lambda logs: partial(odeint_loop, logs),
    }
    for name, peer in peers.items():
        if is_installed(name):
            theirs, note = at_equal_error(reference, peer(False), peer(True))
            show(name, theirs, seconds, note)
