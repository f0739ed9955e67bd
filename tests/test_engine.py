"""However a solve has come to stand where it does, the next one gives what a cold solve gives."""

import copy
import io
import pickle

import numpy as np
import pytest
import scipy.sparse as sp

import surfacelp
from support import DATA, assert_feasible, assert_proof, degenerate_problem, needs_data, simple_problem
from surfacelp import Problem, Solver, generators, solve
from surfacelp.contract import registry
from surfacelp.plugin import Budget, Method, Outcome
from test_solver import update_at_random

METHODS = ["halem", "dual_simplex", "auto", "barrier", "simplex", "aem", "alfamove", "apex"]


def stop_after(steps):
    return lambda progress: progress.stats.steps >= steps


def options_at_random(rng, results):
    """Those of one solve: perhaps a stop, perhaps a start, perhaps other settings."""
    stops = [
        {"iteration_limit": int(rng.integers(4))},
        {"time_limit": 0},
        {"callback": stop_after(rng.integers(3))},
    ]
    others = [{"scale": False}, {"presolve": False}, {"record_path": True}, {"log": io.StringIO()}]
    others += [{"start": start} for each in results for start in (each.basis, each.x) if start is not None]
    return {
        name: value
        for choices, share in ((stops, 0.35), (others, 0.3))
        if rng.random() < share
        for name, value in choices[rng.integers(len(choices))].items()
    }


def assert_agrees(problem, result, cold, cutoff):
    sign = 1 if problem.sense == "min" else -1
    best = {"infeasible": np.inf, "unbounded": -np.inf}.get(cold.status) or sign * cold.objective
    if result.bound is not None:
        assert sign * result.bound <= best + 1e-9
    if result.status == "cutoff":
        assert sign * result.bound > sign * cutoff and result.x is None
    elif result.status in ("iteration_limit", "time_limit", "interrupted"):
        if result.x is not None:
            assert_feasible(problem, result.x, 1e-6)
    else:
        assert result.status == cold.status and result.objective == pytest.approx(cold.objective, abs=1e-9)
        assert result.status != "optimal" or cutoff is None or best <= sign * cutoff + 1e-9
        assert_proof(problem, result)


@pytest.mark.parametrize("method", METHODS)
def test_long_sequences_of_edits_stops_pickles_and_solves(method):
    statuses = set()
    for seed in range(16):
        rng, results = np.random.default_rng(seed), []
        solver = Solver(simple_problem(seed, 12, 9) if seed % 2 else degenerate_problem(seed), method)
        for step in range(40):
            shape = solver.problem.A.shape
            for _ in range(rng.integers(3)):
                update_at_random(solver, rng)
            results = results[-2:] if shape == solver.problem.A.shape else []
            if rng.random() < 0.15:
                solver = pickle.loads(pickle.dumps(solver)) if step % 2 else copy.deepcopy(solver)
            cutoff = float(rng.integers(-9, 9)) if rng.random() < 0.2 else None
            options = options_at_random(rng, results) | ({} if cutoff is None else {"cutoff": cutoff})
            results.append(result := solver.solve(**options))
            assert_agrees(solver.problem, result, solve(solver.problem), cutoff)
            statuses.add(result.status)
    assert len(statuses) >= 6


@pytest.mark.parametrize("scale", [True, False])
def test_appended_lines_keep_the_factors_with_their_updates(scale):
    rng, problem = np.random.default_rng(0), simple_problem(0, 60, 40)
    solver = Solver(problem, presolve=False, scale=scale)
    x = solver.solve().x
    for step in range(24):
        (m, n), before = solver.problem.A.shape, solver._engine.working
        if step % 3 != 1:
            rows = sp.random(1 + step % 4, n, 0.3, random_state=step)
            solver.add_rows(rows, upper=0.95 * (rows @ x) + 0.01)
        if step % 3:
            solver.add_cols(rng.uniform(1, 3), rng.normal(size=solver.problem.A.shape[0]), upper=2)
        solver._engine.read(solver.problem, Budget())
        if scale:
            factors, more = solver._engine.working.scaling.factors, solver.problem.c.size - n
            assert np.array_equal(np.r_[factors[:n], factors[n + more :][:m]], before.scaling.factors)
        # Nothing has been factorised since the lines came, and yet a solve with the basis is right.
        vertex, model = solver._engine.vertex, solver._engine.working.model
        assert vertex.budget.work == 0
        assert abs(model.A @ vertex.point - vertex.values[model.n_cols :]).max() < 1e-9
        assert (
            abs(
                vertex.reduced_costs[: model.n_cols]
                - model.c
                + model.A.T @ vertex.reduced_costs[model.n_cols :]
            ).max()
            < 1e-9
        )
        result = solver.solve()
        assert (
            result.objective == pytest.approx(solve(solver.problem).objective)
            and result.stats.finish_steps == 0
        )
        x = result.x


