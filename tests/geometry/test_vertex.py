"""The vertex and the factors under it, against dense algebra."""

import numpy as np
import pytest
import scipy.sparse as sp

from support import simple_problem
from surfacelp import Basis, Problem
from surfacelp.kernel.model import Model
from surfacelp.plugin import Budget, Vertex


def vertex_of(problem):
    return Vertex(Model.of(problem), Budget())


def assert_solves_are_right(vertex, rng):
    m = vertex.model.n_rows
    system = np.hstack([vertex.model.A.toarray(), -np.eye(m)])
    tableau = -np.linalg.solve(system[:, vertex.basic], system)
    tableau[:, vertex.basic] = 0
    noise = 1e-9 * abs(tableau).max()
    position, variable = rng.integers(m), rng.choice(np.setdiff1d(np.arange(system.shape[1]), vertex.basic))
    np.testing.assert_allclose(vertex.tableau_row(position), tableau[position], atol=noise)
    np.testing.assert_allclose(vertex.direction(variable)[vertex.basic], tableau[:, variable], atol=noise)
    np.testing.assert_allclose(system @ vertex.values, 0, atol=1e-7 * max(1, abs(vertex.values).max()))


@pytest.mark.parametrize(("m", "density"), [(5, 0.8), (63, 0.1), (64, 0.05), (200, 0.02), (90, 1)])
def test_solves_stay_right_through_many_exchanges(m, density):
    rng = np.random.default_rng(m)
    A = sp.csc_array(rng.normal(size=(m, 2 * m)) * (rng.random((m, 2 * m)) < density))
    vertex = vertex_of(Problem(0, A, -rng.uniform(1, 2, m), rng.uniform(1, 2, m), 0, 50))
    vertex.reach_surface()
    for step in range(400):
        vertex.move_along(vertex.edge(rng.choice(np.setdiff1d(np.arange(3 * m), vertex.basic))))
        if step % 20 == 0:
            assert_solves_are_right(vertex, rng)


@pytest.mark.parametrize(("m", "rank"), [(6, 3), (70, 70), (70, 60)])
def test_dependent_columns_give_way(m, rank):
    rng = np.random.default_rng(0)
    vertex = vertex_of(Problem(0, rng.normal(size=(m, rank)) @ rng.normal(size=(rank, m)), 0, 1))
    vertex.load_basis(Basis(np.zeros(m, np.int8), np.ones(m, np.int8)))
    assert np.count_nonzero(vertex.basic < m) == rank
    assert_solves_are_right(vertex, rng)


def test_an_inner_point_is_taken_to_a_vertex_that_is_no_worse():
    problem = simple_problem(0, 8, 6)
    vertex, x = vertex_of(problem), np.full(6, 0.01)
    vertex.load_point(x)
    assert vertex.point == pytest.approx(x)
    vertex.reach_surface()
    assert Basis.FREE not in vertex.basis().cols and problem.c @ vertex.point > problem.c @ x


def test_misuse_is_refused():
    vertex = vertex_of(simple_problem(0, 4, 3))
    with pytest.raises(ValueError, match="stands nowhere"):
        vertex.edge(0)
    vertex.reach_surface()
    for call in (lambda: vertex.edge(3), lambda: vertex.direction(-1), lambda: vertex.tableau_row(4)):
        with pytest.raises(ValueError):
            call()
    first, second = vertex.edge(0), vertex.edge(1)
    vertex.move_along(first)
    with pytest.raises(ValueError, match="another vertex"):
        vertex.move_along(second)
