"""The default solver on Netlib and on Chinneck's infeasible problems, as they are and in disguise."""

import numpy as np
import pytest
import scipy.sparse as sp

import surfacelp
from support import (
    DATA,
    assert_claimed_proof,
    assert_proof,
    data_files,
    disguised,
    needs_data,
    netlib_optimum,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*greenbea")


@pytest.mark.parametrize("disguise", [False, True], ids=["plain", "disguised"])
@pytest.mark.parametrize("path", data_files("netlib/*.mps.gz"))
def test_netlib(path, disguise):
    problem = surfacelp.read(path)
    problem = disguised(problem, seed=1) if disguise else problem
    result = surfacelp.solve(problem)
    optimum = netlib_optimum(path.name.removesuffix(".mps.gz"))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=1e-9 if disguise else 1e-11)
    # The disguise rounds the data, which may leave a cost or a row off by its last digits.
    assert result.gave_way is None or disguise
    assert_claimed_proof(problem, result)


@needs_data
def test_rounding_in_rescaled_data_does_not_fail_the_check():
    """Rescaling rounds the data, which turns thousands of this optimum's zeros into noise."""
    problem = disguised(surfacelp.read(DATA / "netlib" / "dfl001.mps.gz"), seed=7)
    result = surfacelp.solve(problem)
    assert result.objective == pytest.approx(netlib_optimum("dfl001"), rel=1e-9)


@needs_data
def test_an_objective_capped_at_our_own_optimum_leaves_it_feasible():
    p = surfacelp.read(DATA / "netlib" / "25fv47.mps.gz")
    optimum = surfacelp.solve(p).objective
    rows = np.r_[p.row_lower, -np.inf], np.r_[p.row_upper, optimum - p.offset]
    result = surfacelp.solve(
        surfacelp.Problem(1, sp.vstack([p.A, p.c[None]]), *rows, p.col_lower, p.col_upper)
    )
    assert result.status == "optimal" and p.c @ result.x + p.offset == pytest.approx(optimum, rel=1e-9)
    assert result.objective == pytest.approx(26752.0372, rel=1e-7)  # the cap is a true constraint


@needs_data
def test_tiny_costs_count_in_full():
    result = surfacelp.solve(surfacelp.read(DATA / "large" / "sgpf5y6.mps.gz"))
    assert result.objective == pytest.approx(-6484.465539497982, rel=1e-10) and result.gave_way is None


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("disguise", [False, True], ids=["plain", "disguised"])
@pytest.mark.parametrize("path", data_files("infeasible/*.mps.gz"))
def test_infeasible(path, disguise, presolve):
    problem = surfacelp.read(path)
    problem = disguised(problem, seed=1) if disguise else problem
    result = surfacelp.solve(problem, presolve=presolve)
    assert result.status == "infeasible"
    assert_proof(problem, result)
