"""Many small problems go through presolve and back, with every proof checked on the original."""

from collections import Counter
from functools import partial

import pytest

from presolve.checks import assert_restores, reducible_problem
from support import degenerate_problem


@pytest.mark.parametrize(
    "make", [degenerate_problem, reducible_problem, partial(reducible_problem, most_rows=25, most_cols=35)]
)
def test_every_outcome_is_restored(make):
    seen = Counter(assert_restores(make(seed))[1] for seed in range(400))
    assert min(seen["optimal"], seen["infeasible"], seen["unbounded"]) >= 10
