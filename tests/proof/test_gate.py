"""The gate alone: which claims it passes, which it refuses, and what it measures."""

import numpy as np
import pytest

from support import degenerate_problem, exact_margin
from surfacelp import Basis, Problem, Status, solve
from surfacelp.kernel.model import Model
from surfacelp.plugin import Outcome
from surfacelp.proof.allowances import Allowances, Tolerances
from surfacelp.proof.gate import gate


def judge(problem, status, x=None, y=None, ray=None, tolerance=1e-7, basis=None):
    arrays = (None if values is None else np.array(values, float) for values in (x, y, ray))
    return gate(
        Allowances(Model.of(problem), Tolerances(tolerance, tolerance)), Outcome(status, *arrays, basis)
    )


def is_optimal(problem, x, y, **options):
    return judge(problem, Status.OPTIMAL, x, y, **options).passes


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_the_check_does_not_depend_on_scale(scale):
    problem = Problem([-1, -1], [[scale, scale]], row_upper=scale)
    assert is_optimal(problem, [0.5, 0.5], [-1 / scale])
    assert not is_optimal(problem, [0.5, 0.5001], [-1 / scale])
    assert not is_optimal(problem, [0.5, 0.4999], [-1 / scale])
    assert not is_optimal(problem, [0.5, 0.5], [-0.9999 / scale])


def test_a_huge_point_does_not_excuse_a_violation():
    assert not is_optimal(Problem([0, 0], [[1, -1], [1, -1]], [1, None], [None, 0]), [1e10, 1e10], [0, 0])


@pytest.mark.parametrize("size", [1e4, 1e10, 1e13])
def test_a_large_whole_number_leaves_no_room_for_a_cent(size):
    problem = Problem([0, 1], [[1, 1]], size + 1, None, 0, [size, np.inf])
    assert is_optimal(problem, [size, 1], [1]) and not is_optimal(problem, [size, 0], [0])


@pytest.mark.parametrize("need", [333333.333, 333333.0, 99.515625, float(np.float32(1234.567))])
def test_a_rows_allowance_does_not_depend_on_its_digits(need):
    for short, passes in ((5e-8, True), (2e-7, False)):
        assert is_optimal(Problem([0], [[1]], need, None), [need - short], [0]) == passes


def test_only_a_basic_row_has_an_allowance():
    problem, x = Problem([0], [[1]], 1, None, 0, 1 - 5e-8), [1 - 5e-8]
    for states, passes in (((Basis.UPPER, Basis.BASIC), True), ((Basis.BASIC, Basis.LOWER), False)):
        basis = Basis(*np.int8(states)[:, None])
        assert judge(problem, Status.OPTIMAL, x, [0], basis=basis).passes == passes


@pytest.mark.parametrize(
    ("costs", "passes"),
    [((1, -1 - 9e-8), True), ((1e-3, -1e-3 - 1e-9), False), ((1e3, -1e3 - 2e-7), False)],
)
def test_a_reduced_cost_is_measured_by_its_own_terms_up_to_the_tolerance(costs, passes):
    basis = Basis(np.int8([Basis.BASIC, Basis.LOWER]), np.int8([Basis.LOWER]))
    assert (
        judge(Problem(costs, [[1, -1]], 1), Status.OPTIMAL, [1, 0], costs[:1], basis=basis).passes == passes
    )


def test_without_a_basis_the_gap_is_measured_by_the_objective_and_not_by_its_terms():
    problem = Problem([1, -1], [[1, -1]], 1, None, [0, 1e8], [np.inf, 1e8])
    assert is_optimal(problem, [1e8 + 1 + 2**-25, 1e8], [1])
    assert not is_optimal(problem, [1e8 + 1.001, 1e8], [1])


def test_a_huge_cost_on_an_unused_column_excuses_nothing():
    problem = Problem([1, 2, 1e30], [[1, 1, 1]], 1, 1)
    assert is_optimal(problem, [1, 0, 0], [1]) and not is_optimal(problem, [0, 1, 0], [2])


def test_a_tiny_gain_on_a_far_bound_counts():
    problem = Problem([1, -1e-10], None, None, None, [1, 0], [1, 1e12])
    assert is_optimal(problem, [1, 1e12], []) and not is_optimal(problem, [1, 0], [])


def test_a_miss_needs_the_tolerance_and_is_reported_as_it_is():
    problem = Problem([0], [[1]], 1, None)
    verdict = judge(problem, Status.OPTIMAL, [1 - 2**-27], [0])
    assert verdict.passes and verdict.kkt.primal == 2**-27 and verdict.gave_way.kind == "row"
    assert not is_optimal(problem, [1 - 2**-27], [0], tolerance=0)


def test_a_stop_keeps_its_point_only_if_that_is_feasible():
    problem = Problem([3], [[1]], 1, None, offset=4)
    assert judge(problem, Status.TIME_LIMIT, [2]).kkt.objective == 10
    assert judge(problem, Status.TIME_LIMIT, [0.999]).kkt is None
    assert not judge(problem, Status.TIME_LIMIT, [1], [3]).passes


def test_rays_are_checked():
    problem = Problem([0, 0], [[1, 1], [1, 1]], [2, None], [None, 1])
    assert judge(problem, Status.INFEASIBLE, ray=[3, -3]).passes
    for ray in ([0, 0], [-1, 1], [1, -0.999], [np.nan, -1], None):
        assert not judge(problem, Status.INFEASIBLE, ray=ray).passes
    problem = Problem([-1, 0], [[1, -1]], row_upper=1)
    assert judge(problem, Status.UNBOUNDED, [0, 0], ray=[1, 1]).passes
    assert not judge(problem, Status.UNBOUNDED, [2, 0], ray=[1, 1]).passes
    for ray in ([0, 0], [0, 1], [1, 0.999], [-1, -1], None):
        assert not judge(problem, Status.UNBOUNDED, [0, 0], ray=ray).passes


def test_a_margin_that_is_only_the_rounding_of_two_doubles_proves_nothing():
    problem = degenerate_problem(29855)
    ray = np.zeros(8)
    ray[[1, 3, 5]] = -2.2361354800525497e-04, 1.0692348622052674, -7.7476491934682923e-02
    ray[[6, 7]] = -7.9679284538226980e-01, 1.6809285658297389e-16
    assert exact_margin(problem, ray) <= 0
    assert not judge(problem, Status.INFEASIBLE, ray=ray, tolerance=0).passes
    result = solve(problem, "apex", presolve=False, feasibility_tolerance=0, optimality_tolerance=0)
    assert result.objective == pytest.approx(9, rel=1e-14)


def test_a_margin_in_the_last_bit_of_a_bound_is_a_proof():
    problem = Problem([0], [[1], [1]], [np.nextafter(0.1, 1), -np.inf], [np.inf, 0.1])
    assert exact_margin(problem, [1, -1]) > 0
    with np.errstate(divide="ignore"):  # as in a solve, since there is no allowance
        assert judge(problem, Status.INFEASIBLE, ray=[1, -1], tolerance=0).passes
