"""An irreducible infeasible subset, by the deletion filter with the sensitivity filter inside it.

Both are from Chinneck and Dravnieks, "Locating Minimal Infeasible Constraint Sets in Linear Programs".
The candidates are sides: one bound of one column or row. A proof of infeasibility uses at most one side of
each, and in an irreducible set of sides any but one can be held at equality together. So that set is also
irreducible in whole rows and columns, whatever their other bounds.
"""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import FloatArray
from surfacelp.errors import InputError
from surfacelp.model import first_crossed, model_of
from surfacelp.pipeline import require_problem, solve
from surfacelp.problem import Problem, replace
from surfacelp.result import Result, Status
from surfacelp.solver import Solver
from surfacelp.verify import checked_farkas_ray

# For each column and then each row, which of its bounds is in the set.
Sides = NDArray[np.int8]
_NONE, _LOWER, _UPPER = 0, 1, -1
# A column whose terms cancel to within this share has no part in a proof. The check of rays allows as much.
_CANCELLED = 1e-12


@dataclass(frozen=True, eq=False)
class Conflict:
    """Rows and column bounds that cannot all hold, though they can once any one of them is dropped."""

    rows: NDArray[np.intp]
    cols: NDArray[np.intp]
    row_sides: tuple[str, ...]
    """Which bound of each of `rows` takes part: "lower", "upper", or "both" if they cross."""
    col_sides: tuple[str, ...]


def conflict(problem: Problem) -> Conflict:
    """Find an irreducible set of conflicting rows and bounds. There may be others, and smaller ones.

    Raises:
        InputError: if the problem is feasible.
    """
    require_problem(problem)
    problem = replace(problem, row_names=None, col_names=None)
    n, crossed = problem.c.size, first_crossed(model_of(problem))
    if crossed >= 0:
        return _conflict(np.array([crossed]), ["both"], n)
    sides = _support(problem, _first_ray(problem))
    # Only the rows of the proof matter from here on, and the columns that they have.
    rows = np.flatnonzero(sides[n:])
    cols = np.flatnonzero(np.diff(problem.A[rows].indptr))
    members = np.concatenate((cols, n + rows))
    kept = _filter(_part(problem, rows, cols), sides[members])
    return _conflict(
        members[kept != _NONE], ["lower" if side == _LOWER else "upper" for side in kept if side], n
    )


def _conflict(members: NDArray[np.intp], sides: list[str], n: int) -> Conflict:
    k = int(np.searchsorted(members, n))
    return Conflict(members[k:] - n, members[:k], tuple(sides[k:]), tuple(sides[:k]))


def _first_ray(problem: Problem) -> FloatArray:
    result = _unless_interrupted(solve(replace(problem, c=0.0)))
    if result.status != Status.INFEASIBLE:
        # At the very edge of feasibility, agree with what the user's own solve has said.
        result = _unless_interrupted(solve(problem))
    if result.status == Status.INFEASIBLE and result.ray is not None:
        return result.ray
    if result.x is not None:
        raise InputError("The problem is feasible, so it has no conflict")
    raise InputError(f"The problem could not be proven infeasible. {result.message}")


def _part(problem: Problem, rows: NDArray[np.intp], cols: NDArray[np.intp]) -> Problem:
    bounds = (
        problem.row_lower[rows],
        problem.row_upper[rows],
        problem.col_lower[cols],
        problem.col_upper[cols],
    )
    return Problem(np.zeros(cols.size), problem.A[rows][:, cols], *bounds)


def _filter(problem: Problem, sides: Sides) -> Sides:
    """Drop each side in turn, for good if the rest still conflict, along with all that the new proof omits."""
    solver, undecided = Solver(problem, presolve=False), 0
    for member in np.flatnonzero(sides):
        if sides[member] == _NONE:
            continue
        trial = sides.copy()
        trial[member] = _NONE
        lower, upper = _bounds(problem, trial)
        n = problem.c.size
        solver.set_col_bounds(lower[:n], upper[:n])
        solver.set_row_bounds(lower[n:], upper[n:])
        result = _unless_interrupted(solver.solve())
        if result.status == Status.INFEASIBLE and result.ray is not None:
            sides = _support(solver.problem, result.ray)
        elif result.status != Status.OPTIMAL:
            undecided += 1
    if undecided:
        message = f"The conflict may not be irreducible: rounding left {undecided} of its members undecided."
        warnings.warn(message, stacklevel=3)
    return sides


def _support(problem: Problem, ray: FloatArray) -> Sides:
    """The sides that a ray's proof rests on. They are infeasible by themselves."""
    weights, terms = -(problem.A.T @ ray), abs(problem.A).T @ abs(ray)
    model = model_of(problem)
    sides = np.sign(np.concatenate((weights, ray))).astype(np.int8)
    sides[np.isinf(np.where(sides == _LOWER, model.lower, model.upper))] = _NONE
    fewer = sides.copy()
    fewer[: weights.size][abs(weights) <= _CANCELLED * terms] = _NONE
    model.lower[:], model.upper[:] = _bounds(problem, fewer)
    return sides if checked_farkas_ray(model, ray) is None else fewer


def _bounds(problem: Problem, sides: Sides) -> tuple[FloatArray, FloatArray]:
    lower = np.concatenate((problem.col_lower, problem.row_lower))
    upper = np.concatenate((problem.col_upper, problem.row_upper))
    return np.where(sides == _LOWER, lower, -np.inf), np.where(sides == _UPPER, upper, np.inf)


def _unless_interrupted(result: Result) -> Result:
    if result.status == Status.INTERRUPTED:
        raise KeyboardInterrupt
    return result
