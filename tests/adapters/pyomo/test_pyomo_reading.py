"""What the reader remembers of a model stays true, whatever is done to the model."""

import random

import numpy as np
import pytest

import surfacelp

pyo = pytest.importorskip("pyomo.environ")

import pyomo.kernel as pmo  # noqa: E402
from pyomo.repn.beta.matrix import compile_block_linear_constraints  # noqa: E402

from surfacelp_pyomo.components import active_constraints  # noqa: E402
from surfacelp_pyomo.reading import ModelReader  # noqa: E402


def solve(model, solver=None, **arguments):
    results = (solver or pyo.SolverFactory("halem")).solve(model, **arguments)
    return str(results.solver.termination_condition)


def constant(m, rng, depth):
    leaves = [rng.uniform(1, 2), m.p[rng.randrange(3)], m.f[rng.randrange(2)], m.price[rng.randrange(2)]]
    if depth == 0 or rng.random() < 0.5:
        return rng.choice(leaves)
    a, b = constant(m, rng, depth - 1), constant(m, rng, depth - 1)
    return rng.choice([a + b, a * b, a / b, a**2, pyo.sqrt(a)])


def linear(m, rng, depth, named=True):
    if depth == 0:
        return rng.choice([*m.x.values(), *(m.flow.values() if named else [])])
    a, b, k = linear(m, rng, depth - 1, named), linear(m, rng, depth - 1, named), constant(m, rng, 2)
    by_value = [a**m.one, m.zero * b + a**m.one, pyo.Expr_if(m.f[0] >= 1.5, a, b)]
    return rng.choice([a + b, a - b + k, -a, k * a, a * k + b, a / k, k * a + k * b, rng.choice(by_value)])


