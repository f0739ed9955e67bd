"""A re-solve whose last basis still holds skips the method. It must miss no change, and not skip the gate."""

import io
from dataclasses import fields

import numpy as np
import pytest

import surfacelp
from support import assert_proof, degenerate_problem, highs_answer, simple_problem
from surfacelp import Basis, InputError, Problem, Solver
from surfacelp.pipeline import run
from surfacelp.pipeline.run import Run
from surfacelp.problem import replace
from surfacelp.proof.verdict import Grade, Verdict

SHOP = Problem([3, 5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18], sense="max")


@pytest.fixture
def whole_solves(monkeypatch):
    seen, result = [], Run.result
    monkeypatch.setattr(Run, "result", lambda run, executor: seen.append(run) or result(run, executor))
    return seen


@pytest.fixture(params=[{}, {"presolve": False}, {"presolve": False, "scale": False}], ids=str)
def solver(request, whole_solves):
    solver = Solver(SHOP, **request.param)
    solver.solve()
    assert solver.solve().objective == 36 and len(whole_solves) == 1
    return solver


@pytest.mark.parametrize("options", [{}, {"scale": False}])
@pytest.mark.parametrize("sense", ["min", "max"])
def test_the_short_way_gives_what_a_whole_solve_would(whole_solves, options, sense):
    problem, rng = simple_problem(1, 12, 8), np.random.default_rng(0)
    problem = replace(problem, c=problem.c * (1 if sense == problem.sense else -1), sense=sense, offset=2)
    short, whole = (Solver(problem, presolve=False, **options) for _ in range(2))
    for step in range(30):
        c, upper = problem.c * rng.normal(1, 0.02, 8), problem.row_upper * rng.normal(1, 0.02, 12)
        for each in (short, whole):
            each.set_costs(c) if step % 2 else each.set_row_bounds(upper=upper)
        ours, theirs = short.solve(), whole.solve(log=io.StringIO())
        ours.stats.seconds = theirs.stats.seconds
        for field in fields(ours):
            np.testing.assert_array_equal(getattr(ours, field.name), getattr(theirs, field.name), field.name)
    assert 30 < len(whole_solves) < 50


def test_small_changes_of_degenerate_problems_agree_with_highs(whole_solves):
    for seed in range(60):
        rng, solver = np.random.default_rng(seed), Solver(degenerate_problem(seed))
        for _ in range(8):
            result = solver.solve()
            assert (result.status, result.objective) == pytest.approx(highs_answer(solver.problem), abs=1e-9)
            assert_proof(solver.problem, result)
            j, value = int(rng.integers(solver.problem.c.size)), int(rng.integers(-2, 3))
            width = float(rng.choice([0, 1, np.inf]))
            solver.set_costs(value, j) if rng.random() < 0.5 else solver.set_col_bounds(
                value, value + width, j
            )
    assert len(whole_solves) < 60 * 8


@pytest.mark.parametrize(
    "edit",
    [
        lambda p: p.c.__setitem__(0, 9),
        lambda p: p.c.__setitem__(0, 3.5),
        lambda p: p.row_upper.__setitem__(2, 17),
        lambda p: p.row_lower.__setitem__(0, 3),
        lambda p: p.row_lower.__setitem__(0, 5),
        lambda p: p.col_upper.__setitem__(1, 1),
        lambda p: p.col_lower.__setitem__(0, 2 + 1e-6),
        lambda p: p.row_upper.fill(1e30),
        lambda p: p.A.data.__setitem__(0, 4),
        lambda p: p.A.data.__setitem__(1, 2.5),
        lambda p: p.A.indices.__setitem__(0, 1),
        lambda p: setattr(p, "A", 2 * p.A),
        lambda p: setattr(p, "c", [1, 1]),
        lambda p: setattr(p, "c", np.array([9, 1])),
        lambda p: setattr(p, "sense", "min"),
        lambda p: setattr(p, "offset", 7),
    ],
)
def test_an_edit_behind_the_solvers_back_counts(solver, edit):
    edit(solver.problem)
    result, cold = solver.solve(), surfacelp.solve(solver.problem)
    assert (result.status, result.objective) == (cold.status, cold.objective) != ("optimal", 36)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda p: p.c.fill(np.nan), "c is NaN"),
        (lambda p: p.col_upper.fill(np.nan), "col_upper is NaN"),
        (lambda p: p.row_lower.fill(np.inf), "row_lower is inf"),
        (lambda p: p.A.data.__setitem__(0, np.inf), "A is inf"),
        (lambda p: p.A.indices.fill(10**9), "not a valid sparse matrix"),
        (lambda p: p.A.indptr.__setitem__(1, 10**9), "not a valid sparse matrix"),
        (lambda p: setattr(p, "row_upper", np.ones(2)), "row_upper has shape"),
        (lambda p: setattr(p, "sense", "most"), "sense"),
        (lambda p: setattr(p, "offset", np.nan), "offset"),
    ],
)
def test_a_bad_edit_behind_the_solvers_back_is_refused(solver, edit, words):
    edit(solver.problem)
    with pytest.raises(InputError, match=words):
        solver.solve()


