"""Clp, glpsol and HiGHS read what we write as the same problem, or else `write` warns."""

import re
import shutil
import subprocess
import warnings

import numpy as np
import pytest

import surfacelp
from support import degenerate_problem
from surfacelp.problem import replace

NAMES = ["+", "-", "oak top", "n" * 159, "m" * 170, "crème", "стол" * 60, "constant", "e1", "free", "x[1]"]
SUFFIXES = pytest.mark.parametrize("suffix", ["mps", "lp"])


def run(program, *arguments):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    command = [program, *map(str, arguments)]
    ended = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, timeout=60)
    assert ended.returncode == 0, ended.stdout
    return ended.stdout.decode(errors="replace")


def clp(path, *steps):
    """The optimum and the iterations."""
    said = run("clp", path, "-presolve", "off", *steps, "-primalSimplex")
    found = re.search(r"Optimal objective (\S+) - (\d+) iterations", said)
    assert found and "Bad image" not in said, said
    return float(found[1]), int(found[2])


def glpsol(path, *options):
    solution = path.with_suffix(".txt")
    run("glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-w", solution, *options)
    return float(re.search(r"^s bas \d+ \d+ f f (\S+)$", solution.read_text(), re.MULTILINE)[1])


@pytest.fixture(params=["clp", "glpsol", "highs"])
def optimum(request):
    if request.param == "highs":
        read = request.getfixturevalue("read_with_highs")
        return lambda path: surfacelp.solve(read(path)).objective
    return glpsol if request.param == "glpsol" else lambda path: clp(path)[0]


def written(problem, path):
    with warnings.catch_warnings(action="ignore"):
        surfacelp.write(problem, path)
    return path


def minimising(problem):
    sign = -1 if problem.sense == "max" else 1
    return replace(problem, c=sign * problem.c, offset=sign * problem.offset, sense="min")


def renamed(plan):
    return [replace(plan, row_names=NAMES[k : k + 5], col_names=NAMES[k : k + 5]) for k in (0, 3, 6)]


@SUFFIXES
def test_constants_names_and_bounds_of_every_kind(plan, tmp_path, optimum, suffix):
    for problem in [plan, *renamed(plan)]:
        assert optimum(written(minimising(problem), tmp_path / f"p.{suffix}")) == pytest.approx(-27.5)


def test_a_maximum_in_lp(plan, tmp_path, optimum):
    assert optimum(written(plan, tmp_path / "p.lp")) == pytest.approx(27.5)


def test_a_maximum_in_mps_needs_the_flag_that_the_warning_names(plan, tmp_path):
    with pytest.warns(UserWarning, match=r"Clp minimises unless it is given -maximize.*\.lp"):
        surfacelp.write(replace(plan, row_upper=np.minimum(plan.row_upper, 99)), tmp_path / "p.mps")
    assert clp(tmp_path / "p.mps", "-maximize")[0] == pytest.approx(27.5)


@SUFFIXES
def test_a_problem_without_rows_or_columns(tmp_path, optimum, suffix):
    path = tmp_path / f"p.{suffix}"
    assert optimum(written(surfacelp.Problem([2], None, col_lower=3), path)) == 6
    assert optimum(written(surfacelp.Problem([], np.zeros((1, 0)), -1, 1, offset=7), path)) == 7


def test_clp_takes_no_step_from_our_basis_nor_we_from_its(plan, tmp_path):
    ours, theirs = tmp_path / "ours.bas", tmp_path / "theirs.bas"
    for problem in map(minimising, [*renamed(plan), *map(degenerate_problem, range(12))]):
        if (result := surfacelp.solve(problem)).status == "optimal":
            path = written(problem, tmp_path / "p.mps")
            surfacelp.write_basis(problem, result, ours)
            assert clp(path, "-basisIn", ours) == (pytest.approx(result.objective), 0)
            run("clp", path, "-presolve", "off", "-primalSimplex", "-basisOut", theirs)
            assert surfacelp.solve(problem, start=surfacelp.read_basis(theirs, problem)).stats.moves == 0


@pytest.mark.parametrize("option, suffix", [("--wlp", "lp"), ("--wfreemps", "mps"), ("--wmps", "mps")])
def test_the_constant_in_what_glpsol_writes(tmp_path, option, suffix):
    model, path = tmp_path / "p.glp", tmp_path / f"p.{suffix}"
    model.write_text("p lp min 1 1 1\ni 1 u 3\na 0 0 7\na 0 1 -1\na 1 1 1\ne\n")
    run("glpsol", "--glp", model, "--check", option, path)
    with pytest.warns(UserWarning, match="constant"):
        assert surfacelp.solve(surfacelp.read(path)).objective == pytest.approx(4)


@pytest.mark.parametrize(
    "suffix, changes, warning",
    [
        ("mps", {"col_upper": -1}, "bounds of 'x0' cross"),
        ("lp", {"row_upper": None}, "rows without bounds, such as 'r0'"),
        ("lp", {"A": [[1e-12]]}, "for zero.*1e-12 in row 'r0' and column 'x0'"),
        ("mps", {"A": [[-1e16]]}, "refuse entries"),
        ("mps", {"offset": 1e20}, "for infinite"),
    ],
)
def test_what_has_no_common_form_gets_a_warning(tmp_path, suffix, changes, warning):
    problem = surfacelp.Problem([1], [[1]], None, 4, offset=7)
    with warnings.catch_warnings(action="error"):
        surfacelp.write(problem, tmp_path / f"p.{suffix}")
    with pytest.warns(UserWarning, match=warning):
        surfacelp.write(replace(problem, **changes), tmp_path / f"p.{suffix}")
