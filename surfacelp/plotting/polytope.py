"""The shape of a polytope of two or three variables, inside the box that a picture shows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import FloatArray
from surfacelp.kernel.tolerances import ACTIVE
from surfacelp.pipeline.solving import solve
from surfacelp.problem import Problem, replace
from surfacelp.result import Status

_MARGIN = 0.08
# Where the polytope has no end, the box goes on by this share of the rest.
_OPEN_END = 0.5
_SQUARE = np.array([(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)])


@dataclass(frozen=True)
class Shape:
    """Half-spaces ``normals @ u <= offsets``, where u runs from 0 at `low` to 1 at `high`."""

    low: FloatArray
    high: FloatArray
    normals: FloatArray
    offsets: FloatArray
    rows: list[int]
    """For each half-space, its row of the problem, or -1 for a bound."""

    def polygon(self) -> FloatArray:
        """The corners of a polytope of two variables, in order."""
        return self._restore(_clip((_SQUARE + 1) / 2, self.normals, self.offsets))

    def line(self, k: int) -> FloatArray:
        """The ends of the boundary of half-space k, within the box."""
        return self._restore(_clip(self._patch(k), *_walls(self.low.size)))

    def face(self, k: int) -> FloatArray:
        """The corners of the part of the polytope that lies on hyperplane k, within the box."""
        normals, offsets = _walls(self.low.size)
        return self._restore(
            _clip(self._patch(k), np.vstack((self.normals, normals)), np.append(self.offsets, offsets))
        )

    def touches(self, points: FloatArray) -> NDArray[np.bool_]:
        """For each point and hyperplane, whether the one lies on the other."""
        return abs((points - self.low) / (self.high - self.low) @ self.normals.T - self.offsets) <= ACTIVE

    def _patch(self, k: int) -> FloatArray:
        """A piece of hyperplane k that reaches past the box on all sides."""
        normal = self.normals[k]
        centre = 0.5 + (self.offsets[k] - 0.5 * normal.sum()) * normal
        across = np.linalg.svd(normal[None])[2][1:]
        return centre + (_SQUARE if normal.size == 3 else _SQUARE[:2, :1]) @ across

    def _restore(self, corners: FloatArray) -> FloatArray:
        return self.low + corners * (self.high - self.low)


def shape_of(problem: Problem, points: FloatArray) -> Shape:
    """The polytope in a box that holds `points` and, as far as it is bounded, the polytope itself."""
    A, n = np.vstack((problem.A.toarray(), np.eye(problem.c.size))), problem.c.size
    normals = np.vstack((A, -A))
    offsets = np.concatenate((problem.row_upper, problem.col_upper, -problem.row_lower, -problem.col_lower))
    rows = np.tile(np.append(np.arange(len(A) - n), np.full(n, -1)), 2)
    real = np.isfinite(offsets) & normals.any(axis=1)
    normals, offsets = normals[real], offsets[real]
    low, high = _box(problem, points, normals * (offsets / (normals**2).sum(axis=1))[:, None])
    offsets, normals = offsets - normals @ low, normals * (high - low)
    lengths = np.linalg.norm(normals, axis=1)
    return Shape(low, high, normals / lengths[:, None], offsets / lengths, rows[real].tolist())


def _box(problem: Problem, points: FloatArray, feet: FloatArray) -> tuple[FloatArray, FloatArray]:
    """`feet` has each hyperplane's point nearest the origin, which frames a polytope without extremes."""
    n = problem.c.size
    extremes = [solve(replace(problem, c=c, sense="min")) for c in np.vstack((np.eye(n), -np.eye(n)))]
    known = np.vstack([points, *(result.x for result in extremes if result.x is not None)])
    is_open = np.array([result.status != Status.OPTIMAL for result in extremes]).reshape(2, n)
    if not len(known) or (is_open.any() and not np.ptp(known, axis=0).all()):
        known = np.vstack((known, feet, np.zeros(n)))
    low, high = known.min(axis=0), known.max(axis=0)
    flat = high - low <= ACTIVE * np.maximum(abs(low), abs(high))
    width = np.where(flat, np.maximum(abs(low), 1), high - low)
    below, above = np.where(is_open | flat, _OPEN_END, _MARGIN) * width
    return low - below, high + above


def _walls(n: int) -> tuple[FloatArray, FloatArray]:
    return np.vstack((np.eye(n), -np.eye(n))), np.repeat([1.0, 0.0], n)


def _clip(corners: FloatArray, normals: FloatArray, offsets: FloatArray) -> FloatArray:
    """Cut a convex polygon by the half-space that it leaves farthest, until it leaves none."""
    while len(corners) and len(offsets):
        excess = corners @ normals.T - offsets
        worst = excess[:, excess.max(axis=0).argmax()]
        if worst.max() <= ACTIVE:
            break
        corners = _cut(corners, np.where(abs(worst) <= ACTIVE, 0, worst))
    return corners


def _cut(corners: FloatArray, excess: FloatArray) -> FloatArray:
    kept = []
    for a, b in zip(range(-1, len(corners) - 1), range(len(corners)), strict=True):
        if excess[a] * excess[b] < 0:
            kept.append(corners[a] + excess[a] / (excess[a] - excess[b]) * (corners[b] - corners[a]))
        if excess[b] <= 0:
            kept.append(corners[b])
    return np.reshape(kept, (-1, corners.shape[1]))
