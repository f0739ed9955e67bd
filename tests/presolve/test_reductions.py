"""Each reduction on a tiny LP: a core that presolve cannot reduce, and one thing more that it can."""

import numpy as np
import pytest

from presolve.checks import CORE, assert_restores, reduced, with_core

inf = np.inf

# Each case: the rows added as (entries, lower, upper), the columns added as (entries in the core's rows,
# cost, lower, upper), and how many of those rows and columns stay.
CASES = {
    "empty row": ([([0, 0, 0], -1, 0)], [], (0, 0)),
    "free row": ([([1, -1, 1], -inf, inf)], [], (0, 0)),
    "singleton row": ([([0, -2, 0], -1, inf)], [], (0, 0)),
    "redundant row": ([([1, -1, 1], -4, 8)], [], (0, 0)),
    "row implied by the others": ([([0, 0, 1, 1], -inf, 12.5)], [([1, 1, 2], -9, 0, inf)], (0, 1)),
    "parallel row": ([([-2, -4, -6], -15, inf)], [], (0, 0)),
    "parallel equation": ([([2, 4, 6], 15, 15)], [], (0, 0)),
    "forcing, lower": ([([0, 0, 0, 1, -2], 1, inf)], [([1, 0, 2], 5, 0, 1), ([1, 3, 0], -9, 0, 1)], (0, 0)),
    "forcing, upper": ([([0, 0, 0, 1, 2], -inf, 0)], [([1, 0, 2], -5, 0, 1), ([1, 3, 0], -9, 0, 1)], (0, 0)),
    "empty column": ([], [([0, 0, 0], -1, 0, 3)], (0, 0)),
    "empty free column": ([], [([0, 0, 0], 0, -inf, inf)], (0, 0)),
    "fixed column": ([], [([1, -1, 2], 4, 0.5, 0.5)], (0, 0)),
    "dominated column, lower": ([], [([1, 0, 2], 1, -1, 5)], (0, 0)),
    "dominated column, upper": ([], [([-1, 0, -2], -1, -inf, 1)], (0, 0)),
    "forcing column": (
        [([1, 1, 0, -1], -inf, 0), ([0, 1, 3, -2], -inf, -7)], [([0, 0, 0], 0, 0, inf)], (0, 0),
    ),
    "column dominated through a dual bound": (
        [([1, 1, 1, 1, 2], 6, inf)], [([0, 0, 0], 1, 0, inf), ([1, 1, 0], 3, 0, 4)], (1, 1),
    ),
    "parallel columns at one price": ([], [([2, 4, 6], -6, 0, 1)], (0, 0)),
    "parallel column that costs more": ([], [([1, 1, 2], -3, 0, inf), ([2, 2, 4], -5, 0, 1)], (0, 1)),
    "free singleton column": ([([1, -1, 2, 2], 3, 3)], [([0, 0, 0], 1, -inf, inf)], (0, 0)),
    "implied free singleton column": ([([1, 1, 2, -2], -inf, -1)], [([0, 0, 0], 1, 0, inf)], (0, 0)),
    "slack in an equation": ([([1, -1, 2, 2], 3, 3)], [([0, 0, 0], 1, 0, 1)], (1, 0)),
    "penalty in an equation": (
        [([1, 1, 2, 2, 1], 3, 3), ([1], -inf, inf)], [([0, 0, 0], 9, 0, 1), ([1, 0, 2], 1, 0, 1)], (1, 2),
    ),
    "doubleton equation": ([([0, 2, 0, -4], 1, 1)], [([1, 0, 1], -1, 0, 0.5)], (0, 0)),
    "lone equation": (
        [([0, 0, 0, 2, -1, 1, 3], 4, 4)],
        [([0, 0, 0], 2, 0, 1), ([0, 0, 0], -3, -2, 0), ([0, 0, 0], 2, 0, 1), ([0, 0, 0], 1, 0, 0.5)], (0, 0),
    ),
    "lone row, lower": ([([0, 0, 0, 1, 2, 1], 2, 9)], [([0] * 3, c, 0, 0.8) for c in (3, 1, 2)], (0, 0)),
    "lone row, upper": ([([0, 0, 0, 1, 2, 1], -inf, 2)], [([0] * 3, -c, 0, 0.8) for c in (3, 1, 2)], (0, 0)),
    "implied free column": ([([1, 1, 1, -4], 0, 0)], [([1, 0, 1], -1, 0, inf)], (0, 0)),
}  # fmt: skip


def test_the_core_cannot_be_reduced():
    assert reduced(with_core([], [])) is None


