from itertools import pairwise

import numpy as np
import pytest

import surfacelp
from support import DATA, TABLE_3, assert_feasible, assert_proof, needs_data, netlib_optimum, simple_problem
from surfacelp import generators
from surfacelp.faces.projections import project_onto_cone

ENGINES = ["tuned", "reference"]


def halfspaces(problem):
    n = problem.c.size
    A = np.vstack([problem.A.toarray(), np.eye(n), -np.eye(n)])
    b, lengths = np.r_[problem.row_upper, problem.col_upper, -problem.col_lower], np.linalg.norm(A, axis=1)
    return A / lengths[:, None], b / lengths


def nearest(A, b, v):
    """Lawson and Hanson's least-distance program, solved as a projection onto a cone one dimension up."""
    normals = np.c_[A, A @ v - b]
    d = project_onto_cone(np.r_[0 * v, 1], normals / np.linalg.norm(normals, axis=1)[:, None])[0]
    return v + d[:-1] / d[-1]


@pytest.mark.parametrize("seed", range(5))
def test_each_tuned_move_follows_the_exact_projection_to_the_boundary(seed):
    problem = simple_problem(seed, 10, 6)
    result = surfacelp.solve(problem, "apex", sigma=0.3, delta=0.3, start=np.zeros(6), record_path=True)
    assert result.stats.moves >= 3 and result.stats.finish_steps == 0
    A, b = halfspaces(problem)
    for u, following in pairwise(result.path):
        d = nearest(A, b, u + 0.3 * problem.c / np.linalg.norm(problem.c)) - u
        ahead = A @ d > 1e-9
        np.testing.assert_allclose(following, u + ((b - A @ u)[ahead] / (A @ d)[ahead]).min() * d, atol=1e-7)


def test_the_engines_walk_one_path_where_the_pseudoprojection_is_the_projection():
    turned = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4)))[0]
    box = surfacelp.Problem([1, 2, 3, 5], turned, -1, 1, col_lower=-np.inf, sense="max")
    walk = {"start": np.zeros(4), "record_path": True, "delta": 1e-3}
    first = 1.001 * np.linalg.norm(box.c) / np.abs(turned @ box.c).max()
    tuned, reference = (surfacelp.solve(box, "apex", engine=name, sigma=first, **walk) for name in ENGINES)
    assert tuned.stats.moves >= 3 and tuned.stats.finish_steps == reference.stats.finish_steps == 0
    np.testing.assert_allclose(tuned.path, reference.path, atol=1e-5)


def test_the_reference_quest_is_algorithm_1():
    # Two half-spaces are violated, by 2 and 4, and a sweep moves by the mean of their corrections.
    corner = surfacelp.Problem([0, 0], np.eye(2), row_lower=[2, 4], col_lower=-np.inf)
    result = surfacelp.solve(corner, "apex", engine="reference", start=[0, 0], record_path=True)
    assert result.stats.start_steps == 37  # The misses halve until the larger is below 5e-11.
    np.testing.assert_allclose(result.path[0], [2, 4])


@pytest.mark.parametrize("form", ["halem", "apex"])
def test_it_solves_the_papers_largest_cube_by_itself(form):
    result = surfacelp.solve(generators.cut_cube(10_000, form), "apex", engine="tuned", presolve=False)
    assert result.stats.finish_steps == 0 and result.stats.moves < 20
    assert (result.x if form == "halem" else result.x[::-1]).tolist() == [100] + [200] * 9999


@pytest.mark.parametrize("engine", ENGINES)
def test_the_finish_takes_over_when_the_sweeps_run_out(engine):
    problem = generators.transportation(6)
    result = surfacelp.solve(problem, "apex", engine=engine, sweeps=3, presolve=False)
    assert result.stats.start_steps == 3 and result.stats.moves == 0 and result.stats.finish_steps > 0
    assert_proof(problem, result)


def test_quest_soon_gives_up_on_an_empty_polytope():
    problem = generators.transportation(8)
    problem.row_lower[8:] *= 2
    result = surfacelp.solve(problem, "apex", engine="tuned", presolve=False)
    assert result.status == "infeasible" and 0 < result.stats.start_steps < 5000
    assert surfacelp.solve(problem, start="quest").status == "infeasible"


@pytest.mark.parametrize("method", ["halem", "aem", "alfamove", "simplex"])
def test_quest_starts_any_method(method):
    problem = generators.transportation(5)
    result = surfacelp.solve(problem, method, start="quest", record_path=True)
    assert result.stats.start_steps > 0
    assert_feasible(problem, result.path[0])
    assert_proof(problem, result)


def test_the_iteration_limit_counts_the_sweeps_of_quest():
    result = surfacelp.solve(generators.transportation(5), start="quest", iteration_limit=4)
    assert result.status == "iteration_limit" and result.stats.start_steps == 4


@pytest.mark.parametrize("option", [{"sigma": 0}, {"delta": np.inf}, {"sweeps": -1}])
def test_a_bad_option_is_refused(option):
    with pytest.raises(surfacelp.InputError, match=f"{next(iter(option))} is .* positive"):
        surfacelp.solve(generators.cut_cube(2), "apex", **option)


@needs_data
@pytest.mark.parametrize("name", TABLE_3)
def test_it_solves_the_problems_of_table_3(name):
    problem = surfacelp.read(DATA / "netlib" / f"{name}.mps.gz")
    result = surfacelp.solve(problem, "apex", engine="tuned", sweeps=50_000)
    assert result.objective == pytest.approx(netlib_optimum(name), rel=1e-9)
