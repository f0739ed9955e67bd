"""Small files of the kinds that solvers have misread, and the public problem sets."""

import csv
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import surfacelp
from support import DATA, assert_proof, data_files, needs_data
from surfacelp.formats import read_start

HERE = Path(__file__).parent
EXPECTED = {
    row["file"]: row | {"folder": folder}
    for folder in ("cases", "dialects")
    for row in csv.DictReader((HERE / folder / "expected.csv").read_text().splitlines())
}
ERRORS = {
    "bad-number.mps": "line 9: '4x5' is not a number",
    "unknown-row.mps": "line 7: row 'huors'",
    "cut-short.mps": "ends before ENDATA",
    "not-a-number.mps": "line 7: 'nan'",
    "integer.mps": "'chair' is an integer.*relax=True.*--relax",
    "quadratic.mps": "not linear",
    "lp_solve-comment.lp": "line 1: .*lp_solve's format",
    "two-objectives.lp": "line 3: 'waste' .*several objectives",
}
WARNINGS = {
    "sense-in-comment.mps": "line 1: maximising",
    "negative-upper.mps": "line 10: 'x' has a negative upper bound",
    "second-n-row.mps": "line 4: the N row 'waste'",
    "bound-on-unused-name.lp": "line 6: 'Oak' appears only under Bounds.*did you mean 'oak'",
    "constant-in-comment.lp": "line 5: the objective gets the constant 7",
    "repeated-row-name.lp": "line 5: an earlier row is named 'saw' too; both are kept.*'saw_1'",
    "variable-over-two.lp": "line 4: 'oak/2' .*looks like a division",
}


@pytest.mark.usefixtures("block_size")
@pytest.mark.parametrize("name", EXPECTED)
def test_case_gives_the_expected_answer(name, recwarn):
    expected = EXPECTED[name]
    path = HERE / expected["folder"] / name
    if expected["status"] == "error":
        with pytest.raises(surfacelp.InputError, match=f"{name}.*{ERRORS[name]}"):
            surfacelp.read(path)
        return
    problem = surfacelp.read(path)
    assert [bool(re.search(WARNINGS[name], str(w.message))) for w in recwarn] == [True] * (name in WARNINGS)
    result = surfacelp.solve(problem)
    assert result.status == expected["status"]
    if expected["objective"]:
        assert result.objective == pytest.approx(float(expected["objective"]))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", ["mps", "lp", "mtx"])
def test_files_of_the_first_release_read_whole(suffix, assert_same):
    rows, cols = ["frames", "glass pane", "=assembly"], ["oak top", "crème", "z"]
    A, bounds = [[1, 0, 0], [0, 2, 0], [3, 2, -1]], ([None, 1, 0], [4, 12, 18], [0, 0, -2], [9, None, 0])
    problem = surfacelp.read(HERE / "released" / f"shop.{suffix}")
    assert_same(problem, surfacelp.Problem([3, 5, -1], A, *bounds, "max", 7, rows, cols))
    result = surfacelp.solve(problem, start=surfacelp.read_basis(HERE / "released" / "shop.bas", problem))
    assert (result.objective, result.stats.moves) == (pytest.approx(43), 0)


@pytest.mark.parametrize("path", data_files("netlib/*.mps.gz"))
def test_netlib_reads_as_in_highs_and_survives_each_writer(path, tmp_path, assert_same, read_with_highs):
    problem = surfacelp.read(path)
    assert_same(problem, read_with_highs(path))
    for suffix in ("mps", "lp", "mtx"):
        with warnings.catch_warnings(action="ignore"):
            surfacelp.write(problem, tmp_path / f"copy.{suffix}")
        assert_same(surfacelp.read(tmp_path / f"copy.{suffix}"), problem)


def authors_problems():
    matrices = [path.with_name(path.name.replace("_lo.", ".")) for path in DATA.glob("authors/*/*_lo.mtx")]
    return sorted([*matrices, *DATA.glob("authors/*/*.mps")])


@needs_data
def test_every_problem_of_the_authors_reads_and_solves():
    paths = authors_problems()
    assert len(paths) > 70
    for path in paths:
        problem = surfacelp.read(path)
        result = surfacelp.solve(problem)
        assert result.status == "optimal", path
        assert_proof(problem, result)


@needs_data
def test_start_points_of_the_authors_are_completed():
    count = 0
    for path in authors_problems():
        problem = surfacelp.read(path)
        for start in filter(Path.exists, (path.with_name(f"{path.stem}_{end}.mtx") for end in ("v", "u0"))):
            point = read_start(start, problem)
            assert point.shape == problem.c.shape
            if path.suffix == ".mtx":
                np.testing.assert_allclose(
                    problem.A @ point, problem.row_lower, atol=1e-6, err_msg=str(start)
                )
            count += 1
    assert count > 70
