import numpy as np
import pytest
from scipy.spatial import ConvexHull

import surfacelp
from support import DATA, assert_proof, needs_data
from surfacelp import generators
from surfacelp.generators.families import FAMILIES

RANDOM = sorted(set(FAMILIES) - {"klee-minty", "cut-cube"})


def numbers(problem):
    bounds = problem.row_lower, problem.row_upper, problem.col_lower, problem.col_upper
    return np.concatenate([problem.c, problem.A.toarray().ravel(), *bounds])


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("size", [2, 3, 7])
def test_every_problem_has_an_optimum(family, size):
    for seed in range(4):
        problem = FAMILIES[family](size, seed)
        result = surfacelp.solve(problem)
        assert result.status == "optimal"
        assert_proof(problem, result)


@pytest.mark.parametrize("family", RANDOM)
def test_the_seed_alone_decides_the_problem(family):
    first, again, other = (numbers(FAMILIES[family](5, seed)) for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("size", [0, -3, 2.5, "4", None, True, 10**12])
def test_a_bad_size_is_refused(family, size):
    with pytest.raises(surfacelp.InputError, match=str(size)):
        FAMILIES[family](size)


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: generators.klee_minty(29), "at most 28.*infinite"),
        (lambda: generators.cut_cube(3, form="apx"), "Did you mean 'apex'"),
        (lambda: generators.dense(3, seed=-1), "seed is -1"),
        (lambda: generators.cyclic(4, vertices=4), "vertices is 4.*at least 5"),
        (lambda: generators.cyclic(20), "facets"),
    ],
)
def test_the_error_names_the_cause(build, words):
    with pytest.raises(surfacelp.InputError, match=words):
        build()


def test_klee_minty_is_the_papers():
    cube = generators.klee_minty(3)
    assert cube.A.toarray().tolist() == [[1, 0, 0], [4, 1, 0], [8, 4, 1]]
    assert (cube.c.tolist(), cube.row_upper.tolist(), cube.sense) == ([4, 2, 1], [5, 25, 125], "max")
    assert np.isfinite(generators.klee_minty(28).row_upper).all()


@needs_data
def test_klee_minty_matches_the_authors_file():
    theirs, ours = (
        surfacelp.read(DATA / "authors/Klee-Minty-Cube/lp_Klee-Minty9.mtx"),
        generators.klee_minty(9),
    )
    assert np.array_equal(theirs.A.toarray()[:, :9], ours.A.toarray())
    assert np.array_equal(theirs.row_upper, ours.row_upper) and np.array_equal(-theirs.c[:9], ours.c)


def test_the_cut_cubes_have_the_papers_optima():
    result = surfacelp.solve(generators.cut_cube(200))
    assert result.objective == 4019900 and result.x.tolist() == [100] + [200] * 199
    apex = generators.cut_cube(4, form="apex")
    assert surfacelp.solve(apex).x.tolist() == [200, 200, 200, 100]
    assert apex.c.tolist() == [40, 30, 20, 10] and apex.row_lower[1] == 100


def test_random_cuts_meet_the_cube_and_keep_the_ball():
    problem = generators.random_lp(6, cuts=40, seed=3)
    A = problem.A.toarray()
    distances = (problem.row_upper - A @ np.full(6, 100)) / np.linalg.norm(A, axis=1)
    assert distances.size == 40 and distances.min() >= 50 and distances.max() <= 100


@pytest.mark.parametrize(("n", "count"), [(2, 5), (3, 7), (4, 8), (5, 9)])
def test_the_cyclic_polytope_is_the_hull_of_its_vertices(n, count):
    points = np.cos(np.outer(np.pi * (np.arange(count) + 0.5) / count, np.arange(1, n + 1)))
    heights = generators.cyclic(n, count).A @ points.T
    facets = sorted(np.flatnonzero(row > 1 - 1e-9).tolist() for row in heights)
    assert heights.max() < 1 + 1e-9
    assert facets == sorted(np.sort(ConvexHull(points).simplices).tolist())


def test_the_models_have_the_documented_shapes():
    assert generators.dense(3, 5).A.shape == (3, 5)
    assert generators.transportation(250, 400).A.shape == (650, 100_000)
    assert generators.production_planning(620, 52).A.shape == (35_464, 99_944)


def test_the_plan_is_tight_enough_to_need_stock_and_overtime():
    made, stored, unsold, overtime = np.split(
        surfacelp.solve(generators.production_planning(30)).x, [360, 720, 1080]
    )
    assert stored.any() and overtime.any() and unsold.sum() < made.sum() / 10
