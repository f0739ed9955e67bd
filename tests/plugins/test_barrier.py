import gc
import io
import re

import numpy as np
import pytest
from scipy import sparse

import surfacelp
from rounded import EXACT
from support import (
    DATA,
    assert_every_outcome_by_moves,
    assert_feasible,
    assert_proof,
    data_files,
    degenerate_problem,
    needs_data,
    netlib_optimum,
)
from surfacelp import InputError, Problem, generators
from surfacelp.plugin import Budget, Model, Outcome, Stopped, Task
from surfacelp.testing import Conformance
from surfacelp_barrier import memory, newton
from surfacelp_barrier.form import Form
from surfacelp_barrier.reference import Reference
from surfacelp_barrier.tuned import Tuned
from surfacelp_barrier.verdicts import RaySearch


class TestConformance(Conformance):
    method = "barrier"
    walks = False


class TestReferenceConformance(TestConformance):
    options = {"engine": "reference"}  # noqa: RUF012


class TestConformanceWithoutCrossover(TestConformance):
    options = {"crossover": False, "feasibility_tolerance": 1e-10, "optimality_tolerance": 1e-10}  # noqa: RUF012


class BareTask:
    """What an engine needs of a task."""

    def __init__(self):
        self.budget, self.threads, self.notes = Budget(), 1, []
        self.note = self.notes.append


def solve(problem, **options):
    return surfacelp.solve(problem, "barrier", presolve=False, **options)


def mixed(m, n, equations, dense_columns=0, seed=0):
    """Bounded and feasible, with ranges, and with free, fixed and boxed columns."""
    rng = np.random.default_rng(seed)
    A = rng.normal(size=(m, n)) * (rng.random((m, n)) < 5 / min(m, n))
    A[:, :dense_columns] = rng.normal(size=(m, dense_columns))
    lower, upper = np.array([(0, np.inf), (-np.inf, 2), (0, 3), (1, 1), (-np.inf, np.inf)])[
        np.arange(n) % 5
    ].T
    reduced = rng.random(n) * np.isfinite(lower) - rng.random(n) * np.isfinite(upper)
    room = (np.arange(m) >= equations) * rng.uniform(1, 2, m)
    below = np.where(room > 1.5, np.inf, room)
    return Problem(
        reduced - A.T @ rng.random(m), A, A.sum(axis=1) - below, A.sum(axis=1) + room, lower, upper
    )


@pytest.mark.parametrize(
    ("problem", "eliminated"),
    [(mixed(20, 40, 8), "columns"), (mixed(150, 200, 30, 3), "columns"), (mixed(200, 20, 3), "rows")],
)
def test_without_correctors_the_engines_take_the_same_steps(problem, eliminated):
    form, task = Form(Model.of(problem)), BareTask()
    tuned, reference = Tuned(task, form, 0, None), Reference(form)
    assert f"eliminates the {eliminated}" in task.notes[0]
    for _ in range(4):
        assert tuned.measure() == pytest.approx(reference.measure(), rel=1e-3, abs=1e-3)
        tuned.advance()
        reference.advance()
    assert np.concatenate(tuned.iterate) == pytest.approx(
        np.concatenate(reference.iterate), rel=1e-3, abs=1e-3
    )


@pytest.mark.parametrize("sizes", [(60, 100, 20), (300, 400, 50, 4), (500, 30, 5)])
def test_without_a_crossover_the_iterations_alone_give_the_proof(sizes):
    problem = mixed(*sizes)
    result = solve(problem, crossover=False)
    assert result.basis is None and result.stats.steps == result.stats.moves < 30
    assert result.objective == pytest.approx(surfacelp.solve(problem).objective, rel=1e-6)
    assert_feasible(problem, result.x, 1e-7)


def test_a_dense_column_does_not_fill_the_factor():
    m = 2000
    problem = Problem(1, sparse.hstack([sparse.eye_array(m), np.ones((m, 1))]), np.arange(m), np.arange(m))
    assert newton.NewtonSystem(BareTask(), Form(Model.of(problem)), None).ldl.entries < 3 * m


def test_every_kind_of_bound_and_outcome():
    assert_every_outcome_by_moves(solve, 200)


@pytest.mark.parametrize(
    ("problem", "status"),
    [
        (Problem([1, 1], [[1, 2], [2, 1], [1, 1]], [4, 4, -np.inf], [np.inf, np.inf, 1]), "infeasible"),
        (Problem([-1, -1], [[1, -2], [-2, 1]], None, [1, 1]), "unbounded"),
    ],
)
def test_diverging_iterates_are_the_proof(problem, status):
    result = solve(problem)
    assert result.status == status and result.stats.steps == result.stats.moves
    assert_proof(problem, result)


