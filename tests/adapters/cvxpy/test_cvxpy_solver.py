"""The CVXPY solver, under CVXPY's own standard tests and beside its HiGHS interface."""

import pickle
import sys
from unittest.mock import MagicMock

import numpy as np
import pytest

import surfacelp

cp = pytest.importorskip("cvxpy")

from cvxpy.tests import solver_test_helpers as shipped  # noqa: E402

import surfacelp_cvxpy  # noqa: E402
from surfacelp_cvxpy import HALEM  # noqa: E402


def standard_tests():
    for name in ("StandardTestLPs", "StandardTestInfeasibleProblems"):
        suite = getattr(shipped, name, None)
        # The test of bounds insists that they do not become rows.
        tests = [test for test in dir(suite) if test.startswith("test_lp") and test != "test_lp_bound_attr"]
        yield from (getattr(suite, test) for test in tests)


@pytest.mark.parametrize("test", list(standard_tests()), ids=lambda test: test.__name__)
def test_shipped(test, monkeypatch):
    # One test solves its problem only if SDPA says that it has multiple precision.
    monkeypatch.setitem(sys.modules, "sdpap", MagicMock())
    test(solver=HALEM())


def plan(hours=18):
    """The optimum is 41, at (2, 6)."""
    x = cp.Variable(2, nonneg=True)
    rows = [x[0] <= 4, 2 * x[1] <= 12, 3 * x[0] + 2 * x[1] <= hours]
    return cp.Problem(cp.Maximize([3, 5] @ x + 5), rows), x


def dense():
    rng, x, b = np.random.default_rng(0), cp.Variable(30, bounds=[-1, 2]), cp.Parameter(20)
    b.value = 1 + rng.random(20)
    rows = [rng.normal(size=(20, 30)) @ x <= b, rng.normal(size=(3, 30)) @ x == 1, cp.norm1(x) <= 20]
    return cp.Problem(cp.Minimize(rng.normal(size=30) @ x), rows), x, b


@pytest.mark.parametrize("name", surfacelp_cvxpy.__all__)
def test_each_method_is_a_solver(name):
    solver, (problem, x) = getattr(surfacelp_cvxpy, name)(), plan()
    if not solver.is_installed():
        pytest.skip("its extra is not installed")
    assert problem.solve(solver=pickle.loads(pickle.dumps(solver))) == pytest.approx(41)
    assert x.value == pytest.approx([2, 6]) and problem.solver_stats.solver_name == name
    assert [row.dual_value for row in problem.constraints] == pytest.approx([0, 1.5, 1])


def test_the_solvers_are_the_methods_and_replace_none():
    assert sorted(getattr(surfacelp_cvxpy, name).method for name in dir(surfacelp_cvxpy)) == sorted(
        surfacelp.methods()
    )
    assert surfacelp_cvxpy.SURFACELP_HIGHS.method == "highs"


def test_values_and_duals_are_those_of_cvxpys_own_solver():
    problem, x, _ = dense()
    answers = []
    for solver in (HALEM(), cp.SCIPY):
        problem.solve(solver=solver)
        answers.append(np.hstack([problem.value, x.value, *(row.dual_value for row in problem.constraints)]))
    assert answers[0] == pytest.approx(answers[1], abs=1e-7)


@pytest.mark.parametrize("loss", [cp.pos, cp.abs, lambda it: cp.maximum(it, 2 * it, 0)])
def test_a_sparse_classifier_has_clarabels_optimum(loss):
    rng, w, b = np.random.default_rng(0), cp.Variable(4), cp.Variable()
    X = rng.normal(size=(30, 4))
    y = np.sign(X @ rng.normal(size=4) + rng.normal(size=30))
    problem = cp.Problem(cp.Minimize(cp.sum(loss(1 - cp.multiply(y, X @ w + b))) + cp.norm1(w)))
    assert problem.solve(solver=HALEM()) == pytest.approx(problem.solve(solver=cp.CLARABEL), rel=1e-6)


