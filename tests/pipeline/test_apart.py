"""Independent blocks, solved one after another."""

import io

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

import surfacelp
from support import assert_feasible, assert_proof, simple_problem
from surfacelp import Problem, generators
from surfacelp.contract import registry
from surfacelp.plugin import Entrant, Method, Model, race
from surfacelp.presolve.blocks import block_of_each

BLOCKS = [generators.production_planning(25, 20, seed=seed) for seed in range(3)]
CLASH = Problem([1, 1, 1], [[1, 2, 3], [3, 1, 2], [2, 3, 1], [1, 1, 1]], [6, 6, 6, 0], [9, 9, 9, 2], -9)
RAY = Problem([-1, -2, -3], [[1, -2, 2], [-3, 1, 3], [1, 4, -4]], -5, np.inf)


def joined(blocks):
    """With the rows and columns shuffled, so that no block is a range."""
    rng, A = np.random.default_rng(0), sp.block_diag([block.A for block in blocks], "csc")
    rows, cols = (rng.permutation(size) for size in A.shape)
    costs = np.concatenate([block.c * (1 if block.sense == "min" else -1) for block in blocks])
    sides = ("row_lower", rows), ("row_upper", rows), ("col_lower", cols), ("col_upper", cols)
    bounds = (np.concatenate([getattr(block, name) for block in blocks])[order] for name, order in sides)
    return Problem(costs[cols], A[rows][:, cols], *bounds)


@pytest.mark.parametrize("seed", range(4))
def test_the_labels_are_those_of_the_connected_components(seed):
    A = sp.csc_array(1.0 * (np.random.default_rng(seed).random((300, 400)) < 0.003))
    labels = block_of_each(Model.of(Problem(0, A)))
    count, expected = connected_components(sp.block_array([[None, A.T], [A, None]]), directed=False)
    assert len(set(labels)) == len(set(zip(labels, expected, strict=True))) == count > 1


@pytest.mark.parametrize("method", ["halem", "dual_simplex", "auto"])
@pytest.mark.parametrize(
    ("more", "status"),
    [([], "optimal"), ([CLASH], "infeasible"), ([RAY], "unbounded"), ([RAY, CLASH], "infeasible")],
)
def test_the_blocks_answers_make_the_whole_proof(method, more, status):
    problem, log = joined([*more, *BLOCKS, *[generators.transportation(3)] * 20]), io.StringIO()
    result = surfacelp.solve(problem, method, log=log)
    assert "independent blocks apart" in log.getvalue() and result.status == status
    assert_proof(problem, result)
    if status == "optimal":
        assert (
            result.stats.finish_steps < 10 and surfacelp.solve(problem, start=result.basis).stats.steps == 0
        )


def test_interior_points_of_the_blocks_need_no_basis():
    problem, log = joined(BLOCKS), io.StringIO()
    result = surfacelp.solve(problem, "auto", algorithm="barrier", crossover=False, log=log)
    assert "independent blocks apart" in log.getvalue() and result.basis is None
    assert result.objective == pytest.approx(surfacelp.solve(problem, "auto").objective, rel=1e-6)
    assert result.stats.steps == result.stats.moves


def test_a_limit_keeps_a_feasible_point_and_the_work_done():
    problem = joined([simple_problem(seed, 12, 1100) for seed in range(3)])
    problem.A.data[np.random.default_rng(0).random(problem.A.nnz) < 0.87] = 0
    whole, solver = surfacelp.solve(problem), surfacelp.Solver(problem)
    part = solver.solve(iteration_limit=whole.stats.steps - 1)
    assert part.status == "iteration_limit" and part.objective < 0
    assert_feasible(problem, part.x)
    rest = solver.solve()
    assert rest.objective == pytest.approx(whole.objective) and rest.stats.steps < whole.stats.steps / 3


def test_the_users_tolerances_reach_each_entrant_of_a_race_in_each_block(monkeypatch):
    seen = []

    class Spy(Method):
        def solve(self, task):
            seen.append((task.feasibility_tolerance, task.optimality_tolerance))
            return task.run("dual_simplex")

    class Racing(Method):
        solves_blocks_apart = True

        def solve(self, task):
            return race(task, [Entrant("spy")])

    for kind in (Spy, Racing):
        monkeypatch.setitem(registry._loaded, (registry.METHODS, kind.__name__.lower()), kind)
    result = surfacelp.solve(joined(BLOCKS), "racing", feasibility_tolerance=1e-5, optimality_tolerance=0)
    assert result.status == "optimal" and len(seen) > 1 and set(seen) == {(1e-5, 0)}
