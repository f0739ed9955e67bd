"""The steps of a walk across the faces of a dense system. U lists the inequalities active at the point u."""

import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import FloatArray
from surfacelp.geometry import ends
from surfacelp.geometry.cone import project_onto_cone
from surfacelp.geometry.halfspaces import Halfspaces
from surfacelp.outcome import Outcome
from surfacelp.result import Basis
from surfacelp.task import Task

# A cosine this small is a right angle, and a slack this small beside its terms is zero.
ZERO = 1e-12

Indices = NDArray[np.intp]


def oblique_step(system: Halfspaces, u: FloatArray, U: Indices, d: FloatArray) -> FloatArray | None:
    """The step along the unit vector d to the first hyperplane ahead, or None. AlFaMove's (32) and (33)."""
    slopes = system.A @ d
    slopes[: system.k] = slopes[U] = 0
    Q = slopes > ZERO
    return d * ((system.b - system.A @ u)[Q] / slopes[Q]).min() if Q.any() else None


def hyperplanes_through(system: Halfspaces, u: FloatArray, step: FloatArray) -> Indices:
    """The inequalities that are active at u, allowing for the rounding of the step that led there."""
    terms = 1 + np.abs(system.A) @ np.abs(u) + np.linalg.norm(step)
    return system.k + np.flatnonzero((system.b - system.A @ u <= ZERO * terms)[system.k :])


def settled(system: Halfspaces, u: FloatArray, U: Indices) -> FloatArray:
    """Put u back on its hyperplanes, and exactly on its bounds, so that errors do not add up."""
    active = np.r_[0 : system.k, U]
    bounds, rows = active[system.variable[active] < u.size], active[system.variable[active] >= u.size]
    u, free = u.copy(), np.ones(u.size, bool)
    u[system.variable[bounds]], free[system.variable[bounds]] = system.b[bounds] / system.scale[bounds], False
    u[free] += np.linalg.lstsq(system.A[rows][:, free], system.b[rows] - system.A[rows] @ u, ZERO)[0]
    return u


def proof_of_optimum(task: Task, system: Halfspaces, u: FloatArray, U: Indices) -> Outcome:
    """The papers give no duals. They are the weights by which the normals through u add up to c."""
    active, n = np.r_[0 : system.k, U], u.size
    multipliers = np.zeros(system.b.size)
    multipliers[active] = project_onto_cone(system.c, system.A[active], system.k)[1]
    basis = None
    if n and active.size == n == np.linalg.matrix_rank(system.A[active]):
        states = np.full(n + system.n_rows, Basis.BASIC, np.int8)
        states[system.variable[active]] = np.where(system.scale[active] > 0, Basis.UPPER, Basis.LOWER)
        basis = Basis(states[:n], states[n:])
    return ends.optimal(task.model, u, system.row_duals(multipliers), basis)