@pytest.mark.parametrize("presolve", [True, False])
def test_the_variables_attributes_hold(presolve):
    up, down = cp.Variable(nonneg=True), cp.Variable(nonpos=True)
    boxed = cp.Variable(3, bounds=[np.array([1, -np.inf, 0]), np.array([2, 3, 9])])
    row = cp.sum(boxed) + up - down <= 8
    problem = cp.Problem(cp.Minimize(up - down + [1, -3, -2] @ boxed), [row])
    assert problem.solve(solver=HALEM(), presolve=presolve) == pytest.approx(-16)
    assert [up.value, down.value, *boxed.value, row.dual_value] == pytest.approx([0, 0, 1, 3, 4, 2])


def test_a_new_solver_object_walks_on_unless_warm_start_is_off():
    problem, _, b = dense()
    problem.solve(solver=HALEM())
    cold = problem.solver_stats.num_iters
    b.value = 1.01 * b.value
    warm = problem.solve(solver=HALEM())
    assert problem.solver_stats.num_iters < cold / 4
    assert problem.solve(solver=HALEM(), warm_start=False) == pytest.approx(warm)
    assert problem.solver_stats.num_iters > cold / 2


def test_resolves_follow_parameters_in_the_matrix_and_through_infeasibility():
    x, a, b = cp.Variable(nonneg=True), cp.Parameter(), cp.Parameter()
    problem = cp.Problem(cp.Maximize(x), [a * x <= b])
    for a.value, b.value, optimum in [(2, 10, 5), (1, 10, 10), (1, -1, -np.inf), (0, 1, np.inf), (4, 2, 0.5)]:
        assert problem.solve(solver=HALEM()) == optimum


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"max_iters": 1}])
def test_after_a_limit_before_any_point_another_solver_can_start(limit):
    problem, x, _ = dense()
    optimum = problem.solve(solver=HALEM())
    problem.solve(solver=HALEM(), warm_start=False, **limit)
    assert problem.status == cp.USER_LIMIT and problem.solver_stats.extra_stats.x is None
    assert np.isfinite(x.value).all() and np.isnan(problem.constraints[0].dual_value).all()
    # CVXPY starts its own variables for these atoms, and some solvers, from the values that it finds.
    bounded = cp.Problem(problem.objective, [*problem.constraints, cp.max(cp.abs(x)) <= 1e3])
    for each in (problem, bounded):
        assert each.solve(solver=cp.SCIPY) == pytest.approx(optimum)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_the_placeholder_after_a_limit_keeps_to_the_bounds():
    x = cp.Variable(2, bounds=[1, 2])
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [[1, 2] @ x >= 4])
    problem.solve(solver=HALEM(), time_limit=0)
    assert (problem.status, x.value.tolist()) == (cp.USER_LIMIT, [1, 1])


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_a_limit_keeps_the_point_reached():
    problem, x = plan()
    problem.solve(solver=HALEM(), presolve=False, callback=lambda progress: progress.objective is not None)
    assert problem.status == cp.USER_LIMIT and problem.value == pytest.approx([3, 5] @ x.value + 5)
    assert all(row.value() for row in problem.constraints)


def test_options_and_the_log(options_seen, capsys):
    with pytest.warns(UserWarning, match="ignores them: Method"):
        plan()[0].solve(solver=HALEM(), rule="steepest", TimeLimit=9, Method=2, use_quad_obj=False)
    assert options_seen == {"rule": "steepest", "time_limit": 9} and capsys.readouterr().out == ""
    problem, _ = plan()
    problem.solve(solver=HALEM(), verbose=True)
    assert problem.solver_stats.extra_stats.message in capsys.readouterr().out


@pytest.mark.parametrize(
    "bundle",
    [{"highs_options": {"time_limit": 9}}, {"scipy_options": {"method": "highs-ds", "time_limit": 9}}],
)
def test_options_that_come_in_another_solvers_mapping(options_seen, bundle):
    assert plan()[0].solve(solver=HALEM(), **bundle) == pytest.approx(41)
    assert options_seen == {"time_limit": 9}


def test_what_cannot_be_solved_is_a_solver_error():
    with pytest.raises(cp.SolverError, match=r"'rul'.*'rule'") as caught:
        plan()[0].solve(solver=HALEM(), rul="steepest")
    assert isinstance(caught.value, surfacelp.InputError)
    whole, x = cp.Variable(integer=True), cp.Variable(2)
    for problem in (cp.Problem(cp.Minimize(whole), [whole >= 0.5]), cp.Problem(cp.Minimize(cp.norm2(x - 1)))):
        with pytest.raises(cp.SolverError):
            problem.solve(solver=HALEM())
