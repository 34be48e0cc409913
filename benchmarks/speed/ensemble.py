"""10,000 Rosenzweig–MacArthur members, daily to day 120, relative error at most 3e-5.

Each solver gets the loosest tolerance that meets the error, and the quickest of the ways in which
it is ordinarily used, which the output names. Compiling is not timed. Ways that proved slower or no
quicker are left out: heyoka in wider batches, and diffrax with Dopri5 or Dopri8.
"""

import math
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
from scipy.integrate import odeint, solve_ivp
from timing import best_seconds, is_installed, show

from joaninha import load_scenario
from joaninha.core.results import Floats
from joaninha.engine.integrate import integrate_ensemble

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


def odeint_loop(tolerance: float) -> Callable[[], Floats]:
    def solve(values: list[float]) -> Floats:
        slopes = lambda state, _: rates(state, values, math.exp)  # noqa: E731
        return np.exp(odeint(slopes, np.log(START), DAYS, rtol=1e-13, atol=tolerance))

    return lambda: np.stack([solve(values) for values in VALUES.T[:LOOPED].tolist()], axis=-1)


def stacked_system(logs: bool, method: str, tolerance: float) -> Callable[[], Floats]:
    """All members as one system, with NumPy doing the loop."""
    start = np.repeat(np.log(START) if logs else START, VALUES.shape[1])
    limits = {"rtol": 1e-13, "atol": tolerance} if logs else {"rtol": tolerance, "atol": 1e-30}

    def slopes(_: float, state: Floats) -> Floats:
        return np.concatenate(rates(state.reshape(2, -1), VALUES, np.exp if logs else None))

    def solve() -> Floats:
        found = solve_ivp(slopes, DAYS[[0, -1]], start, method, t_eval=DAYS, **limits).y
        return (np.exp(found) if logs else found).T.reshape(len(DAYS), 2, -1)

    return solve


def heyoka_batch(logs: bool, tolerance: float) -> Callable[[], Floats]:
    import heyoka

    size, states = heyoka.recommended_simd_size(), heyoka.make_vars("x", "y")
    slopes = rates(states, [heyoka.par[index] for index in range(6)], heyoka.exp if logs else None)
    start = np.tile(np.log(START) if logs else START, (size, 1)).T
    solver = heyoka.taylor_adaptive_batch(
        list(zip(states, slopes, strict=True)), start, tol=tolerance, fast_math=True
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


def at_equal_error(reference: Floats, ways: Mapping[str, Solver]) -> tuple[float, str]:
    """The seconds of the quickest solver at its loosest tolerance that serves, and its error."""
    results = []
    for way, solver in ways.items():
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
            note = f"{way}; error {error:.1e} at tolerance {TOLERANCES[high]:.0e}"
            results.append((scale * best_seconds(work, 3), note))
    return min(results)


def run() -> None:
    reference = ours(1e-13)()
    check = odeint_loop(1e-13)()
    assert np.abs(check / reference[:, :, :LOOPED] - 1).max() < 1e-8, "SciPy disputes the reference"
    seconds, note = at_equal_error(reference, {"log states": ours})
    show("joaninha", seconds, seconds, note)
    states = {"plain states": False, "log states": True}
    peers = {
        "heyoka": lambda: {way: partial(heyoka_batch, logs) for way, logs in states.items()},
        "diffrax": lambda: {way: diffrax_vmap(logs) for way, logs in states.items()},
        "scipy": lambda: {
            "one system, plain states, DOP853": partial(stacked_system, False, "DOP853"),
            "one system, log states, RK45": partial(stacked_system, True, "RK45"),
            "a loop over odeint": odeint_loop,
        },
    }
    for name, ways in peers.items():
        if is_installed(name):
            theirs, note = at_equal_error(reference, ways())
            show(name, theirs, seconds, note)
