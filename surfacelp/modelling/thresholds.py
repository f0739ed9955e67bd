"""HiGHS's options that change a model, by saying which of its numbers are infinite or zero."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from surfacelp.arrays import FloatArray


def changes_by(thresholds: Mapping[str, float], A: Any, *bounds: FloatArray) -> tuple[Any, ...]:
    """The matrix and the bounds, given as lower and upper in turn, as the thresholds make them."""
    if (small := np.abs(A.data) <= thresholds.get("small_matrix_value", np.nan)).any():
        A = A.copy()
        A.data[small] = 0
        A.eliminate_zeros()
    far = thresholds.get("infinite_bound", np.nan)
    return A, *(np.where(np.abs(side) >= far, np.copysign(np.inf, side), side) for side in bounds)