def test_an_iterate_that_overflows_with_no_residual_ends_the_iterations():
    problem = degenerate_problem(81257)
    assert_proof(problem, solve(problem, **EXACT))


@pytest.mark.parametrize(("limit", "cause"), [(1e-6, "Newton system alone"), (4e-4, "its factor needs")])
def test_a_factor_that_is_too_large_is_refused_before_any_step(limit, cause):
    result = solve(mixed(400, 600, 100), memory_limit=limit)
    assert result.status == "work_limit" and result.stats.steps == 0
    assert cause in result.message and f"memory_limit allows {limit:g} GB" in result.message


def test_without_a_limit_the_machines_free_memory_decides(monkeypatch):
    monkeypatch.setattr(memory, "_SURELY_FREE", 0)
    monkeypatch.setattr(memory, "available_memory", lambda: 1e3)
    assert "this machine has 1e-06 GB free" in solve(mixed(60, 100, 20)).message


def test_without_a_crossover_the_iterations_end_at_the_users_tolerance():
    problem = mixed(60, 100, 20)
    loose, tight = (solve(problem, crossover=False, barrier_tolerance=each) for each in (1e-3, 1e-10))
    assert loose.status == "optimal" and loose.basis is None and loose.stats.moves < tight.stats.moves
    assert 1e-7 < loose.residuals.gap <= 1e-3 and loose.objective == pytest.approx(problem.c @ loose.x)


def test_with_a_crossover_the_tolerance_sets_the_iterations_and_does_not_ease_the_check():
    problem = mixed(60, 100, 20)
    loose, tight = (solve(problem, barrier_tolerance=each) for each in (0.1, 1e-12))
    assert loose.stats.moves < tight.stats.moves and loose.basis is not None
    assert loose.objective == pytest.approx(tight.objective, rel=1e-12)
    assert_feasible(problem, loose.x, 1e-7)


