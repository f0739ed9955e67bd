"""The answer is that of the model which the user means, and says when a tolerance was used."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import surfacelp
from referee import REFERENCES, TUNED
from rounded import EXACT, FAMILIES, draw, is_right
from support import assert_proof_within, disguised, stored_case
from surfacelp import InputError, Problem, Solver, solve
from surfacelp.cli import main
from surfacelp.formats import read_start, write_solution

pytestmark = pytest.mark.usefixtures("no_exact_arithmetic")

FOLDER = Path(__file__).parents[1] / "cases" / "rounded"
EXPECTED = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))


def sample(name):
    return surfacelp.read(FOLDER / f"{name}.lp")


@pytest.mark.parametrize("engine", TUNED + REFERENCES, ids=str)
def test_every_method_gives_the_answers_that_the_writers_mean(engine):
    # Where Quest finds no point, it would sweep for seconds before the finish takes over.
    limits = {"sweeps": 5000} if str(engine) == "apex tuned" else {}
    for row in EXPECTED:
        problem = surfacelp.read(FOLDER / row["file"])
        if engine.takes(problem) and (engine in TUNED or problem.c.size < 20):
            for presolve in (True, False):
                result = engine.solve(problem, presolve=presolve, **limits)
                assert result.status == row["status"], row
                if result.status == "optimal":
                    assert result.objective == pytest.approx(float(row["objective"]), rel=1e-6, abs=1e-15), (
                        row
                    )
                    assert_proof_within(problem, result)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_slice_of_the_long_run(family):
    for seed in range(12):
        problem, optimum = draw(family, seed, most_rows=120)
        result = solve(problem)
        assert is_right(result, optimum), seed
        if result.status == "optimal":
            assert_proof_within(problem, result)


@pytest.mark.parametrize(
    ("name", "kind", "place", "amount"),
    [
        ("thirds-9-digits", "row", "whole", 1e-9),
        ("crossed-by-one-ulp", "bound", "load", 5.55e-17),
        ("cost-minus-3e-17", "cost", "spare", 2.78e-17),
        ("strip-sine-noise", "cost", "x", 6.12e-17),
    ],
)
def test_what_gave_way_is_in_the_result_the_log_and_the_files(tmp_path, name, kind, place, amount):
    problem, log = sample(name), io.StringIO()
    result = solve(problem, log=log)
    assert (result.gave_way.kind, result.gave_way.name) == (kind, place)
    assert result.gave_way.amount == pytest.approx(amount, rel=0.01, abs=0)
    summary = CliRunner().invoke(main, ["solve", str(FOLDER / f"{name}.lp")]).output
    for text in (log.getvalue(), " ".join(summary.split())):
        assert f"({place!r}) gave way most, by {amount:.3g}" in text
    for path in (tmp_path / "a.json", tmp_path / "a.csv"):
        write_solution(problem, result, path)
        assert np.array_equal(read_start(path, problem), result.x)
    assert json.loads((tmp_path / "a.json").read_text())["gave_way"]["name"] == place
    assert f"gave_way:{kind},{place}," in (tmp_path / "a.csv").read_text()


@pytest.mark.parametrize(
    ("name", "status"),
    [
        ("thirds-9-digits", "infeasible"),
        ("crossed-by-one-ulp", "infeasible"),
        ("cost-minus-3e-17", "unbounded"),
    ],
)
def test_at_zero_the_data_are_exact(name, status):
    for result in (solve(sample(name), **EXACT), Solver(sample(name), **EXACT).solve()):
        assert (result.status, result.objective, result.gave_way) == (status, None, None)


def test_each_tolerance_acts_alone():
    assert solve(sample("thirds-9-digits"), optimality_tolerance=0).status == "optimal"
    assert solve(sample("thirds-9-digits"), feasibility_tolerance=1e-10).status == "infeasible"
    assert solve(sample("thirds-4-digits"), feasibility_tolerance=1e-3).gave_way.amount == pytest.approx(1e-4)
    nearly_level = Problem([1, -1 - 1e-8], [[1, -1]], 1)
    assert solve(nearly_level, feasibility_tolerance=0).gave_way.kind == "cost"
    assert solve(nearly_level, optimality_tolerance=1e-9).status == "unbounded"
    flags = ["solve", str(FOLDER / "thirds-9-digits.lp"), "--json", "--feasibility-tolerance", "0"]
    assert json.loads(CliRunner().invoke(main, flags).stdout)["infeasibility"] == pytest.approx(1e-9)


@pytest.mark.parametrize("value", [-1e-7, 1, np.nan, "tight"])
def test_a_bad_tolerance_is_refused(value):
    with pytest.raises(InputError, match="feasibility_tolerance"):
        solve(sample("thirds-9-digits"), feasibility_tolerance=value)


def test_an_answer_that_needs_no_tolerance_has_every_digit():
    result = solve(Problem([1, 1], [[1, 1 + 1e-4], [1, 1]], [2 + 1e-4, 2], [2 + 1e-4, 2]))
    assert result.gave_way is None and result.x == pytest.approx([1, 1], rel=1e-11)
    assert solve(Problem([-1, 0], [[1, -1e18]], None, 0, 0, [5, 0])).objective == 0


def test_an_infeasible_model_says_by_how_much():
    result = solve(sample("thirds-4-digits"))
    assert result.infeasibility == pytest.approx(1e-4) and "misses by at least 0.0001" in result.message


@pytest.mark.parametrize("unit", [1e-9, 1e-6, 1e-3, 1, 1e6, 1e12])
def test_a_miss_of_a_hundred_thousandth_is_infeasible_in_any_units(unit):
    A = np.vstack([np.kron(np.eye(5), np.ones(5)), np.kron(np.ones(5), np.eye(5))])
    supply, demand = np.full(5, unit), np.full(5, unit * (1 + 1e-5))
    problem = Problem(1, A, np.r_[np.full(5, -np.inf), demand], np.r_[supply, np.full(5, np.inf)])
    for each in (problem, *(disguised(problem, seed, orders=2 * seed) for seed in range(4))):
        assert solve(each).status == "infeasible"


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("name", ["queue-decimals", "queue-integers"])
def test_a_ray_that_only_nearly_cancels_proves_nothing_even_at_zero(name, presolve):
    assert solve(sample(name), presolve=presolve, **EXACT).status != "infeasible"


def test_a_far_bound_that_is_real_is_kept_among_those_that_are_not():
    result = solve(Problem([1, -1, -1], [[1, -1, 0]], 0.3, None, [-1e15, -1e15, 0], [1e15, 1e15, 2e9]))
    assert result.x[2] == 2e9 and result.x[0] - result.x[1] == pytest.approx(0.3, rel=1e-12)


def test_conflict_ranging_and_later_solves_follow_the_tolerances():
    problem = sample("thirds-9-digits")
    with pytest.raises(InputError, match="feasible"):
        surfacelp.conflict(problem)
    assert surfacelp.conflict(problem, feasibility_tolerance=0).cols.size == 3
    solver = Solver(sample("blend-9-digits"))
    result = solver.solve()
    assert np.all(surfacelp.ranging(solver.problem, result).cost_lower <= solver.problem.c)
    solver.set_costs(2 * solver.problem.c)
    assert solver.solve().objective == pytest.approx(5.6)


def test_a_limit_in_mid_finish_gives_no_optimum_that_hangs_on_noise():
    problem, seen = sample("blend-9-digits"), set()
    for limit in range(solve(problem).stats.steps + 1):
        result = solve(
            problem, iteration_limit=limit, record_path=False, callback=lambda progress: progress.x
        )
        seen.add(result.status)
        assert result.status == "iteration_limit" or result.objective == pytest.approx(2.8)
    assert len(seen) == 2


def test_a_sound_proof_is_not_polished_for_long():
    result = surfacelp.solve(stored_case("blend-whose-polish-stalls"))
    assert result.objective == pytest.approx(3.9188080207, rel=1e-9) and result.stats.finish_steps < 2000
