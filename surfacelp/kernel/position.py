"""All that survives a stop, a pickle or a change of shape."""

from typing import Any, NamedTuple

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.result import Basis


class Position(NamedTuple):
    """A point and a basis in the user's variables. Either may be missing, and neither is ever changed."""

    x: FloatArray | None
    basis: Basis | None

    @staticmethod
    def of(x: FloatArray | None, basis: Basis | None) -> "Position":
        """With copies, since the user may write to the arrays of a result."""
        return Position(
            None if x is None else x.copy(), basis and Basis(basis.cols.copy(), basis.rows.copy())
        )

    def __bool__(self) -> bool:
        return self.x is not None or self.basis is not None

    def reshaped(self, kept: Any, m: int, n: int) -> "Position":
        """For m rows and n columns. The first are the lines that are `kept`, or else all the old ones."""
        rows, cols = kept or (slice(m), slice(n))
        x = None if self.x is None else _padded(self.x[cols], n, 0)
        if self.basis is None:
            return Position(x, None)
        basis = Basis(
            _padded(self.basis.cols[cols], n, Basis.FREE), _padded(self.basis.rows[rows], m, Basis.BASIC)
        )
        # What a deletion leaves of a basis may be too large. The point is then the better start.
        is_too_large = np.count_nonzero(basis.cols == Basis.BASIC) > np.count_nonzero(
            basis.rows != Basis.BASIC
        )
        return Position(x, None if is_too_large and x is not None else basis)


NOWHERE = Position(None, None)


def _padded(values: Any, size: int, fill: int) -> Any:
    return np.concatenate((values, np.full(size - values.size, fill, values.dtype)))