@pytest.mark.parametrize("name", CASES)
def test_reduces_and_restores(name):
    rows, cols, kept = CASES[name]
    reduction, status = assert_restores(with_core(rows, cols))
    assert status == "optimal"
    assert (reduction.model.n_rows - len(CORE), reduction.model.n_cols - len(CORE)) == kept


SETTLED = {
    "empty row": ([([0, 0, 0], 1, 2)], [], "infeasible"),
    "singleton row": ([([0, 1, 0], 5, inf)], [], "infeasible"),
    "two singleton rows": ([([0, 1, 0], 2, inf), ([0, -3, 0], -3, inf)], [], "infeasible"),
    "parallel rows": ([([2, 4, 6], 21, inf)], [], "infeasible"),
    "row out of reach": ([([1, -1, 1], 9, inf)], [], "infeasible"),
    "doubleton equation": ([([1, 1, 0], 9, 9)], [], "infeasible"),
    "empty column": ([], [([0, 0, 0], 1, -inf, 0)], "unbounded"),
    "dominated column": ([], [([1, 1, 0], 1, -inf, 0)], "unbounded"),
    "parallel columns": ([], [([1, 1, 2], -3, 0, inf), ([-1, -1, -2], 2, 0, inf)], "unbounded"),
    "free singleton column": ([([1, 1, 0, 1], 0, inf)], [([0, 0, 0], -1, -inf, inf)], "unbounded"),
}


@pytest.mark.parametrize("name", SETTLED)
def test_the_proof_stays_in_the_reduced_model(name):
    rows, cols, expected = SETTLED[name]
    free_row = ([1, 1, 1], -inf, inf)
    assert assert_restores(with_core([*rows, free_row], cols))[1] == expected


def test_rounding_is_not_infeasibility():
    tenths = [([0, 0, 0], 0, value, value) for value in (0.1, 0.2, 0.3)]
    reduction, status = assert_restores(with_core([([0, 0, 0, 1, 1, -1], 0, 0)], tenths))
    assert status == "optimal" and reduction.model.n_rows == len(CORE)


def test_a_tiny_infeasibility_is_not_rounding():
    problem = with_core([([0, 0, 0, 1], 2e-15, inf), ([1, 1, 1], -inf, inf)], [([0, 0, 0], 0, 0, 1e-15)])
    assert reduced(problem).model.n_rows == len(CORE) + 1


def test_a_huge_bound_hides_no_small_term():
    # x3 = x0 - 1 may be negative, though its range of 1e19 swallows the 1 in any plain sum.
    problem = with_core([([-1, 0, 0, 1], -1, -1), ([0, 1, 1, 1], -inf, 3)], [([0, 0, 0], 50, 0, 1e19)])
    assert assert_restores(problem)[1] == "optimal"


@pytest.mark.parametrize(
    "cols",
    [
        [([0, 0, 0], 0, -1e15, 1)],
        [([1, 1, 2], -3, 0, 1e15), ([1, 1, 2], -3, -1e15, 1e15)],
        [([1, 1, 2], -3, -1e15, 1e15), ([1, 1, 2], -3, 0, 1e15)],
    ],
)
def test_a_far_bound_is_avoided_where_a_near_one_will_do(cols):
    reduction = reduced(with_core([], cols))
    assert abs(reduction.restore_point(np.full(reduction.model.n_cols, 0.3))).max() <= 1


@pytest.mark.parametrize(("entry", "cols_left"), [(3.0, 3), (1 + 1e-9, 4), (1e-9, 4)])
def test_an_inaccurate_substitution_is_refused(entry, cols_left):
    """Eliminating x3 takes 1 from the entry, which must neither nearly cancel nor be swamped."""
    rows = [([1, 1, 0, 1], 2, 2), ([entry, 0, 1, 1], -1, 3), ([1, 1, 1], -inf, inf)]
    assert reduced(with_core(rows, [([0, 0, 0], 0, -inf, inf)])).model.n_cols == cols_left


@pytest.mark.parametrize("seed", range(150))
def test_rows_that_share_no_column(seed):
    """Each has four columns of its own, with any bounds and many ties."""
    rng, rows, cols = np.random.default_rng(seed), [], []
    for block in range(2):
        side, below, above = rng.integers(-3, 4), *rng.choice([0, 0, 2, inf], 2)
        rows.append(
            ([0] * (3 + 4 * block) + rng.choice([-2, -1, 1, 3], 4).tolist(), side - below, side + above)
        )
        bounds = rng.choice([0, 1, 2, 3, 5, inf], (4, 2), p=[0.3, 0.2, 0.2, 0.1, 0.1, 0.1])
        cols += [([0, 0, 0], rng.integers(-3, 4), -lower, upper) for lower, upper in bounds]
    assert assert_restores(with_core([*rows, ([1, 1, 1], -inf, inf)], cols))[0] is not None
