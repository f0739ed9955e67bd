import gc
import pickle
import sys
import tracemalloc

import numpy as np
import pytest

import surfacelp
from support import assert_feasible, assert_proof, degenerate_problem, highs_answer, simple_problem
from surfacelp import InputError, Problem, Solver
from surfacelp.problem import replace


def random_bounds(rng, size):
    centre = rng.integers(-3, 4, size)
    return centre - rng.choice([0, 1, 3, np.inf], size), centre + rng.choice([0, 2, 4, np.inf], size)


def update_at_random(solver, rng):
    m, n = solver.problem.A.shape
    rows, cols = (rng.permutation(size)[: rng.integers(1, 3)] for size in (m, n))
    kind = rng.integers(9)
    if kind == 0:
        solver.set_costs(rng.integers(-3, 4, n))
    elif kind == 1:
        solver.set_costs(rng.integers(-3, 4, cols.size), index=cols)
    elif kind == 2:
        solver.set_row_bounds(*random_bounds(rng, rows.size), index=rows)
    elif kind == 3:
        solver.set_col_bounds(*random_bounds(rng, cols.size), index=cols)
    elif kind == 4 and m:
        solver.set_coefficients(rng.integers(m, size=3), rng.integers(n, size=3), rng.integers(-3, 4, 3))
    elif kind == 5:
        solver.add_rows(rng.integers(-2, 3, (1, n)), *random_bounds(rng, 1))
    elif kind == 6:
        solver.add_cols(rng.integers(-3, 4, 2), rng.integers(-2, 3, (m, 2)), *random_bounds(rng, 2))
    elif kind == 7:
        solver.delete_rows(rows)
    elif n > 2:
        solver.delete_cols(cols)
        solver.set_objective(str(rng.choice(["min", "max"])), 1.0)


def follow_sequences(seeds, method="halem", **options):
    statuses = set()
    for seed in seeds:
        rng = np.random.default_rng(seed)
        solver = Solver(degenerate_problem(seed), method, **options)
        for _ in range(10):
            result = solver.solve()
            status, objective = highs_answer(solver.problem)
            assert result.status == status, seed
            assert result.objective == pytest.approx(objective, abs=1e-9), seed
            assert_proof(solver.problem, result)
            statuses.add(status)
            for _ in range(rng.integers(1, 3)):
                update_at_random(solver, rng)
    assert statuses == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize("first", range(0, 1000, 250))
def test_sequences_of_updates_agree_with_a_cold_highs(first):
    follow_sequences(range(first, first + 250))


@pytest.mark.parametrize("method", sorted(set(surfacelp.methods()) - {"halem", "visual"}))
def test_every_method_follows_updates(method):
    follow_sequences(range(15), method)


def test_updates_without_scaling():
    follow_sequences(range(30), scale=False, presolve=False)


def test_an_unchanged_problem_takes_no_step():
    solver = Solver(simple_problem(1, 30, 20))
    assert solver.solve().stats.moves > 0
    assert solver.solve().stats.steps == 0


def test_new_costs_need_no_start_steps_and_new_bounds_need_only_those():
    problem = simple_problem(2, 60, 40)
    solver = Solver(problem)
    cold = solver.solve()
    solver.set_costs(problem.c + np.random.default_rng(0).normal(0, 0.2, 40))
    warm = solver.solve()
    assert warm.stats.start_steps == 0 and 0 < warm.stats.moves < cold.stats.moves
    solver.set_row_bounds(upper=problem.row_upper * np.random.default_rng(0).uniform(0.7, 1, 60))
    warm = solver.solve()
    assert warm.stats.start_steps == warm.stats.steps > 0


@pytest.mark.parametrize("presolve", [True, False])
def test_solves_cut_short_go_on_where_they_stopped(presolve):
    base = simple_problem(3, 40, 30)
    problem = Problem(
        base.c, base.A, base.A.sum(axis=1) - 1, base.A.sum(axis=1) + 1, 0, base.col_upper, "max"
    )
    whole = surfacelp.solve(problem, presolve=presolve)
    assert whole.status == "optimal" and whole.stats.start_steps > 3
    solver = Solver(problem, iteration_limit=2, presolve=presolve)
    results = [solver.solve() for _ in range(whole.stats.steps)]
    reached = [result.objective for result in results if result.x is not None]
    assert np.all(np.diff(reached) > -1e-9) and reached[-1] == pytest.approx(whole.objective)
    assert sum(result.stats.steps for result in results) == whole.stats.steps


def test_a_limit_applies_to_one_solve():
    solver = Solver(simple_problem(4, 20, 20))
    assert solver.solve(time_limit=0).status == "time_limit"
    assert solver.solve().status == "optimal"


def test_crossed_bounds_come_and_go():
    solver = Solver(Problem([-1, -2], [[1, 1]], row_upper=4, col_upper=3))
    assert solver.solve().objective == -7
    solver.set_col_bounds(5, index=0)
    assert solver.solve().status == "infeasible"
    solver.set_col_bounds(2, index=0)
    assert solver.solve().objective == -6


