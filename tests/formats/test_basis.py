import numpy as np
import pytest

import surfacelp
from support import degenerate_problem
from surfacelp import Basis
from surfacelp.problem import replace

PROBLEM = surfacelp.Problem(
    [1, 1, 1, 0],
    np.eye(3, 4),
    row_lower=[-np.inf, 0, 0],
    row_upper=1,
    col_lower=[0, 0, 0, -np.inf],
    col_upper=[9, 9, 9, np.inf],
    row_names=["r", "s", "t"],
    col_names=["a", "b", "c", "free"],
)
BASIS = Basis(
    np.int8([Basis.BASIC, Basis.UPPER, Basis.BASIC, Basis.FREE]),
    np.int8([Basis.UPPER, Basis.LOWER, Basis.BASIC]),
)
TEXT = "NAME          BASIS\n XU a         r\n UL b         _dummy_   9\n XL c         s\nENDATA\n"


@pytest.fixture
def read(tmp_path):
    def from_text(text, problem=PROBLEM, encoding="utf-8"):
        (tmp_path / "b.bas").write_bytes(text.encode(encoding))
        return surfacelp.read_basis(tmp_path / "b.bas", problem)

    return from_text


def test_the_written_text(tmp_path):
    surfacelp.write_basis(PROBLEM, BASIS, tmp_path / "b.bas")
    assert (tmp_path / "b.bas").read_text() == TEXT


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        "* saved\r\n\r\nxu\ta\tr\r\nul b\r\nxl c s\r\nll free\r\nendata",
        TEXT.replace("XU", "XL"),
        "NAME x VALUES\n XU a r 1.0\n UL b _dummy_ 9\n XL c s -.5e1\nENDATA\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_spellings(read, text, encoding):
    assert read(text, encoding=encoding) == BASIS


def test_names_with_spaces(read, tmp_path):
    problem = replace(PROBLEM, col_names=["a 1", "b 2", "c", "free"], row_names=["r r", "s", "t"])
    assert read("NAME\n XU a 1       r r\n UL b 2\n XL c         s\nENDATA\n", problem) == BASIS
    surfacelp.write_basis(problem, BASIS, tmp_path / "own.bas.gz")
    assert surfacelp.read_basis(tmp_path / "own.bas.gz", problem) == BASIS


def test_the_first_release_cut_long_names_later(read):
    problem = replace(PROBLEM, col_names=["a" * 300, "b " * 100, "+", "free"])
    assert read(f" XU {'a' * 229} r\n UL {'b_' * 100}\n XL + s\nENDATA\n", problem) == BASIS


def test_the_column_of_the_constant_is_passed_over(read):
    assert read(TEXT.replace("ENDATA", " UL constant\nENDATA"), replace(PROBLEM, offset=7)) == BASIS


def test_a_saved_basis_is_still_optimal(tmp_path):
    results = [(problem, surfacelp.solve(problem)) for problem in map(degenerate_problem, range(60))]
    optimal = [pair for pair in results if pair[1].status == "optimal"]
    assert len(optimal) > 20
    for problem, result in optimal:
        surfacelp.write_basis(problem, result, tmp_path / "b.bas")
        basis = surfacelp.read_basis(tmp_path / "b.bas", problem)
        again = surfacelp.solve(problem, start=basis)
        assert basis == result.basis and again.stats.moves == 0
        assert again.objective == pytest.approx(result.objective)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (" XL z s", "line 3: the problem has no column 'z'"),
        (" XL b q", "line 3: the problem has no row 'q'"),
        (" XL b r", "line 3: the row 'r' is given twice"),
        (" UL a", "line 3: the column 'a' is given twice"),
        (" XL b", "line 3: expected the name of a column and a row"),
        (" UL b s", "line 3: expected the name of a column"),
        (" ZZ b s", "line 3: expected XL"),
        ("ENDATA", "line 4: the file goes on"),
    ],
)
def test_a_bad_line(read, line, cause):
    with pytest.raises(surfacelp.InputError, match=cause):
        read(f"NAME\n XU a r\n{line}\nENDATA\n")


@pytest.mark.parametrize("text", ["NAME\n XU a r\n", "* only a comment\n"])
def test_a_file_cut_short(read, text):
    with pytest.raises(surfacelp.InputError, match="cut short"):
        read(text)


@pytest.mark.parametrize(
    ("basis", "cause"),
    [
        (surfacelp.Result(surfacelp.Status.TIME_LIMIT, ""), "has no basis"),
        (Basis(BASIS.cols[:2], BASIS.rows), "shape"),
        (Basis(BASIS.cols, np.zeros(3, np.int8)), "5 basic members"),
        ("b.bas", "Basis or a Result"),
    ],
)
def test_what_cannot_be_written(tmp_path, basis, cause):
    with pytest.raises(surfacelp.InputError, match=cause):
        surfacelp.write_basis(PROBLEM, basis, tmp_path / "b.bas")
    assert not list(tmp_path.iterdir())
