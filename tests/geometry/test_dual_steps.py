"""Dual steps from a basis that no edge improves, against exact arithmetic and dense algebra."""

import numpy as np
import pytest

from exact import exact_answer
from surfacelp import Basis, Problem
from surfacelp.plugin import Budget, Model, Vertex


def at_the_cheapest_corner(problem):
    (m, n), vertex = problem.A.shape, Vertex(Model.of(problem), Budget())
    vertex.load_basis(Basis(np.full(n, Basis.LOWER, np.int8), np.full(m, Basis.BASIC, np.int8)))
    return vertex


def test_they_end_at_the_optimum_or_at_a_row_that_cannot_be_met(probes):
    rng, seen = np.random.default_rng(0), set()
    for _ in range(150):
        m, n = rng.integers(1, 7, 2)
        lower = rng.integers(-2, 5, m)
        upper, boxes = lower + rng.choice([0, 2, np.inf], m), rng.choice([1, 3, np.inf], n)
        problem = Problem(rng.integers(0, 5, n), rng.integers(-2, 4, (m, n)), lower, upper, 0, boxes)
        vertex, (status, optimum) = at_the_cheapest_corner(problem), exact_answer(problem)
        seen.add(status)
        assert probes.dual_steps(vertex.state)[0] == (status == "optimal")
        if status == "optimal":
            assert vertex.model.is_feasible(vertex.point) and vertex.improving_edges().size == 0
            assert problem.c @ vertex.point == pytest.approx(optimum, abs=1e-9)
    assert seen == {"optimal", "infeasible"}


def test_the_weights_are_the_lengths_of_the_rows_of_the_inverse(probes):
    rng = np.random.default_rng(1)
    A = rng.random((40, 60)) * (rng.random((40, 60)) < 0.2)
    vertex = at_the_cheapest_corner(Problem(rng.uniform(1, 2, 60), A, row_lower=rng.random(40)))
    reached, weights = probes.dual_steps(vertex.state)
    assert reached and vertex.budget.stats.steps > 15
    inverse = np.linalg.inv(np.hstack([A, -np.eye(40)])[:, vertex.basic])
    np.testing.assert_allclose(weights, (inverse**2).sum(axis=1), rtol=1e-7)


def test_one_long_step_flips_every_cheap_column_that_it_passes(probes):
    vertex = at_the_cheapest_corner(Problem(np.arange(1, 101), np.ones((1, 100)), 60.5, None, 0, 1))
    assert probes.dual_steps(vertex.state)[0] and vertex.budget.stats.steps == 1
    assert vertex.point.tolist() == [1] * 60 + [0.5] + [0] * 39