def test_a_start_from_a_basis_keeps_the_engine_and_is_no_request_for_a_path(monkeypatch):
    seen = []

    class Witness(Method):
        def solve(self, task):
            seen.append((task.as_given, task.own_vertex()))
            return task.first_vertex().walk()

    monkeypatch.setitem(registry._loaded, (registry.METHODS, "witness"), Witness)
    solver = Solver(simple_problem(1, 12, 8), "witness", presolve=False)
    root = solver.solve()
    solver.set_col_bounds(upper=root.x.max() / 2, index=int(root.x.argmax()))
    solver.solve(start=root.basis)
    solver.solve(start=root.x)
    assert [as_given for as_given, _ in seen] == [False, False, True] and seen[0][1] is seen[1][1]


def test_a_warm_auto_takes_dual_steps_for_bounds_and_rows_and_primal_ones_for_costs_and_columns():
    problem = generators.production_planning(10, 8)
    solver, rng = Solver(problem, "auto"), np.random.default_rng(0)
    x = solver.solve().x
    solver.set_col_bounds(upper=x.max() / 2, index=int(x.argmax()))
    results = [solver.solve()]
    solver.set_costs(problem.c * rng.uniform(0.5, 2, x.size))
    results.append(solver.solve())
    solver.add_rows(np.eye(1, x.size, results[-1].x.argmax()), upper=0.9 * results[-1].x.max())
    results.append(solver.solve())
    solver.add_cols(-1.0, np.zeros(solver.problem.A.shape[0]), upper=1)
    results.append(solver.solve())
    assert [result.method for result in results] == ["dual_simplex", "halem"] * 2


def covering(seed, m=150, n=200):
    rng = np.random.default_rng(seed)
    A = sp.random(m, n, 0.05, random_state=seed) + sp.eye(m, n)
    return Problem(rng.uniform(1, 2, n), A, rng.uniform(1, 2, m))


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("method", ["dual_simplex", "auto"])
def test_a_cutoff_ends_the_dual_steps_early_and_the_next_solve_goes_on(method, presolve):
    problem = covering(0)
    whole, solver = solve(problem, method, presolve=presolve), Solver(problem, method, presolve=presolve)
    cut = solver.solve(cutoff=0.7 * whole.objective)
    assert cut.status == "cutoff" and 0.7 * whole.objective < cut.bound < whole.objective
    assert cut.stats.steps < whole.stats.steps / 2
    rest = solver.solve(cutoff=whole.objective)
    assert (
        rest.objective == rest.bound == pytest.approx(whole.objective)
        and rest.stats.steps < whole.stats.steps
    )


@pytest.mark.parametrize("sense", ["min", "max"])
def test_the_bound_at_a_limit_nears_the_optimum_from_the_far_side(sense):
    base, sign = covering(1), 1 if sense == "min" else -1
    problem = Problem(sign * base.c, base.A, base.row_lower, sense=sense, offset=5)
    whole = solve(problem, "dual_simplex")
    bounds = [solve(problem, "dual_simplex", iteration_limit=steps).bound for steps in (5, 20, 60)]
    assert np.all(sign * np.diff([*bounds, whole.objective]) > 0)


def test_a_cutoff_that_a_method_only_claims_is_not_believed(monkeypatch):
    class Hasty(Method):
        def solve(self, task):
            return Outcome(surfacelp.Status.CUTOFF, row_duals=np.full(task.model.n_rows, 100.0))

    monkeypatch.setitem(registry._loaded, (registry.METHODS, "hasty"), Hasty)
    problem = covering(2)
    assert solve(problem, "hasty", cutoff=1e3).objective == pytest.approx(solve(problem).objective)


@pytest.mark.parametrize("options", [{}, {"engine": "reference"}, {"crossover": False}])
def test_the_barrier_goes_on_from_its_iterate_after_each_limit(options):
    problem = generators.production_planning(12, 9)
    cold, solver = (
        surfacelp.solve(problem, "barrier", **options),
        surfacelp.Solver(problem, "barrier", **options),
    )
    assert cold.stats.moves > 6
    assert (
        solver.solve(iteration_limit=3).status == solver.solve(iteration_limit=3).status == "iteration_limit"
    )
    rest = solver.solve()
    assert rest.objective == pytest.approx(cold.objective, rel=1e-7)
    assert rest.stats.moves <= cold.stats.moves - 5


@needs_data
def test_a_limit_while_the_last_basis_is_factorised_loses_nothing():
    solver = Solver(surfacelp.read(DATA / "netlib" / "maros-r7.mps.gz"), "auto")
    first = solver.solve()
    assert solver.solve(time_limit=1e-9).status == "time_limit"
    again = solver.solve()
    assert again.objective == pytest.approx(first.objective, rel=1e-12) and again.stats.steps == 0


def test_a_freed_column_stays_where_it_is_after_a_presolved_solve():
    solver = Solver(Problem([1, 0, 0], [[1, 0, 0], [0, 1, 1]], [1, 0], [5, 0], [0, 0, -9], [9, 0, 9]))
    assert solver.solve().x.tolist() == [1, 0, 0]
    solver.set_col_bounds(-5, 5, 1)
    assert solver.solve().x.tolist() == [1, 0, 0]
