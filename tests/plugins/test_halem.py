import itertools

import numpy as np
import pytest

import surfacelp
from support import (
    DATA,
    TABLE_3,
    assert_proof,
    degenerate_problem,
    needs_data,
    netlib_optimum,
    simple_problem,
)
from surfacelp import Problem, generators, solve
from surfacelp.formats import read_start
from surfacelp.kernel.model import Model
from surfacelp.plugin import Budget, Vertex
from surfacelp_halem.greatest import GreatestGain

ENGINES = ["sparse", "reference"]
BEALE = Problem(
    [-0.75, 150, -0.02, 6], [[0.25, -60, -0.04, 9], [0.5, -90, -0.02, 3], [0, 0, 1, 0]], row_upper=[0, 0, 1]
)


def halfspaces(problem):
    n = problem.c.size
    return np.vstack([problem.A.toarray(), np.eye(n), -np.eye(n)]), np.r_[
        problem.row_upper, problem.col_upper, np.zeros(n)
    ]


def neighbours(problem, x):
    """By brute force: list every vertex, and keep those that share all but one hyperplane with x."""
    (A, b), n = halfspaces(problem), problem.c.size
    active = abs(A @ x - b) < 1e-9
    for rows in map(list, itertools.combinations(range(b.size), n)):
        if active[rows].sum() == n - 1 and abs(np.linalg.det(A[rows])) > 1e-12:
            vertex = np.linalg.solve(A[rows], b[rows])
            if np.all(A @ vertex <= b + 1e-9):
                yield vertex


