"""The loop that Algorithms 1 and 2 share. They differ only in the guide that gives the direction."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from surfacelp.plugin import (
    FloatArray,
    Halfspaces,
    Outcome,
    Step,
    Task,
    claim_optimal,
    claim_unbounded,
    is_proven,
    project_onto_cone,
    tolerances,
)
from surfacelp_visual.bias import RecessivePolytope

ZERO = tolerances.RIGHT_ANGLE
# A guide's direction must climb at this cosine. A smaller rise may be rounding, so the exact rule decides.
LEAST_RISE = tolerances.ROUGH_RIGHT_ANGLE
# Exact steps alone never come back to a face. A walk that comes back this often is going round on rounding.
MOST_VISITS = 4

Guide = Callable[[RecessivePolytope, FloatArray], FloatArray]
"""Takes the recessive half-spaces through a point, and the normals of all through it. Gives a direction."""


class Flat:
    """The directions that keep the equations. The paper has none, so the guides work in these coordinates."""

    def __init__(self, system: Halfspaces) -> None:
        # The triangle of a QR has the equations' null space, in n rows at most.
        _, sizes, axes = np.linalg.svd(np.linalg.qr(system.A[: system.k], mode="r"))
        self.axes = axes[np.count_nonzero(sizes > tolerances.DEPENDENT) :]
        self.A = system.A
        c = self.axes @ system.c
        length = np.linalg.norm(c)
        self.e_c = c / length if length > ZERO * np.linalg.norm(system.c) else np.zeros_like(c)

    def normals(self, U: np.ndarray) -> FloatArray:
        """The unit normals of the hyperplanes U, but for those that the equations imply."""
        normals = self.A[U] @ self.axes.T
        lengths = np.linalg.norm(normals, axis=1)
        return normals[lengths > ZERO] / lengths[lengths > ZERO, None]


def follow(task: Task, guide: Guide) -> Outcome:
    """Follow the guide. Where it fails, the exact direction gives a finish step or proves the optimum."""
    u = task.first_point().point.copy()
    model, budget, system = task.model, task.budget, Halfspaces.of(task.model)
    course, U = Course(system, guide), system.hyperplanes_through(u, np.zeros_like(u))
    while not course.circles(U):
        kind, d = course.next_from(U)
        if not d.any():
            return claim_optimal(task.model, u, *system.certificate(U))
        step = system.oblique_step(u, U, d)
        if step is None:
            claim = claim_unbounded(model, u, d)
            if is_proven(model, claim):
                return claim
            break
        U = system.hyperplanes_through(u + step, step)
        reached = system.settled(u + step, U)
        if not model.is_feasible(reached):
            break
        budget.check()
        u = reached
        budget.count(kind, u)
        budget.stand_on(u)  # which puts a start step in the path too
    # Rounding has misled the walk, as it can where unscaled columns leave hyperplanes all but parallel.
    return task.finish(u)


class Course:
    """Chooses each direction, and says whose it is."""

    def __init__(self, system: Halfspaces, guide: Guide) -> None:
        self.system, self.guide, self.flat = system, guide, Flat(system)
        self.visits: Counter[bytes] = Counter()

    def next_from(self, U: np.ndarray) -> tuple[Step, FloatArray]:
        """A guide gets one try in each face, so that it cannot zigzag for ever."""
        normals = self.flat.normals(U)
        roof = RecessivePolytope(self.flat.e_c, normals)
        at_start, new_face = not self.visits, U.tobytes() not in self.visits
        self.visits[U.tobytes()] += 1
        if at_start and not roof.b.size:
            # Both algorithms begin on the recessive polytope's surface, so a start below it first rises.
            return Step.START, steepest(self.system, U)
        d = guided(self.guide, roof, normals) if new_face and roof.b.size else None
        return (Step.FINISH, steepest(self.system, U)) if d is None else (Step.MOVE, d @ self.flat.axes)

    def circles(self, U: np.ndarray) -> bool:
        return self.visits[U.tobytes()] >= MOST_VISITS


def guided(guide: Guide, roof: RecessivePolytope, normals: FloatArray) -> FloatArray | None:
    """The guide's direction, with length 1, if it improves and no hyperplane blocks it at once."""
    d = guide(roof, normals)
    length = np.linalg.norm(d)
    usable = length > ZERO and d @ roof.e_c > LEAST_RISE * length and np.all(normals @ d <= ZERO * length)
    return d / length if usable else None


def steepest(system: Halfspaces, U: np.ndarray) -> FloatArray:
    """AlFaMove's exact direction, with length 1, or zero at an optimum."""
    d = project_onto_cone(system.c, system.A[np.r_[0 : system.k, U]], system.k)[0]
    return d / (np.linalg.norm(d) or 1)
