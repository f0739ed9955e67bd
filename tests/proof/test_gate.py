"""The gate alone: which claims it passes, which it refuses, and what it measures."""

import numpy as np
import pytest

from support import degenerate_problem, exact_margin
from surfacelp import Problem, Status, solve
from surfacelp.kernel.model import Model
from surfacelp.plugin import Outcome
from surfacelp.proof.allowances import Allowances, Tolerances
from surfacelp.proof.gate import gate


def judge(problem, status, x=None, y=None, ray=None, tolerance=1e-7):
    arrays = (None if values is None else np.array(values, float) for values in (x, y, ray))
    return gate(Allowances(Model.of(problem), Tolerances(tolerance, tolerance)), Outcome(status, *arrays))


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


def test_a_rounded_number_leaves_its_last_digit_open_and_no_more():
    for cap, passes in ((333333.332, True), (333333.33, False)):
        verdict = judge(Problem([0], [[1]], 333333.333, None, 0, cap), Status.OPTIMAL, [cap], [0])
        assert verdict.passes == passes
        assert not passes or (verdict.gave_way.kind, verdict.gave_way.amount) == ("row", pytest.approx(1e-3))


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


@pytest.mark.parametrize("value", [0, 7, 1e13 + 1, 1_700_000_300, 12345678.91, 1.23456e-13, np.inf])
def test_a_plain_number_is_exact_but_for_its_bits(value):
    assert last_digits(np.array([value], float), 1e-7)[0] <= 5e-16 * value


@pytest.mark.parametrize(
    ("value", "digit"),
    [
        (0.333333333, 1e-9),
        (0.3333333, 0.3333333e-7),
        (float(np.float32(0.1)), 2.0**-27),
        (1234.56789012, 1e-8),
    ],
)
def test_any_other_may_be_off_in_its_last_digit_up_to_the_tolerance(value, digit):
    assert last_digits(np.array([value]), 1e-7)[0] == pytest.approx(digit, rel=0.01, abs=0)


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
