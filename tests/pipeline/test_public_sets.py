"""The default solver on Netlib and on Chinneck's infeasible problems, as they are and in disguise."""

import pytest

import surfacelp
from support import DATA, assert_proof, data_files, disguised, needs_data, netlib_optimum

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
    assert_proof(problem, result)


@needs_data
def test_rounding_in_rescaled_data_does_not_fail_the_check():
    """Rescaling rounds the data, which turns thousands of this optimum's zeros into noise."""
    result = surfacelp.solve(disguised(surfacelp.read(DATA / "netlib" / "dfl001.mps.gz"), seed=7))
    assert result.objective == pytest.approx(netlib_optimum("dfl001"), rel=1e-9)


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("disguise", [False, True], ids=["plain", "disguised"])
@pytest.mark.parametrize("path", data_files("infeasible/*.mps.gz"))
def test_infeasible(path, disguise, presolve):
    problem = surfacelp.read(path)
    problem = disguised(problem, seed=1) if disguise else problem
    result = surfacelp.solve(problem, presolve=presolve)
    assert result.status == "infeasible"
    assert_proof(problem, result)
