"""A model as the papers state it: maximise <c, x> over equations and inequalities <a_i, x> <= b_i."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import FloatArray
from surfacelp.faces.projections import project_onto_cone
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.kernel.tolerances import RIGHT_ANGLE
from surfacelp.result import Basis, Status

# The most entries that a dense copy may have: 400 MB.
_MOST_ENTRIES = 50_000_000

Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Halfspaces:
    """Dense, for the reference engines. The first `k` hyperplanes are equations; rows come before bounds.

    As in the papers, U lists the inequalities that are active at the point u.
    """

    c: FloatArray
    A: FloatArray
    """Its rows have length 1. An empty row of the model has no hyperplane."""
    b: FloatArray
    k: int
    variable: Indices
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

    def oblique_step(self, u: FloatArray, U: Indices, d: FloatArray) -> FloatArray | None:
        """The step along the unit vector d to the first hyperplane ahead, or None if there is none."""
        slopes = self.A @ d
        slopes[: self.k] = slopes[U] = 0
        Q = slopes > RIGHT_ANGLE
        return d * ((self.b - self.A @ u)[Q] / slopes[Q]).min() if Q.any() else None

    def hyperplanes_through(self, u: FloatArray, step: FloatArray) -> Indices:
        """The inequalities that are active at u, allowing for the rounding of the step that led there."""
        terms = 1 + np.abs(self.A) @ np.abs(u) + np.linalg.norm(step)
        return self.k + np.flatnonzero((self.b - self.A @ u <= RIGHT_ANGLE * terms)[self.k :])

    def settled(self, u: FloatArray, U: Indices) -> FloatArray:
        """Put u back on its hyperplanes, and exactly on its bounds, so that errors do not add up."""
        active = np.r_[0 : self.k, U]
        bounds, rows = active[self.variable[active] < u.size], active[self.variable[active] >= u.size]
        u, free = u.copy(), np.ones(u.size, bool)
        u[self.variable[bounds]], free[self.variable[bounds]] = self.b[bounds] / self.scale[bounds], False
        u[free] += np.linalg.lstsq(self.A[rows][:, free], self.b[rows] - self.A[rows] @ u, RIGHT_ANGLE)[0]
        return u

    def certificate(self, U: Indices) -> tuple[FloatArray, Basis | None]:
        """The row duals at an optimum, and its basis if it is a simple vertex.

        The papers give no duals. They are the weights by which the active normals add up to c.
        """
        active, n = np.r_[0 : self.k, U], self.c.size
        multipliers = np.zeros(self.b.size)
        multipliers[active] = project_onto_cone(self.c, self.A[active], self.k)[1]
        is_simple = n and active.size == n == np.linalg.matrix_rank(self.A[active])
        return self.row_duals(multipliers), self.basis_of(active) if is_simple else None

    def basis_of(self, hyperplanes: Indices) -> Basis:
        """The basis that holds these hyperplanes."""
        n = self.c.size
        states = np.full(n + self.n_rows, Basis.BASIC, np.int8)
        states[self.variable[hyperplanes]] = np.where(self.scale[hyperplanes] > 0, Basis.UPPER, Basis.LOWER)
        return Basis(states[:n], states[n:])
