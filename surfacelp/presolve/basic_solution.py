"""The point and the duals of a basis, for a method that gave only the basis."""

import numpy as np
from scipy.sparse import eye_array, hstack
from scipy.sparse.linalg import splu

from surfacelp.arrays import FloatArray
from surfacelp.kernel.model import Model
from surfacelp.result import Basis


def basic_solution(model: Model, basis: Basis) -> tuple[FloatArray, FloatArray] | tuple[None, None]:
    """Solve for x and the row duals. A basis that is singular or rests on a missing bound has neither."""
    status = np.concatenate((basis.cols, basis.rows))
    basic = np.flatnonzero(status == Basis.BASIC)
    values = np.select([status == Basis.LOWER, status == Basis.UPPER], [model.lower, model.upper], 0.0)
    if basic.size != model.n_rows or not np.isfinite(values).all():
        return None, None
    if model.n_rows == 0:
        return values, np.zeros(0)
    matrix = hstack([model.A, -eye_array(model.n_rows)], format="csc")
    try:
        factor = splu(matrix[:, basic])
    except RuntimeError:
        return None, None
    values[basic] = factor.solve(-(matrix @ values))
    costs = np.concatenate((model.c, np.zeros(model.n_rows)))
    return values[: model.n_cols], factor.solve(costs[basic], trans="T")
