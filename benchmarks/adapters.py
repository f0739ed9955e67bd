"""The adapters' own time, beside that of each library's HiGHS interface: python adapters.py [LIBRARY ...]

An interface's own time is the whole call less the time inside the solver: `Highs.run` for HiGHS, and
`Solver.solve` for surfacelp. Passing the model or its changes to the solver counts as the interface's, on
both sides. PuLP 4 needs Python 3.12 or later, and has a figure of its own.
"""

import gc
import sys
import time
from contextlib import ExitStack
from functools import partial
from importlib.metadata import version
from itertools import count
from unittest.mock import patch

import highspy
import numpy as np
import scipy.sparse as sp

import surfacelp
from common import publish, show, span, table

# Rows, columns, nonzeros in a row, and turns.
SIZES = {"200,000 nonzeros": (10_000, 20_000, 20, 5), "200 nonzeros": (40, 80, 5, 30)}
# A re-solve that changes coefficients changes one in every so many rows.
SPACING = 10


class Data:
    def __init__(self, m, n, per_row, turns):
        rng = np.random.default_rng(0)
        self.m, self.n, self.turns = m, n, turns
        self.costs = rng.uniform(1, 2, n).tolist()
        self.cols = [rng.choice(n, per_row, replace=False).tolist() for _ in range(m)]
        self.values = rng.uniform(1, 2, (m, per_row)).tolist()
        # Few rows bind, so that the solves, which are not measured, are short.
        self.demands = [1.0 if i % min(100, m // 10) == 0 else -1.0 for i in range(m)]

    def terms(self, i):
        return zip(self.cols[i], self.values[i], strict=True)


class Pyomo:
    """Each method whose name begins with `change` makes one kind of edit."""

    def __init__(self, data, ours, new_interface=False):
        import pyomo.environ as pyo
        from pyomo.contrib.solver.common.factory import SolverFactory

        self.data = data
        self.solver = (SolverFactory if new_interface else pyo.SolverFactory)("halem" if ours else "highs")
        m = self.m = pyo.ConcreteModel()
        m.x = pyo.Var(range(data.n), bounds=(0, 10))
        m.demand = pyo.Param(range(data.m), mutable=True, initialize=dict(enumerate(data.demands)))
        m.rate = pyo.Param(mutable=True, initialize=1.0)
        m.price = pyo.Param(range(0, data.n, SPACING), mutable=True, initialize=lambda _, j: data.costs[j])
        costs = (cost if j % SPACING else m.price[j] for j, cost in enumerate(data.costs))
        m.cost = pyo.Objective(expr=sum(cost * m.x[j] for j, cost in enumerate(costs)))
        m.row = pyo.Constraint(range(data.m), rule=self.row)
        m.cuts, m.dual = pyo.ConstraintList(), pyo.Suffix(direction=pyo.Suffix.IMPORT)

    def row(self, m, i):
        rated = self.data.cols[i][0] if i % SPACING == 0 else None
        return sum((a * m.rate if j == rated else a) * m.x[j] for j, a in self.data.terms(i)) >= m.demand[i]

    def solve(self):
        self.solver.solve(self.m)

    resolve = solve

    def objective(self):
        return self.m.cost()

    def change_bounds(self, factor):
        self.m.demand.store_values({i: factor * demand for i, demand in enumerate(self.data.demands)})

    def change_costs(self, factor):
        self.m.price.store_values({j: factor * self.data.costs[j] for j in self.m.price})

    def change_coefficients(self, factor):
        self.m.rate = factor

    def add_row(self, factor):
        self.m.cuts.add(self.m.x[0] + self.m.x[1] >= factor)


class Pulp:
    def __init__(self, data, ours):
        import pulp

        self.data, self.solver = data, pulp.getSolver("HALEM" if ours else "HiGHS", msg=False)
        lp = self.lp = pulp.LpProblem("benchmark")
        self.x = [lp.add_variable(f"x{j}", 0, 10) for j in range(data.n)]
        lp += pulp.lpDot(data.costs, self.x)
        for i, demand in enumerate(data.demands):
            lp += pulp.lpSum(a * self.x[j] for j, a in data.terms(i)) >= demand

    def solve(self):
        self.lp.solve(self.solver)

    def resolve(self):
        self.lp.resolve()

    def objective(self):
        return self.lp.objective.value()

    def change_bounds(self, factor):
        for row, demand in zip(self.lp.constraints(), self.data.demands, strict=False):
            row.changeRHS(factor * demand)

    def change_costs(self, factor):
        self.lp.setObjective(self.lp.objective + (factor - 1) * sum(self.x[::SPACING]))

    def change_coefficients(self, factor):
        for row, cols in zip(self.lp.constraints()[::SPACING], self.data.cols[::SPACING], strict=False):
            row.addInPlace((factor - 1) * self.x[cols[0]])

    def add_row(self, factor):
        self.lp += self.x[0] + self.x[1] >= factor


class Cvxpy:
    def __init__(self, data, ours):
        import cvxpy as cp

        import surfacelp_cvxpy

        self.data, self.solver = data, surfacelp_cvxpy.HALEM() if ours else cp.HIGHS
        x, rows = cp.Variable(data.n, bounds=[0, 10]), np.repeat(np.arange(data.m), len(data.cols[0]))
        A = sp.csr_array((np.ravel(data.values), (rows, np.ravel(data.cols))), (data.m, data.n))
        self.demand, self.price = cp.Parameter(value=1.0), cp.Parameter(value=1.0)
        cost = np.array(data.costs) @ x + self.price * cp.sum(x[::SPACING])
        self.problem = cp.Problem(cp.Minimize(cost), [A @ x >= self.demand * np.array(data.demands)])

    def solve(self):
        self.problem.solve(solver=self.solver)

    resolve = solve

    def objective(self):
        return self.problem.value

    def change_bounds(self, factor):
        self.demand.value = factor

    def change_costs(self, factor):
        self.price.value = factor


EDITS = {
    "every right-hand side changed": "change_bounds",
    "a tenth of the costs changed": "change_costs",
    "a coefficient changed in a tenth of the rows": "change_coefficients",
    "a row added": "add_row",
}


def own_time(call):
    inside = 0.0

    def timed(function):
        def wrapper(*args, **kwargs):
            nonlocal inside
            before, began = inside, time.process_time()
            value = function(*args, **kwargs)
            inside = before + time.process_time() - began
            return value

        return wrapper

    gc.collect(1)
    with ExitStack() as stack:
        for owner, name in ((highspy.Highs, "run"), (surfacelp.Solver, "solve")):
            stack.enter_context(patch.object(owner, name, timed(getattr(owner, name))))
        began = time.process_time()
        call()
        return time.process_time() - began - inside


def compare(make, data):
    """For each kind of call, our best time and HiGHS's, taken in turn on models of their own."""
    firsts, factors = [], count(1.01, 0.01)
    for _ in range(max(2, data.turns // 3)):
        models = make(data, True), make(data, False)
        firsts.append([own_time(model.solve) for model in models])
    best = {"first solve": np.min(firsts, axis=0)}
    for label, edit in EDITS.items():
        if hasattr(models[0], edit):
            times = []
            for _, factor in zip(range(data.turns), factors, strict=False):
                for model in models:
                    getattr(model, edit)(factor)
                times.append([own_time(model.resolve) for model in models])
                np.testing.assert_allclose(*(model.objective() for model in models), rtol=1e-7)
            best[label] = np.min(times, axis=0)
    return best


def measure(library, name, *interfaces):
    """Show each call's times, and publish the span of their ratios for each size."""
    rows, ratios = [], []
    for prefix, make in interfaces:
        sizes = [compare(make, Data(*size)) for size in SIZES.values()]
        for label in sizes[0]:
            times = [size[label] * 1000 for size in sizes]
            rows.append((prefix + label, *(f"{ours:.2f} / {theirs:.2f}" for ours, theirs in times)))
            ratios.append([ours / theirs for ours, theirs in times])
    show(table((f"{library} {version(library)}: our ms / HiGHS's", *SIZES), rows))
    publish(name, "large {}, small {}".format(*map(span, zip(*ratios, strict=True))))


def main(libraries):
    if "Pyomo" in libraries:
        measure("Pyomo", "pyomo", ("", Pyomo), ("new interface, ", partial(Pyomo, new_interface=True)))
    if "PuLP" in libraries:
        measure("PuLP", f"pulp-{version('pulp')[0]}", ("", Pulp))
    if "CVXPY" in libraries:
        measure("CVXPY", "cvxpy", ("", Cvxpy))


if __name__ == "__main__":
    asked = {word.lower() for word in sys.argv[1:] if not word.startswith("-")}
    main([name for name in ("Pyomo", "PuLP", "CVXPY") if not asked or name.lower() in asked])
