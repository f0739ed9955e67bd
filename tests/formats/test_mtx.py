import gzip

import numpy as np
import pytest
import scipy.io

import surfacelp
from surfacelp.formats import read_start

SET = {
    "": "2 4 5\n1 1 1\n1 2 2\n1 3 1\n2 1 3\n2 4 -1",
    "_b": "2 1\n10\n3",
    "_c": "% costs\n4 1\n-1\n-1\n0\n0\n\n",
    "_lo": "4 1\n0\n-1e308\n0\n0",
    "_hi": "4\t1\n5\n1e+308\n1e308\n1e308",
}
BANNER = "%%MatrixMarket matrix"


@pytest.fixture
def read_set(tmp_path, block_size):
    def read(matrix=SET[""], **changes):
        for part, text in (SET | changes | {"": matrix}).items():
            if text is not None:
                (tmp_path / f"lp_1.1{part}.mtx").write_text(text)
        return surfacelp.read(tmp_path / "lp_1.1.mtx")

    return read


def test_a_set_is_a_minimisation_with_equalities(read_set, assert_same):
    A, b, inf = [[1, 2, 1, 0], [3, 0, 0, -1]], [10, 3], np.inf
    expected = surfacelp.Problem([-1, -1, 0, 0], A, b, b, [0, -inf, 0, 0], [5, inf, inf, inf])
    assert_same(read_set(), expected)
    assert_same(read_set(f"{BANNER} array real general\n2 4\n1\n3\n2\n0\n1\n0\n0\n-1"), expected)


def test_parts_may_be_compressed_differently(read_set, tmp_path):
    (tmp_path / "lp_1.1_b.mtx.gz").write_bytes(gzip.compress(b"2 1\n7\n8"))
    assert read_set(_b=None).row_upper.tolist() == [7, 8]


def test_z0_is_the_constant_only_under_a_banner(read_set):
    assert read_set(_z0="2 1\n7\n7").offset == 0
    assert read_set(_z0=f"{BANNER} array real general\n1 1\n7").offset == 7


def test_a_symmetric_matrix_is_mirrored(read_set):
    problem = read_set(f"{BANNER} coordinate real symmetric\n4 4 2\n1 1 5\n3 1 7", _b=SET["_c"])
    assert problem.A.toarray()[[0, 2, 0], [0, 0, 2]].tolist() == [5, 7, 7]


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"_hi": None}, "needs lp_1.1_hi.mtx"),
        ({"_b": "3 1\n1\n2\n3"}, "_b.mtx has 3 entries, but .* needs 2"),
        ({"_b": "2 1\n1,5\n2"}, "_b.mtx, line 2: '1,5' has a comma"),
        ({"_b": "2 1\n1"}, "_b.mtx, line 2: the file ends before entry 2"),
        ({"_b": "2 1\n1\n2\n3"}, "_b.mtx, line 4: expected the end"),
        ({"_lo": SET["_hi"]}, "_lo.mtx, line 3: no value can meet"),
        ({"matrix": "2 4 1\n3 1 1"}, "line 2: '3' is not a row from 1 to 2"),
        ({"matrix": "2 4 1\n1 1.5 1"}, "line 2: '1.5' is not a column"),
        ({"matrix": "2 4 2\n1 1 1\n1 1 2"}, "line 3: a second entry"),
        ({"matrix": "2 4 1\n1 1"}, "line 2: expected a row, a column and a value"),
        ({"matrix": "2 -4 1\n1 1 1"}, "line 1: expected the numbers of rows"),
        ({"matrix": "2 99999999999999 0"}, "line 1: .*too large: the limit is 500,000,000"),
        ({"matrix": "2 400000000 0"}, "_c.mtx has 4 entries"),
        ({"matrix": f"{BANNER} coordinate complex general\n2 4 0"}, "line 1: expected a real"),
        ({"matrix": '% surfacelp 1: ["slacks", 3]\n' + SET[""]}, "not slacks"),
    ],
)
def test_errors_name_the_file_and_the_cause(read_set, changes, message):
    with pytest.raises(surfacelp.InputError, match=message):
        read_set(**changes)


def test_naming_a_part_says_which_file_to_name(read_set, tmp_path):
    read_set()
    with pytest.raises(surfacelp.InputError, match="holds a vector"):
        surfacelp.read(tmp_path / "lp_1.1_b.mtx")


def test_a_start_gets_its_slacks(read_set, tmp_path):
    problem, path = read_set(), tmp_path / "lp_1.1_v.mtx"
    path.write_text("% Surface point\n2 1\n2\n1\n")
    assert read_start(path, problem).tolist() == [2, 1, 6, 3]
    for values in ("1 1\n2", "5 1\n1\n1\n1\n1\n1"):
        path.write_text(values)
        with pytest.raises(surfacelp.InputError, match="values, but the problem has 4 columns"):
            read_start(path, problem)


def test_a_start_whose_slacks_overflow_is_refused(tmp_path):
    problem, path = surfacelp.Problem(0, [[4, 1]], 1, 1), tmp_path / "p_v.mtx"
    path.write_text("1 1\n1e308\n")
    with pytest.raises(surfacelp.InputError, match="column 1 is not finite"):
        read_start(path, problem)


def test_a_written_set_means_the_same_to_a_reader_that_skips_comments(plan, tmp_path):
    with pytest.warns(UserWarning, match="objective's constant"):
        surfacelp.write(plan, tmp_path / "p.mtx")
    b, c, lo, hi = (scipy.io.mmread(tmp_path / f"p_{part}.mtx").ravel() for part in ("b", "c", "lo", "hi"))
    plain = surfacelp.Problem(c, scipy.io.mmread(tmp_path / "p.mtx"), b, b, lo, hi)
    assert surfacelp.solve(plain).objective == pytest.approx(-21.5)
