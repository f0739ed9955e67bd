"""Algorithms 1 to 4 of the paper, in its own notation and in plain NumPy.

Directions are taken from u, so every hyperplane passes through the origin and the paper's δ and τ drop out.
The empty subset is tried too, so a walk may begin inside the polytope, or cross it. Equations belong to
every subset, and are projected out once for them all.
"""

from dataclasses import dataclass

import numpy as np

from surfacelp import Status
from surfacelp.plugin import (
    Budget,
    FloatArray,
    Halfspaces,
    Model,
    Outcome,
    Round,
    Step,
    Stopped,
    Task,
    claim_optimal,
    claim_unbounded,
    project_onto_face,
    tolerances,
)

# The paper's ε: the residual, beside the point's length, at which a pseudoprojection ends.
RESIDUAL = tolerances.LAST_BITS
ZERO = tolerances.RIGHT_ANGLE
# 2 to this power of Fejér steps serve for angles down to ZERO.
MOST_DOUBLINGS = 85
# Subsets tried between two looks at the clock, for each rank.
SUBSETS_A_ROUND = 128


def pseudoprojection(x: FloatArray, A: FloatArray) -> FloatArray:
    """Algorithm 1, onto the hyperplanes through the origin whose unit normals are the rows of A.

    k steps of the mapping (24) take x to x - S A x, and 2 k steps have 2 S - S A S in the place of S. So each
    pass here makes twice the steps of the last, where narrow angles would call for billions one by one.
    """
    S = A.T / max(len(A), 1)
    for _ in range(MOST_DOUBLINGS):
        x = x - S @ (A @ x)
        length = np.linalg.norm(x)
        if length <= ZERO or np.abs(A @ x).max(initial=0.0) <= RESIDUAL * length:
            break
        S = 2 * S - S @ (A @ S)
    return x


@dataclass(frozen=True, eq=False)
class Subsets:
    """The workers' half of Algorithm 4. The state is e_c and then the normals of U, one after another."""

    n: int
    projection: str

    def map(self, state: FloatArray, items: range) -> FloatArray:
        """Equation (35) for each subset, numbered with a bit for each hyperplane: the best f, and its d."""
        e_c, U = state[: self.n], state[self.n :].reshape(-1, self.n)
        project = pseudoprojection if self.projection == "fejer" else project_onto_face
        best = np.zeros(1 + self.n)
        for j in items:
            d = project(e_c, U[[i for i in range(len(U)) if j >> i & 1]])
            length = np.linalg.norm(d)
            if length > ZERO and np.all(U @ d <= ZERO * length):
                # For a projection, <e_c, e_d> is its length, which has no cancellation.
                best = self.reduce(best, np.r_[length, d / length])
        return best

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        """Equation (37). A tie goes to the earlier subset, however the list was split."""
        return right if right[0] > left[0] else left


def solve(task: Task, projection: str, max_subsets: int) -> Outcome:
    """Algorithm 3, which with `task.executor` is the master's half of Algorithm 4."""
    place = task.first_point()
    require_few(count_active(task.model, place.values), max_subsets)
    system, u = Halfspaces.of(task.model), place.point.copy()
    U = system.hyperplanes_through(u, np.zeros_like(u))
    with task.executor.open(Subsets(u.size, projection)) as run:
        while True:
            require_few(U.size, max_subsets)
            d = movement_vector(system, U, run, SUBSETS_A_ROUND * task.executor.ranks, task.budget)
            if not d.any():
                return claim_optimal(task.model, u, *system.certificate(U))
            step = system.oblique_step(u, U, d)
            if step is None:
                return claim_unbounded(task.model, u, d)
            task.budget.check()
            U = system.hyperplanes_through(u + step, step)
            u = system.settled(u + step, U)
            task.budget.count(Step.MOVE, u)


def movement_vector(system: Halfspaces, U: np.ndarray, run: Round, share: int, budget: Budget) -> FloatArray:
    """Algorithm 2: the steepest feasible direction of any subset of U. It has length 1, or is zero."""
    vectors = np.vstack([system.c / (np.linalg.norm(system.c) or 1), system.A[U]])
    vectors = project_onto_face(vectors.T, system.A[: system.k]).T
    e_c, lengths = vectors[0], np.linalg.norm(vectors[1:], axis=1)
    if np.linalg.norm(e_c) <= ZERO:
        return np.zeros_like(e_c)
    normals = vectors[1:][lengths > ZERO] / lengths[lengths > ZERO, None]
    state, count, best = np.r_[e_c, normals.ravel()], 2 ** len(normals), np.zeros(1 + e_c.size)
    for first in range(0, count, share):
        budget.poll()
        best = max(best, run(state, range(first, min(first + share, count))), key=lambda pair: pair[0])
    return project_onto_face(best[1:], system.A[: system.k])


def count_active(model: Model, values: FloatArray) -> int:
    """The size of U, found before any dense copy is made, so that a large problem is refused at once."""
    has_normal = np.r_[np.ones(model.n_cols), np.bincount(model.indices, minlength=model.n_rows)] > 0
    on_bound = np.minimum(values - model.lower, model.upper - values) <= ZERO * np.abs(values)
    return int(np.count_nonzero(on_bound & has_normal & (model.lower < model.upper)))


def require_few(hyperplanes: int, max_subsets: int) -> None:
    if 2**hyperplanes > max_subsets:
        count = f"2^{hyperplanes}" + (f" = {2**hyperplanes}" if hyperplanes <= 64 else "")
        message = (
            f"{hyperplanes} hyperplanes pass through the point, so there are {count} subsets to try, "
            f"and max_subsets is {max_subsets}; the default engine needs no enumeration."
        )
        raise Stopped(Outcome(Status.WORK_LIMIT, message=message))
