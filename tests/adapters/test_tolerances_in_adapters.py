"""Each interface hands the tolerances to the core, under our names and under other solvers'.

And each lets the warning through when an exact optimum is overruled.
"""

import warnings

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


# Solar capacity costs 30, and gas for a day 80. A crumb in the night's row forbids all solar.
CRUMB = 8e-15


def solar_by_linprog():
    return surfacelp.linprog([30, 80, 0], [[-1, -1, 0], [CRUMB, 0, 1]], [-100, 0], method="halem").fun


def solar_by_pyomo():
    pyo = pytest.importorskip("pyomo.environ")
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), bounds=(0, None))
    m.day, m.night = (
        pyo.Constraint(expr=m.x[0] + m.x[1] >= 100),
        pyo.Constraint(expr=CRUMB * m.x[0] + m.x[2] <= 0),
    )
    m.cost = pyo.Objective(expr=30 * m.x[0] + 80 * m.x[1])
    pyo.SolverFactory("halem").solve(m)
    return m.cost()


def solar_by_pulp():
    pulp = pytest.importorskip("pulp")
    lp = pulp.LpProblem("solar")
    solar, gas, night = (lp.add_variable(name, 0) for name in "xyz")
    lp += 30 * solar + 80 * gas
    lp += solar + gas >= 100
    lp += CRUMB * solar + night <= 0
    lp.solve(pulp.getSolver("HALEM", msg=False))
    return pulp.value(lp.objective)


def solar_by_cvxpy():
    cp, solvers = pytest.importorskip("cvxpy"), pytest.importorskip("surfacelp_cvxpy")
    x = cp.Variable(3, nonneg=True)
    problem = cp.Problem(cp.Minimize(30 * x[0] + 80 * x[1]), [x[0] + x[1] >= 100, CRUMB * x[0] + x[2] <= 0])
    return problem.solve(solver=solvers.HALEM())


def solar_by_linopy():
    m = pytest.importorskip("linopy").Model()
    solar, gas, night = (m.add_variables(0, name=name) for name in "xyz")
    m.add_constraints(solar + gas >= 100)
    m.add_constraints(CRUMB * solar + night <= 0)
    m.add_objective(30 * solar + 80 * gas)
    m.solve("halem", sanitize_zeros=False)
    return m.objective.value


def solar_by_optlang():
    pytest.importorskip("optlang")
    from surfacelp_optlang import Constraint, Model, Objective, Variable

    m, (solar, gas, night) = Model(), (Variable(name, lb=0) for name in "xyz")
    m.add([Constraint(solar + gas, lb=100), Constraint(CRUMB * solar + night, ub=0)])
    m.objective = Objective(30 * solar + 80 * gas, direction="min")
    m.optimize()
    return m.objective.value


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "solar",
    [solar_by_linprog, solar_by_pyomo, solar_by_pulp, solar_by_cvxpy, solar_by_linopy, solar_by_optlang],
)
def test_an_overruled_optimum_warns(solar):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert solar() == pytest.approx(3000)
    [accident] = (each for each in caught if each.category is surfacelp.AccidentWarning)
    assert "8000" in str(accident.message) and "3000" in str(accident.message)
