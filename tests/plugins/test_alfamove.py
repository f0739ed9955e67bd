import pickle
from contextlib import contextmanager
from functools import reduce

import numpy as np
import pytest
from scipy.optimize import nnls

import support
import surfacelp
from surfacelp import generators
from surfacelp.engine import Engine
from surfacelp.faces.halfspaces import Halfspaces
from surfacelp.faces.projections import project_onto_cone, project_onto_face
from surfacelp.kernel.model import Model
from surfacelp.pipeline import run
from surfacelp.pipeline.request import make_request
from surfacelp.plugin import Executor
from surfacelp_alfamove.reference import pseudoprojection

TUNED, EXACT, FEJER = {}, {"engine": "reference"}, {"engine": "reference", "projection": "fejer"}
every_engine = pytest.mark.parametrize("engine", [TUNED, EXACT, FEJER], ids=["tuned", "exact", "fejer"])
SQUARE = surfacelp.Problem([1, 2], [[1, 1]], row_upper=7, col_upper=4, sense="max")


def solve(problem, **options):
    return surfacelp.solve(problem, "alfamove", **options)


def assert_own_proof(problem, result):
    support.assert_proof(problem, result)
    assert result.stats.finish_steps == 0


@every_engine
@pytest.mark.parametrize("n", range(5, 10))
def test_klee_minty_cubes_take_the_moves_of_table_2(n, engine):
    result = solve(generators.klee_minty(n), start=np.zeros(n), **engine)
    assert (result.stats.start_steps, result.stats.moves, result.stats.finish_steps) == (0, 2 * n - 1, 0)
    assert result.objective == pytest.approx(5**n, rel=1e-13)


@every_engine
@pytest.mark.parametrize(
    ("start", "path"),
    [
        (None, [[0, 0], [2, 4], [3, 4]]),
        ([1, 3], [[1, 3], [1.5, 4], [3, 4]]),
        ([4, 1], [[4, 1], [4, 3], [3, 4]]),
        ([3, 4], [[3, 4]]),
    ],
    ids=["origin", "interior", "boundary", "optimum"],
)
def test_it_walks_from_the_very_point(start, path, engine):
    result = solve(SQUARE, start=start, record_path=True, **engine)
    assert result.path == pytest.approx(np.array(path))
    assert (result.stats.start_steps, result.stats.moves) == (0, len(path) - 1)
    assert result.row_duals == pytest.approx([1])


def test_the_many_bounds_that_the_first_direction_violates_are_held_at_once():
    rng = np.random.default_rng(0)
    A, c = np.kron(np.eye(4), np.ones(150)), rng.random(600)
    problem = surfacelp.Problem(c, A, 1, 1)
    start = np.tile(np.eye(150)[0], 4)
    first = solve(problem, start=start, record_path=True)
    normals = np.vstack([-np.eye(600)[start == 0], A, -A])
    direction, step = -c - normals.T @ nnls(normals.T, -c)[0], first.path[1] - first.path[0]
    np.testing.assert_allclose(step / np.linalg.norm(step), direction / np.linalg.norm(direction), atol=1e-9)
    assert np.count_nonzero(step == 0) > 400
    assert solve(problem, start=start, iteration_limit=60).stats.moves > 0


@every_engine
def test_an_infeasible_point_and_a_basis_are_starts_too(engine):
    cold = solve(SQUARE, start=[9, -9], **engine)
    warm = solve(SQUARE, start=cold.basis, **engine)
    assert cold.x == pytest.approx([3, 4]) and warm.x == pytest.approx([3, 4])
    assert warm.stats.steps == 0


@every_engine
def test_an_optimum_inside_a_face_has_duals_and_no_basis(engine):
    problem = surfacelp.Problem([1, 1], [[1, 1]], row_upper=2, sense="max")
    result = solve(problem, record_path=True, **engine)
    assert result.x == pytest.approx([1, 1]) and result.basis is None
    assert_own_proof(problem, result)


