"""What the readers refuse or warn of alike, in the same words."""

import math
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from surfacelp.arrays import INFINITE_BOUND, FloatArray, IntArray
from surfacelp.formats.names import Names
from surfacelp.formats.source import FileError, quote
from surfacelp.formats.tokens import Placed

NOT_LINEAR = "so the model is not linear; surfacelp solves linear programs only"


def integers_refused(cols: Names, ids: IntArray, line: int) -> FileError:
    """The error for the integer columns `ids`, of which the first is declared so on this line."""
    name, others = quote(cols.string(ids[0])), len(np.unique(ids)) - 1
    subject = (
        f"{name} and {others} more are integer variables" if others else f"{name} is an integer variable"
    )
    error = cols.file.error(
        line,
        f"{subject}, and surfacelp solves linear programs only. "
        "To solve the relaxation, pass relax=True, or --relax on the command line.",
    )
    # This is the readers' last check, so all of the file was understood.
    error.reached = math.inf
    return error


def require_reachable(words: Placed, at: NDArray[Any] | None, lower: Any, upper: Any) -> None:
    """Refuse a lower bound of plus infinity and an upper bound of minus infinity. NaN is no bound."""
    unreachable = np.greater_equal(lower, INFINITE_BOUND) | np.less_equal(upper, -INFINITE_BOUND)
    cause = f"no value can meet the bound at {{}}, since {INFINITE_BOUND:g} or more in size is infinite"
    words.require(~unreachable, at, cause)


def first_of_its_value(keys: NDArray[Any]) -> NDArray[np.bool_]:
    first = np.zeros(len(keys), bool)
    first[np.unique(keys, return_index=True)[1]] = True
    return first


def matrix_without_repeats(
    named_rows: Placed, values: FloatArray, rows: IntArray, cols: IntArray, shape: tuple[int, int]
) -> sp.csc_array:
    """Build a matrix from its entries. `named_rows` are the words that give their rows."""
    matrix = sp.csc_array((values, (rows, cols)), shape=shape)
    if matrix.nnz < len(values):
        cause = "a second entry for row {} in this column; solvers disagree on whether to add or to replace"
        named_rows.require(first_of_its_value(rows.astype(np.int64) * shape[1] + cols), None, cause)
    return matrix


def apply_bounds(named: Placed, cols: IntArray, values: FloatArray, side: FloatArray) -> None:
    """Put `values` into `side`, but for NaN. Of several for one column, the last counts."""
    given = ~np.isnan(values)
    side[cols[given]] = values[given]
    replaced = (side[cols] != values) & (abs(values) < INFINITE_BOUND)
    named.warn(np.flatnonzero(replaced), "this bound on {} is replaced by a later one")
