import random

import pytest


@pytest.fixture
def plan():
    """The optimum is 41, at (2, 6, 0)."""
    pyo = pytest.importorskip("pyomo.environ")
    m = pyo.ConcreteModel()
    m.x, m.y, m.z = (pyo.Var(bounds=(0, None)) for _ in range(3))
    m.hours = pyo.Param(mutable=True, initialize=18)
    m.profit = pyo.Objective(expr=3 * m.x + 5 * m.y - m.z + 5, sense=pyo.maximize)
    m.wood = pyo.Constraint(expr=m.x <= 4)
    m.glass = pyo.Constraint(expr=(1, 2 * m.y + m.z + 1, 13))
    m.labour = pyo.Constraint(expr=3 * m.x + 2 * m.y <= m.hours)
    m.orders = pyo.Constraint(expr=m.x + m.y >= 1)
    m.dual, m.rc, m.slack = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(3))
    return m


@pytest.fixture
def dense():
    """A model whose every number is a parameter. The origin is feasible."""
    pyo = pytest.importorskip("pyomo.environ")
    rng, m, rows, cols = random.Random(0), pyo.ConcreteModel(), range(20), range(25)
    m.a = pyo.Param(rows, cols, mutable=True, initialize=lambda *_: rng.gauss())
    m.b = pyo.Param(rows, mutable=True, initialize=lambda *_: 1 + rng.random())
    m.c = pyo.Param(cols, mutable=True, initialize=lambda *_: rng.gauss())
    m.x = pyo.Var(cols, bounds=(0, 5))
    m.gain = pyo.Objective(expr=pyo.sum_product(m.c, m.x), sense=pyo.maximize)
    m.row = pyo.Constraint(rows, rule=lambda m, i: sum(m.a[i, j] * m.x[j] for j in cols) <= m.b[i])
    return m
