"""Files that Pyomo, PuLP and HiGHS write."""

import pytest

import surfacelp
from support import degenerate_problem

pytestmark = [
    pytest.mark.parametrize("suffix", ["mps", "lp"]),
    pytest.mark.filterwarnings("ignore::UserWarning", "ignore::DeprecationWarning"),
]


def samples(plan):
    return [plan, *(degenerate_problem(seed) for seed in range(15))]


def limits(lower, upper):
    return [
        [None if abs(side) == float("inf") else float(side) for side in pair]
        for pair in zip(lower, upper, strict=True)
    ]


def assert_same_answer(path, problem, offset=0.0):
    ours, expected = surfacelp.solve(surfacelp.read(path)), surfacelp.solve(problem)
    assert ours.status == expected.status
    if expected.status == "optimal":
        assert ours.objective + offset == pytest.approx(expected.objective)


def test_pyomo(plan, tmp_path, suffix):
    pyo, path = pytest.importorskip("pyomo.environ"), tmp_path / f"model.{suffix}"
    for k, problem in enumerate(samples(plan)):
        model, keys = pyo.ConcreteModel(), [("oak top", j) for j in range(len(problem.c))]
        bounds = dict(zip(keys, map(tuple, limits(problem.col_lower, problem.col_upper)), strict=True))
        model.x, model.rows = pyo.Var(keys, bounds=bounds), pyo.ConstraintList()
        model.zero = pyo.Var(bounds=(0, 0))
        x, sense = list(model.x.values()), pyo.maximize if problem.sense == "max" else pyo.minimize
        model.cost = pyo.Objective(expr=problem.c @ x + problem.offset + model.zero, sense=sense)
        for row, (low, high) in zip(
            problem.A.toarray(), limits(problem.row_lower, problem.row_upper), strict=True
        ):
            if (low, high) != (None, None):
                model.rows.add((low, row @ x + model.zero, high))
        model.write(str(path), io_options={"symbolic_solver_labels": k % 2 == 0})
        assert_same_answer(path, problem)


def test_pulp(plan, tmp_path, suffix):
    pulp, path = pytest.importorskip("pulp"), tmp_path / f"model.{suffix}"
    for problem in samples(plan):
        model = pulp.LpProblem("model", pulp.LpMaximize if problem.sense == "max" else pulp.LpMinimize)
        bounds = limits(problem.col_lower, problem.col_upper)
        x = [model.add_variable(f"make_('oak top', {j})", *pair) for j, pair in enumerate(bounds)]
        model.addVariable(model.add_variable("unused", 1, 2))
        model += pulp.lpDot(problem.c.tolist(), x)
        for row, (low, high) in zip(
            problem.A.toarray(), limits(problem.row_lower, problem.row_upper), strict=True
        ):
            if low is not None:
                model += pulp.lpDot(row.tolist(), x) >= low
            if high is not None:
                model += pulp.lpDot(row.tolist(), x) <= high
        (model.writeMPS if suffix == "mps" else model.writeLP)(str(path))
        assert_same_answer(path, problem, problem.offset)


def test_highs(plan, tmp_path, suffix):
    highs, path = pytest.importorskip("highspy").Highs(), tmp_path / f"model.{suffix}"
    highs.silent()
    for problem in samples(plan):
        surfacelp.write(problem, tmp_path / "ours.mps")
        highs.readModel(str(tmp_path / "ours.mps"))
        highs.writeModel(str(path))
        assert_same_answer(path, problem)
