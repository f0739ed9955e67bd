"""A model as the papers state it: maximise <c, x> over equations and inequalities <a_i, x> <= b_i."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import FloatArray
from surfacelp.model import Model
from surfacelp.outcome import Outcome, Stopped
from surfacelp.result import Status

# The most entries that a dense copy may have: 400 MB.
_MOST_ENTRIES = 50_000_000


@dataclass(frozen=True, eq=False)
class Halfspaces:
    """Dense, for the reference engines. The first `k` hyperplanes are equations; rows come before bounds."""

    c: FloatArray
    A: FloatArray
    """Its rows have length 1. An empty row of the model has no hyperplane."""
    b: FloatArray
    k: int
    variable: NDArray[np.intp]
    """The model's variable that each hyperplane bounds."""
    scale: FloatArray
    """a_i is this times the variable's own normal: positive for an upper bound, negative for a lower one."""
    n_rows: int

    @classmethod
    def of(cls, model: Model) -> "Halfspaces":
        """State `model` so, or end the method with `work_limit` if it is too large to hold densely."""
        m, n = model.n_rows, model.n_cols
        if 2 * (m + n) * n > _MOST_ENTRIES:
            message = (
                f"A dense copy of {m} rows and {n} columns is too large for this engine; use the default."
            )
            raise Stopped(Outcome(Status.WORK_LIMIT, message=message))
        normals = np.eye(n + m, n)
        normals[n + model.indices, np.repeat(np.arange(n), np.diff(model.indptr))] = model.data
        lengths = np.linalg.norm(normals, axis=1)
        order = np.r_[n : n + m, 0:n]
        order = order[lengths[order] > 0]
        fixed = model.lower[order] == model.upper[order]
        equations, others = order[fixed], np.repeat(order[~fixed], 2)
        variable = np.r_[equations, others]
        sign = np.r_[np.ones(equations.size), np.tile([1.0, -1.0], others.size // 2)]
        bound = np.where(sign > 0, model.upper[variable], model.lower[variable])
        finite = np.isfinite(bound)
        variable, scale = variable[finite], (sign / lengths[variable])[finite]
        A = normals[variable] * scale[:, None]
        return cls(-model.c, A, bound[finite] * scale, equations.size, variable, scale, m)

    def row_duals(self, multipliers: FloatArray) -> FloatArray:
        """The model's duals, given one multiplier for each hyperplane with c = A.T @ multipliers."""
        n = self.c.size
        return -np.bincount(self.variable, multipliers * self.scale, n + self.n_rows)[n:].astype(np.float64)
