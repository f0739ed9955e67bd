"""The check of proofs, and the repair of those that fail."""

import numpy as np
import pytest

from exact import exact_answer
from rounded import EXACT
from support import awkward_problem, degenerate_problem, stored_case
from surfacelp import Basis, InputError, Problem, Status, solve
from surfacelp.contract import registry
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model
from surfacelp.kernel.tolerances import ACCEPTED
from surfacelp.plugin import Method, Outcome
from surfacelp.proof.judge import Judge
from surfacelp.proof.kkt import KktCheck, checked_direction, checked_farkas_ray
from surfacelp.proof.rational import solve_exactly

SHOP = Problem([-3, -5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18])


@pytest.fixture
def claiming(monkeypatch):
    """Solve with a method that only makes the given claim."""

    def solve_with(problem, outcome):
        class Liar(Method):
            def solve(self, task):
                return outcome

        monkeypatch.setitem(registry._loaded, (registry.METHODS, "liar"), Liar)
        return solve(problem, "liar", presolve=False, scale=False)

    return solve_with


@pytest.mark.parametrize(
    "lie",
    [
        Outcome(Status.OPTIMAL),
        Outcome(Status.OPTIMAL, np.zeros(2), np.zeros(3)),
        Outcome(Status.OPTIMAL, np.array([4.0, 6]), np.array([-3, -2.5, 0])),
        Outcome(Status.OPTIMAL, np.array([np.nan, 6]), np.zeros(3)),
        Outcome(Status.OPTIMAL, basis=Basis(np.int8([1, 1]), np.int8([0, 0, 0]))),
        Outcome(Status.INFEASIBLE, ray=np.array([-1.0, 0, 0])),
        Outcome(Status.UNBOUNDED, np.zeros(2), ray=np.ones(2)),
        Outcome(Status.NUMERICAL_TROUBLE),
    ],
)
def test_a_false_claim_is_repaired_in_finish_steps(claiming, lie):
    result = claiming(SHOP, lie)
    assert result.objective == -36 and result.stats.steps == result.stats.finish_steps > 0


def test_a_true_claim_costs_no_step(claiming):
    result = claiming(SHOP, Outcome(Status.OPTIMAL, [2, 6], [0, -1.5, -1]))
    assert result.objective == -36 and result.stats.steps == 0


@pytest.mark.parametrize("junk", [None, Outcome("done"), Outcome(Status.OPTIMAL, np.zeros(5))])
def test_a_malformed_outcome_names_the_method(claiming, junk):
    with pytest.raises(InputError, match="'liar' returned"):
        claiming(SHOP, junk)


def test_without_a_proof_that_passes_the_status_is_numerical_trouble(monkeypatch):
    for check in ("exact", "tolerant"):
        monkeypatch.setattr(Judge, check, lambda *args, **options: None)
    result = solve(SHOP)
    assert (result.status, result.x, result.objective) == ("numerical_trouble", None, None)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_the_check_does_not_depend_on_scale(scale):
    model = Model.of(Problem([-1, -1], [[scale, scale]], row_upper=scale))
    assert KktCheck(model, [0.5, 0.5], [-1 / scale]).error <= ACCEPTED
    assert KktCheck(model, [0.5, 0.5001], [-1 / scale]).error > ACCEPTED
    assert KktCheck(model, [0.5, 0.4999], [-1 / scale]).error > ACCEPTED
    assert KktCheck(model, [0.5, 0.5], [-0.9999 / scale]).error > ACCEPTED


def test_a_huge_point_does_not_excuse_a_violation():
    model = Model.of(Problem([0, 0], [[1, -1], [1, -1]], [1, None], [None, 0]))
    assert KktCheck(model, [1e10, 1e10]).error > ACCEPTED


def test_rays_are_checked():
    model = Model.of(Problem([0, 0], [[1, 1], [1, 1]], [2, None], [None, 1]))
    assert checked_farkas_ray(model, [3, -3]) is not None
    assert all(checked_farkas_ray(model, y) is None for y in ([0, 0], [-1, 1], [1, -0.999], [np.nan, -1]))
    model = Model.of(Problem([-1, 0], [[1, -1]], row_upper=1))
    assert checked_direction(model, [1, 1]) is not None
    assert all(checked_direction(model, ray) is None for ray in ([0, 0], [0, 1], [1, 0.999], [-1, -1]))


