"""The adapters' own time on a model of 200,000 nonzeros, beside each library's HiGHS interface.

An interface's own time is the whole call less the time inside the solver: `Highs.run` for HiGHS, and
`Solver.solve` for surfacelp. Passing the model or its changes to the solver counts
as the interface's, on both sides.
"""

import gc
import time
from contextlib import ExitStack
from importlib.metadata import version
from unittest.mock import patch

import highspy
import numpy as np
import pulp
import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory

import surfacelp
import surfacelp_pulp
import surfacelp_pyomo  # noqa: F401
from common import publish, table

ROWS, COLS, PER_ROW = 10_000, 20_000, 20
REPEATS = 3

rng = np.random.default_rng(0)
COSTS = rng.uniform(1, 2, COLS).tolist()
TERMS = [
    list(
        zip(
            rng.choice(COLS, PER_ROW, replace=False).tolist(),
            rng.uniform(1, 2, PER_ROW).tolist(),
            strict=True,
        )
    )
    for _ in range(ROWS)
]
# Few rows bind, so that the solves, which are not measured, are short.
DEMANDS = [1.0 if i % 100 == 0 else -1.0 for i in range(ROWS)]


def own_time(call):
    inside = 0.0

    def timed(function):
        def wrapper(*args, **kwargs):
            nonlocal inside
            before, began = inside, time.perf_counter()
            value = function(*args, **kwargs)
            inside = before + time.perf_counter() - began
            return value

        return wrapper

    gc.collect()
    with ExitStack() as stack:
        for owner, name in ((highspy.Highs, "run"), (surfacelp.Solver, "solve")):
            stack.enter_context(patch.object(owner, name, timed(getattr(owner, name))))
        began = time.perf_counter()
        call()
        return time.perf_counter() - began - inside


def compare(label, first, again, change, makers, objective):
    """Table rows for a first solve and a re-solve, each the best of several made in turn."""
    times, optima = np.empty((REPEATS, 2, 2)), []
    for repeat in range(REPEATS):
        for side, make in enumerate(makers):
            solver = make()
            change(1.0)
            times[repeat, 0, side] = own_time(lambda solver=solver: first(solver))
            change(1.1)
            times[repeat, 1, side] = own_time(lambda solver=solver: again(solver))
            optima.append(objective())
    np.testing.assert_allclose(optima, optima[0], rtol=1e-7)
    for kind, (ours, theirs) in zip(("first solve", "re-solve"), times.min(axis=0), strict=True):
        yield f"{label}, {kind}", f"{ours:.3f}", f"{theirs:.3f}", f"{ours / theirs:.2f}"


def pyomo_rows():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(COLS), bounds=(0, 10))
    m.demand = pyo.Param(range(ROWS), mutable=True, initialize=dict(enumerate(DEMANDS)))
    m.cost = pyo.Objective(expr=sum(cost * m.x[j] for j, cost in enumerate(COSTS)))
    m.row = pyo.Constraint(range(ROWS), rule=lambda m, i: sum(a * m.x[j] for j, a in TERMS[i]) >= m.demand[i])
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)

    def solve(solver):
        solver.solve(m)

    def change(factor):
        m.demand.store_values({i: factor * demand for i, demand in enumerate(DEMANDS)})

    for label, factory in (("`pyomo.environ`", pyo.SolverFactory), ("`pyomo.contrib.solver`", SolverFactory)):
        makers = [lambda name=name, factory=factory: factory(name) for name in ("halem", "highs")]
        yield from compare(label, solve, solve, change, makers, m.cost)


def pulp_rows():
    lp = pulp.LpProblem("benchmark")
    x = [lp.add_variable(f"x{j}", 0, 10) for j in range(COLS)]
    lp += pulp.lpDot(COSTS, x)
    for terms, demand in zip(TERMS, DEMANDS, strict=True):
        lp += pulp.lpSum(a * x[j] for j, a in terms) >= demand

    def change(factor):
        for constraint, demand in zip(lp.constraints(), DEMANDS, strict=True):
            constraint.changeRHS(factor * demand)

    makers = [lambda: surfacelp_pulp.HALEM(msg=False), lambda: pulp.HiGHS(msg=False)]
    return compare(
        f"PuLP {version('pulp')}", lp.solve, lp.resolve, change, makers, lambda: pulp.value(lp.objective)
    )


if __name__ == "__main__":
    header = "call", "surfacelp's adapter (s)", "HiGHS interface (s)", "ratio"
    publish("pyomo.md", "overhead", table(header, pyomo_rows()))
    publish("pulp.md", "overhead", table(header, pulp_rows()))