@pytest.mark.parametrize(
    "options",
    [
        {"correctors": -1},
        {"memory_limit": 0},
        {"barrier_tolerance": 1},
        {"engine": "reference", "correctors": 2},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match=list(options)[-1]):
        solve(generators.transportation(2), **options)


def test_the_reference_refuses_a_large_model():
    with pytest.raises(InputError, match="use engine='tuned'"):
        solve(generators.transportation(60), engine="reference")


@needs_data
@pytest.mark.parametrize("name", ["25fv47", "degen3", "fit2p", "greenbea", "perold", "pilot4", "pilotnov"])
@pytest.mark.filterwarnings("ignore:.*greenbea")
def test_the_iterations_converge_on_awkward_netlib_problems(name, monkeypatch):
    errors = []
    monkeypatch.setattr("surfacelp.pipeline.watcher.Watcher.note", lambda _, line: errors.append(line))
    result = surfacelp.solve(surfacelp.read(DATA / "netlib" / f"{name}.mps.gz"), "barrier")
    assert result.objective == pytest.approx(netlib_optimum(name), rel=1e-9)
    assert result.stats.moves <= 50
    assert [float(line.split()[-1]) < 1e-7 for line in errors if "relative error" in line] == [True]


@pytest.mark.parametrize("path", data_files("infeasible/*.mps.gz"))
@pytest.mark.filterwarnings("ignore:.*greenbea")
def test_chinnecks_problems_are_proved_infeasible(path):
    problem = surfacelp.read(path)
    result = surfacelp.solve(problem, "barrier", **EXACT)
    assert result.status == "infeasible"
    assert_proof(problem, result)


@needs_data
def test_tiny_costs_are_decided_by_the_iterations_and_not_left_to_the_walk():
    problem = surfacelp.read(DATA / "large" / "spineopt1.mps.gz")
    decided, early = (surfacelp.solve(problem, "barrier", barrier_tolerance=each) for each in (None, 1e-8))
    assert decided.objective == pytest.approx(early.objective, rel=1e-12)
    assert decided.stats.moves > early.stats.moves and decided.stats.finish_steps < early.stats.finish_steps


@needs_data
def test_a_wide_border_and_huge_costs_do_not_stall_the_iterations():
    log = io.StringIO()
    result = surfacelp.solve(surfacelp.read(DATA / "large" / "msc98-ip.mps.gz"), "barrier", log=log)
    assert float(re.search(r"takes (\S+) flops", log.getvalue())[1]) < 5e8
    assert float(re.search(r"relative error of (\S+)", log.getvalue())[1]) < 1e-6
    assert result.status == "optimal"


@needs_data
@pytest.mark.parametrize(
    ("name", "optimum", "most_moves"),
    [("pypsa-hydrogen-10x438", 3769129304.409746, 38), ("irish-electricity", 2546254.5633347, 60)],
)
def test_energy_models_end_at_a_basis_after_few_iterations(name, optimum, most_moves):
    problem = surfacelp.read(DATA / "scaling" / f"{name}.mps.gz")
    result = surfacelp.solve(problem, "barrier", iteration_limit=50_000)
    assert result.status == "optimal" and result.basis is not None and result.stats.moves <= most_moves
    assert result.objective == pytest.approx(optimum, rel=1e-10)


@pytest.mark.parametrize("method", ["barrier", "auto"])
def test_the_log_has_a_line_for_each_iterate_in_the_users_own_terms(method):
    least, log = mixed(60, 100, 20), io.StringIO()
    bounds = least.row_lower, least.row_upper, least.col_lower, least.col_upper
    problem = Problem(-1e4 * least.c, least.A, *bounds, sense="max", offset=7e5)
    options = {"algorithm": "barrier"} if method == "auto" else {}
    result = surfacelp.solve(problem, method, log=log, **options)
    lines = np.loadtxt(re.findall(r"^ +\d+(?: +[-+.\de]+){6}$", log.getvalue(), re.MULTILINE))
    assert lines[:, 0].tolist() == list(range(result.stats.moves + 1))
    assert lines[-1, 1:3] == pytest.approx(result.objective, rel=1e-7) and lines[-1, 3:6].max() < 1e-7


@pytest.mark.parametrize("method", ["barrier", "auto"])
def test_a_limit_in_the_crossover_leaves_the_interior_optimum_and_its_duals(method, monkeypatch):
    def run_out_of_time(*_):
        stops.append(Stopped(Outcome("time_limit")))
        raise stops[0]

    def outlast_the_barrier(_, task):
        while not stops:
            task.budget.work += 1e8
            task.budget.poll()
        return Outcome("time_limit")

    problem, stops = mixed(300, 400, 50), []
    optimum = solve(problem).objective
    monkeypatch.setattr(Task, "cross_over", run_out_of_time)
    monkeypatch.setattr("surfacelp_dual_simplex.DualSimplex.solve", outlast_the_barrier)
    result = surfacelp.solve(problem, method)
    assert result.status == "time_limit" and result.objective == pytest.approx(optimum, rel=1e-7)
    assert result.reduced_costs == pytest.approx(problem.c - problem.A.T @ result.row_duals, abs=1e-6)
    assert max(result.residuals.primal, result.residuals.dual, result.residuals.gap) < 1e-6


def test_before_convergence_a_limit_leaves_no_point():
    assert solve(mixed(60, 100, 20), iteration_limit=3).x is None


def capped(problem, share):
    """With its objective held below the optimum by this share."""
    optimum = surfacelp.solve(problem, "dual_simplex").objective
    rows = np.r_[problem.row_lower, -np.inf], np.r_[problem.row_upper, optimum - share * abs(optimum)]
    A = sparse.vstack([problem.A, problem.c[None]])
    return Problem(problem.c, A, *rows, problem.col_lower, problem.col_upper)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_where_the_iterates_are_no_ray_a_second_model_gives_one(status, seed, monkeypatch):
    problem = mixed(150, 200, 30, seed=seed)
    if status == "infeasible":
        problem = capped(problem, 0.01)
    else:
        problem.c[:] *= -1
    monkeypatch.setattr("surfacelp_barrier.ends._ray", lambda *_: None)
    monkeypatch.delattr(Task, "finish")
    result = solve(problem)
    assert result.status == status and result.basis is None
    assert_proof(problem, result)


def test_threads_change_no_digit_of_a_thin_factors_answer(monkeypatch):
    monkeypatch.setattr("surfacelp.linalg.ldl._LEAST_TO_SPLIT", 0)
    monkeypatch.setattr("surfacelp.linalg.ldl._FLOPS_A_THREAD", 1)
    monkeypatch.setattr(newton, "_LEAST_FOR_THREADS", 0)
    problem = generators.production_planning(40, 30)
    one, three = (solve(problem, crossover=False, barrier_tolerance=1e-4, threads=each) for each in (1, 3))
    assert one.status == "optimal" and one.stats.finish_steps == 0 and np.array_equal(one.x, three.x)


@pytest.mark.parametrize("share", [-0.01, 0.01])
def test_no_factor_waits_for_the_garbage_collector(share):
    problem = capped(mixed(150, 200, 30), share)
    gc.collect()
    gc.disable()
    try:
        solve(problem)
        assert not any(isinstance(each, RaySearch | Tuned) for each in gc.get_objects())
    finally:
        gc.enable()
