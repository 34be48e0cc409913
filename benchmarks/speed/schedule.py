"""The weekly soybean schedule over 90 days, against CasADi with IPOPT."""

import numpy as np
from timing import best_seconds, is_installed, show

from joaninha import load_scenario, plan

STEPS_A_DAY = 4


def ipopt_solver():
    """Single shooting by Runge–Kutta, with the threshold checked at every step."""
    import casadi

    v = load_scenario("soybean").parameters
    doses, state, step = casadi.SX.sym("doses", 13), casadi.SX([15, 1]), 1 / STEPS_A_DAY

    def rates(s):
        growth = v["a"] - v["gamma"] * s[0] - v["alpha"] * s[1]
        return casadi.vertcat(s[0] * growth, s[1] * (v["beta"] * s[0] - v["b"]))

    pests = []
    for index in range(90 * STEPS_A_DAY):
        week, rest = divmod(index, 7 * STEPS_A_DAY)
        if not rest:
            state = state + casadi.vertcat(0, doses[week])
        k1 = rates(state)
        k2 = rates(state + step / 2 * k1)
        k3 = rates(state + step / 2 * k2)
        state = state + step / 6 * (k1 + 2 * k2 + 2 * k3 + rates(state + step * k3))
        pests.append(state[0])
    problem = {"x": doses, "f": casadi.sum1(doses), "g": casadi.vertcat(*pests)}
    quiet = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "tol": 1e-6}}
    solver = casadi.nlpsol("schedule", "ipopt", problem, quiet)
    return lambda: float(solver(x0=np.full(13, 10.0), lbx=0, ubg=20)["f"])


def run() -> None:
    def ours() -> float:
        return plan("soybean", days=90, every=7).total

    total, seconds = ours(), best_seconds(ours)
    show("joaninha", seconds, seconds, f"total {total:.3f}")
    if is_installed("casadi"):
        theirs = ipopt_solver()
        note = f"total {theirs():.3f}; building the problem is not timed"
        show("casadi", best_seconds(theirs), seconds, note)
