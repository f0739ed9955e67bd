"""AEM in plain NumPy: each set of n - 1 independent hyperplanes through the vertex defines a line, and the
lines that lead into the polytope are its edges."""

from dataclasses import dataclass
from math import comb

import numpy as np

from surfacelp import Status
from surfacelp.plugin import FloatArray, Halfspaces, Outcome, Step, Task, Vertex, claim_optimal, tolerances
from surfacelp_aem.allowance import Allowance

# A cosine this small is a right angle, and a slack this small beside its terms is zero.
ZERO, DIGITS = tolerances.ROUGH_RIGHT_ANGLE, 10
# Arithmetic for each rank between two looks at the clock.
WORK_A_ROUND = 10**8
MOST_SETS_A_ROUND = 1000


@dataclass(frozen=True, eq=False)
class Polytope:
    """The job that maps the sets of hyperplanes through a vertex to the gains of their edges."""

    system: Halfspaces

    def slacks(self, v: FloatArray) -> FloatArray:
        A, slack = self.system.A, self.system.b - self.system.A @ v
        slack[: self.system.k] = 0
        return np.where(slack > ZERO * (1 + np.abs(A) @ np.abs(v)), slack, 0.0)

    def active(self, v: FloatArray) -> np.ndarray:
        return self.system.k + np.flatnonzero(self.slacks(v)[self.system.k :] == 0)

    def cone(self, v: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Axes for the directions that keep the equations, and in them the distinct hyperplanes through v.

        Two opposite hyperplanes imply an equation. The axes leave out any line that the polytope holds.
        """
        active, equations = self.system.A[self.slacks(v) == 0], self.system.A[: self.system.k]
        while True:
            across = span(equations)
            axes = span(active - active @ across.T @ across)
            normals = active @ axes.T
            lengths = np.linalg.norm(normals, axis=1)
            normals = normals[lengths > ZERO] / lengths[lengths > ZERO, None]
            distinct = {name_of(normal): i for i, normal in enumerate(normals)}
            implied = [i for i in distinct.values() if name_of(-normals[i]) in distinct]
            if not implied:
                return axes, normals[list(distinct.values())]
            equations = np.vstack([equations, normals[implied] @ axes])

    def map(self, v: FloatArray, items: range) -> FloatArray:
        """The best edge of some sets: its gain, its length and its direction."""
        (axes, normals), slacks = self.cone(v), self.slacks(v)
        best = np.zeros(2 + v.size)
        for number in items:
            Q, R = np.linalg.qr(normals[subset(len(normals), len(axes) - 1, number)].T, "complete")
            slope = self.system.c @ axes.T @ Q[:, -1]
            if np.all(np.abs(R.diagonal()) > ZERO) and abs(slope) > ZERO * np.linalg.norm(self.system.c):
                d = np.sign(slope) * Q[:, -1] @ axes
                length = self.length(slacks, d)
                best = self.reduce(best, np.r_[abs(slope) * length, length, d])
        return best

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        return right if right[0] > left[0] else left

    def length(self, slacks: FloatArray, d: FloatArray) -> float:
        slopes = self.system.A @ d
        return float((slacks[slopes > ZERO] / slopes[slopes > ZERO]).min(initial=np.inf))


def solve(task: Task, allowance: Allowance) -> Outcome:
    polytope = Polytope(Halfspaces.of(task.model))
    vertex = task.first_vertex()
    v = vertex.point.copy()
    with task.executor.open(polytope) as run:
        while True:
            axes, normals = polytope.cone(v)
            count = comb(len(normals), len(axes) - 1) if len(axes) else 0
            if len(normals) > len(axes) and not allowance.covers(count):
                if (end := leave_by_scroll(vertex, v)) is not None:
                    return end
                v = vertex.point.copy()
                continue
            best = np.zeros(2)
            share = task.executor.ranks * (1 + min(WORK_A_ROUND // (1 + len(axes)) ** 3, MOST_SETS_A_ROUND))
            for first in range(0, count, share):
                task.budget.poll()
                best = polytope.reduce(best, run(v, range(first, min(first + share, count))))
            if best[0] == 0:
                return claim_optimal(task.model, v, *polytope.system.certificate(polytope.active(v)))
            if best[1] == np.inf:
                return Outcome(Status.UNBOUNDED, v, ray=best[2:])
            task.budget.check()
            v = v + best[1] * best[2:]
            v = polytope.system.settled(v, polytope.active(v))
            task.budget.count(Step.MOVE, v)


def leave_by_scroll(vertex: Vertex, v: FloatArray) -> Outcome | None:
    """Take `vertex` from v to a better neighbour by the core's rule, or return the end of the walk."""
    vertex.load_point(v)
    vertex.reach_surface(Step.FINISH)
    edge = vertex.scroll(finishing=True)
    if edge is None:
        return vertex.optimal()
    if edge.length == np.inf:
        return vertex.unbounded(edge)
    vertex.move_along(edge, Step.FINISH)
    return None


def span(rows: FloatArray) -> FloatArray:
    """Orthonormal rows that span the same space."""
    _, sizes, axes = np.linalg.svd(rows, full_matrices=False)
    return axes[sizes > ZERO]


def name_of(normal: FloatArray) -> bytes:
    """Equal for unit normals that are. Should rounding tell two apart, that only costs sets."""
    return (normal.round(DIGITS) + 0.0).tobytes()


def subset(count: int, size: int, number: int) -> list[int]:
    """The subset of range(count) with `size` members that has this number in lexicographic order."""
    members: list[int] = []
    for member in range(count):
        with_it = comb(count - member - 1, size - len(members) - 1) if len(members) < size else 0
        if number < with_it:
            members.append(member)
        else:
            number -= with_it
    return members
