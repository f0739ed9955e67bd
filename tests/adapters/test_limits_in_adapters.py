"""A stop at a feasible point has no duals, and no interface shows zeros or the last solve's in their place.

Each model maximises 3 x + 5 y. It is solved, and then stopped one step from the origin.
"""

import numpy as np
import pytest

ROWS = [(1, 0, 4), (0, 2, 12), (3, 2, 18)]
LIMIT = {"presolve": False, "iteration_limit": 1}


def are_missing(values):
    return np.isnan(np.array(values, dtype=float)).all()


@pytest.mark.parametrize("load_later", [False, True])
def test_pyomo(load_later):
    pyo = pytest.importorskip("pyomo.environ")
    m, solver = pyo.ConcreteModel(), pyo.SolverFactory("halem")
    m.x, m.y = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
    m.rows = pyo.Constraint(ROWS, rule=lambda m, a, b, most: a * m.x + b * m.y <= most)
    m.gain = pyo.Objective(expr=3 * m.x + 5 * m.y, sense=pyo.maximize)
    m.dual, m.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    solver.solve(m)
    assert m.dual[m.rows[ROWS[2]]] == pytest.approx(1)
    results = solver.solve(m, options=LIMIT, load_solutions=not load_later)
    if load_later:
        m.solutions.load_from(results)
    assert 0 < m.gain() < 36 and not m.dual and not m.rc
    with pytest.raises(Exception, match="valid duals"):
        solver.get_duals()


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_pulp():
    pulp = pytest.importorskip("pulp")
    lp = pulp.LpProblem("shop", pulp.LpMaximize)
    x, y = (lp.add_variable(name, 0) for name in "xy")
    lp += 3 * x + 5 * y
    for a, b, most in ROWS:
        lp += a * x + b * y <= most
    lp.solve(pulp.getSolver("HALEM", msg=False))
    assert lp.constraints()[2].pi == pytest.approx(1)
    lp.solve(pulp.getSolver("HALEM", msg=False, **LIMIT))
    assert 0 < lp.objective.value() < 36 and are_missing([x.dj, y.dj, *(row.pi for row in lp.constraints())])


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_cvxpy():
    cp, solvers = pytest.importorskip("cvxpy"), pytest.importorskip("surfacelp_cvxpy")
    x = cp.Variable(2, nonneg=True)
    rows = [[a, b] @ x <= most for a, b, most in ROWS]
    problem = cp.Problem(cp.Maximize([3, 5] @ x), rows)
    problem.solve(solver=solvers.HALEM())
    assert rows[2].dual_value == pytest.approx(1)
    assert 0 <= problem.solve(solver=solvers.HALEM(), **LIMIT) < 36
    assert problem.solver_stats.extra_stats.x is not None and are_missing([row.dual_value for row in rows])


def test_optlang():
    ours = pytest.importorskip("surfacelp_optlang").halem_interface
    x, y = (ours.Variable(name, lb=0) for name in "xy")
    rows = [ours.Constraint(a * x + b * y, ub=most) for a, b, most in ROWS]
    model = ours.Model(constraints=rows, objective=ours.Objective(3 * x + 5 * y))
    model.optimize()
    assert rows[2].dual == pytest.approx(1)
    model.configuration.presolve, model.configuration.options = False, {"iteration_limit": 1}
    assert model.optimize() == "iteration_limit" and 0 < model.objective.value < 36
    assert are_missing([x.dual, rows[2].dual, *model.shadow_prices.values(), *model.reduced_costs.values()])


def test_linopys_persistent_solver():
    linopy = pytest.importorskip("linopy")
    model = linopy.Model()
    x, y = (model.add_variables(0, name=name) for name in "xy")
    rows = [model.add_constraints(a * x + b * y <= most) for a, b, most in ROWS]
    model.add_objective(3 * x + 5 * y, sense="max")
    model.solve("halem")
    assert rows[2].dual.item() == pytest.approx(1)
    linopy.solvers.Solver.from_name("halem", model, "direct", LIMIT).solve(assign=True)
    assert 0 < model.objective.value < 36 and are_missing([row.dual.item() for row in rows])