def test_the_engines_walk_one_path_to_each_of_the_three_proofs():
    statuses = set()
    for seed in range(250):
        problem = support.degenerate_problem(seed, 6, 5)
        tuned, *references = (solve(problem, record_path=True, **engine) for engine in (TUNED, EXACT, FEJER))
        statuses.add(tuned.status)
        assert_own_proof(problem, tuned)
        for reference in references:
            assert_own_proof(problem, reference)
            assert reference.path == pytest.approx(tuned.path, abs=1e-9), seed
    assert statuses == {"optimal", "infeasible", "unbounded"}


def test_the_engines_leave_the_apex_of_a_pyramid_alike():
    for seed in range(10):
        rng = np.random.default_rng(seed)
        sides = np.c_[rng.normal(size=(9, 3)), -np.ones(9)]
        c = np.r_[rng.normal(size=3), 0.1]
        problem = surfacelp.Problem(c, sides, row_upper=0, col_lower=-5, col_upper=5, sense="max")
        tuned, reference = (solve(problem, record_path=True, **engine) for engine in (TUNED, EXACT))
        assert tuned.stats.moves > 0 and reference.path == pytest.approx(tuned.path, abs=1e-9)


@pytest.mark.parametrize("seed", range(2))
def test_each_move_of_a_long_walk_follows_a_projection_made_afresh(seed):
    problem = support.simple_problem(seed, 40, 50)
    system, path = Halfspaces.of(Model.of(problem)), solve(problem, record_path=True).path
    assert len(path) > 60
    for u, step in zip(path, np.diff(path, axis=0), strict=False):
        d, _ = project_onto_cone(system.c, system.A[system.b - system.A @ u < 1e-10])
        assert step / np.linalg.norm(step) == pytest.approx(d / np.linalg.norm(d), abs=1e-7)


@pytest.mark.parametrize("presolve", [True, False])
def test_larger_degenerate_problems_need_no_finish(presolve):
    for seed in range(150):
        problem = support.degenerate_problem(seed, 40, 40)
        assert_own_proof(problem, solve(problem, presolve=presolve))


@pytest.mark.parametrize(("angle", "most_finished"), [(1e-3, 0), (1e-7, 12), (1e-11, 29)])
def test_nearly_parallel_rows_are_solved(angle, most_finished):
    finished = 0
    for seed in range(30):
        rng = np.random.default_rng(seed)
        A = rng.normal(size=(6, 15))
        A = np.vstack([A, A * rng.choice([-1, 1], (6, 1)) + angle * rng.normal(size=A.shape)])
        problem = surfacelp.Problem(rng.normal(size=15), A, row_upper=0, col_lower=-1, col_upper=1)
        result = solve(problem, record_path=True, feasibility_tolerance=0)
        assert result.status == "optimal"
        support.assert_feasible(problem, result.x)
        finished += result.stats.finish_steps > 0
    assert finished <= most_finished


def test_scaling_rows_or_costs_does_not_bend_the_path():
    problem, rows = support.simple_problem(0, 8, 6), 10.0 ** np.arange(-12, 12, 3)
    A, b = problem.A.toarray() * rows[:, None], problem.row_upper * rows
    scaled = surfacelp.Problem(1e-9 * problem.c, A, row_upper=b, col_upper=problem.col_upper, sense="max")
    assert solve(scaled, record_path=True).path == pytest.approx(solve(problem, record_path=True).path)


@pytest.mark.parametrize("n", [24, 1000])
def test_the_cut_cube(n):
    result = solve(generators.cut_cube(n), presolve=False)
    assert result.x == pytest.approx([100] + [200] * (n - 1))
    assert result.stats.moves <= n and result.stats.finish_steps == 0


def test_tiny_values_of_an_optimum_without_a_basis_need_no_finish():
    """Three values below the noise of unscaling add up to one above it."""
    A = np.zeros((5, 9))
    A[:3, :3] = A[:3, 3:6] = np.eye(3)
    A[3, 3:7], A[4, 7:] = [1, 1, 1, -1], 1
    c, tiny = [-1, -1, -1, 0, 0, 0, 0, -1, -1], 2.0**-44
    lower, upper = np.r_[np.zeros(3), np.full(4, -1), 0, 0], np.r_[np.full(3, 1 - tiny), np.full(6, 5)]
    result = solve(surfacelp.Problem(c, A, [1, 1, 1, 0, -1], [1, 1, 1, 0, 9], lower, upper), presolve=False)
    assert result.basis is None and result.stats.finish_steps == 0
    assert result.x[3:7] / tiny == pytest.approx([1, 1, 1, 3])


