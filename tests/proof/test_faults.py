"""Tiny problems on which a method once failed, or on which rounding invites a wrong answer."""

import io
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import surfacelp
from exact import exact_answer
from referee import REFERENCES, TUNED, assert_right, grade, grade_with_tolerances
from rounded import EXACT
from support import stored_case
from surfacelp import Problem, Result, Status


def test_apex_solves_a_problem_with_no_columns():
    problem = Problem([], np.zeros((2, 0)), -1, 2, offset=7)
    assert surfacelp.solve(problem, "apex", presolve=False).objective == 7


def test_apex_gives_up_early_on_a_tiny_ill_conditioned_problem():
    problem = Problem([-1, 0], [[1, -1], [-1, 1 + 1e-7]], row_upper=[0, 1e-7], col_lower=None)
    log = io.StringIO()
    assert_right(problem, surfacelp.solve(problem, "apex", engine="tuned", presolve=False, log=log))
    made, allowed = re.search(r"(\d+) sweeps of the (\d+)", log.getvalue().replace(",", "")).groups()
    assert made == allowed and int(made) <= 10_000


@pytest.mark.parametrize("method", ["aem", "alfamove", "apex"])
def test_the_default_engine_goes_by_two_names(method):
    problem = surfacelp.generators.klee_minty(4)
    options = {}, {"engine": "auto"}, {"engine": "tuned"}
    paths = [surfacelp.solve(problem, method, record_path=True, **each).path.tolist() for each in options]
    assert paths[0] == paths[1] == paths[2]


@pytest.mark.parametrize("engine", TUNED + REFERENCES, ids=str)
def test_a_huge_fixed_term_does_not_excuse_missing_its_row(engine):
    """An equation has 6e7 from a fixed column, and 1e-4 from the column that decides the optimum."""
    problem = stored_case("huge-fixed-term")
    assert grade(problem, exact_answer(problem), engine.solve(problem, presolve=False)) == "right"


@pytest.mark.parametrize("name", ["inconsistent-equations-a", "inconsistent-equations-b"])
def test_equations_that_rounding_has_made_inconsistent_are_solved_as_meant(name):
    problem = stored_case(name)
    exact = exact_answer(problem)
    assert exact[0] == "infeasible"
    assert {grade(problem, exact, engine.solve(problem, **EXACT)) for engine in TUNED} <= {
        "knife edge",
        "right",
    }
    marks = {grade_with_tolerances(problem, exact, engine.solve(problem)) for engine in TUNED}
    assert marks <= {"knife edge", "tolerated"}


@pytest.mark.parametrize(
    ("gap", "status", "objective", "expected"),
    [
        (0, "optimal", 1, "right"),
        (0, "optimal", 1 + 1e-8, "wrong optimum"),
        (0, "optimal", 1 - 1e-8, "wrong optimum"),
        (0, "infeasible", None, "wrong status"),
        (0, "unbounded", None, "wrong status"),
        (0, "numerical_trouble", None, "no answer"),
        (1e-15, "infeasible", None, "right"),
        (1e-15, "optimal", 1, "knife edge"),
        (1e-15, "optimal", 1 + 1e-8, "wrong status"),
        (1e-12, "optimal", 1, "wrong status"),
    ],
)
def test_the_grading_excuses_rounding_and_nothing_more(gap, status, objective, expected):
    problem = Problem([1], [[1], [1]], [1, 1 + gap], [1, 1 + gap])
    answer = Result(Status(status), "", objective, None if status == "infeasible" else np.ones(1))
    assert grade(problem, exact_answer(problem), answer) == expected


def test_a_piece_of_the_long_run_finds_no_fault_and_can_be_resumed(tmp_path):
    script, results = Path(__file__).parents[2] / "fuzz" / "long_run.py", tmp_path / "results.jsonl"
    command = [sys.executable, script, "--awkward", "12", "--degenerate", "30", "--results", results]
    first, second = (subprocess.run(command, capture_output=True, text=True) for _ in range(2))
    assert first.returncode == 0, first.stderr
    assert "| halem dense | 30 | 30 |" in first.stdout
    assert second.stdout == first.stdout and len(results.read_text().splitlines()) == 2
