"""Algorithms 1 to 6 of the paper, in its own notation and in plain NumPy.

Three things are added. The start stage supplies v0, an edge that no hyperplane bounds proves the problem
unbounded, and a polytope that holds a line gets equations across it, so that it has vertices.
"""

from dataclasses import dataclass

import numpy as np

from surfacelp import Status
from surfacelp.plugin import Budget, FloatArray, Halfspaces, Outcome, Step, Task, tolerances

# The paper's δ, the length of the vector that is projected. It asks for 1e5 to 1e9.
DELTA = 1e7
# A cosine this small is a right angle, and a slack this small beside its terms is zero.
ZERO = tolerances.SOLVED_RIGHT_ANGLE
# Arithmetic for each rank between two looks at the clock. An edge takes about n³.
WORK_A_ROUND = 400_000_000


@dataclass(frozen=True, eq=False)
class Polytope:
    """System (1), with independent equations first. It is also the job that maps Algorithm 6."""

    c: FloatArray
    A: FloatArray
    b: FloatArray
    k: int
    rule: str

    def slacks(self, v: FloatArray) -> FloatArray:
        slack = self.b - self.A @ v
        return np.where(slack > ZERO * (1 + np.abs(self.A) @ np.abs(v)), slack, 0.0)

    def with_equations(self, index: list[int]) -> list[int]:
        return [*range(self.k), *index]

    def map(self, state: FloatArray, items: range) -> FloatArray:
        """Algorithm 6, reduced by (34) to the best edge's merit, place, bound, length and direction."""
        n = self.c.size
        v, index = state[:n], [int(i) for i in state[n:]]
        best = np.zeros(4 + n)
        for place in items:
            d = direction_vector(self, v, index[:place] + index[place + 1 :])
            if d.any():
                j, length = bounding_hyperplane_index(self, v, d)
                merit = self.c @ d * (length if self.rule == "greatest" else 1.0)
                # d may lead out through the hyperplane that it leaves, at too small a slope to be bounded.
                if length > 0 and self.A[index[place]] @ d < 0:
                    best = self.reduce(best, np.r_[merit, place, j, length, d])
        return best

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        return right if right[0] > left[0] else left


