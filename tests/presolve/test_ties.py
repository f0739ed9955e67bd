"""Among equal optima, presolve keeps the one nearest to zero. Here 1000 stands for "plenty"."""

import numpy as np
import pytest

import surfacelp
from presolve.checks import CORE, assert_restores, with_core

inf = np.inf
NONE = [0, 0, 0]

# Rows and columns as in test_reductions.py. The columns cost nothing, and are zero at some optimal vertex.
CASES = {
    "a flow and its reverse": ([([1, -1, 0, 1, -1], -9, 9)], [(NONE, 0, 0, 1000), (NONE, 0, 0, 1000)]),
    "a column that eases its row by rising": ([([1, 1, 0, -1], -inf, 7)], [(NONE, 0, 0, 1000)]),
    "a column that eases its row by falling": ([([1, 1, 0, 1], -inf, 7)], [(NONE, 0, -1000, 0)]),
    "an unlimited twin": ([([1, -1, 0, 1, 1], -9, 9)], [(NONE, 0, -1000, 0), (NONE, 0, 0, inf)]),
    "a column that could make its row tight": ([([1, -1, 0, 1], -1, 1000)], [(NONE, 0, 0, inf)]),
    "a free column in a range": ([([1, -1, 0, 1], -1000, 1000)], [(NONE, 0, -inf, inf)]),
    "a lone range": ([([0, 0, 0, 1, -1], -500, 500)], [(NONE, 0, 0, 1000), (NONE, 0, 0, 1000)]),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_a_column_that_gains_nothing_stays_at_zero(name):
    rows, cols = CASES[name]
    problem = with_core([*rows, ([1, 1, 1], -inf, inf)], cols)
    assert assert_restores(problem)[1] == "optimal"
    assert not surfacelp.solve(problem, "halem").x[len(CORE) :].any()


@pytest.mark.parametrize("method", ["halem", "auto"])
def test_no_flow_runs_round_a_loop(method):
    """Food enters at a and leaves at c. Each of a-b, b-c and c-a has a flow forward and a flow back."""
    ring = np.array([[-1, 0, 1], [1, -1, 0], [0, 1, -1]])
    A = np.hstack([[[1, 0], [0, 0], [0, -1]], ring, -ring])
    problem = surfacelp.Problem([0, 1] + [0] * 6, A, 0, 0, 0, [10] + [1000] * 7, "max")
    result = surfacelp.solve(problem, method)
    assert (result.objective, result.x.max()) == (10, 10)


def idle_network(seed):
    """Nothing has a cost, and the origin is a vertex. Half of the columns have a reverse."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 7), rng.integers(2, 9)
    A = rng.choice([-2, -1, 1, 1], (m, n)) * (rng.random((m, n)) < rng.uniform(1.5, 4) / n)
    A = np.hstack([A, -A[:, rng.random(n) < 0.5]])
    rows = rng.choice([[0, 0], [0, 0], [0, inf], [-inf, 0]], m).T
    cols = rng.choice([[0, 1000], [0, 1000], [-1000, 0]], A.shape[1]).T
    return surfacelp.Problem(np.zeros(A.shape[1]), A, *rows, *cols)


def test_an_idle_network_stays_idle():
    assert [seed for seed in range(500) if surfacelp.solve(idle_network(seed), "halem").x.any()] == []
