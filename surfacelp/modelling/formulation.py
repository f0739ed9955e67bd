"""A linear program whose rows and columns are tied to a modelling library's own objects."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from surfacelp.arrays import INFINITE_BOUND, FloatArray
from surfacelp.errors import InputError
from surfacelp.problem import Problem

Bound = float | None
Indices = NDArray[np.intp]
Sides = tuple[FloatArray, FloatArray]


class Members(NamedTuple):
    """A model's constraints or variables, with keys that know them again after the model has changed."""

    objects: Sequence[Any]
    keys: Indices

    @classmethod
    def by_identity(cls, objects: Sequence[Any]) -> "Members":
        """The objects are held, so none of their ids can be used again meanwhile."""
        return cls(objects, np.fromiter(map(id, objects), np.intp, len(objects)))


@dataclass(frozen=True)
class Formulation:
    """A model at one moment, with numbers that are not checked yet. Nothing in it is changed afterwards.

    A reader that knows `A`, `rows` and `cols` to be as they were passes the same objects again, which spares
    their comparison.
    """

    rows: Members
    cols: Members
    c: FloatArray
    A: sp.csc_array
    """Sorted, and without duplicates or zeros."""
    row_bounds: Sides
    col_bounds: Sides
    sense: str = "min"
    offset: float = 0.0
    constants: FloatArray | float = 0.0
    """The constant in each constraint's body."""
    units: FloatArray | float = 1.0
    """For a row whose variables are all fixed, their largest coefficient, or 1 if that is less."""
    rhs_at_zero: FloatArray | float = 0.0
    rhs_signs: FloatArray | float = 1.0
    """The right-hand side that the user wrote is `rhs_at_zero + rhs_signs * bound`."""

    def net_row_bounds(self, tolerance: float) -> Sides:
        """The bounds less the rows' constants.

        A row without variables that misses a bound by less than `tolerance` allows, as 3 * 0.1 == 0.3 does,
        has that bound moved. The core could not judge it, since it never sees the size of the constant.
        """
        lower, upper = (
            bounds - np.where(abs(bounds) < INFINITE_BOUND, self.constants, 0.0) for bounds in self.row_bounds
        )
        for net, miss, bounds in ((lower, lower, self.row_bounds[0]), (upper, -upper, self.row_bounds[1])):
            near = (miss > 0) & (miss <= tolerance * np.clip(abs(bounds), self.units, INFINITE_BOUND))
            if near.any():
                net[near & (np.bincount(self.A.indices, minlength=net.size) == 0)] = 0.0
        return lower, upper

    def problem(self, tolerance: float) -> Problem:
        """Check the numbers. Names are slow to make, so they wait until a message needs them."""
        rows = self.net_row_bounds(tolerance)
        arguments: tuple[Any, ...] = self.c, self.A, *rows, *self.col_bounds, self.sense, self.offset
        with suppress(InputError):
            if not crossed(rows) and not crossed(self.col_bounds):
                return Problem(*arguments)
        arguments += _labels(self.rows), _labels(self.cols)
        return Problem(*arguments)


def crossed(bounds: Sides) -> bool:
    return bool((bounds[0] > bounds[1]).any())


def matrix(values: FloatArray, rows: Any, cols: Any, shape: tuple[int, int]) -> sp.csc_array:
    """The matrix that `Formulation` takes. Values at one place are summed."""
    A = sp.csc_array((values, (rows, cols)), shape=shape)
    A.eliminate_zeros()
    return A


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


def _held_whole(lower: Bound, upper: Bound) -> bool:
    return lower is not None and lower == upper and float(lower).is_integer()


def _labels(members: Members) -> list[str]:
    """The objects' names, with the position added to any that is missing or taken."""
    labels: dict[str, None] = {}
    for at, member in enumerate(members.objects):
        label = getattr(member, "name", None) or f"#{at}"
        while label in labels:
            label += f"#{at}"
        labels[label] = None
    return list(labels)
