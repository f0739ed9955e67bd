"""An objective held at its optimum leaves no interior, and rounding may leave no point at all."""

import numpy as np
import pytest
import scipy.sparse as sp

from support import DATA, needs_data, netlib_optimum
from surfacelp import Problem, Solver, read, solve


def minimise_each(problem, optimum, columns):
    A = sp.vstack([problem.A, problem.c[None]])
    rows = np.r_[problem.row_lower, -np.inf], np.r_[problem.row_upper, optimum - problem.offset]
    solver = Solver(Problem(problem.c, A, *rows, problem.col_lower, problem.col_upper))
    solver.solve()
    for j in columns:
        solver.set_costs(1.0 * (np.arange(problem.c.size) == j))
        yield solver.solve()


@pytest.mark.parametrize("seed", [33, 92, 99, 105, 118, 119, 137])
def test_rows_that_miss_by_their_last_bits_do_not_give_way_in_full(seed):
    rng, shape = np.random.default_rng(seed), (30, 60)
    A = np.round(rng.normal(size=shape) * 10.0 ** rng.integers(0, 3, shape), 1) * (rng.random(shape) < 0.15)
    b = np.round(A @ rng.integers(0, 10000, 60), 1)
    problem = Problem(np.round(rng.random(60) * 10.0 ** rng.integers(0, 6, 60), 2), A, b, b)
    first, columns = solve(problem), range(0, 60, 3)
    for j, result in zip(columns, minimise_each(problem, first.objective, columns), strict=True):
        assert result.objective == pytest.approx(first.x[j], rel=1e-6, abs=1e-3)
        assert result.gave_way is None or result.gave_way.share < 9e-8


@needs_data
@pytest.mark.parametrize("name", ["scagr7", "share1b"])
def test_a_column_that_is_put_on_its_bound_does_not_push_a_row_off_its_own(name):
    problem = read(DATA / "netlib" / f"{name}.mps.gz")
    columns = np.linspace(0, problem.c.size - 1, 20).round()
    results = list(minimise_each(problem, netlib_optimum(name), columns))
    assert {result.status for result in results} == {"optimal"}
    assert sum(result.stats.finish_steps for result in results) <= 2 * len(results)
