import numpy as np
import pytest
import scipy.sparse as sp

import surfacelp
from surfacelp import InputError, Problem


def test_scalars_broadcast_and_inputs_are_copied():
    c, A = np.array([1.0, 2.0]), sp.csc_array([[1.0, 0.0], [3.0, 4.0]])
    problem = Problem(c, A, row_upper=5, col_lower=[None, -1e30], col_upper=1e20, sense="Maximize")
    c[0] = A.data[0] = 9
    assert problem.c.tolist() == [1, 2] and problem.A.toarray().tolist() == [[1, 0], [3, 4]]
    assert problem.row_upper.tolist() == [5, 5] and problem.sense == "max"
    assert np.isinf([problem.row_lower, problem.col_lower, problem.col_upper]).all()


@pytest.mark.parametrize("A", [None, [], np.empty((0, 2)), sp.csr_array((0, 2))])
def test_no_rows(A):
    assert surfacelp.solve(Problem([1, -1], A, col_upper=3)).objective == -3


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"c": [1, np.nan]}, r"c is NaN at column 1 \('y'\)"),
        ({"c": [np.inf, 1]}, "c is inf at column 0"),
        ({"c": [1, 2, 3]}, r"c has shape \(3,\).*\(2,\)"),
        ({"c": ["a", 1]}, "c must hold real numbers"),
        ({"c": [1j, 1]}, "c must hold real numbers"),
        ({"c": np.ma.array([1, 2], mask=[0, 1])}, "masked"),
        ({"A": [[1, np.nan]]}, r"A is NaN at row 0, column 1 \('y'\)"),
        ({"A": [1, 2]}, "two dimensions"),
        ({"A": [[1, 2], [3]]}, "regular shape"),
        ({"row_upper": [1, 2]}, "row_upper has shape"),
        ({"row_lower": np.nan}, "row_lower is NaN at row 0"),
        ({"col_lower": np.inf}, "col_lower is inf at column 0"),
        ({"col_upper": [1, -1e25]}, r"col_upper is -1e\+25 at column 1"),
        ({"sense": "up"}, "sense is 'up'"),
        ({"offset": np.nan}, "offset"),
        ({"col_names": ["x", "x"]}, "'x' twice"),
        ({"row_names": ["a", "b"]}, "2 names, but needs 1"),
    ],
)
def test_bad_input_names_its_place(changes, words):
    with pytest.raises(InputError, match=words):
        Problem(**{"c": [1, 2], "A": [[1, 1]], "col_names": ["x", "y"]} | changes)


def test_edited_attributes_are_used_and_checked():
    problem = Problem([1, 2], [[1, 1]], row_lower=1)
    problem.c, problem.A = [3, 2], np.array([[1, 4]])
    assert surfacelp.solve(problem).objective == 0.5
    problem = Problem([1, 2], [[1, 1]], row_lower=1)
    problem.A.data[1] = np.nan
    with pytest.raises(InputError, match="A is NaN at row 0, column 1"):
        surfacelp.solve(problem)


def test_an_edited_sense_may_be_spelled_out():
    problem = Problem([1], [[1]], row_upper=3)
    problem.sense = "maximize"
    assert surfacelp.solve(problem).objective == 3
