"""`surfacelp.linprog` under SciPy's own tests, and beside SciPy's answers."""

import sys
import warnings

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp

import surfacelp

with warnings.catch_warnings(action="ignore", category=pytest.PytestUnknownMarkWarning):
    from scipy.optimize.tests import test_linprog as shipped

PLAN = {"c": [-3, -2], "A_ub": [[2, 1], [1, 1], [1, 0]], "b_ub": [10, 8, 4]}


class TestShippedBySciPy(shipped.LinprogCommonTests):
    # The tests look at this name. Without "highs" in front they expect the habits of SciPy's retired solvers.
    method = "highs-like"
    options = {}  # noqa: RUF012

    test_marginals = shipped.LinprogHiGHSTests.test_marginals
    test_complementary_slackness = shipped.LinprogHiGHSTests.test_complementary_slackness

    @pytest.fixture(autouse=True)
    def _call_ours(self, monkeypatch):
        def linprog(*args, method, **keywords):
            return surfacelp.linprog(*args, method="halem", **keywords)

        monkeypatch.setattr(shipped, "linprog", linprog)


@pytest.mark.parametrize("seed", range(10))
def test_every_field_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)
    A, E, x = rng.normal(size=(6, 8)), rng.normal(size=(2, 8)), rng.uniform(-1, 1, 8)
    arguments = rng.normal(size=8), sp.csr_array(A), A @ x + rng.random(6), E, E @ x, (-2, 3)
    ours, theirs = surfacelp.linprog(*arguments), scipy.optimize.linprog(*arguments)
    for name in ("status", "success", "fun", "x", "slack", "con"):
        assert ours[name] == pytest.approx(theirs[name], abs=1e-8)
    for name in ("ineqlin", "eqlin", "lower", "upper"):
        assert ours[name].residual == pytest.approx(theirs[name].residual, abs=1e-8)
        assert ours[name].marginals == pytest.approx(theirs[name].marginals, abs=1e-8)


@pytest.mark.parametrize(("bounds", "status"), [((2, 1), 2), ((np.inf, None), 2), ((None, 0), 3)])
def test_no_solution_gives_no_numbers(bounds, status):
    answer = surfacelp.linprog([1], bounds=bounds)
    assert (answer.status, answer.success) == (status, False)
    assert answer.x is answer.fun is answer.slack is answer.lower.marginals is None


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"A_ub": [[2, 1], [1, np.nan], [1, 0]]}, "A_ub is NaN at row 1"),
        ({"b_ub": [10, 8]}, r"b_ub has shape \(2,\)"),
        ({"A_eq": [[1, 1]], "b_eq": [np.inf]}, "b_eq is inf at row 0"),
        ({"A_eq": [[1, 1, 1]], "b_eq": [1]}, "A_eq has 3 columns"),
        ({"bounds": [(0, 1)] * 3}, r"bounds has shape \(3, 2\)"),
        ({"method": "halen"}, "Did you mean 'halem'"),
        ({"options": {"rule": "shortest"}}, "rule"),
        ({"options": {"maxitr": 1}}, "'maxitr'. Did you mean 'maxiter'"),
        ({"options": ["disp"]}, "options is"),
        ({"x0": [1]}, r"x0 has shape \(1,\)"),
        ({"callback": 3}, "callback is 3"),
        ({"integrality": 1}, r"x\[0\] discrete"),
        ({"integrality": [1, 2], "method": "halem"}, r"x\[1\] discrete"),
        ({"integrality": [0, 1], "method": "highs"}, r"x\[1\] discrete"),
    ],
)
def test_bad_input_is_named_as_the_caller_gave_it(change, words):
    with pytest.raises(surfacelp.InputError, match=words):
        surfacelp.linprog(**PLAN | change)


@pytest.mark.parametrize("name", ["tol", "autoscale", "sparse", "maxupdate", "nobodys"])
def test_an_option_of_scipys_methods_gets_a_warning(name):
    with pytest.warns(scipy.optimize.OptimizeWarning, match=name):
        assert surfacelp.linprog(**PLAN, options={name: 1}).success


@pytest.mark.parametrize("method", ["halem", "highs-ds"])
def test_a_relaxation_says_so_in_a_warning_and_in_the_answer(method):
    with pytest.warns(scipy.optimize.OptimizeWarning, match=r"x\[1\] discrete.*relaxation"):
        assert "relaxation" in surfacelp.linprog(**PLAN, method=method, integrality=[0, 1]).message
    assert "relaxation" not in surfacelp.linprog(**PLAN, integrality=0).message


