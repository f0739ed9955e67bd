"""PyPSA with only the solver's name changed, beside HiGHS."""

import runpy
from pathlib import Path

import numpy as np
import pytest

pypsa = pytest.importorskip("pypsa")


pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore:surfacelp has nothing like")

network = runpy.run_path(str(Path(__file__).parents[3] / "tools" / "try_application.py"))["expansion_network"]

# As energy modellers write them.
BLOCKS = {
    "highs": {
        "threads": 1, "solver": "ipm", "run_crossover": "off", "small_matrix_value": 1e-6,
        "large_matrix_value": 1e9, "primal_feasibility_tolerance": 1e-5, "dual_feasibility_tolerance": 1e-5,
        "ipm_optimality_tolerance": 1e-6, "parallel": "on", "random_seed": 123,
    },
    "gurobi": {
        "threads": 2, "method": 2, "crossover": 0, "BarConvTol": 1e-6, "Seed": 123, "AggFill": 0,
        "PreDual": 0, "GURO_PAR_BARDENSETHRESH": 200,
    },
    "gurobi for hard numbers": {
        "NumericFocus": 3, "method": 2, "crossover": 0, "BarHomogeneous": 1, "BarConvTol": 1e-5,
        "FeasibilityTol": 1e-4, "OptimalityTol": 1e-4, "ObjScale": -0.5, "threads": 2, "Seed": 123,
    },
}  # fmt: skip


@pytest.fixture(scope="module", autouse=True)
def _stay_off_the_network():
    with pypsa.option_context("general.allow_network_requests", False):
        yield


@pytest.fixture(scope="module")
def planned():
    """The network, with its linopy model built once, and HiGHS's cost and price of CO2."""
    grid = network(buses=3, hours=24)
    grid.optimize(solver_name="highs", log_to_console=False)
    return grid, (grid.objective, grid.global_constraints.mu["co2"])


def test_expansion_planning_gives_the_cost_and_the_price_of_co2(planned):
    grid = planned[0]
    grid.global_constraints["mu"] = 0.0
    assert grid.optimize(solver_name="surfacelp", log_to_console=False) == ("ok", "optimal")
    assert (grid.objective, grid.global_constraints.mu["co2"]) == pytest.approx(planned[1], rel=1e-8)
    assert (
        planned[1][1] < -1
        and grid.storage_units.p_nom_opt.sum() > 1
        and abs(grid.lines_t.p0.values).max() > 1
    )


@pytest.mark.parametrize("name", BLOCKS)
def test_another_solvers_settings_run_the_barrier(name, planned):
    grid, expected = planned
    assert grid.optimize.solve_model(solver_name="surfacelp", solver_options=BLOCKS[name]) == (
        "ok",
        "optimal",
    )
    assert grid.model.solver_model.result.method == "barrier"
    assert (grid.objective, grid.global_constraints.mu["co2"]) == pytest.approx(expected, rel=1e-3)


def test_an_infeasible_network_is_explained():
    grid = pypsa.Network()
    grid.add("Bus", "town")
    grid.add("Load", "homes", bus="town", p_set=2)
    grid.add("Generator", "mill", bus="town", p_nom=1, marginal_cost=1)
    assert grid.optimize(solver_name="surfacelp") == ("warning", "infeasible")
    told = grid.model.format_infeasibilities()
    assert "Generator-fix-p-upper" in told and "nodal_balance" in told


def optimize(grid, options=None, **arguments):
    return grid.optimize(solver_name="halem", solver_options=options, assign_all_duals=True, **arguments)


def stop_early(grid, **arguments):
    """Solve with a limit that ends the walk at its first feasible vertex."""
    optimize(grid, {"presolve": False, "callback": lambda it: it.objective is not None}, **arguments)
    steps = grid.model.solver_model.result.stats.steps
    return optimize(grid, {"presolve": False, "iteration_limit": steps}, **arguments)


@pytest.mark.parametrize("solved_before", [False, True])
@pytest.mark.parametrize("periods", [False, True])
def test_a_limit_leaves_a_dispatch_and_no_prices(solved_before, periods):
    grid = network(buses=3, hours=12)
    if periods:
        grid.set_investment_periods([2030, 2040])
    if solved_before:
        optimize(grid, multi_investment_periods=periods)
    assert stop_early(grid, multi_investment_periods=periods) == ("ok", "iteration_limit")
    assert grid.generators_t.p.values.sum() > 100
    for prices in (grid.buses_t.marginal_price, grid.generators_t.mu_upper, grid.global_constraints.mu):
        assert prices.size and prices.isna().values.all()
    optimize(grid, multi_investment_periods=periods)
    assert grid.buses_t.marginal_price.values.mean() > 1


def test_a_limit_takes_the_prices_of_its_own_window_only():
    grid = network(buses=3, hours=36)
    for window, solve in enumerate([optimize, stop_early, optimize]):
        solve(grid, snapshots=grid.snapshots[12 * window :][:12])
    before, during, after = grid.buses_t.marginal_price.values.reshape(3, -1)
    assert before.mean() > 1 and np.isnan(during).all() and after.mean() > 1


def test_the_manuals_examples_run(run_blocks):
    assert run_blocks("linopy.md")["network"].objective == pytest.approx(3400)
