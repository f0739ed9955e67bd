"""A warm start must not lose to a cold one, least of all where nearly every cost is zero."""

import io

import numpy as np
import pytest
import scipy.sparse as sp

import surfacelp
from support import assert_proof
from surfacelp import generators


def metabolism(seed, m=500, n=900):
    """Reactions between near metabolites, with wide bounds and a few uptakes. One of them is maximised."""
    rng = np.random.default_rng(seed)
    rows = (rng.integers(m, size=(n, 1)) + rng.integers(-20, 21, (n, 3))) % m
    A = sp.csc_array((np.tile([-1.0, 1, 1], n), (rows.ravel(), np.repeat(np.arange(n), 3))), (m, n))
    A = sp.hstack([A, -sp.eye(m).tocsc()[:, ::8], -1.0 * (rng.random((m, 1)) < 0.05)])
    lower = np.r_[np.where(rng.random(n) < 0.4, -1000, 0), rng.choice([-10, 0], A.shape[1] - n - 1), 0]
    return surfacelp.Problem(np.arange(A.shape[1]) == A.shape[1] - 1, A, 0, 0, lower, 1000, "max")


@pytest.mark.parametrize("method", ["halem", "dual_simplex", "auto"])
def test_knock_outs_take_few_steps(method):
    problem = metabolism(0)
    solver, steps = surfacelp.Solver(problem, method), []
    first = solver.solve()
    for j in np.flatnonzero(first.x)[:200:5].tolist():
        solver.set_col_bounds(0, 0, [j])
        result = solver.solve()
        assert_proof(solver.problem, result)
        steps.append(result.stats.steps)
        solver.set_col_bounds(problem.col_lower[j], problem.col_upper[j], [j])
    assert first.objective > 0
    assert max(steps) <= first.stats.steps and np.median(steps) < first.stats.steps / 8


def test_a_warm_start_that_takes_too_long_gives_way_to_a_cold_one():
    problem = generators.production_planning(40, 30)
    easy = surfacelp.Problem(1, problem.A, col_upper=problem.col_upper)
    solver, log = surfacelp.Solver(easy), io.StringIO()
    assert solver.solve().stats.steps == 0
    solver.set_costs(problem.c)
    solver.set_row_bounds(problem.row_lower, problem.row_upper)
    result = solver.solve(log=log)
    assert_proof(problem, result)
    cold = surfacelp.solve(problem).stats.steps
    assert "now takes over" in log.getvalue() and cold < result.stats.steps < 3 * cold