def test_a_walk_starts_at_x0_and_a_limit_keeps_its_point():
    answer = surfacelp.linprog(**PLAN, x0=[4, 0], options={"maxiter": 0})
    assert (answer.status, answer.fun) == (1, -12)
    assert answer.x == pytest.approx([4, 0])


def test_maxiter_counts_every_step():
    answer = surfacelp.linprog(**PLAN, x0=[0, 0], options={"maxiter": 1})
    assert (answer.status, answer.success, answer.nit) == (1, False, 1)


def test_callback_and_display(capsys):
    seen = []
    surfacelp.linprog(**PLAN, x0=[0, 0], callback=seen.append, options={"disp": True, "rule": "steepest"})
    assert [state.complete for state in seen] == [False] * (len(seen) - 1) + [True]
    assert seen[0].fun > seen[-1].fun == pytest.approx(-18)
    assert "optimal" in capsys.readouterr().out.lower()


@pytest.fixture
def calls(monkeypatch):
    """The method and the options of each solve."""
    seen, real = [], surfacelp.solve

    def solve(problem, method, **options):
        seen.append((method, options))
        return real(problem, method, **options)

    monkeypatch.setattr(surfacelp, "solve", solve)
    return seen


@pytest.mark.parametrize("name", ["HiGHS-DS", "revised simplex"])
def test_scipys_names_run_the_default_method(name, calls):
    assert surfacelp.linprog(**PLAN, method=name).fun == surfacelp.linprog(**PLAN).fun == -18
    assert calls[0] == calls[1]


@pytest.mark.parametrize("name", ["HiGHS-IPM", "interior-point"])
def test_scipys_interior_point_methods_run_the_barrier(name, calls):
    assert surfacelp.linprog(**PLAN, method=name, options={"ipm_optimality_tolerance": 1e-9}).fun == -18
    assert calls == [("barrier", {"barrier_tolerance": 1e-9})]


def test_highs_is_highs_only_where_it_is_installed(calls, monkeypatch):
    pytest.importorskip("highspy")
    surfacelp.linprog(**PLAN)
    surfacelp.linprog(**PLAN, method="highs")
    monkeypatch.setitem(sys.modules, "highspy", None)
    assert surfacelp.linprog(**PLAN, method="highs").fun == -18
    assert calls[1][0] == "highs" and calls[2] == calls[0]
    with pytest.raises(surfacelp.InputError, match="discrete"):
        surfacelp.linprog(**PLAN, method="highs", integrality=1)


def test_other_solvers_options_are_translated_or_share_one_warning(calls):
    options = {"TimeLimit": 9, "simplex_strategy": 1, "mip_rel_gap": 0.1, "nobodys": 1, "Method": 2}
    with pytest.warns(scipy.optimize.OptimizeWarning, match="'nobodys'.*simplex_strategy, Method") as caught:
        assert surfacelp.linprog(**PLAN, options=options).success
    assert len(caught) == 1 and caught[0].filename == __file__ and calls[0][1] == {"time_limit": 9}


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"bounds": (3, 2)},
        {"integrality": []},
        {"integrality": [0, 0, 0]},
        {"options": {"time_limit": -1}},
        {"options": {"maxiter": -1}},
        {"options": {"time_limit": None, "ipm_optimality_tolerance": None}},
    ],
    ids=str,
)
def test_odd_arguments_and_the_fields_for_integers_are_as_in_scipy(given):
    seen = []
    for linprog in (surfacelp.linprog, scipy.optimize.linprog):
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                answer = linprog(**PLAN, **given)
            except TypeError:
                if linprog is surfacelp.linprog or "integrality" not in given:
                    raise
                pytest.skip("this SciPy fails on a list without integers")
        fields = {name: value for name, value in answer.items() if name.startswith("mip_")}
        seen.append((answer.status, answer.fun, fields, {each.category for each in caught}))
    assert seen[0] == seen[1]


def test_a_limit_that_is_no_number_and_integers_of_the_wrong_shape_are_still_errors():
    with pytest.raises(surfacelp.InputError, match="time_limit is 'soon'"):
        surfacelp.linprog(**PLAN, options={"time_limit": "soon"})
    with pytest.raises(surfacelp.InputError, match="integrality has shape"):
        surfacelp.linprog(**PLAN, integrality=[0, 0, 1])


def test_a_cutoff_is_no_success_and_has_a_bound():
    answer = surfacelp.linprog(**PLAN, options={"objective_bound": -20})
    assert (answer.status, answer.success, answer.x) == (4, False, None) and -20 < answer.bound <= -18
