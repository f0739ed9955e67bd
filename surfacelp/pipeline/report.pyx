"""A verdict of the gate, stated in the problem's own sense and names."""

from libc.math cimport INFINITY

import sys
import warnings
from dataclasses import replace

from surfacelp.errors import AccidentWarning
from surfacelp.kernel.model import first_crossed
from surfacelp.problem import col_labels, col_place, row_labels, row_place
from surfacelp.proof.gate import is_beyond
from surfacelp.result import PROVEN, Residuals, Result, Status

_MESSAGES = {
    Status.OPTIMAL: "The point is optimal, as its duals prove.",
    Status.INFEASIBLE: "No point meets all the constraints, as the ray over the rows proves.",
    Status.UNBOUNDED: "The objective improves without end along the ray.",
    Status.TIME_LIMIT: "The time limit was reached.",
    Status.ITERATION_LIMIT: "The iteration limit was reached.",
    Status.WORK_LIMIT: "The method would need more work than it is allowed.",
    Status.CUTOFF: "The optimum is worse than the cutoff, as the duals prove.",
    Status.INTERRUPTED: "The solve was interrupted.",
}
# A method may state its status as text.
cdef dict ENDINGS = {status: (status, _MESSAGES.get(status, "")) for status in Status}
cdef frozenset NEED_PROOF = PROVEN | {Status.NUMERICAL_TROUBLE}
cdef object CUTOFF = Status.CUTOFF, OPTIMAL = Status.OPTIMAL, UNBOUNDED = Status.UNBOUNDED
cdef object new = object.__new__
_WHAT = {"row": "", "bound": "a bound of ", "cost": "the cost of "}


def result_of(verdict, problem, cutoff, stats, method):
    cdef double sign = -1 if problem.sense == "max" else 1
    claim, kkt = verdict.claim, verdict.kkt
    status, message = ENDINGS[claim.status]
    if status in NEED_PROOF and not verdict.grade:
        return Result(Status.NUMERICAL_TROUBLE, _trouble(claim), stats=stats, method=method)
    cdef double bound = kkt.objective if status is OPTIMAL else verdict.bound
    if cutoff is not None and is_beyond(bound, sign * cutoff):
        return Result(
            CUTOFF, _MESSAGES[CUTOFF], basis=claim.basis, stats=stats, method=method, bound=sign * bound + 0.0
        )
    # Field by field, since the classes' own constructors would be a tenth of a small re-solve.
    result = new(Result)
    result.status, result.message = status, claim.message or message
    result.ray, result.basis, result.stats, result.method = verdict.ray, claim.basis, stats, method
    result.path = result.gave_way = result.infeasibility = result.overruled = None
    if kkt is None:
        result.objective = result.x = result.row_duals = result.reduced_costs = result.residuals = None
    else:
        result.objective = None if status is UNBOUNDED else sign * <double>kkt.objective + 0.0
        residuals = new(Residuals)
        residuals.primal, residuals.dual, residuals.gap = kkt.primal, kkt.dual, kkt.gap
        result.x, result.residuals = kkt.x, residuals
        result.row_duals, result.reduced_costs = kkt.duals_times(sign)
    result.bound = sign * bound + 0.0 if bound > -INFINITY else None
    if verdict.infeasibility is not None:
        result.infeasibility = float(verdict.infeasibility)
        result.message += f" The model misses by at least {result.infeasibility:.3g}."
    gave = verdict.gave_way
    if gave is not None:
        in_row = gave.kind == "row"
        result.gave_way = replace(gave, name=(row_labels if in_row else col_labels)(problem)[gave.index])
        place = (row_place if in_row else col_place)(problem, gave.index)
        result.message += (
            f" A tolerance was used: {_WHAT[gave.kind]}{place} gave way most, by {gave.amount:.3g}."
        )
    if claim.overrules is not None:
        result.overruled = sign * claim.overrules + 0.0
        result.message += f" {accident(result)}"
    if verdict.forgiven_at is not None:
        option = "optimality_tolerance" if status is UNBOUNDED else "feasibility_tolerance"
        result.message += f" That is by little: {option}={verdict.forgiven_at:g} would forgive it."
    return result


def announced(result):
    """Return a result that is about to reach the user, and warn if it overrules the exact optimum."""
    if result.overruled is not None:
        level, frame = 1, sys._getframe()
        while frame.f_back is not None and frame.f_globals.get("__name__", "").startswith("surfacelp"):
            level, frame = level + 1, frame.f_back
        warnings.warn(accident(result), AccidentWarning, level)
    return result


cdef str accident(result):
    return (
        f"The exact optimum, {result.overruled:.12g}, is an accident of rounding in the data. "
        f"Within the tolerances the optimum is {result.objective:.12g}, and that is the answer."
    )


def crossing(problem, model):
    """The message for a model in which two bounds cross."""
    at, n = first_crossed(model), model.n_cols
    place = col_place(problem, at) if at < n else row_place(problem, at - n)
    lower, upper = float(model.lower[at]), float(model.upper[at])
    return f"The lower bound {lower!r} of {place} is above its upper bound {upper!r}."


def _trouble(claim):
    return f"No proof passed the check on the problem as given; the last claim was {claim.status}."
