"""Postsolve works from whichever parts it is given."""

import copy

import numpy as np
import pytest

from presolve.checks import basis_errors, reduced, reducible_problem, solved, with_core
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.result import Basis, Status

PROBLEM = with_core([([0, 2, 0, -4], 1, 1), ([0, 0, 1], -np.inf, 1)], [([1, 0, 1], -1, 0, 0.5)])


@pytest.mark.parametrize("part", ["x", "row_duals", "basis"])
def test_each_part_comes_back_alone(part):
    reduction = reduced(PROBLEM)
    outcome = solved(reduction.model)
    whole = reduction.restore(outcome)
    alone = reduction.restore(Outcome(Status.OPTIMAL, **{part: getattr(outcome, part)}))
    present = {name for name in ("x", "row_duals", "basis", "ray") if getattr(alone, name) is not None}
    assert present == ({"x", "row_duals", "basis"} if part == "basis" else {part})
    assert getattr(alone, part) == (whole.basis if part == "basis" else pytest.approx(getattr(whole, part)))


def test_a_bare_outcome_keeps_its_status_and_message():
    restored = reduced(PROBLEM).restore(Outcome(Status.TIME_LIMIT, message="Out of time."))
    assert (restored.status, restored.message, restored.x) == (Status.TIME_LIMIT, "Out of time.", None)


def test_nothing_given_is_changed_and_a_second_restore_is_the_same():
    model = Model.of(PROBLEM)
    before = copy.deepcopy(model)
    reduction = reduced(PROBLEM)
    outcome = solved(reduction.model)
    given = copy.deepcopy(outcome)
    first, second = reduction.restore(outcome), reduction.restore(outcome)
    for a, b in (outcome, given), (first, second):
        assert np.array_equal(a.x, b.x) and np.array_equal(a.row_duals, b.row_duals) and a.basis == b.basis
    assert np.array_equal(model.data, before.data) and np.array_equal(PROBLEM.A.data, before.data)


def test_a_basis_that_is_not_optimal_stays_a_basis():
    for seed in range(300):
        problem = reducible_problem(seed)
        reduction = reduced(problem)
        if reduction is None:
            continue
        small = reduction.model
        sides = [np.isfinite(small.col_lower), np.isfinite(small.col_upper)]
        cols = np.select(sides, [Basis.LOWER, Basis.UPPER], Basis.FREE).astype(np.int8)
        slacks = Basis(cols, np.zeros(small.n_rows, np.int8))
        basis = reduction.restore(Outcome(Status.ITERATION_LIMIT, basis=slacks)).basis
        assert np.isfinite(basis_errors(Model.of(problem), basis)).all()


def test_a_singular_basis_is_left_for_the_core_to_repair():
    reduction = reduced(PROBLEM)
    nonsense = Basis(np.zeros(3, np.int8), np.zeros(3, np.int8))
    restored = reduction.restore(Outcome(Status.OPTIMAL, basis=nonsense))
    assert restored.x is None and restored.basis.cols.size == 4


def test_a_point_of_the_wrong_length_is_refused():
    with pytest.raises(ValueError, match="3 items"):
        reduced(PROBLEM).restore_point(np.zeros(4))
