from dataclasses import astuple

import numpy as np
import pytest

import surfacelp
from support import degenerate_problem, simple_problem
from surfacelp.problem import replace

SHOP = surfacelp.Problem([3, 5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18], sense="max")
INF = np.inf


def test_the_textbook_ranges_with_and_without_a_basis():
    result = surfacelp.solve(SHOP)
    for basis in (result.basis, None):
        result.basis = basis
        ranges = [side.tolist() for side in astuple(surfacelp.ranging(SHOP, result))]
        assert ranges == [[0, 2], [7.5, INF], [2, 6, 12], [INF, 18, 24]]


def test_a_bound_does_not_pass_the_other():
    problem = replace(SHOP, row_lower=[1.5, 10, -INF])
    ranges = surfacelp.ranging(problem, surfacelp.solve(problem))
    assert ranges.rhs_lower.tolist() == [-INF, 10, 16.5] and ranges.rhs_upper.tolist() == [2, 13.5, 24]


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_highs(seed):
    peers = pytest.importorskip("surfacelp_highs.peers", exc_type=ImportError)
    problem, rng = simple_problem(seed, 15, 10), np.random.default_rng(seed)
    rows, cols = 10 ** rng.uniform(-2, 2, 15), 10 ** rng.uniform(-2, 2, 10)
    sign, upper = (-1) ** seed, problem.row_upper * rows
    A = rows[:, None] * problem.A.toarray() * cols
    lower = np.r_[upper[0], -upper[1:]]
    problem = surfacelp.Problem(
        sign * problem.c * cols, A, lower, upper, -1 / cols, 3 / cols, ["max", "min"][seed % 2]
    )
    result, highs = surfacelp.solve(problem), peers.loaded(problem)
    highs.run()
    ours, theirs, binding = surfacelp.ranging(problem, result), highs.getRanging()[1], result.row_duals != 0
    assert ours.cost_lower == pytest.approx(theirs.col_cost_dn.value_[:10])
    assert ours.cost_upper == pytest.approx(theirs.col_cost_up.value_[:10])
    assert ours.rhs_lower[binding] == pytest.approx(np.array(theirs.row_bound_dn.value_)[binding])
    assert ours.rhs_upper[binding] == pytest.approx(np.array(theirs.row_bound_up.value_)[binding])


def test_ranges_hold_at_degenerate_optima():
    checked = 0
    for problem in map(degenerate_problem, range(120)):
        result = surfacelp.solve(problem)
        if result.status != "optimal":
            continue
        ranges = surfacelp.ranging(problem, result)
        assert np.all(ranges.cost_lower <= problem.c) and np.all(problem.c <= ranges.cost_upper)
        for j, cost in (*enumerate(ranges.cost_lower), *enumerate(ranges.cost_upper)):
            moved = replace(problem)
            moved.c[j] = np.clip(cost, -50, 50)
            assert surfacelp.solve(moved).objective == pytest.approx(moved.c @ result.x + problem.offset)
        for i in np.flatnonzero(problem.row_lower == problem.row_upper):
            for rhs in np.clip([ranges.rhs_lower[i], ranges.rhs_upper[i]], -50, 50):
                moved = replace(problem)
                moved.row_lower[i] = moved.row_upper[i] = rhs = rhs + 1e-9 * (problem.row_lower[i] - rhs)
                change = result.row_duals[i] * (rhs - problem.row_lower[i])
                assert surfacelp.solve(moved).objective == pytest.approx(result.objective + change, abs=1e-7)
                checked += 1
    assert checked > 30


@pytest.mark.parametrize(
    "other",
    [
        replace(SHOP, c=[9, 1]),
        replace(SHOP, row_upper=[4, 12, 19]),
        replace(SHOP, col_upper=1),
        simple_problem(0, 4, 4),
    ],
)
def test_the_result_of_another_problem_is_refused(other):
    with pytest.raises(surfacelp.InputError, match="not an optimum of this problem"):
        surfacelp.ranging(other, surfacelp.solve(SHOP))


def test_needs_an_optimum():
    problem = replace(SHOP, row_upper=-1)
    with pytest.raises(surfacelp.InputError, match="is infeasible"):
        surfacelp.ranging(problem, surfacelp.solve(problem))