def relation(m, rng):
    body, k = linear(m, rng, 3), constant(m, rng, 1)
    return rng.choice(
        [body <= k, body >= m.p[0], body == linear(m, rng, 1), (-m.p[1], body, 5), (m.f[0], body, 9)]
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_arrays_give_the_expressions_values_after_any_edits(seed):
    rng, m = random.Random(seed), pyo.ConcreteModel()
    m.x, m.f = pyo.Var(range(6)), pyo.Var(range(2), initialize=1.25)
    m.f.fix()
    m.p = pyo.Param(range(3), mutable=True, initialize=1.5)
    m.zero, m.one = (pyo.Param(mutable=True, initialize=value) for value in (0, 1))
    m.price, m.flow = pyo.Expression(range(2), initialize=2), pyo.Expression(range(2), initialize=m.x[0])
    m.cost, m.rows = pyo.Objective(expr=linear(m, rng, 3)), pyo.ConstraintList()
    for _ in range(6):
        m.rows.add(relation(m, rng))
    edits = [
        lambda: m.p[rng.randrange(3)].set_value(rng.uniform(1, 2)),
        lambda: m.f[rng.randrange(2)].fix(rng.uniform(1, 2)),
        lambda: m.price[rng.randrange(2)].set_value(rng.choice([3, m.p[0], m.f[1] + 1])),
        lambda: m.flow[rng.randrange(2)].set_value(linear(m, rng, 1, named=False)),
        lambda: m.x[rng.randrange(6)].fix(rng.uniform(1, 2)),
        lambda: m.x.unfix(),
        lambda: m.rows.add(relation(m, rng)),
        lambda: rng.choice(list(m.rows.values())).set_value(relation(m, rng)),
        lambda: rng.choice(list(m.rows.values())).deactivate(),
        lambda: m.rows.activate(),
        lambda: m.cost.set_value(linear(m, rng, 3)),
    ]
    reader = ModelReader()
    for _ in range(60):
        rng.choice(edits)()
        rows = list(active_constraints(m))
        found = reader.read(m, m.cost, rows, relax=False)
        for variable in m.x.values():
            if not variable.fixed:
                variable.value = rng.uniform(1, 2)
        x = np.array([variable.value for variable in found.cols.objects])
        assert not any(variable.fixed for variable in found.cols.objects)
        assert found.c @ x + found.offset == pytest.approx(m.cost())
        assert found.A @ x + found.constants == pytest.approx([pyo.value(row.body) for row in rows], abs=1e-9)
        assert found.row_bounds[0] == pytest.approx([-np.inf if row.lb is None else row.lb for row in rows])
        assert found.row_bounds[1] == pytest.approx([np.inf if row.ub is None else row.ub for row in rows])


def test_a_product_is_linear_only_while_one_side_is_fixed(plan):
    solver = pyo.SolverFactory("halem")
    plan.rate = pyo.Var(initialize=3)
    plan.labour.set_value(plan.rate * plan.x + 2 * plan.y <= 18)
    plan.rate.fix()
    assert (solve(plan, solver), plan.profit()) == ("optimal", pytest.approx(41))
    plan.rate.unfix()
    with pytest.raises(surfacelp.InputError, match=r"'labour' has the nonlinear term rate\*x"):
        solve(plan, solver)
    plan.x.fix(1)
    plan.rate.setlb(10)
    assert (solve(plan, solver), plan.profit()) == ("optimal", pytest.approx(28))


def test_named_expressions_that_unfold_exponentially_are_read_at_once():
    m = pyo.ConcreteModel()
    m.x, m.level = pyo.Var(bounds=(0, 3)), pyo.Expression(range(60))
    m.level[0] = m.x
    for t in range(1, 60):
        m.level[t] = 0.5 * m.level[t - 1] + 0.5 * m.level[t - 1]
    m.most = pyo.Objective(expr=m.level[59], sense=pyo.maximize)
    assert (solve(m), m.x.value) == ("optimal", 3)


def test_bounds_follow_parameters_and_domains(plan):
    solver = pyo.SolverFactory("halem")
    plan.most = pyo.Param(mutable=True, initialize=1)
    plan.x.setub(plan.most)
    for change, x in [
        (lambda: None, 1),
        (lambda: plan.most.set_value(1.5), 1.5),
        (lambda: setattr(plan.x, "domain", pyo.UnitInterval), 1),
        (lambda: setattr(plan.x, "domain", pyo.NonPositiveReals), 0),
    ]:
        change()
        assert (solve(plan, solver), plan.x.value) == ("optimal", x)


def test_a_constraint_that_is_also_referred_to_counts_once(plan):
    plan.same = pyo.Reference(plan.labour)
    assert (solve(plan), plan.dual[plan.labour]) == ("optimal", pytest.approx(1))


def test_compiled_linear_constraints(plan):
    compile_block_linear_constraints(
        plan, "matrix", skip_trivial_constraints=False, single_precision_storage=False
    )
    solver = pyo.SolverFactory("halem")
    assert (solve(plan, solver), plan.profit()) == ("optimal", pytest.approx(41))
    assert sorted(plan.dual.values()) == pytest.approx([0, 0, 1, 1.5])
    plan.x.fix(1)
    assert (solve(plan, solver), plan.profit()) == ("optimal", pytest.approx(38))


@pytest.fixture
def kernel():
    m = pmo.block()
    m.x, m.need = pmo.variable(lb=0), pmo.parameter(3)
    m.c, m.o = pmo.constraint(2 * m.x >= m.need), pmo.objective(m.x)
    m.dual = pmo.suffix(direction=pmo.suffix.IMPORT)
    return m


@pytest.mark.parametrize("load", [True, False])
def test_a_kernel_models_solution_stays_in_the_results(kernel, load):
    results = pyo.SolverFactory("halem").solve(kernel, load_solutions=load)
    assert (kernel.x.value, kernel.dual.get(kernel.c)) == ((1.5, 0.5) if load else (None, None))
    kernel.x.value = 0
    kernel.load_solution(results.solution[0])
    assert (kernel.x.value, kernel.dual[kernel.c]) == (1.5, 0.5)


@pytest.mark.parametrize("bounds", [{}, {"lb": -np.inf, "ub": np.inf}])
def test_a_kernel_constraint_without_a_finite_bound(kernel, bounds):
    kernel.free = pmo.constraint(body=-kernel.x, **bounds)
    assert (solve(kernel), kernel.x.value, kernel.dual[kernel.free]) == ("optimal", 1.5, 0)


def test_a_kernel_model_is_followed_through_edits(kernel):
    m, solver = kernel, pyo.SolverFactory("halem")
    m.rate = pmo.data_expression(m.need - 2)
    m.line = pmo.linear_constraint([m.x], [m.rate], lb=0)
    for change, x in [
        (lambda: None, 1.5),
        (lambda: setattr(m.need, "value", 4), 2),
        (lambda: setattr(m.c, "body", m.x), 4),
        (lambda: setattr(m.c, "lb", 1), 1),
        (lambda: setattr(m.line, "lb", 6), 3),
        (lambda: setattr(m.rate, "expr", 1), 6),
        (lambda: setattr(m.x, "lb", m.need + 3), 7),
    ]:
        change()
        assert (solve(m, solver), m.x.value) == ("optimal", x)
    m.x.domain_type = pmo.IntegerSet
    with pytest.raises(surfacelp.InputError, match="'x' is integer"):
        solve(m, solver)