def test_nothing_leaves_that_the_gate_refuses(solver, whole_solves, monkeypatch):
    monkeypatch.setattr(run, "gate", lambda allowances, claim: Verdict(claim, Grade.FAILED))
    assert solver.solve().objective == 36 and len(whole_solves) == 2


def test_a_gain_that_the_walk_overlooks_is_not_lost():
    solver = Solver(Problem([1, 1], [[1, 1]], row_upper=1, sense="max"), presolve=False)
    idle = int(solver.solve().x.argmin())
    solver.set_costs(1 + 1e-11, idle)
    assert solver.solve().objective == 1 + 1e-11


def test_a_point_on_a_far_bound_is_still_left():
    solver = Solver(Problem([0, 1], [[1, 1]], row_lower=1, col_lower=[5, 0]), presolve=False)
    solver.solve()
    solver.set_row_bounds(lower=-np.inf, upper=10)
    solver.solve()
    solver.set_col_bounds(-1e15, index=0)
    assert abs(solver.solve().x[0]) <= 10


def test_results_share_nothing(solver):
    for _ in range(2):
        result = solver.solve()
        assert result.x.tolist() == [2, 6] and result.row_duals.tolist() == [0, 1.5, 1]
        assert result.basis.cols.tolist() == [Basis.BASIC] * 2 and result.method == "halem"
        for array in (result.x, result.row_duals, result.basis.cols):
            array.fill(3)


def test_limits_logs_and_paths_are_still_served(solver):
    log = io.StringIO()
    assert solver.solve(log=log).objective == 36 and "optimal" in log.getvalue()
    assert solver.solve(record_path=True).path[-1].tolist() == [2, 6]
    assert solver.solve(start=[0, 0]).stats.moves > 0
    assert solver.solve(time_limit=0).status == "time_limit"


@pytest.mark.parametrize(
    ("values", "index", "expected"),
    [
        (7, 0, [7, np.inf]),
        (7.0, -1, [np.inf, 7]),
        ([7, 8.0], [1, 0], [8, 7]),
        (7, [0, 1], [7, 7]),
        ([7, None], [0, 1], [7, np.inf]),
        (7, [False, True], [np.inf, 7]),
        (10**25, 0, [np.inf, np.inf]),
        (np.array([7, 1e20]), None, [7, np.inf]),
        (np.arange(4.0)[::2], None, [0, 2]),
        (np.array([7, 8], ">f8"), None, [7, 8]),
    ],
)
def test_each_form_of_an_update(values, index, expected):
    solver = Solver(SHOP)
    before = solver.problem
    solver.set_col_bounds(upper=values, index=index)
    assert solver.problem.col_upper.tolist() == expected and np.isinf(before.col_upper).all()


@pytest.mark.parametrize(
    ("values", "index"),
    [(-np.inf, 0), (np.nan, [0]), (1.0, 2), (1.0, True), ([1.0], [0, 1]), (np.ones((2, 1)), None)],
)
def test_each_form_of_a_bad_update(values, index):
    with pytest.raises(InputError):
        Solver(SHOP).set_col_bounds(upper=values, index=index)
