import numpy as np
import pytest
import scipy.sparse as sp

import surfacelp
from support import data_files, degenerate_problem, highs_answer
from surfacelp.analysis import conflicts, rays
from surfacelp.proof.allowances import Tolerances


def members_of(problem, found):
    n = problem.c.size
    return [
        *zip(found.cols, found.col_sides, strict=True),
        *zip(n + found.rows, found.row_sides, strict=True),
    ]


def status_with(problem, members, whole=False):
    """HiGHS's verdict on these sides alone, or on these `whole` rows and columns."""
    lower, upper = np.r_[problem.col_lower, problem.row_lower], np.r_[problem.col_upper, problem.row_upper]
    low, high, n = np.full(lower.size, -np.inf), np.full(lower.size, np.inf), problem.c.size
    for k, side in members:
        low[k] = lower[k] if whole or side != "upper" else -np.inf
        high[k] = upper[k] if whole or side != "lower" else np.inf
    return highs_answer(surfacelp.Problem(0, problem.A, low[n:], high[n:], low[:n], high[:n]))[0]


def assert_irreducible(problem, found):
    members = members_of(problem, found)
    assert status_with(problem, members) == "infeasible"
    for k in range(len(members)):
        assert status_with(problem, members[:k] + members[k + 1 :], whole=True) == "optimal"


def infeasible_problems(count):
    problems = (degenerate_problem(seed, 12, 8) for seed in range(count))
    return [
        problem for problem in problems if problem.A.nnz and surfacelp.solve(problem).status == "infeasible"
    ]


def test_random_conflicts_are_irreducible():
    pytest.importorskip("highspy")
    problems = infeasible_problems(500)
    assert len(problems) > 50
    for problem in problems:
        assert_irreducible(problem, surfacelp.conflict(problem))


@pytest.mark.parametrize("shortcut", [True, False])
def test_the_filter_sheds_what_a_loose_proof_has_too_many(monkeypatch, shortcut):
    pytest.importorskip("highspy")
    rng = np.random.default_rng(0)

    def loose_proof(problem, tolerances):
        sides = rays.short_proof(problem, tolerances)
        has_lower = np.isfinite(np.r_[problem.col_lower, problem.row_lower])
        return np.where((sides == rays.NONE) & has_lower & (rng.random(sides.size) < 0.8), rays.LOWER, sides)

    monkeypatch.setattr(conflicts, "short_proof", loose_proof)
    if not shortcut:
        monkeypatch.setattr(conflicts, "CLEAR_WEIGHT", 2.0)
    for problem in infeasible_problems(150):
        assert_irreducible(problem, surfacelp.conflict(problem))


@pytest.mark.parametrize("path", data_files("infeasible/[bfikw]*"))
def test_public_problems(path):
    pytest.importorskip("highspy")
    problem = surfacelp.read(path)
    assert_irreducible(problem, surfacelp.conflict(problem))


def test_a_long_chain_needs_no_solve_for_each_link(monkeypatch):
    links, solves, solve = 2000, [], conflicts._solve_with
    monkeypatch.setattr(conflicts, "_solve_with", lambda *arguments: solves.append(1) or solve(*arguments))
    A = sp.eye_array(links, links + 1, k=1) - sp.eye_array(links, links + 1)
    found = surfacelp.conflict(surfacelp.Problem(0, A, row_lower=1, col_upper=links - 0.5))
    assert (found.rows.size, found.cols.tolist(), found.col_sides) == (links, [0, links], ("lower", "upper"))
    assert len(solves) == 1


def test_the_least_violation_finds_the_harder_clash():
    problem = surfacelp.Problem(
        0, [[1, -1, 0], [1, -1, 0], [0, 0, 1], [0, 0, 2]], [1, -9, 50, -9], [9, 0, 99, 2]
    )
    ray = rays._ray_of_least_violation(problem, 100, Tolerances(0, 0))
    assert np.sign(ray).tolist() == [0, 0, 1, -1]


@pytest.mark.parametrize(
    ("bounds", "rows", "cols", "sides"),
    [
        ({"col_lower": [0, 2], "col_upper": 1}, [], [1], ("both",)),
        ({"row_lower": [3, 0], "row_upper": 2}, [0], [], ("both",)),
        ({"row_lower": [0, 1]}, [1], [], ("lower",)),
        ({"row_upper": [-1, 0]}, [0], [0, 1], ("upper", "lower", "lower")),
    ],
)
def test_the_smallest_kinds(bounds, rows, cols, sides):
    found = surfacelp.conflict(surfacelp.Problem([1, 1], [[1, 1], [0, 0]], **bounds))
    assert (found.rows.tolist(), found.cols.tolist(), found.row_sides + found.col_sides) == (
        rows,
        cols,
        sides,
    )


@pytest.mark.parametrize("sense", ["min", "max"])
def test_a_feasible_problem_has_none(sense):
    with pytest.raises(surfacelp.InputError, match="is feasible"):
        surfacelp.conflict(surfacelp.Problem([1], [[1]], row_lower=1, sense=sense))
