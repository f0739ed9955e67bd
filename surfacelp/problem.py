"""The linear program as the user states it."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from surfacelp.arrays import FloatArray, as_bound, as_floats, as_vector, require_finite, spell
from surfacelp.errors import InputError

if TYPE_CHECKING:
    import scipy.sparse as sp

_SENSES = {
    "min": "min",
    "minimize": "min",
    "minimise": "min",
    "max": "max",
    "maximize": "max",
    "maximise": "max",
}
# The kernels index entries, variables and slacks with 32-bit integers.
_MOST_ENTRIES = 2**30


class Problem:
    """Minimise or maximise ``c @ x + offset`` over ``row_lower <= A x <= row_upper`` and
    ``col_lower <= x <= col_upper``.

    `A` is dense or sparse, and scalars broadcast. The inputs are copied: `A` becomes a
    `scipy.sparse.csc_array` with duplicates summed, and the rest become arrays of doubles.
    A bound of 1e20 or more in size is infinite.
    """

    def __init__(
        self,
        c: ArrayLike,
        A: Any,
        row_lower: ArrayLike | None = -np.inf,
        row_upper: ArrayLike | None = np.inf,
        col_lower: ArrayLike | None = 0.0,
        col_upper: ArrayLike | None = np.inf,
        sense: str = "min",
        offset: float = 0.0,
        row_names: Iterable[str] | None = None,
        col_names: Iterable[str] | None = None,
    ) -> None:
        costs = as_floats(c, "c")
        self.A: sp.csc_array = as_matrix(A, costs.size)
        m, n = self.A.shape
        self.row_names = as_names(row_names, m, "row_names")
        self.col_names = as_names(col_names, n, "col_names")
        self.c = as_vector(costs, n, "c", "column of A")
        row, col = partial(row_place, self), partial(col_place, self)
        require_finite(self.c, "c", col)
        self._require_finite_matrix()
        self.row_lower = as_bound(row_lower, m, "row_lower", "row of A", row, -np.inf)
        self.row_upper = as_bound(row_upper, m, "row_upper", "row of A", row, np.inf)
        self.col_lower = as_bound(col_lower, n, "col_lower", "column of A", col, -np.inf)
        self.col_upper = as_bound(col_upper, n, "col_upper", "column of A", col, np.inf)
        self.sense = as_sense(sense)
        self.offset = as_offset(offset)

    def __repr__(self) -> str:
        m, n = self.A.shape
        return f"<Problem: {self.sense}, {m} rows, {n} columns, {self.A.nnz} nonzeros>"

    def _require_finite_matrix(self) -> None:
        finite = np.isfinite(self.A.data)
        if not finite.all():
            at = int(finite.argmin())
            j = int(np.searchsorted(self.A.indptr, at, side="right")) - 1
            raise InputError(
                f"A is {spell(self.A.data[at])} at {row_place(self, self.A.indices[at])}, "
                f"{col_place(self, j)}; it must be a finite number"
            )


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"Expected a surfacelp.Problem, not {type(problem).__name__}; surfacelp.read opens files"
        )


def row_place(problem: Problem, i: int) -> str:
    """A row as a message names it."""
    return f"row {i}" if problem.row_names is None else f"row {i} ({problem.row_names[i]!r})"


def col_place(problem: Problem, j: int) -> str:
    return f"column {j}" if problem.col_names is None else f"column {j} ({problem.col_names[j]!r})"


def as_point(problem: Problem, values: Any, what: str) -> FloatArray:
    """Copy a user's `values` into a point of the problem, or raise an InputError that calls them `what`."""
    point = as_vector(values, problem.c.size, what, "column")
    require_finite(point, what, partial(col_place, problem))
    return point


def nearer_bounds(problem: Problem, activities: FloatArray) -> FloatArray:
    """Each row's bound that is nearer to its activity; in a tie, the upper one."""
    lower, upper = problem.row_lower, problem.row_upper
    return np.where(abs(lower - activities) < abs(upper - activities), lower, upper)


def slacks(problem: Problem, x: FloatArray) -> FloatArray:
    """Each row's nearer bound minus its activity."""
    activities = problem.A @ x
    return nearer_bounds(problem, activities) - activities


def replace(problem: Problem, **changes: Any) -> Problem:
    """Return a checked copy of `problem` with some attributes changed."""
    fields = ("c", "A", "row_lower", "row_upper", "col_lower", "col_upper", "sense", "offset")
    arguments = {name: getattr(problem, name) for name in (*fields, "row_names", "col_names")}
    return Problem(**(arguments | changes))


def row_labels(problem: Problem) -> list[str]:
    """The rows' names, or r0, r1, ... where there are none."""
    return problem.row_names or [f"r{i}" for i in range(problem.A.shape[0])]


def col_labels(problem: Problem) -> list[str]:
    """The columns' names, or x0, x1, ... where there are none."""
    return problem.col_names or [f"x{j}" for j in range(problem.A.shape[1])]


def as_matrix(A: Any, cols_if_empty: int, what: str = "A") -> "sp.csc_array":
    """Copy `A` into sorted compressed columns without duplicates or zeros. None or [] has no rows."""
    # A launched rank loads this module but never sees a Problem, and starts much sooner without SciPy.
    import scipy.sparse as sp

    if not sp.issparse(A):
        A = as_floats([] if A is None else A, what)
        if A.shape == (0,):
            A = A.reshape(0, cols_if_empty)
    if A.ndim != 2:
        raise InputError(f"{what} has shape {A.shape}, but needs two dimensions: rows and columns")
    if A.dtype.kind not in "biuf":
        raise InputError(f"{what} must hold real numbers, but its type is {A.dtype}")
    if sum(A.shape) + (A.nnz if sp.issparse(A) else np.count_nonzero(A)) > _MOST_ENTRIES:
        raise InputError(f"{what} is too large: rows, columns and nonzeros may total {_MOST_ENTRIES:,}")
    try:
        if hasattr(A, "check_format"):
            A = A.copy()
            A.check_format(full_check=True)
        matrix = sp.csc_array(A.astype(np.float64, copy=False))
    except ValueError as error:
        raise InputError(f"{what} is not a valid sparse matrix: {error}") from None
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    matrix.data = matrix.data.view(np.float64)  # a long double of 8 bytes has kept its own type code
    matrix.indptr = matrix.indptr.astype(np.int32, copy=False)
    matrix.indices = matrix.indices.astype(np.int32, copy=False)
    return matrix


def as_sense(sense: str) -> str:
    if not isinstance(sense, str) or sense.lower() not in _SENSES:
        raise InputError(f"sense is {sense!r}; it must be 'min' or 'max'")
    return _SENSES[sense.lower()]


def as_offset(offset: float) -> float:
    constant = as_floats(offset, "offset")
    if constant.ndim or not np.isfinite(constant):
        raise InputError(f"offset is {offset!r}; it must be one finite number")
    return float(constant)


def as_names(names: Iterable[str] | None, size: int, what: str) -> list[str] | None:
    if names is None:
        return None
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError(f"{what} must be a list of names, not {names!r}")
    listed = [str(name) for name in names]
    if len(listed) != size:
        raise InputError(f"{what} has {len(listed)} names, but needs {size}")
    if len(set(listed)) != size:
        first: dict[str, int] = {}
        for at, name in enumerate(listed):
            if first.setdefault(name, at) != at:
                raise InputError(f"{what} has {name!r} twice, at {first[name]} and {at}")
    return listed