def chain(n=240):
    """Each row joins three near columns, so a move touches few of the improving edges."""
    rng = np.random.default_rng(0)
    A = sum(np.eye(n, k=k) * rng.choice([-1, 1, 2, 3], n) for k in (0, 1, 3))[::2]
    upper, boxes = rng.choice([0, 4, 7, 9], n // 2), rng.uniform(1, 6, n)
    return Problem(-rng.uniform(1, 2, n), A, row_upper=upper, col_upper=boxes)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("seed", range(12))
def test_each_move_goes_to_the_best_neighbour(engine, seed):
    problem = simple_problem(seed, 6, 4)
    path = solve(problem, engine=engine, record_path=True).path
    assert len(path) > 1
    for here, there in itertools.pairwise(path):
        assert there == pytest.approx(max(neighbours(problem, here), key=problem.c.dot), abs=1e-9)
    assert max(map(problem.c.dot, neighbours(problem, path[-1]))) < problem.c @ path[-1]


@pytest.mark.parametrize(
    "problem",
    [simple_problem(0, 60, 150), simple_problem(1, 3, 300), generators.production_planning(12, 16), chain()],
    ids=["dense", "mostly flips", "sparse", "hypersparse and degenerate"],
)
def test_the_bounded_search_is_exact_over_a_long_walk(problem):
    vertex = Vertex(Model.of(problem), Budget())
    vertex.reach_surface()
    gains = []

    class Auditor:
        def stepped(self, budget, step):
            """Measure every edge of a copy of the basis."""
            twin = Vertex(vertex.model, Budget())
            twin.load_basis(vertex.basis())
            best = max((twin.edge(j).gain for j in twin.improving_edges()), default=0)
            gains.append((budget.stats.moves, vertex.model.c @ vertex.point, best))

    vertex.budget.watch(Auditor())
    vertex.walk(GreatestGain)
    moves = [(a, b) for a, b in itertools.pairwise(gains) if b[0] > a[0]]
    assert len(moves) > 30
    for (_, before, best), (_, after, _) in moves:
        assert before - after == pytest.approx(best, rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("rule", ["greatest", "steepest"])
@pytest.mark.parametrize("seed", range(15))
def test_the_engines_visit_the_same_vertices(seed, rule):
    base = simple_problem(seed, 10 + seed, 12)
    upper = base.row_upper.copy()
    lower = upper - 4
    start = None
    if seed % 3 == 0:
        lower[:2] = upper[:2] = base.A[:2] @ np.full(12, 0.02)
        start = np.full(12, 0.02)
    problem = Problem(base.c, base.A, lower, upper, 0, base.col_upper, "max")
    sparse, reference = (solve(problem, engine=e, rule=rule, start=start, record_path=True) for e in ENGINES)
    assert sparse.stats.moves == reference.stats.moves == len(sparse.path) - (1 if start is None else 2)
    np.testing.assert_allclose(sparse.path, reference.path, atol=1e-8)


@pytest.mark.parametrize(("engine", "count"), [("sparse", 1500), ("reference", 300)])
def test_every_kind_of_bound_and_outcome(engine, count):
    statuses = set()
    for seed in range(count):
        problem = degenerate_problem(seed, 12, 12)
        result = solve(problem, engine=engine, presolve=False, rule=["greatest", "steepest"][seed % 2])
        assert_proof(problem, result)
        assert engine == "reference" or result.stats.finish_steps == 0
        statuses.add(result.status)
    assert len(statuses) == 3


@pytest.mark.parametrize("engine", ENGINES)
def test_redundant_equations_and_empty_lines(engine):
    A = [[1, 1, 0, 0], [2, 2, 0, 0], [0, 0, 0, 0], [1, 0, -1, 0], [2, 1, -1, 0]]
    rhs = [4, 8, 0, 1, 5]
    problem = Problem([1, 2, 0, -1], A, rhs, rhs, [0, 0, None, 0], [3, None, None, 2])
    result = solve(problem, engine=engine, presolve=False)
    assert result.x.tolist() == [3, 1, 2, 2]
    assert_proof(problem, result)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("rule", ["greatest", "steepest"])
def test_beales_example_does_not_cycle(engine, rule):
    result = solve(BEALE, engine=engine, rule=rule, start=np.zeros(4), iteration_limit=50)
    assert result.objective == pytest.approx(-0.05) and result.status == "optimal"


def test_blands_rule_alone_leaves_a_very_degenerate_vertex():
    rng = np.random.default_rng(0)
    A = rng.integers(-3, 4, (40, 25)) - 0.25
    problem = Problem(rng.integers(-5, 3, 25), A, row_upper=0, col_upper=1)
    vertex = Vertex(Model.of(problem), Budget(iteration_limit=50_000))
    vertex.reach_surface()
    vertex._walk_of(GreatestGain).scroller.patience = 0
    assert problem.c @ vertex.walk(GreatestGain).x == pytest.approx(solve(problem).objective)
    assert vertex.budget.stats.scrolls > solve(problem, presolve=False).stats.scrolls > 0


def test_the_cut_cube_is_walked_from_the_origin():
    result = solve(generators.cut_cube(400), presolve=False)
    assert result.objective == 100 * (400**2 + 399) and result.stats.moves == result.stats.steps == 400


def test_a_wide_model_starts_from_its_cheapest_corner():
    rng = np.random.default_rng(0)
    problem = Problem(-rng.random(3000), rng.random((4, 3000)), row_upper=500, col_upper=1)
    cold, walked = (solve(problem, engine="sparse", start=start) for start in (None, np.zeros(3000)))
    assert cold.objective == pytest.approx(walked.objective)
    assert walked.stats.start_steps == 0 and 5 * cold.stats.steps < walked.stats.steps


@needs_data
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", ["hamck26e", "hamck26s"])
def test_the_cycling_examples_of_hall_and_mckinnon(name, engine):
    problem = surfacelp.read(DATA / "authors" / "Miscellaneous-LP" / f"lp_{name}.mps")
    result = solve(problem, engine=engine, start=np.zeros(problem.c.size), iteration_limit=100)
    assert result.status == "optimal"
    assert_proof(problem, result)


@needs_data
def test_table_3_takes_about_the_papers_moves():
    moves = 0
    for name in TABLE_3:
        problem = surfacelp.read(DATA / "authors" / "NetLib-LP" / f"lp_{name}.mps")
        result = solve(
            problem, start=read_start(DATA / "authors" / "NetLib-LP" / f"lp_{name}_v.mtx", problem)
        )
        assert result.objective == pytest.approx(netlib_optimum(name), rel=1e-9)
        assert result.stats.start_steps == result.stats.finish_steps == 0
        moves += result.stats.moves
    assert moves == pytest.approx(sum(TABLE_3.values()), rel=0.15)


def test_the_best_edge_is_taken_even_at_a_small_pivot():
    problem = Problem([1, 1], [[1e-7, 1], [0, 1]], row_upper=[1, 0.5], sense="max")
    assert solve(problem, scale=False, record_path=True).stats.moves == 1
