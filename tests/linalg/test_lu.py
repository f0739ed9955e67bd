"""The LU factors and their updates, against dense algebra."""

import numpy as np
import pytest
import scipy.sparse as sp

from surfacelp import Basis, Problem
from surfacelp.plugin import Budget, Model, Vertex

# Sizes either side of a word of the bitmap, and a nucleus that fills and goes to LAPACK.
SHAPES = [(1, 1), (5, 0.8), (63, 0.1), (64, 0.05), (65, 0.3), (200, 0.015), (90, 1)]


def system_of(A):
    return Model.of(Problem(0, A)), np.hstack([A, -np.eye(len(A))])


def sparse_normal(rng, shape, density):
    return rng.normal(size=shape) * (rng.random(shape) < density)


def assert_solves(lu, system, rng):
    B, m = system[:, lu.basic], len(system)
    for b in (np.eye(m)[rng.integers(m)], rng.normal(size=m)):
        for x, matrix in ((lu.ftran(b), B), (lu.btran(b), B.T)):
            np.testing.assert_allclose(matrix @ x, b, atol=1e-10 * max(1, abs(x).max()))


@pytest.mark.parametrize(("m", "density"), SHAPES)
def test_a_regular_basis(probes, m, density):
    rng = np.random.default_rng(m)
    model, system = system_of(sparse_normal(rng, (m, m), density) + np.eye(m)[rng.permutation(m)])
    lu = probes.Lu(model, range(m))
    assert lu.factorize() == 0 and lu.basic.tolist() == list(range(m))
    assert_solves(lu, system, rng)


@pytest.mark.parametrize(("m", "density"), SHAPES)
def test_updates_until_new_factors_are_asked_for(probes, m, density):
    rng = np.random.default_rng(m)
    model, system = system_of(sparse_normal(rng, (m, 2 * m), density))
    lu, renewals = probes.Lu(model, range(2 * m, 3 * m)), 0
    lu.factorize()
    for _ in range(400):
        variable = rng.choice(np.setdiff1d(np.arange(3 * m), lu.basic))
        column = lu.ftran(system[:, variable])
        if column.any() and lu.update(abs(column).argmax(), variable, system[:, variable]):
            assert_solves(lu, system, rng)
            assert lu.factorize() == 0
            renewals += 1
    assert renewals >= 2


@pytest.mark.parametrize("m", [40, 511, 512, 1700])
def test_every_kind_of_loop_gives_the_same_solves(probes, m):
    """The sizes lie either side of a line of the bitmap, and the updates keep returning to a few rows."""
    rng = np.random.default_rng(m)
    busy = rng.choice(m, 30, replace=False)
    rows = np.c_[rng.choice(busy, (m, 2)), rng.integers(m, size=m)].ravel()
    A = sp.csc_array((rng.normal(size=3 * m), (rows, np.repeat(np.arange(m), 3))), (m, m))
    system = sp.hstack([A, -sp.eye(m)], "csc")
    lu = probes.Lu(Model.of(Problem(0, A)), range(m, 2 * m))
    lu.factorize()
    for step, variable in enumerate(rng.permutation(m)[:90]):
        entering = system[:, [variable]].toarray().ravel()
        lu.expect_density(step % 2)
        lu.update(abs(lu.ftran(entering)).argmax(), variable, entering)
        B, b = system[:, lu.basic], 1.0 * (np.arange(m) == rng.choice(busy))
        for density in (0, 0.1, 1):
            lu.expect_density(density)
            np.testing.assert_allclose(B @ lu.ftran(b), b, atol=1e-9)
            np.testing.assert_allclose(B.T @ lu.btran(b), b, atol=1e-9)


@pytest.mark.parametrize(("long", "repeated"), [(1, 0), (12, 0), (12, 3), (150, 2)])
def test_long_columns_among_short_ones(probes, long, repeated):
    m, rng = 300, np.random.default_rng(long)
    A = np.eye(m) + np.roll(np.eye(m), 1, 0) * rng.uniform(-0.9, 0.9, m) + sparse_normal(rng, (m, m), 0.002)
    A[:, :long] = sparse_normal(rng, (m, long), 0.7)
    A[:, m - repeated :] = A[:, :repeated] + A[:, 200 : 200 + repeated]
    model, system = system_of(A)
    lu = probes.Lu(model, range(m))
    assert lu.factorize() == repeated
    assert_solves(lu, system, rng)


@pytest.mark.parametrize(("m", "rank"), [(1, 0), (6, 3), (6, 5), (70, 60), (70, 69)])
def test_a_singular_basis_is_reported_and_repaired(probes, m, rank):
    rng = np.random.default_rng(rank)
    model, system = system_of(rng.normal(size=(m, rank)) @ rng.normal(size=(rank, m)))
    lu = probes.Lu(model, range(m))
    assert lu.factorize() == m - rank == np.count_nonzero(lu.basic >= m)
    assert_solves(lu, system, rng)


def test_a_column_that_is_twice_in_the_basis_gives_way(probes):
    lu = probes.Lu(system_of(np.array([[1.0, 1, 0], [2, 2, 0], [0, 0, 3]]))[0], [0, 1, 2])
    assert lu.factorize() == 1 and lu.basic[2] == 2


def work_on_stores(hours, stores=10):
    """Each store's level follows from the last hour's, and from a capacity that is in all its rows."""
    levels = sp.diags([1.0, -1.0], [0, -1], (hours, hours - 1))
    A = sp.block_diag([sp.hstack([levels, -np.ones((hours, 1))])] * stores)
    vertex = Vertex(Model.of(Problem(0, A, 0, 0)), Budget())
    vertex.load_basis(Basis(np.full(A.shape[1], Basis.BASIC), np.full(A.shape[0], Basis.LOWER)))
    assert (vertex.basis().cols == Basis.BASIC).all()
    return vertex.budget.work


def test_capacities_beside_long_chains_take_work_in_proportion_to_their_length():
    assert work_on_stores(4000) < 6 * work_on_stores(1000)