def test_far_bounds_do_not_spoil_a_proof():
    A = [[0.1, 0.7], [0.3, 2.1]]
    problem = Problem([1, 1], A, [1, None], [None, 2], -1e15, 1e15)
    assert solve(problem, presolve=False).status == "infeasible"
    result = solve(Problem([0.1, 0.7], [[0.3, 0.1], [0.1, 0.9]], 1, None, -1e15, 1e15), presolve=False)
    assert result.residuals.gap < 1e-14


def test_entries_left_by_rounding_do_not_upset_the_scaling():
    A = np.ones((6, 6)) + np.eye(6)
    clean = solve(Problem(-np.arange(1, 7), np.triu(A), row_upper=3), presolve=False)
    noisy = solve(Problem(-np.arange(1, 7), np.triu(A) + 1e-17, row_upper=3), presolve=False)
    assert noisy.objective == pytest.approx(clean.objective) and noisy.stats.steps == clean.stats.steps


@pytest.mark.parametrize("make", [degenerate_problem, awkward_problem])
def test_the_exact_last_resort_agrees_with_an_independent_one(make):
    statuses = set()
    for seed in range(120):
        problem = make(seed)
        if problem.A.shape[0]:
            outcome = solve_exactly(Model.of(problem), solve(problem).basis if seed % 2 else None, Budget())
            status, objective = exact_answer(problem)
            assert outcome.status == status, seed
            if objective is not None:
                slack = 1e-14 * (1 + abs(problem.c) @ abs(outcome.x))
                assert abs(problem.c @ outcome.x + problem.offset - objective) <= slack, seed
            statuses.add(status)
    assert len(statuses) == 3


@pytest.mark.parametrize("name", [*(f"beyond-doubles-{k}" for k in "abcdef"), "huge-fixed-term"])
def test_problems_beyond_floating_point(name):
    problem = stored_case(name)
    result, (status, objective) = solve(problem, **EXACT), exact_answer(problem)
    assert result.status == status
    assert objective is None or result.objective == pytest.approx(objective, rel=1e-9)
    assert solve(problem).status == status


@pytest.mark.parametrize(
    ("problem", "lie", "optimum"),
    [
        (
            Problem([1, 1], [[1, -1], [1, -1], [1, 1]], [0, 0, 1], [0, 0, None]),
            Outcome(Status.INFEASIBLE, ray=[1, -1, 1e-13]),
            1,
        ),
        (
            Problem([0, 0, -1], [[1, -1, 1], [1, -1, 0]], [None, 0], [1, None]),
            Outcome(Status.UNBOUNDED, np.zeros(3), ray=[1, 1, 1e-13]),
            -1,
        ),
        (
            Problem([-1, -1], [[1, -1], [1, -1]], 0, 0, 0, 10),
            Outcome(Status.OPTIMAL, np.zeros(2), [1e15, -1e15]),
            -20,
        ),
        (
            Problem([1e10, -1e10, -1], None, None, None, [1, 1, 0], [1, 1, 10]),
            Outcome(Status.OPTIMAL, [1, 1, 0], []),
            -10,
        ),
        (
            Problem([0, -1], [[1e6, 1]], None, 1e6 + 1, [1, 0], [1, 1.0005]),
            Outcome(Status.OPTIMAL, [1, 1.0005], [0]),
            -1,
        ),
    ],
)
def test_a_false_claim_cannot_hide_behind_terms_that_cancel(claiming, problem, lie, optimum):
    assert claiming(problem, lie).objective == optimum


def test_rows_that_repeat_in_decimal_are_not_told_apart_by_their_last_bits():
    A = [[0, 4, 1, -3, -6], [0, 2, 0.5, -1.5, -3], [0, 2.8, 0.7, -2.1, -4.2], [2, 1, -4, 1, -2]]
    problem = Problem([4, 2, -3, 3, -4], A, [0, 0, 0, None], [0, 0, 0, -3], 0, [10, 1e12, 10, 10, 1e12])
    assert solve(problem).objective == pytest.approx(-2e12 / 3)