def test_the_pseudoprojection_is_the_orthogonal_one():
    """Proposition 2, with a repeated hyperplane and a narrow angle."""
    A = np.array([[1, 0, 0, 0], [1, 0, 0, 0], [1, 1e-5, 0, 0], [0, 0, 1, 1]])
    A, x = A / np.linalg.norm(A, axis=1, keepdims=True), np.array([1.0, 2, 3, 5])
    assert pseudoprojection(x, A) == pytest.approx([0, 0, -1, 1], abs=1e-9)
    assert project_onto_face(x, A) == pytest.approx([0, 0, -1, 1], abs=1e-9)


@pytest.mark.parametrize(("n", "count"), [(30, "2^30 = 1073741824 subsets"), (20_000, "2^20000 subsets")])
def test_a_hopeless_enumeration_stops_at_once_with_its_count(n, count):
    result = solve(generators.cut_cube(n), presolve=False, **EXACT)
    assert result.status == "work_limit" and count in result.message
    assert result.stats.steps == 0 and result.objective == 0


def test_max_subsets_holds_at_every_point():
    problem = generators.cut_cube(4)
    assert solve(problem, start=np.ones(4), max_subsets=16, **EXACT).status == "optimal"
    result = solve(problem, start=np.ones(4), max_subsets=7, **EXACT)
    assert result.status == "work_limit" and "2^3 = 8" in result.message and result.stats.moves == 3


def test_the_time_limit_ends_an_enumeration():
    result = solve(generators.cut_cube(40), presolve=False, max_subsets=2**40, time_limit=0.05, **EXACT)
    assert result.status == "time_limit"


@every_engine
def test_every_iteration_limit_leaves_a_feasible_point(engine):
    problem = support.simple_problem(1, 6, 5)
    for limit in range(solve(problem, presolve=False, **engine).stats.steps):
        result = solve(problem, presolve=False, iteration_limit=limit, **engine)
        assert result.status == "iteration_limit" and result.stats.steps == limit
        support.assert_feasible(problem, result.x)


@every_engine
def test_ctrl_c_leaves_the_point_reached(engine):
    def press(progress):
        if progress.step == "move":
            raise KeyboardInterrupt

    result = solve(SQUARE, start=[0, 0], callback=press, **engine)
    assert result.status == "interrupted" and result.x == pytest.approx([2, 4])


class ThreeRanks(Executor):
    ranks = 3

    @contextmanager
    def open(self, job):
        copy = pickle.loads(pickle.dumps(job))

        def one_round(state, items):
            cuts = [len(items) * rank // 3 for rank in range(4)]
            return reduce(
                job.reduce, (copy.map(state, items[cuts[rank] : cuts[rank + 1]]) for rank in range(3))
            )

        yield one_round


def test_the_path_does_not_depend_on_the_ranks():
    problem, options = generators.cut_cube(9), {"record_path": True, **EXACT}
    split = run.run(
        Engine(), problem, make_request("alfamove", dict(options)), lambda it: it.result(ThreeRanks())
    )
    assert split.stats.moves > 0 and np.array_equal(split.path, solve(problem, **options).path)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"projection": "fejer"}, "engine='reference'"),
        ({"max_subsets": 0}, "at least 1"),
        ({"engine": "x"}, "engine"),
    ],
)
def test_bad_options_are_refused(options, complaint):
    with pytest.raises(surfacelp.InputError, match=complaint):
        solve(SQUARE, **options)


@support.needs_data
@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("name", [*support.TABLE_3, "bnl1", "degen2", "fffff800", "pilot4"])
def test_netlib(name, presolve):
    problem = surfacelp.read(next((support.DATA / "netlib").glob(f"{name}.mps*")))
    result = solve(problem, presolve=presolve, scale=presolve)
    assert result.objective == pytest.approx(support.netlib_optimum(name), rel=1e-9)
    assert_own_proof(problem, result)
