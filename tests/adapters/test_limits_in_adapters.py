"""No interface passes off a stop as an optimum, or shows zeros or the last solve's duals after one.

Each model maximises 3 x + 5 y, to 36. It is solved, and then stopped one step from the origin or cut off.
"""

import math

import numpy as np
import pytest

import surfacelp

ROWS = [(1, 0, 4), (0, 2, 12), (3, 2, 18)]
LIMIT = {"presolve": False, "iteration_limit": 1}


def are_missing(values):
    return np.isnan(np.array(values, dtype=float)).all()


@pytest.fixture
def bound_of_50(monkeypatch):
    """Whatever the method can prove at a limit, the result's bound is 50."""
    solve = surfacelp.Solver.solve

    def solve_with_bound(solver, **options):
        result = solve(solver, **options)
        result.bound = 50.0
        return result

    monkeypatch.setattr(surfacelp.Solver, "solve", solve_with_bound)


def pyomo_model():
    pyo = pytest.importorskip("pyomo.environ")
    m, solver = pyo.ConcreteModel(), pyo.SolverFactory("halem")
    m.x, m.y = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
    m.rows = pyo.Constraint(ROWS, rule=lambda m, a, b, most: a * m.x + b * m.y <= most)
    m.gain = pyo.Objective(expr=3 * m.x + 5 * m.y, sense=pyo.maximize)
    m.dual, m.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    return m, solver


@pytest.mark.parametrize("load_later", [False, True])
def test_pyomo(load_later):
    m, solver = pyomo_model()
    solver.solve(m)
    assert m.dual[m.rows[ROWS[2]]] == pytest.approx(1)
    results = solver.solve(m, options=LIMIT, load_solutions=not load_later)
    if load_later:
        m.solutions.load_from(results)
    assert 0 < m.gain() < 36 and not m.dual and not m.rc
    with pytest.raises(Exception, match="valid duals"):
        solver.get_duals()


def test_a_cutoff_in_pyomo_keeps_the_warm_start():
    m, solver = pyomo_model()
    problem = solver.solve(m, options={"presolve": False}).problem
    assert problem.lower_bound == problem.upper_bound == 36
    results = solver.solve(m, options={"presolve": False, "Cutoff": 40})
    assert (results.solver.status, results.solver.termination_condition) == ("aborted", "minFunctionValue")
    assert results.problem.lower_bound == -math.inf and 36 <= results.problem.upper_bound < 40
    assert m.x.stale and not m.dual
    results = solver.solve(m, options={"presolve": False, "Cutoff": 30})
    assert results.solver.statistics.black_box.number_of_iterations == 0
    assert results.problem.lower_bound == results.problem.upper_bound == 36


def test_a_cutoff_in_pyomos_new_interface():
    m, _ = pyomo_model()
    versions = pytest.importorskip("surfacelp_pyomo.versions")
    solver = versions.SolverFactory("halem", solver_options={"objective_bound": 40})
    with pytest.raises(versions.NoOptimalSolutionError, match="cutoff"):
        solver.solve(m)
    results = solver.solve(m, raise_exception_on_nonoptimal_result=False, load_solutions=False)
    assert results.termination_condition.name == "objectiveLimit"
    assert results.incumbent_objective is None and 36 <= results.objective_bound < 40


@pytest.mark.usefixtures("bound_of_50")
def test_the_bound_at_a_limit_in_pyomo():
    m, solver = pyomo_model()
    problem = solver.solve(m, options=LIMIT).problem
    assert (problem.lower_bound, problem.upper_bound) == (m.gain(), 50)


def pulp_model():
    pulp = pytest.importorskip("pulp")
    lp = pulp.LpProblem("shop", pulp.LpMaximize)
    x, y = (lp.add_variable(name, 0) for name in "xy")
    lp += 3 * x + 5 * y
    for a, b, most in ROWS:
        lp += a * x + b * y <= most
    return pulp, lp, x, y


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_pulp():
    pulp, lp, x, y = pulp_model()
    lp.solve(pulp.getSolver("HALEM", msg=False))
    assert lp.constraints()[2].pi == pytest.approx(1)
    lp.solve(pulp.getSolver("HALEM", msg=False, **LIMIT))
    assert 0 < lp.objective.value() < 36 and are_missing([x.dj, y.dj, *(row.pi for row in lp.constraints())])


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_cutoff_in_pulp():
    pulp, lp, x, _ = pulp_model()
    lp.solve(pulp.getSolver("HALEM", msg=False))
    outcome = lp.solve(pulp.getSolver("HALEM", msg=False, options=["cutoff 40"]))
    assert are_missing([x.varValue])
    if isinstance(outcome, int):
        assert (outcome, lp.sol_status) == (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound)
    else:
        assert (outcome.status.name, outcome.has_solution) == ("GapLimit", False)
        assert 36 <= outcome.best_bound < 40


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
    # CVXPY minimises the negative.
    problem.solve(solver=solvers.HALEM(), Cutoff=-40)
    result = problem.solver_stats.extra_stats
    assert (problem.status, result.status) == ("user_limit", "cutoff") and -40 < result.bound <= -36


def test_optlang():
    pytest.importorskip("optlang")
    ours = pytest.importorskip("surfacelp_optlang").halem_interface
    x, y = (ours.Variable(name, lb=0) for name in "xy")
    rows = [ours.Constraint(a * x + b * y, ub=most) for a, b, most in ROWS]
    model = ours.Model(constraints=rows, objective=ours.Objective(3 * x + 5 * y))
    model.optimize()
    assert rows[2].dual == pytest.approx(1)
    model.configuration.presolve, model.configuration.options = False, {"iteration_limit": 1}
    assert model.optimize() == "iteration_limit" and 0 < model.objective.value < 36
    assert are_missing([x.dual, rows[2].dual, *model.shadow_prices.values(), *model.reduced_costs.values()])
    model.configuration.options = {"Cutoff": 40}
    assert model.optimize() == "cutoff" and are_missing([model.objective.value, x.primal])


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
    assert model.solve("halem", Cutoff=40) == ("warning", "terminated_by_limit")
    assert 36 <= model.solver.report.dual_bound < 40
