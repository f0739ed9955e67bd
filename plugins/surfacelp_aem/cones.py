"""The cone of directions at a degenerate vertex, in the edges of its basis, cut down to what can matter.

With y for the distances along those edges, the cone is {y >= 0, T y >= 0}. T has a row for each basic
variable that rests on a bound.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import comb
from typing import NamedTuple

import numpy as np

from surfacelp.plugin import FloatArray, IntArray, project_onto_cone

# Rows of T, scaled to a largest entry of 1, are one hyperplane if they agree to this many places.
_DIGITS = 11


class Entries(NamedTuple):
    """The nonzeros of T."""

    sides: IntArray
    variables: IntArray
    rates: FloatArray

    def where(self, kept: np.ndarray) -> "Entries":
        return Entries(self.sides[kept], self.variables[kept], self.rates[kept])


@dataclass(frozen=True, eq=False)
class Cone:
    """A block of T, dense. Improving columns come first, and so do the `distinct` rows, which sets take."""

    sides: IntArray
    variables: IntArray
    rates: FloatArray
    costs: FloatArray
    distinct: int

    @classmethod
    def of(cls, block: Entries, costs: FloatArray) -> "Cone":
        sides, row = np.unique(block.sides, return_inverse=True)
        variables, column = np.unique(block.variables, return_inverse=True)
        rates = np.zeros((sides.size, variables.size))
        rates[row, column] = block.rates
        rows, distinct = _distinct_first(rates)
        columns = np.argsort(costs[variables] >= 0, kind="stable")
        return cls(
            sides[rows], variables[columns], rates[rows][:, columns], costs[variables[columns]], distinct
        )

    @property
    def sets(self) -> int:
        return count_sets(self.distinct, self.variables.size, int((self.costs < 0).sum()))

    def proving_exchange(self) -> IntArray:
        """The sides to hold and the variables to make basic, for a basis to show that no edge improves."""
        from scipy.linalg import qr

        normals = np.vstack([self.rates, np.eye(self.variables.size)])
        weights = project_onto_cone(self.costs, normals / np.linalg.norm(normals, axis=1)[:, None])[1]
        pressed, free = weights[: self.sides.size] > 0, weights[self.sides.size :] == 0
        if not 0 < pressed.sum() <= free.sum():
            return np.empty((2, 0), np.int32)
        order = qr(self.rates[pressed][:, free], mode="r", pivoting=True)[1]
        return np.array([self.sides[pressed], self.variables[free][order[: pressed.sum()]]])


def count_sets(rows: int, columns: int, improving: int) -> int:
    """The sets of all hyperplanes but rows + 1, without those whose lines follow no improving edge."""
    return comb(rows + columns, rows + 1) - comb(rows + columns - improving, rows + 1)


def without_idle_rows(entries: Entries) -> Entries:
    """Drop each row that no edge falls through, since y >= 0 implies it."""
    return entries.where(np.isin(entries.sides, entries.sides[entries.rates < 0]))


def without_implied_equations(entries: Entries) -> Entries:
    """A row that no edge rises from holds all its edges at zero. Drop those, and the rows left idle."""
    while True:
        entries = without_idle_rows(entries)
        forcing = ~np.isin(entries.sides, entries.sides[entries.rates > 0])
        if not forcing.any():
            return entries
        entries = entries.where(~np.isin(entries.variables, entries.variables[forcing]))


def improving_blocks(entries: Entries, costs: FloatArray) -> Iterator[Entries]:
    """Split T into blocks that share no row or column. An edge of the cone lies within one of them."""
    if not (costs[entries.variables] < 0).any():
        return
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    size = costs.size + int(entries.sides.max()) + 1
    links = coo_array((entries.rates, (entries.variables, costs.size + entries.sides)), (size, size))
    block = connected_components(links, directed=False)[1][entries.variables]
    order = np.argsort(block, kind="stable")
    for members in np.split(order, 1 + np.flatnonzero(np.diff(block[order]))):
        if (costs[entries.variables[members]] < 0).any():
            yield entries.where(members)


def _distinct_first(rates: FloatArray) -> tuple[list[int], int]:
    """Order the rows so that each hyperplane comes once before any comes again, and count the former."""
    largest = rates[np.arange(len(rates)), np.abs(rates).argmax(axis=1)]
    first: dict[bytes, int] = {}
    for i, row in enumerate(np.round(rates / largest[:, None], _DIGITS) + 0.0):
        first.setdefault(row.tobytes(), i)
    distinct = set(first.values())
    return sorted(range(len(rates)), key=lambda i: i not in distinct), len(distinct)
