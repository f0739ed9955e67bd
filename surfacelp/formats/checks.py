"""What the readers refuse or warn of alike, in the same words."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from surfacelp.arrays import INFINITE_BOUND, FloatArray, IntArray
from surfacelp.formats.names import Names
from surfacelp.formats.tokens import Tokens

NOT_LINEAR = "so the model is not linear; surfacelp solves linear programs only"


def refuse_integers(tokens: Tokens, at: NDArray[Any]) -> None:
    """Raise an error if there are any tokens `at`, which name integer variables."""
    if len(at):
        others = len(Names(tokens, at)) - 1
        subject = f"{{}} and {others} more are integer variables" if others else "{} is an integer variable"
        error = tokens.error(
            at[0],
            f"{subject}, and surfacelp solves linear programs only. "
            "To solve the relaxation, pass relax=True, or --relax on the command line.",
        )
        # This is the readers' last check, so all of the file was understood.
        error.reached = len(tokens.source.data)
        raise error


def require_reachable(tokens: Tokens, at: IntArray, lower: Any, upper: Any) -> None:
    """Refuse a lower bound of plus infinity and an upper bound of minus infinity. NaN is no bound."""
    unreachable = np.greater_equal(lower, INFINITE_BOUND) | np.less_equal(upper, -INFINITE_BOUND)
    cause = f"no value can meet the bound at {{}}, since {INFINITE_BOUND:g} or more in size is infinite"
    tokens.require(~unreachable, at, cause)


def first_of_its_value(keys: NDArray[Any]) -> NDArray[np.bool_]:
    first = np.zeros(len(keys), bool)
    first[np.unique(keys, return_index=True)[1]] = True
    return first


def matrix_without_repeats(
    tokens: Tokens, at: IntArray, entries: tuple[FloatArray, tuple[Any, Any]], shape: tuple[int, int]
) -> sp.csc_array:
    """Build a matrix from `(values, (rows, cols))`. Each entry's row is written at a token of `at`."""
    matrix = sp.csc_array(entries, shape=shape)
    if matrix.nnz < len(at):
        rows, cols = entries[1]
        cause = "a second entry for row {} in this column; solvers disagree on whether to add or to replace"
        tokens.require(first_of_its_value(rows.astype(np.int64) * shape[1] + cols), at, cause)
    return matrix


def apply_bounds(
    tokens: Tokens, names: IntArray, cols: IntArray, values: FloatArray, side: FloatArray
) -> None:
    """Put `values` into `side`, but for NaN. Of several for one column, the last counts."""
    given = ~np.isnan(values)
    names, cols, values = names[given], cols[given], values[given]
    side[cols] = values
    replaced = (side[cols] != values) & (abs(values) < INFINITE_BOUND)
    tokens.warn(names[replaced], "this bound on {} is replaced by a later one")
