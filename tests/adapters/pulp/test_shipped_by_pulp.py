"""PuLP's own solver tests, run on HALEM."""

import importlib

import pytest

pulp = pytest.importorskip("pulp")

import surfacelp_pulp  # noqa: E402

PULP_4 = hasattr(pulp.LpSolver, "buildStats")
shipped = importlib.import_module("pulp.tests.solver_common" if PULP_4 else "pulp.tests.test_pulp")

NEED_INTEGERS = {
    "test_decimal_815",
    "test_export_dict_MIP",
    "test_feasibility_only",
    "test_fixed_value",
    "test_initial_value",
    "test_integer_infeasible",
    "test_integer_infeasible_2",
    "test_mip",
    "test_mip_floats_objective",
    "test_stats_objective_sense_max",
    "test_stats_objective_sense_min",
}

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


class TestShippedByPulp(shipped.BaseSolverTest.PuLPTest):
    solveInst = surfacelp_pulp.HALEM

    if PULP_4:
        pulp_test_overrides = {
            # Only solvers that go through a file need distinct names.
            "test_repeated_name": shipped.PulpTestConfig(expect_pulp_error=False, okstatus=(1,)),
            "test_dual_variables_reduced_costs": shipped.PulpTestConfig(skip=False, okstatus=(1,)),
            "test_logPath": shipped.PulpTestConfig(skip=False, okstatus=(1,), check_log_path=True),
            "test_sequential_solve": shipped.PulpTestConfig(skip=False),
            "test_options_parsing_SCIP_HIGHS": shipped.PulpTestConfig(skip_reason="is about SCIP and HiGHS"),
        }

    def setUp(self):
        if self._testMethodName in NEED_INTEGERS:
            self.skipTest("needs integer variables")
        super().setUp()
        if not PULP_4 and self._testMethodName == "test_dual_variables_reduced_costs":
            # PuLP 3 checks duals only for the names that it lists.
            self.solver.name = "HiGHS"
