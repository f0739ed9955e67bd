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
from surfacelp.plugin import Budget, Model
from surfacelp.testing import Conformance
from surfacelp_barrier import memory, newton
from surfacelp_barrier.form import Form
from surfacelp_barrier.reference import Reference
from surfacelp_barrier.tuned import Tuned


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
    assert memory._free_memory() > 1e7
    monkeypatch.setattr(memory, "_SURELY_FREE", 0)
    monkeypatch.setattr(memory, "_free_memory", lambda: 1e3)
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
    assert decided.stats.finish_steps < 0.8 * early.stats.finish_steps


@needs_data
def test_a_wide_border_and_huge_costs_do_not_stall_the_iterations():
    log = io.StringIO()
    result = surfacelp.solve(surfacelp.read(DATA / "large" / "msc98-ip.mps.gz"), "barrier", log=log)
    assert float(re.search(r"takes (\S+) flops", log.getvalue())[1]) < 5e8
    assert float(re.search(r"relative error of (\S+)", log.getvalue())[1]) < 1e-6
    assert result.status == "optimal"
