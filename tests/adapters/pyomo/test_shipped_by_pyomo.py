"""Pyomo's own solver tests, run on halem."""

import inspect
import warnings

import pytest

pyo = pytest.importorskip("pyomo.environ")
pytest.importorskip("parameterized")
pytest.importorskip("pyomo", minversion="6.11", reason="older Pyomos arrange their tests in other ways")

from pyomo.contrib.solver.common.factory import SolverFactory  # noqa: E402

import surfacelp_pyomo  # noqa: E402, F401

with warnings.catch_warnings(action="ignore", category=pytest.PytestUnknownMarkWarning):
    from pyomo.contrib.solver.tests.solvers import test_solvers as shipped

OURS = "halem", SolverFactory.get_class("halem")
CASES = shipped.TestDualSignConvention, shipped.TestSolvers, shipped.TestLegacySolverInterface
# Pyomo runs each test on the solvers of one list. All but the first two lists need more than an LP solver.
NEEDS = {
    "all_solvers": None,
    "dual_solvers": None,
    "mip_solvers": "needs integer variables",
    "sos_solvers": "needs special ordered sets",
    "qp_solvers": "needs a quadratic objective",
    "qcp_solvers": "needs quadratic constraints",
    "nlp_solvers": "needs nonlinear terms",
    "nl_solvers": "needs a solver that reads NL files",
    '"highs"': "needs a limit on branch-and-bound nodes",
}


def shipped_tests():
    """Each test as it was before Pyomo made one copy of it for each of its own solvers."""
    for case in CASES:
        copies = [test for name, test in vars(case).items() if name.startswith("test_") and test]
        originals = {inspect.getclosurevars(test).nonlocals["func"] for test in copies}
        for test in sorted(originals, key=lambda test: test.__name__):
            decorator = inspect.getsource(test).partition("def ")[0]
            reason = next(reason for solvers, reason in NEEDS.items() if solvers in decorator)
            marks = [pytest.mark.skip(reason=reason)] if reason else []
            yield pytest.param(case, test, id=f"{case.__name__}.{test.__name__}", marks=marks)


@pytest.mark.parametrize(("case", "test"), list(shipped_tests()))
def test_shipped(case, test, monkeypatch):
    # Being on this list turns on the tests' checks of duals. The legacy tests ask for the name with "_v2".
    monkeypatch.setattr(shipped, "dual_solvers", [OURS])
    monkeypatch.setitem(pyo.SolverFactory._cls, "halem_v2", pyo.SolverFactory.get_class("halem"))
    presolve = [None] if "use_presolve" in inspect.signature(test).parameters else []
    test(case(), *OURS, *presolve)
