"""Presolve as a whole: on public problems, badly scaled ones, and ones with dense rows and columns."""

import numpy as np
import pytest
from scipy import sparse

import surfacelp
from presolve.checks import (
    assert_outcome,
    assert_well_formed,
    basis_errors,
    reduced,
    reducible_problem,
    rescaled,
    solved,
    with_core,
)
from support import assert_feasible, data_files, netlib_optimum
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Stopped
from surfacelp.presolve.driver import presolve

# HiGHS takes too long on these, or fails, at the tolerances that the checks need.
TOO_HARD = {"d2q06c", "dfl001", "pilot", "pilot87", "maros-r7", "fit2p", "gran"}


def read_unless_hard(path):
    name = path.name.split(".mps")[0]
    if name in TOO_HARD:
        pytest.skip("too slow or too hard for the reference solver")
    return name, surfacelp.read(path)


@pytest.mark.parametrize("path", data_files("netlib/*.mps.gz"))
def test_netlib_optima_come_back_as_optimal_bases(path):
    name, problem = read_unless_hard(path)
    reduction = reduced(problem)
    if reduction is None:
        pytest.skip("nothing to remove")
    assert_well_formed(reduction.model)
    restored = reduction.restore(solved(reduction.model))
    assert_feasible(problem, restored.x)
    assert max(basis_errors(Model.of(problem), restored.basis)) < 1e-9
    if name != "standgub":  # It has no published optimum.
        assert problem.c @ restored.x + problem.offset == pytest.approx(netlib_optimum(name), rel=1e-9)


@pytest.mark.parametrize("path", data_files("infeasible/*.mps.gz"))
@pytest.mark.filterwarnings("ignore:.*greenbea")
def test_farkas_rays_come_back(path):
    _, problem = read_unless_hard(path)
    reduction = reduced(problem)
    restored = reduction.restore(solved(reduction.model))
    assert restored.status == "infeasible"
    assert_outcome(problem, restored)


def shape(reduction):
    return reduction and (reduction.model.n_rows, reduction.model.n_cols, reduction.model.data.size)


def test_scaling_hardly_changes_what_is_removed():
    same = 0
    for seed in range(300):
        problem, rng = reducible_problem(seed, 25, 35), np.random.default_rng(seed)
        factors = (10 ** rng.uniform(-8, 8, size) for size in problem.A.shape)
        same += shape(reduced(problem)) == shape(reduced(rescaled(problem, *factors)))
    assert same >= 285


def test_the_same_model_gives_the_same_reduction():
    first, second = (reduced(reducible_problem(5, 200, 300)).model for _ in range(2))
    for name in ("c", "indptr", "indices", "data", "lower", "upper", "offset"):
        assert np.array_equal(getattr(first, name), getattr(second, name))


def test_a_dense_model_is_searched_only_if_some_line_is_short():
    A = np.random.default_rng(0).normal(size=(40, 40))
    A[1] = A[0]
    assert reduced(surfacelp.Problem(np.ones(40), A, row_upper=1)) is None
    A[2, 1:] = 0
    assert reduced(surfacelp.Problem(np.ones(40), A, row_upper=1)).model.n_rows == 38


def test_the_time_limit_is_answered():
    with pytest.raises(Stopped):
        presolve(Model.of(with_core([], [])), Budget(time_limit=0))


N = 100_000


def test_a_chain_under_a_dense_row_is_followed_to_its_end():
    A = sparse.vstack([sparse.eye_array(N) - sparse.eye_array(N, k=1), np.ones((1, N))])
    reduction = reduced(surfacelp.Problem(np.ones(N), A, 1, np.append(np.ones(N), np.inf)))
    assert shape(reduction) == (0, 0, 0)
    assert np.array_equal(reduction.restore_point([]), np.arange(N, 0, -1))


def test_a_dense_row_that_crosses_a_dense_column_is_left_in_good_order():
    ones = np.ones((1, N))
    A = sparse.vstack([sparse.hstack([sparse.eye_array(N), -ones.T]), np.append(ones, 1)[None]])
    upper = np.linspace(9, 1, N + 1)
    problem = surfacelp.Problem(np.ones(N + 1), A, 0, np.append(np.zeros(N), N / 2), col_upper=upper)
    reduction = reduced(problem)
    assert_feasible(problem, reduction.restore_point(np.full(reduction.model.n_cols, 0.25)))


def test_a_geometric_chain_does_not_overflow():
    A = sparse.vstack(
        [sparse.eye_array(1999, 2000) - 3 * sparse.eye_array(1999, 2000, k=1), np.ones((1, 2000))]
    )
    model = reduced(surfacelp.Problem(np.ones(2000), A, 0, np.append(np.zeros(1999), 1), -1, 1)).model
    assert_well_formed(model)
    assert np.isfinite(model.c).all()
