"""Each interface hands the tolerances to the core, under our names and under other solvers'."""

import pytest

import surfacelp

# Three shares of at most this much must sum to 1, which misses by 1e-6.
THIRD = 0.333333
OPTIONS = [
    ({}, False),
    ({"feasibility_tolerance": 1e-5}, True),
    ({"primal_feasibility_tolerance": 1e-5}, True),
    ({"FeasibilityTol": "1e-5", "OptimalityTol": 1e-6}, True),
]
each_option = pytest.mark.parametrize(("options", "is_solved"), OPTIONS)


@each_option
def test_linprog(options, is_solved):
    result = surfacelp.linprog([1, 2, 3], A_eq=[[1, 1, 1]], b_eq=1, bounds=(0, THIRD), options=options)
    assert result.status == (0 if is_solved else 2)


@each_option
@pytest.mark.parametrize("fixed", [False, True], ids=["a row", "a row of constants"])
def test_pyomo(options, is_solved, fixed):
    pyo = pytest.importorskip("pyomo.environ")
    m = pyo.ConcreteModel()
    m.x, m.spare = pyo.Var(range(3), bounds=(0, THIRD)), pyo.Var(bounds=(0, 1))
    m.whole, m.cost = pyo.Constraint(expr=sum(m.x.values()) == 1), pyo.Objective(expr=m.x[0] + m.spare)
    if fixed:
        m.x.fix(THIRD)
    ending = pyo.SolverFactory("halem").solve(m, options=options).solver.termination_condition
    assert ending == ("optimal" if is_solved else "infeasible")


@each_option
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_pulp(options, is_solved):
    pulp = pytest.importorskip("pulp")
    lp = pulp.LpProblem("shares")
    shares = [lp.add_variable(name, 0, THIRD) for name in "xyz"]
    lp += shares[0]
    lp += pulp.lpSum(shares) == 1
    lp.solve(pulp.getSolver("HALEM", msg=False, **options))
    assert lp.status == (pulp.LpStatusOptimal if is_solved else pulp.LpStatusInfeasible)


@each_option
def test_cvxpy(options, is_solved):
    cp, solvers = pytest.importorskip("cvxpy"), pytest.importorskip("surfacelp_cvxpy")
    x = cp.Variable(3, bounds=[0, THIRD])
    problem = cp.Problem(cp.Minimize(x[0]), [cp.sum(x) == 1])
    problem.solve(solver=solvers.HALEM(), **options)
    assert problem.status == ("optimal" if is_solved else "infeasible")
