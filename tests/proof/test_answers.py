"""Models on which forgiving too much or too little gives a wrong answer."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest

import hostile
import rounded
import surfacelp
from support import DATA, assert_proof_within, disguised, needs_data
from surfacelp import AccidentWarning, Basis, Problem, Solver, solve

pytestmark = [
    pytest.mark.usefixtures("no_exact_arithmetic"),
    pytest.mark.filterwarnings("ignore::surfacelp.AccidentWarning"),
]

CASES = Path(__file__).parents[1] / "cases"
WAYS = [
    ("halem", {}),
    ("halem", {"presolve": False}),
    ("halem", {"record_path": True}),
    *((method, {"crossover": each}) for method in ("auto", "barrier") for each in (True, False)),
]


def case(name):
    return surfacelp.read(next(CASES.glob(f"*/{name}.*")))


def assert_expected(folder, method, options):
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        problem = surfacelp.read(folder / row["file"])
        result = solve(problem, method, **options)
        assert result.status == row["status"], row
        if result.status == "optimal":
            assert result.objective == pytest.approx(float(row["objective"]), rel=1e-6, abs=1e-15), row
        if result.gave_way is not None:
            assert_proof_within(problem, result)


@pytest.mark.parametrize(("method", "options"), WAYS, ids=str)
@pytest.mark.parametrize("folder", ["answers", "plain", "rounded"])
def test_the_stored_cases(folder, method, options):
    assert_expected(CASES / folder, method, options)


@needs_data
@pytest.mark.parametrize(("method", "options"), WAYS, ids=str)
def test_a_leaking_store_takes_few_steps(method, options):
    result = solve(surfacelp.read(DATA / "answers" / "leaky-store.mps.gz"), method, **options)
    assert result.objective == pytest.approx(-684.50808, rel=1e-6) and result.stats.steps < 1000


@pytest.mark.parametrize("method", ["halem", "barrier"])
@pytest.mark.parametrize("family", hostile.FAMILIES)
def test_a_slice_of_the_long_run(family, method):
    for seed in range(6):
        problem, truth = hostile.draw(family, seed, most_rows=120)
        assert hostile.is_right(solve(problem, method), truth), seed


@pytest.mark.parametrize(("fit", "seed"), [("surface", 187), ("surface", 347), ("quadratic", 585)])
def test_the_steep_optimum_of_a_fits_dual_is_no_accident(fit, seed):
    problem, truth = hostile.draw(f"dual of the {fit}", seed)
    assert hostile.is_right(result := solve(problem), truth) and result.overruled is None


def test_repeated_rows_that_miss_are_refused_though_their_bases_are_singular():
    problem, truth = rounded.draw("rows repeated in other units", 639)
    assert (result := solve(problem)).status == "infeasible" and rounded.is_right(result, truth)


@pytest.mark.parametrize("seed", [8, 14, 34])
def test_the_barrier_does_not_stop_short_on_an_ill_conditioned_fit(seed):
    problem, truth = hostile.draw("quadratic on a short span", seed)
    assert hostile.is_right(solve(problem, "barrier", crossover=False), truth)


@pytest.mark.parametrize("seed", range(4))
def test_crumbs_are_forgiven_in_any_order_of_rows_and_columns(seed):
    result = solve(disguised(case("crumbs-energy-3x40"), seed, orders=0), "auto")
    assert result.objective == pytest.approx(22639838820.47183, rel=1e-9)


def test_a_rescued_answer_is_a_vertex_of_the_stated_data():
    result = solve(case("thirds-9-digits"))
    assert result.x.tolist() == [0.333333333] * 3 and result.row_duals.tolist() == [3]
    assert result.basis == Basis(np.full(3, Basis.UPPER), np.full(1, Basis.BASIC))


def test_an_overruled_optimum_warns_the_caller_with_both_values():
    problem = case("solar-night-crumb")
    for call in (
        lambda: solve(problem),
        Solver(problem).solve,
        lambda: surfacelp.solve_many([problem], 1)[0],
    ):
        with pytest.warns(AccidentWarning, match="optimum, 12800, .* is 8800,") as caught:
            result = call()
        assert (result.overruled, result.gave_way.name) == (12800, "sun_night")
        assert [warning.filename for warning in caught] == [__file__]
    exact = solve(problem, feasibility_tolerance=0)
    assert (exact.objective, exact.overruled) == (12800, None)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["thirds-9-digits", "surface-on-gps", "small-coefficient"])
def test_no_other_answer_warns(name):
    assert solve(case(name)).overruled is None


@pytest.mark.parametrize(
    ("problem", "option", "least"),
    [
        (Problem([1, 2, 3], [[1, 1, 1]], 1, 1, 0, 0.333332), "feasibility_tolerance", 1e-5),
        (Problem(1, np.eye(2), [1 + 5e-7, 1 + 5e-5], None, 0, 1), "feasibility_tolerance", 1e-4),
        (Problem([1], None, None, None, 1 + 5e-7, 1), "feasibility_tolerance", 1e-6),
        (Problem([1, -1 - 5e-6], [[1, -1]], 1), "optimality_tolerance", 1e-5),
    ],
)
@pytest.mark.parametrize("method", ["halem", "barrier"])
def test_a_near_refusal_names_the_tolerance_that_would_do(problem, option, least, method):
    named = float(re.search(rf"{option}=(\S+) would forgive", solve(problem, method).message)[1])
    assert named == least and solve(problem, method, **{option: named}).status == "optimal"
    assert solve(problem, method, **{option: named / 10}).status != "optimal"


@pytest.mark.parametrize(
    "problem",
    [
        Problem(1, np.eye(2), [1 + 5e-7, 2], None, 0, 1),
        Problem([1, -2], [[1, -1]], 1),
        case("dinar-payments-short"),
    ],
)
def test_a_clear_refusal_names_none(problem):
    result = solve(problem)
    assert result.status in ("infeasible", "unbounded") and "tolerance" not in result.message


def test_a_tiny_gain_is_no_crumb_where_a_far_row_ends_it():
    result = solve(Problem([100, 1e-15], np.eye(2), None, [1, 1e17], sense="max"))
    assert (result.objective, result.gave_way) == (pytest.approx(200), None)


def test_far_bounds_that_stand_for_none_cost_no_step_and_survive_a_re_solve():
    problem = case("dc-power-flow-1e18")
    free = Problem(
        problem.c, problem.A, problem.row_lower, problem.row_upper,
        np.where(problem.col_lower > -1e18, problem.col_lower, -np.inf),
        np.where(problem.col_upper < 1e18, problem.col_upper, np.inf),
    )  # fmt: skip
    solver = Solver(problem)
    first = solver.solve()
    assert first.stats.steps == solve(free).stats.steps
    for again in (solver.solve(), solve(problem, start=first.basis)):
        assert again.objective == pytest.approx(first.objective) and abs(again.x).max() < 1e6
