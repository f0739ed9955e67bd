"""Each repair step has a model that comes out right with it, and not without it."""

from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

import plain
import rounded
import surfacelp
from support import stored_case
from surfacelp import Basis, Problem, Status, solve
from surfacelp.pipeline import finish
from surfacelp.plugin import Outcome

CASES = Path(__file__).parents[1] / "cases"
NEEDS = {}


def needs(step):
    return lambda is_right: NEEDS.setdefault(step, is_right)


def has_optimum(result, optimum):
    return result.status == "optimal" and result.objective == pytest.approx(optimum, rel=1e-6)


def test_a_bare_point_is_taken_up_where_it_is(claiming):
    problem = surfacelp.read(CASES / "plain" / "spline-l1-700.lp")
    best = solve(problem)
    result = claiming(problem, Outcome(Status.OPTIMAL, best.x))
    assert has_optimum(result, best.objective) and result.stats.finish_steps < best.stats.steps / 2


def test_a_basis_that_is_singular_in_all_but_name_is_given_up(claiming):
    problem = surfacelp.read(CASES / "plain" / "spline-l1-700.lp")
    m, n = problem.A.shape
    chain = Basis(np.where(np.arange(n) < m, Basis.BASIC, Basis.LOWER), np.full(m, Basis.LOWER))
    assert has_optimum(claiming(problem, Outcome(Status.OPTIMAL, basis=chain)), 443.1711374)


@needs("refine")
def a_gain_below_the_tolerance_is_taken(claiming):
    problem = Problem([1, 1.00000001], [[1, 1]], 1, None)
    dearer = Outcome(Status.OPTIMAL, np.array([0.0, 1.0]), problem.c[1:], basis=Basis([1, 0], [1]))
    return claiming(problem, dearer).objective == 1


@needs("bar_huge_costs")
def an_unused_penalty_stays_out_of_the_duals(claiming):
    return abs(solve(plain.draw("forbidden pairs", 0)[0]).row_duals).max() < 1e6


@needs("give_way")
def thirds_that_are_cut_short_make_a_whole(claiming):
    return has_optimum(solve(surfacelp.read(CASES / "rounded" / "thirds-9-digits.lp")), 2)


@needs("_LAST_RESORTS")
def a_model_beyond_doubles_is_solved_in_whole_numbers(claiming):
    one = stored_case("beyond-doubles-d")
    bounds = (np.tile(part, 3) for part in (one.row_lower, one.row_upper, one.col_lower, one.col_upper))
    return solve(Problem(np.tile(one.c, 3), sp.block_diag([one.A] * 3), *bounds)).status == "infeasible"


@needs("leave_far_bounds")
def a_bound_of_1e18_stands_for_none(claiming):
    problem = surfacelp.read(CASES / "answers" / "average-reward-with-huge-bounds.lp")
    return has_optimum(solve(problem, record_path=True), 12.786049)


@needs("pin_runaway_columns")
def the_cosine_of_a_right_angle_holds_no_optimum(claiming):
    return has_optimum(solve(surfacelp.read(CASES / "rounded" / "strip-sine-noise.lp")), 1)


@needs("ease_steep_rows")
def a_nearly_singular_basis_casts_doubt_on_an_exact_optimum(claiming):
    """Exact arithmetic finds 2.732 here."""
    return has_optimum(solve(stored_case("blend-with-a-mild-exact-optimum")), 2.729789)


@pytest.mark.filterwarnings("ignore::surfacelp.AccidentWarning")
@pytest.mark.parametrize("name", NEEDS)
def test_a_step_is_needed(monkeypatch, claiming, name):
    assert NEEDS[name](claiming)
    monkeypatch.setattr(finish, name, (lambda *_, **__: None) if callable(getattr(finish, name)) else ())
    monkeypatch.setattr(finish, "_LAST_RESORTS", ())  # they would try some of the steps again
    assert not NEEDS[name](claiming)


def test_an_optimum_behind_nearly_singular_bases_is_given_up_early():
    problem, optimum = rounded.draw("blend cut to digits", 22)
    result = solve(problem)
    assert rounded.is_right(result, optimum) and result.stats.finish_steps < result.stats.steps / 2


def test_a_ray_is_followed_down_its_tail(monkeypatch):
    problem = surfacelp.read(CASES / "plain" / "house-too-cold.mps.gz")
    assert solve(problem, presolve=False).status == "infeasible"
    monkeypatch.setattr("surfacelp.repair.small_entries.with_tail", lambda bench, claim: claim)
    assert solve(problem, presolve=False).status == "numerical_trouble"


@pytest.mark.usefixtures("no_exact_arithmetic")
@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("method", ["halem", "dual_simplex"])
def test_so_is_a_direction(method, presolve):
    """Each amount must be a third of the one before, so the last is 1e-48 of the first."""
    n = 100
    A = sp.diags([-1.0, 3.0], [0, 1], (n - 1, n))
    result = solve(Problem(np.r_[-1, np.zeros(n - 1)], A, 0, 0), method, presolve=presolve)
    assert result.status == "unbounded" and result.ray[-1] / result.ray[0] == pytest.approx(3.0**-99, 1e-9, 0)
