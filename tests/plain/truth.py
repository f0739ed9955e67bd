"""What a right answer is, and how a twin is solved."""

from collections.abc import Callable
from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np

from support import assert_proof

TOLERANCE = 1e-7
TIGHT = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


@dataclass(frozen=True)
class Truth:
    status: str
    objective: float | None = None
    within: float = 1e-9
    """The error allowed, as a share of the optimum. For an optimum of 0 it is absolute."""
    accepts: Callable | None = field(default=None, repr=False)
    """A test of the point, for models whose objective says nothing."""

    def __str__(self):
        return self.status if self.objective is None else f"{self.status} {self.objective}"


INFEASIBLE, UNBOUNDED = Truth("infeasible"), Truth("unbounded")


def optimal(objective, within=1e-9, accepts=None):
    return Truth("optimal", float(objective), within, accepts)


def meant(objective, accepts=None):
    """An optimum to the digits that the tolerances promise."""
    return optimal(objective, 1e-5, accepts)


def allowing(rounding):
    """The error allowed where rounding the point to doubles can move the optimum by this share."""
    return float(np.clip(rounding, 1e-9, 1e-6))


def error(answer, truth):
    if truth.objective is None:
        return 0.0
    return abs(answer.objective - truth.objective) / (abs(truth.objective) or 1)


def is_right(answer, truth):
    if answer.status != truth.status or not error(answer, truth) <= truth.within:
        return False
    return truth.accepts is None or bool(truth.accepts(answer.x))


def by_highs(problem, **options):
    """HiGHS's optimum at its tightest tolerances, not yet checked, or None."""
    from surfacelp_highs.peers import loaded

    highs = loaded(problem, **TIGHT, **options)
    highs.run()
    highs.setBasis(highs.getBasis())
    highs.run()  # from fresh factors, which gains a few digits
    if highs.getModelStatus().name != "kOptimal":
        return None
    solution = highs.getSolution()
    x, y = np.array(solution.col_value), np.array(solution.row_dual)
    y[abs(y) < 1e-13] = 0  # noise of the wrong sign would make the dual bound infinite
    return SimpleNamespace(
        status="optimal", objective=problem.c @ x + problem.offset, x=x, row_duals=y,
        reduced_costs=problem.c - problem.A.T @ y,
    )  # fmt: skip


def ray_by_highs(problem, status):
    """HiGHS's certificate that the problem is infeasible or unbounded, not yet checked, or None."""
    from surfacelp_highs.peers import loaded

    highs = loaded(problem, presolve="off")
    highs.run()
    _, exists, ray = highs.getDualRay() if status == "infeasible" else highs.getPrimalRay()
    return np.array(ray) if exists else None


def solved(twin):
    """The optimum of a well-scaled problem, with its proof checked in NumPy."""
    answer = by_highs(twin, presolve="off")
    assert_proof(twin, answer, tolerance=1e-10)
    return answer
