"""The sparse LDLᵀ, as a plugin uses it."""

import numpy as np
import pytest
from scipy import sparse

from surfacelp import InputError
from surfacelp.plugin import Budget, SparseLdl, Stopped


def quasi_definite(n, m, entries, seed=0):
    rng = np.random.default_rng(seed)
    places = rng.integers(m, size=entries), rng.integers(n, size=entries)
    A = sparse.coo_array((rng.normal(size=entries), places), (m, n))
    E, F = (sparse.diags_array(rng.uniform(0.1, 2, size)) for size in (n, m))
    return sparse.csc_array(sparse.block_array([[-E, A.T], [A, F]]))


def analysed(matrix, **arguments):
    lower = sparse.csc_array(sparse.tril(matrix))
    return SparseLdl(lower.indptr, lower.indices, **arguments), lower.data


@pytest.mark.parametrize("sizes", [(1, 1, 1), (9, 5, 0), (30, 20, 70), (900, 700, 2500), (300, 450, 30_000)])
def test_it_solves_for_each_new_set_of_values(sizes):
    matrix = quasi_definite(*sizes)
    ldl, values = analysed(matrix)
    x = np.cos(np.arange(matrix.shape[0]))
    for factor in (1, -3):
        assert ldl.factorize(factor * values) == 0
        assert ldl.solve(factor * matrix @ x) == pytest.approx(x, abs=1e-9)


def test_the_analysis_tells_the_cost_of_a_dense_matrix():
    ldl, _ = analysed(np.ones((600, 600)))
    assert ldl.entries == 600 * 601 // 2
    assert ldl.flops == pytest.approx(600**3 / 3, rel=0.01)
    assert 8 * ldl.entries < ldl.memory < 32 * ldl.entries


@pytest.mark.parametrize("threads", [2, 3])
@pytest.mark.parametrize("least_to_split", [0, np.inf])
def test_threads_change_no_digit(threads, least_to_split, monkeypatch):
    monkeypatch.setattr("surfacelp.linalg.ldl._LEAST_TO_SPLIT", least_to_split)
    matrix, solutions = quasi_definite(2500, 2000, 10_000), []
    for count in (1, threads):
        ldl, values = analysed(matrix, threads=count)
        ldl.factorize(values)
        ldl.solve(np.arange(4500))
        solutions.append(ldl.solve(np.ones(4500)))
    assert matrix @ solutions[0] == pytest.approx(1)
    assert ldl._threads == threads
    assert np.array_equal(*solutions)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_limit_stops_it_and_it_can_begin_again(threads):
    matrix, budget = quasi_definite(2500, 2000, 10_000), Budget()
    ldl, values = analysed(matrix, budget=budget, threads=threads)
    limit = budget.cap_work(0)
    with pytest.raises(Stopped):
        ldl.factorize(values)
    budget.cap_work(limit)
    with pytest.raises(InputError, match="call factorize first"):
        ldl.solve(np.ones(4500))
    ldl.factorize(values)
    assert matrix @ ldl.solve(np.ones(4500)) == pytest.approx(1)


def test_a_dependent_row_is_dropped():
    matrix = np.array([[1.0, 1, 0], [1, 1, 0], [0, 0, -2]])
    ldl, values = analysed(matrix)
    assert ldl.factorize(values) == 1
    assert sorted(ldl.solve([3, 3, 2])) == [-1, 0, 3]


def test_an_empty_matrix():
    ldl = SparseLdl([0], [])
    assert (ldl.entries, ldl.factorize([]), ldl.solve([]).size) == (0, 0, 0)


@pytest.mark.parametrize(
    ("indptr", "indices"),
    [([], []), ([0, 1, 2], [0, 0]), ([0, 2], [0, 0]), ([0, 1], [1]), ([0, 3, 2], [0, 1]), ([0, 1], [0.5])],
)
def test_a_bad_pattern_is_refused(indptr, indices):
    with pytest.raises(InputError, match="indptr and indices must"):
        SparseLdl(indptr, indices)


def test_a_vector_of_the_wrong_length_is_refused():
    with pytest.raises(InputError, match=r"values has shape \(3,\), not \(2,\)"):
        analysed(np.eye(2))[0].factorize(np.ones(3))
