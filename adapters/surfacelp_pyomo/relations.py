"""Finds the right-hand side of a constraint that has variables on both sides, such as `x <= 18 + y`.

Pyomo states it as `x - (18 + y) <= 0`, and it turns `x >= 18 - y` into `18 - y <= x` at once.
So the number that the user thinks of may be on either side.
"""

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.modelling.formulation import Indices


class RelationSides:
    """The two sides of each row. Side `2 * row` is the left one; a row with a plain bound has no other.

    Args:
        of_variables: the side of each term that has a free variable.
        of_constants: the side of each other term.
    """

    def __init__(self, rows: int, of_variables: Indices, of_constants: Indices) -> None:
        self._of_constants = of_constants
        has_variable, has_constant = (
            np.bincount(sides, minlength=2 * rows).reshape(rows, 2) > 0
            for sides in (of_variables, of_constants)
        )
        self._has_two = has_variable[:, 1] | has_constant[:, 1]
        # A side that is all constant has the first claim, and then one that holds a constant, even of zero.
        self._claims = np.where(has_constant, np.where(has_variable, 1, 2), 0)

    def totals(self, constants: FloatArray) -> FloatArray:
        """For each row, what the constants of its left and of its right side add to its body."""
        return np.bincount(self._of_constants, constants, self._claims.size).astype(float).reshape(-1, 2)

    def right_hand_sides(self, totals: FloatArray) -> tuple[FloatArray, FloatArray]:
        """`Formulation.rhs_at_zero` and `rhs_signs`. Between equal claims, the larger constant wins."""
        (left, right), lead = totals.T, self._claims[:, 0] - self._claims[:, 1]
        is_left = self._has_two & np.where(lead == 0, abs(left) > abs(right), lead > 0)
        return np.where(is_left, left, -right), np.where(is_left, -1.0, 1.0)
