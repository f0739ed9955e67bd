"""Quest and Target on a sparse matrix. The projections are true ones, so their pushes tend to the duals."""

import numpy as np

from surfacelp import Status
from surfacelp.plugin import FloatArray, Outcome, Step, Task, tolerances
from surfacelp_apex.ends import conclude, first_point
from surfacelp_apex.polytope import Polytope

# Each step along c is this many times the last. Long steps gain more, but their projections take more sweeps.
_GROWTH = 4.0
# A step this many times the size of the point leaves no digits for the point itself.
_LONGEST = 1e10


def quest(task: Task) -> FloatArray | None:
    """The start called "quest": the feasible point nearest to the origin, or None if Quest finds none."""
    with Polytope.of(task, None) as polytope:
        return polytope.project(np.zeros(polytope.n), np.zeros(polytope.m), is_quest=True)


def solve(task: Task, sigma: float | None, delta: float | None, sweeps: int | None) -> Outcome:
    with Polytope.of(task, sweeps) as polytope:
        x = polytope.project(first_point(task), np.zeros(polytope.m), is_quest=True)
        end = None if x is None else target(polytope, x, -task.model.c, sigma, delta)
    task.note(f"Apex made {polytope.sweeps:,} sweeps of the {polytope.most_sweeps:,} allowed")
    return task.finish() if end is None else conclude(task, end)


def target(
    polytope: Polytope, u: FloatArray, c: FloatArray, sigma: float | None, delta: float | None
) -> Outcome:
    """Algorithm 2, whose first step is the one to the apex point. Its claim of an optimum is unchecked."""
    budget, slope = polytope.budget, float(np.linalg.norm(c)) or 1.0
    budget.stand_on(u)
    e_c, size = c / slope, polytope.size(u)
    step, pushes = sigma or size, np.zeros(polytope.m)
    while (w := polytope.project(u + step * e_c, pushes)) is not None:
        if e_c @ (w - u) <= tolerances.LEAST_GAIN * (np.abs(e_c) @ np.abs(w) + tolerances.LEAST_GAIN * step):
            return Outcome(Status.OPTIMAL, w, -slope / step * pushes / polytope.lengths)
        reach = polytope.reach(u, w)
        if reach == np.inf:
            return Outcome(Status.UNBOUNDED, u, ray=w - u)
        # Going past w magnifies its error. A projection that presses on the same face takes that out.
        pressed = u + (reach - 1) * (w - u) + step * e_c
        beyond = polytope.project(pressed, pushes.copy()) if reach > 1 + tolerances.LEAST_PROGRESS else None
        budget.check()
        u = w if beyond is None or e_c @ beyond < e_c @ w else beyond
        budget.count(Step.MOVE, u)
        following = delta or min(_GROWTH * step, _LONGEST * max(size, float(np.linalg.norm(u))))
        pushes *= following / step
        step = following
    return Outcome(Status.OPTIMAL, u)
