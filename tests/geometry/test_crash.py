"""The first basis."""

import numpy as np
import pytest

from surfacelp import Problem
from surfacelp.plugin import Budget, Model, Vertex


def crashed(probes, problem):
    vertex = Vertex(Model.of(problem), Budget())
    probes.crash(vertex.state)
    assert vertex.budget.stats.steps == 0
    return vertex


def is_triangular(matrix):
    """Whether taking out rows with one entry, and their columns, leaves nothing."""
    pattern = matrix != 0
    while (single := np.flatnonzero(pattern.sum(axis=1) == 1)).size:
        pattern = np.delete(np.delete(pattern, single[0], 0), pattern[single[0]].argmax(), 1)
    return pattern.size == 0


@pytest.mark.parametrize("density", [0.05, 0.15, 0.6])
def test_it_is_triangular_with_large_pivots_and_holds_only_equations(probes, density):
    rng = np.random.default_rng(0)
    A = rng.normal(size=(30, 50)) * (rng.random((30, 50)) < density)
    is_equation, upper = rng.random(30) < 0.7, rng.choice([0, 5, np.inf], 50)
    vertex = crashed(probes, Problem(rng.normal(size=50), A, 1, np.where(is_equation, 1, 2), 0, upper))
    system, cols = np.hstack([A, -np.eye(30)]), vertex.basic[vertex.basic < 50]
    assert cols.size and np.all(upper[cols] > 0) and is_triangular(system[:, vertex.basic])
    assert set(50 + np.flatnonzero(~is_equation)) <= set(vertex.basic)
    assert np.linalg.cond(system[:, vertex.basic]) < 1e6
    np.testing.assert_allclose(system @ vertex.values, 0, atol=1e-9)


def test_a_chain_of_equations_is_taken_whole(probes):
    A = np.eye(40) - np.eye(40, k=-1)
    assert crashed(probes, Problem(1, A, 1, 1)).point.tolist() == list(range(1, 41))


def test_a_feasible_origin_is_kept(probes):
    assert crashed(probes, Problem([1, 1], [[1, -1]], 0, 0)).basic.tolist() == [2]
