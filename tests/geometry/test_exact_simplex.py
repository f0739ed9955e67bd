"""Simplex steps in whole numbers, for the small models on which doubles fail."""

import pytest

from exact import exact_answer
from rounded import EXACT
from support import awkward_problem, degenerate_problem, stored_case
from surfacelp import solve
from surfacelp.geometry.exact_simplex import solve_exactly
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model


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
