"""The answers of both engines, and who is credited with each step."""

from itertools import pairwise

import numpy as np
import pytest

import support
import surfacelp
from surfacelp import InputError, generators
from surfacelp.testing import check_method
from surfacelp.testing.claims import solve_and_audit
from surfacelp_visual import walk
from surfacelp_visual.network import Network, network_for, save

ENGINES = pytest.mark.parametrize("engine", ["auto", "reference"])


def normal_problem(seed):
    rng, n = np.random.default_rng(seed), 2 + seed % 4
    m = rng.integers(2 * n, 8 * n)
    A, c, b = rng.normal(size=(m, n)), rng.normal(size=n), rng.uniform(0.5, 3, m)
    return surfacelp.Problem(c, A, -np.inf, b, rng.choice([0, -20]), 20)


def share(results):
    moves, others = np.sum([(r.stats.moves, r.stats.finish_steps) for r in results], axis=0)
    return moves / (moves + others)


@pytest.fixture
def untrained(tmp_path):
    rng, like = np.random.default_rng(0), network_for(5)
    layers = [tuple(rng.normal(0, 0.1, array.shape) for array in layer) for layer in like.layers]
    save(Network(like.field, layers), tmp_path / "untrained.npz")
    return tmp_path / "untrained.npz"


@ENGINES
def test_it_conforms(engine):
    check_method("visual", engine=engine)


def test_the_network_chooses_most_moves_and_an_untrained_one_does_not(untrained):
    problems = [normal_problem(seed) for seed in range(200)]
    trained = [surfacelp.solve(problem, "visual") for problem in problems]
    control = [surfacelp.solve(problem, "visual", network=untrained) for problem in problems]
    for problem, *results in zip(problems, trained, control, strict=True):
        for result in results:
            assert result.status == "optimal"
            support.assert_proof(problem, result)
    assert share(trained) >= 0.8 and share(control) <= 0.6


def test_a_step_is_a_move_only_if_the_exact_direction_was_not_computed(monkeypatch, untrained):
    events, exact = [], walk.project_onto_cone
    monkeypatch.setattr(walk, "project_onto_cone", lambda *cone: events.append("exact") or exact(*cone))
    for seed in range(20):
        problem = normal_problem(seed)
        surfacelp.solve(problem, "visual", network=untrained, callback=lambda now: events.append(now.step))
        events.append("end")
    pairs = set(pairwise(events))
    assert {"move", "finish", "start"} <= set(events) and ("exact", "move") not in pairs
    assert {before for before, step in pairs if step in ("finish", "start")} == {"exact"}


def test_only_the_first_rise_to_the_roof_is_a_start_step():
    problem = surfacelp.Problem([0, 1], [[1, 2], [2, 1]], row_upper=2, sense="max")
    result = surfacelp.solve(problem, "visual", start=[0.9, 0.1], record_path=True)
    assert result.path == pytest.approx(np.array([[0.9, 0.1], [0.9, 0.2], [2 / 3, 2 / 3], [0, 1]]))
    assert (result.stats.start_steps, result.stats.moves, result.stats.finish_steps) == (1, 2, 0)


def test_algorithm_1_walks_the_path_of_alfamove():
    for seed in range(30):
        problem = normal_problem(seed)
        options = {"start": np.zeros(problem.c.size), "record_path": True}
        ours = surfacelp.solve(problem, "visual", engine="reference", **options)
        assert ours.path == pytest.approx(surfacelp.solve(problem, "alfamove", **options).path, abs=1e-9)


def test_a_wall_that_the_bias_cannot_see_costs_a_finish_step():
    # The roof z <= 1 + x + y rises toward the wall x <= 0, which is parallel to c.
    problem = surfacelp.Problem([0, 0, 1], [[-1, -1, 1]], -np.inf, 1, -np.inf, [0, 2, np.inf], sense="max")
    result = surfacelp.solve(problem, "visual", engine="reference", start=[0, 0, 1])
    assert (result.objective, result.stats.moves, result.stats.finish_steps) == (3, 0, 1)


def test_equations_leave_the_network_its_share():
    results = []
    for seed in range(3, 120, 4):
        problem = normal_problem(seed)
        lower, upper = problem.row_lower.copy(), problem.row_upper.copy()
        lower[0] = upper[0] = 0
        problem = surfacelp.Problem(problem.c, problem.A, lower, upper, -20, 20)
        results.append(surfacelp.solve(problem, "visual", presolve=False))
        support.assert_proof(problem, results[-1])
    assert share(results) >= 0.8


@ENGINES
def test_degenerate_problems_of_every_outcome(engine):
    statuses = set()
    for seed in range(150):
        problem = support.degenerate_problem(seed, most_cols=6)
        result = surfacelp.solve(problem, "visual", engine=engine, presolve=seed % 3 == 0)
        support.assert_proof(problem, result)
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


@ENGINES
@pytest.mark.parametrize("seed", [1053, 1105, 1111, 1479, 1557])
def test_rounding_in_unscaled_columns_neither_loops_nor_misleads(engine, seed):
    plain, rng = support.degenerate_problem(seed, 14, 6), np.random.default_rng(seed)
    r, s = (10 ** rng.uniform(-4, 4, size) for size in plain.A.shape)
    bounds = plain.row_lower * r, plain.row_upper * r, plain.col_lower / s, plain.col_upper / s
    problem = surfacelp.Problem(
        plain.c * s, plain.A.toarray() * np.outer(r, s), *bounds, plain.sense, plain.offset
    )
    options = {"engine": engine, "presolve": False, "scale": False, "iteration_limit": 100}
    result = solve_and_audit(problem, "visual", options)
    assert result.status == "optimal" and result.objective == pytest.approx(surfacelp.solve(plain).objective)


def test_a_size_without_a_network_is_refused_with_the_command_even_if_presolve_would_solve_it():
    with pytest.raises(InputError, match=r"`surfacelp train --variables 9`.*network='visual-9\.npz'"):
        surfacelp.solve(generators.klee_minty(9), "visual")
    with pytest.raises(InputError, match="goes up to 200"):
        surfacelp.solve(surfacelp.Problem(np.ones(201), None), "visual")


def test_the_reference_engine_takes_any_size():
    result = surfacelp.solve(generators.klee_minty(9), "visual", engine="reference", presolve=False)
    assert result.objective == pytest.approx(5**9) and result.stats.moves > 0


def test_a_solver_that_outgrows_its_network_is_refused():
    solver = surfacelp.Solver(generators.dense(14, 6, seed=3), "visual")
    assert solver.solve().status == "optimal"
    solver.add_cols([1.0], np.ones((14, 1)))
    with pytest.raises(InputError, match="7 variables"):
        solver.solve()


def test_two_ranks_walk_the_same_path():
    pytest.importorskip("mpi4py")
    problem = generators.dense(14, 6, seed=3)
    one, two = (surfacelp.solve(problem, "visual", record_path=True, ranks=ranks) for ranks in (1, 2))
    assert one.stats.moves == two.stats.moves > 1 and np.array_equal(one.path, two.path)