@pytest.mark.parametrize(
    ("update", "words"),
    [
        (lambda s: s.set_costs([1, np.nan]), "NaN at column 1"),
        (lambda s: s.set_costs([1, 2, 3]), "shape"),
        (lambda s: s.set_costs(1, index=7), "has 7"),
        (lambda s: s.set_costs(1, index="chiar"), "Did you mean 'chair'"),
        (lambda s: s.set_costs(1, index=slice("a")), "slice"),
        (lambda s: s.set_costs(1, index=0.5), "numbers or names"),
        (lambda s: s.set_row_bounds(0, np.nan), "upper is NaN"),
        (lambda s: s.set_col_bounds(np.inf), "lower is inf"),
        (lambda s: s.set_coefficients([0, 0], [0, 1], [2, np.inf]), "A is inf"),
        (lambda s: s.set_coefficients([0, 0], [0, 1], [1, 2, 3]), "differ in length"),
        (lambda s: s.add_rows([[1, 2, 3]]), "3 columns"),
        (lambda s: s.add_rows([1, 2], names="hours"), "twice"),
        (lambda s: s.add_cols([1], [[1], [2]]), "2 rows"),
        (lambda s: s.delete_rows([0, 4]), "has 4"),
        (lambda s: s.set_objective("most"), "sense"),
        (lambda s: s.solve(rool="steepest"), "Did you mean 'rule'"),
    ],
)
def test_a_refused_update_changes_nothing(update, words):
    names = {"row_names": ["hours"], "col_names": ["chair", "stool"]}
    solver = Solver(Problem([3, 2], [[1, 1]], row_upper=4, col_upper=3, sense="max", **names))
    solver.solve()
    with pytest.raises(InputError, match=words):
        update(solver)
    result = solver.solve()
    assert result.objective == 11 and result.stats.steps == 0


def test_names_follow_the_updates_and_the_users_problem_stays():
    problem = Problem([3, 2], [[1, 1]], row_upper=4, col_upper=3, sense="max", col_names=["chair", "x2"])
    solver = Solver(problem, start=[0, 0])
    solver.add_cols(5, [2])
    solver.add_rows([0, 0, 1], upper=1, names="wood")
    solver.set_costs(1, index="chair")
    assert solver.problem.col_names == ["chair", "x2", "x3"] and solver.problem.row_names == ["r0", "wood"]
    assert solver.solve().objective == 9
    assert problem.c.tolist() == [3, 2] and problem.A.shape == (1, 2)


def test_memory_stays_flat():
    problem = simple_problem(5, 10, 10)
    solver, rng = Solver(problem), np.random.default_rng(0)
    tracemalloc.start()
    sizes = []
    for _ in range(2):
        for _ in range(1000):
            solver.set_costs(rng.normal(size=10))
            solver.solve()
        gc.collect()
        # Python's cache of attributes keeps some of the names by which threadpoolctl looks up the BLAS.
        getattr(sys, "_clear_internal_caches", sys._clear_type_cache)()
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert sizes[1] - sizes[0] < 4000


SHOP = Problem([3, 5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18], sense="max")


@pytest.mark.parametrize(
    ("update", "optimum"),
    [
        (lambda s: s.set_costs([9, 1]), 39),
        (lambda s: s.set_row_bounds(upper=1), 2.5),
        (lambda s: s.add_rows([1, 1], upper=1), 5),
        (lambda s: s.add_cols([9], [1, 1, 1]), 56),
        (lambda s: s.problem.row_upper.fill(1), 2.5),
    ],
)
@pytest.mark.parametrize("presolve", [True, False])
def test_an_update_made_during_a_solve_counts_for_the_next(update, optimum, presolve):
    solver = Solver(SHOP, presolve=presolve)
    solver.solve(callback=lambda progress: update(solver) if progress.stats.steps == 1 else None)
    assert solver.solve().objective == pytest.approx(optimum)


def test_a_copy_goes_on_from_the_basis():
    solver = Solver(SHOP)
    solver.solve()
    result = pickle.loads(pickle.dumps(solver)).solve()
    assert (result.objective, result.stats.steps) == (36, 0)


def test_a_limit_of_nothing_still_returns_the_point_at_hand():
    solver = Solver(SHOP, presolve=False)
    reached = solver.solve(iteration_limit=1).objective
    assert solver.solve(time_limit=0).objective == reached == 30


def test_short_solves_get_through_the_dense_start_stage():
    rng = np.random.default_rng(0)
    A = rng.normal(size=(40, 60))
    rhs = A @ rng.random(60)
    problem = Problem(np.r_[rng.random(60), 1], np.c_[A, np.zeros(40)], rhs, rhs)
    solver = Solver(problem, engine="dense", iteration_limit=10)
    assert any(solver.solve().status == "optimal" for _ in range(60))


def test_the_greatest_gain_is_not_lost_at_a_limit():
    solver = Solver(Problem(np.arange(1, 10), np.ones((1, 9)), None, 99, 0, 1, "max"), presolve=False)
    objectives = [solver.solve(iteration_limit=1).objective for _ in range(9)]
    assert np.diff([0, *objectives]).tolist() == list(range(9, 0, -1))


def test_a_path_after_a_limit_is_feasible():
    for seed in range(150):
        problem = degenerate_problem(seed)
        solver = Solver(replace(problem, col_lower=None, col_upper=None), presolve=False)
        solver.solve(iteration_limit=1)
        for x in solver.solve(record_path=True).path:
            assert_feasible(solver.problem, x)
