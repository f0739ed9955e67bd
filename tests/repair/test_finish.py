"""A false claim never leaves the solver: it is repaired, in steps that the user can see."""

import numpy as np
import pytest

from surfacelp import Basis, InputError, Problem, Status, solve
from surfacelp.plugin import Outcome
from surfacelp.proof.verdict import Grade, Verdict

SHOP = Problem([-3, -5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18])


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
    monkeypatch.setattr("surfacelp.proof.gate._check_point", lambda _, claim, y: Verdict(claim, Grade.FAILED))
    result = solve(SHOP)
    assert (result.status, result.x, result.objective) == ("numerical_trouble", None, None)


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
