"""A `Problem` whose rows and columns are tied to a modelling library's own objects."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from surfacelp.arrays import INFINITE_BOUND, FloatArray, as_floats
from surfacelp.errors import InputError
from surfacelp.kernel.tolerances import ACTIVE
from surfacelp.problem import Problem

# A row without variables may miss its bound by this fraction, so that 3 * 0.1 == 0.3 holds.
CONSTANT_ROW_TOLERANCE = ACTIVE

Bound = float | None


class Members(NamedTuple):
    """A model's constraints or variables, with keys that know them again after the model has changed."""

    objects: Sequence[Any]
    keys: Sequence[Hashable]

    def take(self, order: Sequence[int]) -> "Members":
        return Members([self.objects[at] for at in order], [self.keys[at] for at in order])


@dataclass(frozen=True)
class Formulation:
    """A model at one moment. It holds the objects, so a key that is an `id` cannot be reused meanwhile."""

    problem: Problem
    rows: Members
    cols: Members
    constants: FloatArray
    """The constant in each constraint's body, which `problem` has moved into the bounds."""

    def reordered(self, rows: Sequence[int], cols: Sequence[int]) -> "Formulation":
        old = self.problem
        i, j = np.array(rows, dtype=np.intp), np.array(cols, dtype=np.intp)
        if np.array_equal(i, np.arange(i.size)) and np.array_equal(j, np.arange(j.size)):
            return self
        bounds = old.row_lower[i], old.row_upper[i], old.col_lower[j], old.col_upper[j]
        problem = Problem(old.c[j], old.A[:, j][i], *bounds, old.sense, old.offset)
        return Formulation(problem, self.rows.take(rows), self.cols.take(cols), self.constants[i])


class Terms:
    """Linear expressions, one after another, with each variable given by its key."""

    def __init__(self) -> None:
        self.keys: list[Hashable] = []
        self.values: list[float] = []
        self.constants: list[float] = []
        self._ends = [0]

    def append(self, keys: Iterable[Hashable], values: Iterable[float], constant: float = 0.0) -> None:
        self.keys.extend(keys)
        self.values.extend(values)
        self.constants.append(constant)
        self._ends.append(len(self.keys))

    def matrix(self, cols: Members) -> sp.csr_array:
        place = {key: j for j, key in enumerate(cols.keys)}
        indices = np.fromiter(map(place.__getitem__, self.keys), np.int32, len(self.keys))
        values = as_floats(self.values, "A coefficient")
        return sp.csr_array((values, indices, self._ends), shape=(len(self.constants), len(cols.keys)))


def formulate(
    rows: Members,
    cols: Members,
    terms: Terms,
    row_bounds: Sequence[tuple[Bound, Bound]],
    col_bounds: Sequence[tuple[Bound, Bound]],
    sense: str,
) -> Formulation:
    """Build the arrays. `terms` holds the objective and then each row; an error names the object at fault."""
    matrix, constants = terms.matrix(cols), as_floats(terms.constants, "A constant")
    c, A, offset, constants = matrix[:1].toarray()[0], matrix[1:], float(constants[0]), constants[1:]
    A.eliminate_zeros()
    empty = np.diff(A.indptr) == 0
    lower, upper = (_shift(side, constants, empty) for side in _sides(row_bounds))
    arguments = (c, A, lower, upper, *_sides(col_bounds), sense, offset)
    return Formulation(_problem(arguments, rows, cols), rows, cols, constants)


def refuse_integers(
    variables: Iterable[Any], bounds: Callable[[Any], tuple[Bound, Bound]], remedy: str
) -> None:
    """Raise for integer `variables`, but for those whose bounds hold them at a whole number."""
    free = [variable for variable in variables if not _held_whole(*bounds(variable))]
    if free:
        others = f" (as are {len(free) - 1} more)" if len(free) > 1 else ""
        raise InputError(
            f"Variable {free[0].name!r} is integer or binary{others}, and surfacelp solves only linear "
            f"programs. To solve the relaxation, {remedy}."
        )


def _problem(arguments: tuple[Any, ...], rows: Members, cols: Members) -> Problem:
    """Names are slow to make, so they wait until a message needs them: for bad input or crossed bounds."""
    with suppress(InputError):
        problem = Problem(*arguments)
        if np.all(problem.row_lower <= problem.row_upper) and np.all(problem.col_lower <= problem.col_upper):
            return problem
    named: tuple[Any, ...] = (*arguments, _labels(rows), _labels(cols))
    return Problem(*named)


def _held_whole(lower: Bound, upper: Bound) -> bool:
    return lower is not None and lower == upper and float(lower).is_integer()


def _sides(bounds: Sequence[tuple[Bound, Bound]]) -> tuple[FloatArray, FloatArray]:
    lower = [-np.inf if bound is None else bound for bound, _ in bounds]
    upper = [np.inf if bound is None else bound for _, bound in bounds]
    return as_floats(lower, "A lower bound"), as_floats(upper, "An upper bound")


def _shift(bounds: FloatArray, constants: FloatArray, empty: NDArray[np.bool_]) -> FloatArray:
    """Move the rows' constants into their bounds."""
    shifted = bounds - np.where(abs(bounds) >= INFINITE_BOUND, 0.0, constants)
    rounding = abs(shifted) < CONSTANT_ROW_TOLERANCE * np.maximum(1.0, abs(constants))
    return np.where(empty & rounding, 0.0, shifted)


def _labels(members: Members) -> list[str]:
    """The objects' names, with the position added to any that is missing or taken."""
    labels: dict[str, None] = {}
    for at, member in enumerate(members.objects):
        label = member.name or f"#{at}"
        while label in labels:
            label += f"#{at}"
        labels[label] = None
    return list(labels)