def solve(task: Task, rule: str) -> Outcome:
    """Algorithm 1."""
    system = Halfspaces.of(task.model)
    v = task.first_vertex().point.copy()
    polytope, origin = full_rank_form(system, v, rule, task.budget)
    index = basis_index(polytope, v, task.budget)
    with task.executor.open(polytope) as run:
        while len(index) + polytope.k == v.size:
            best, share = np.zeros(4), task.executor.ranks * (1 + WORK_A_ROUND // (1 + v.size) ** 3)
            for first in range(0, len(index), share):
                task.budget.poll()
                best = polytope.reduce(
                    best, run(np.r_[v, index], range(first, min(first + share, len(index))))
                )
            if best[3] == 0:
                before = list(index)
                edge = scroll_basis_index(polytope, v, index, task.budget)
                if edge is None:
                    held = origin[polytope.with_equations(index)]
                    return Outcome(Status.OPTIMAL, v, basis=system.basis_of(held[held >= 0]))
                if index != before:
                    continue
                best = edge
            if best[3] == np.inf:
                return Outcome(Status.UNBOUNDED, v, ray=best[4:])
            task.budget.check()
            index[int(best[1])] = int(best[2])
            rows = polytope.with_equations(index)
            v = np.asarray(np.linalg.solve(polytope.A[rows], polytope.b[rows]), np.float64)
            task.budget.count(Step.MOVE, v)
    return Outcome(Status.NUMERICAL_TROUBLE, v)


def basis_index(polytope: Polytope, v: FloatArray, budget: Budget) -> list[int]:
    """Algorithm 2: the first hyperplanes through v that raise the rank."""
    active = [int(i) for i in np.flatnonzero(polytope.slacks(v) == 0) if i >= polytope.k]
    return independent(polytope.A, polytope.with_equations(active), budget)[polytope.k :]


def direction_vector(polytope: Polytope, v: FloatArray, edge_index: list[int]) -> FloatArray:
    """Algorithm 3, the two-factor projection. The result has length 1, or is zero."""
    rows = polytope.with_equations(edge_index)
    A, b = polytope.A[rows], polytope.b[rows]
    Q, R = np.linalg.qr(A.T)

    def project(x: FloatArray) -> FloatArray:
        """Formula (11), through A.T = Q R, since forming A A.T would square the condition."""
        return x - Q @ np.linalg.solve(R.T, A @ x - b)

    delta = DELTA * (1 + np.linalg.norm(v))
    d = project(v + delta * polytope.c / (np.linalg.norm(polytope.c) or 1)) - v
    if np.linalg.norm(d) <= ZERO * delta:
        return np.zeros_like(v)
    d = project(v + delta * d / np.linalg.norm(d)) - v
    return d / np.linalg.norm(d)


def bounding_hyperplane_index(polytope: Polytope, v: FloatArray, d: FloatArray) -> tuple[int, float]:
    """Algorithm 4, which also returns the distance: infinite if nothing bounds the unit direction d."""
    slopes = polytope.A @ d
    ahead = polytope.k + np.flatnonzero(slopes[polytope.k :] > ZERO)
    if ahead.size == 0:
        return -1, np.inf
    distances = polytope.slacks(v)[ahead] / slopes[ahead]
    return int(ahead[distances.argmin()]), float(distances.min())


def scroll_basis_index(
    polytope: Polytope, v: FloatArray, index: list[int], budget: Budget
) -> FloatArray | None:
    """Algorithm 5, on `index` in place. Its first negative multiplier and first bound are Bland's rule.

    Return None at the optimum. Otherwise return the edge of positive length that ends the scroll, without
    the exchange along it that the paper's line 35 makes.
    """
    while index:
        inverse = np.linalg.inv(polytope.A[polytope.with_equations(index)])[:, polytope.k :]
        edges = -inverse / np.linalg.norm(inverse, axis=0)
        improving = np.flatnonzero(polytope.c @ edges > ZERO * np.linalg.norm(polytope.c))
        if improving.size == 0:
            break
        place = min(improving, key=index.__getitem__)
        j, length = bounding_hyperplane_index(polytope, v, edges[:, place])
        if length > 0:
            return np.r_[0, place, j, length, edges[:, place]]
        budget.check()
        index[place] = j
        budget.count(Step.SCROLL)
    return None


def independent(A: FloatArray, candidates: list[int], budget: Budget) -> list[int]:
    """The candidates whose rows, taken in order, raise the rank."""
    chosen: list[int] = []
    span = np.empty((min(A.shape), A.shape[1]))
    for i in candidates:
        budget.poll()
        known, rest = span[: len(chosen)], A[i]
        for _ in range(2):
            rest = rest - known.T @ (known @ rest)
        if np.linalg.norm(rest) > 100 * ZERO:
            span[len(chosen)] = rest / np.linalg.norm(rest)
            chosen.append(i)
    return chosen


def full_rank_form(
    system: Halfspaces, v: FloatArray, rule: str, budget: Budget
) -> tuple[Polytope, np.ndarray]:
    """Meet the paper's assumption (3). Also return each hyperplane's place in `system`, or -1 if new."""
    equations = independent(system.A, list(range(system.k)), budget)
    kept = np.array([*equations, *range(system.k, system.b.size)], np.intp)
    lines = np.zeros((0, v.size))
    if not np.isin(np.arange(v.size), system.variable).all():
        _, sizes, directions = np.linalg.svd(np.linalg.qr(system.A, mode="r"))
        lines = directions[np.count_nonzero(sizes > 100 * ZERO) :]
    A, b = np.vstack([lines, system.A[kept]]), np.r_[lines @ v, system.b[kept]]
    return Polytope(system.c, A, b, len(lines) + len(equations), rule), np.r_[np.full(len(lines), -1), kept]
