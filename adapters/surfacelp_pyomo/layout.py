"""Sorts the terms of a model's present rows into costs, matrix, constants and bounds."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import FloatArray
from surfacelp.modelling.formulation import Formulation, Indices, Members, Sides, matrix
from surfacelp_pyomo.expressions import CONSTANT, LOWER, UPPER, ModelError, Terms, evaluate
from surfacelp_pyomo.relations import RelationSides


class _Group(NamedTuple):
    """Some terms. Row 0 is the objective."""

    rows: Indices
    cols: Indices
    numbers: FloatArray
    factors: Indices
    sides: Indices
    """Twice the row, plus one on the right of a relation that has variables on both sides."""

    def only(self, chosen: Any) -> "_Group":
        return _Group(*(values[chosen] for values in self))

    def values(self, factors: FloatArray) -> FloatArray:
        return self.numbers * factors[self.factors]


class Layout:
    """It lasts while the rows stay and the same variables are fixed. Only the numbers are found anew.

    Args:
        chosen: the numbers in `terms` of the objective and then of each of `rows`.
        fixed: for each variable in `terms`, whether it is fixed.
        extra: more variables, by their numbers in `terms`, that get a column though no row has them.
    """

    def __init__(
        self, terms: Terms, chosen: list[int], rows: Members, fixed: NDArray[np.bool_], extra: list[int]
    ) -> None:
        every = _gather(terms, np.array(chosen))
        self.size = every.rows.size
        self.rows, self.fixed = rows, fixed
        self._lower, self._upper, self._constants = (
            every.only(np.flatnonzero(every.cols == code)) for code in (LOWER, UPPER, CONSTANT)
        )
        # The three codes index from the end.
        self._of_fixed = every.only(np.flatnonzero(np.r_[fixed, [False] * 3][every.cols]))
        free = every.only(np.r_[~fixed, [False] * 3][every.cols])
        self._sides = RelationSides(
            len(chosen), free.sides, np.r_[self._of_fixed.sides, self._constants.sides]
        )
        used = np.bincount(free.cols, minlength=fixed.size) > 0
        used[extra] = True
        free = free._replace(cols=(used.cumsum() - 1)[free.cols])
        k = np.searchsorted(free.rows, 1)
        self._costs, self._entries = free.only(slice(k)), free.only(slice(k, None))
        self.cols = Members.by_identity([terms.variables[j] for j in np.flatnonzero(used).tolist()])
        held, self._which_held = np.unique(self._of_fixed.cols, return_inverse=True)
        self._held = [terms.variables[j] for j in held.tolist()]
        self._in_matrix = np.flatnonzero(np.bincount(self._entries.factors))
        self._A: Any = None
        self._factors_of_A = np.empty(0)

    def formulate(
        self, factors: FloatArray, col_bounds: Sides, sense: str, describe: Callable[[int], str]
    ) -> Formulation:
        """The model at the present values of the factors and of the fixed variables."""
        m, n = len(self.rows.keys), len(self.cols.keys)
        coefficients = self._of_fixed.values(factors)
        held = np.array([evaluate(variable.value) for variable in self._held])[self._which_held]
        products = coefficients * np.where(coefficients == 0, 0.0, held)
        self._refuse_missing(factors, products, describe)
        by_side = self._sides.totals(np.r_[products, self._constants.values(factors)])
        constants = by_side[:, 0] + by_side[:, 1]
        units = np.zeros(m + 1)
        np.maximum.at(units, self._of_fixed.rows, abs(coefficients))
        if self._A is None or not np.array_equal(self._factors_of_A, factors[self._in_matrix]):
            entries, self._factors_of_A = self._entries, factors[self._in_matrix]
            self._A = matrix(entries.values(factors), entries.rows - 1, entries.cols, (m, n))
        return Formulation(
            self.rows,
            self.cols,
            np.bincount(self._costs.cols, self._costs.values(factors), n).astype(float),
            self._A,
            (self._lower.values(factors)[1:], self._upper.values(factors)[1:]),
            col_bounds,
            sense,
            float(constants[0]),
            constants[1:],
            np.where(units > 0, np.minimum(units, 1.0), 1.0)[1:],
            *(values[1:] for values in self._sides.right_hand_sides(by_side)),
        )

    def _refuse_missing(
        self, factors: FloatArray, products: FloatArray, describe: Callable[[int], str]
    ) -> None:
        rows = [
            self._of_fixed.rows[np.isnan(products)],
            self._constants.rows[np.isnan(self._constants.numbers)],
        ]
        if (missing := np.isnan(factors)).any():
            groups = self._lower, self._upper, self._constants, self._costs, self._entries
            rows += [group.rows[missing[group.factors]] for group in groups]
        for row in np.concatenate(rows).tolist():
            raise ModelError(
                f"{describe(row)} has a coefficient, constant or bound that is NaN or has no value; "
                "check its parameters and fixed variables."
            )


def _gather(terms: Terms, chosen: Indices) -> _Group:
    ends = np.array(terms.ends)
    lengths = ends[chosen + 1] - ends[chosen]
    rows = np.repeat(np.arange(chosen.size), lengths)
    places = np.repeat(ends[chosen] - (lengths.cumsum() - lengths), lengths) + np.arange(rows.size)
    cols, numbers, factors = (
        np.array(values)[places] for values in (terms.cols, terms.numbers, terms.factors)
    )
    return _Group(rows, cols, numbers, factors, 2 * rows + (places >= np.array(terms.middles)[chosen][rows]))
