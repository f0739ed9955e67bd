"""The Result that the user gets, from a verdict or from a walk that was cut short."""

from dataclasses import replace

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.contract.working_model import WorkingModel
from surfacelp.kernel.tolerances import UNREFINED
from surfacelp.problem import Problem, col_labels, col_place, row_labels, row_place
from surfacelp.proof.kkt import KktCheck
from surfacelp.proof.verdict import Verdict
from surfacelp.result import Residuals, Result, Status

_MESSAGES = {
    Status.OPTIMAL: "The point is optimal, as its duals prove.",
    Status.INFEASIBLE: "No point meets all the constraints, as the ray over the rows proves.",
    Status.UNBOUNDED: "The objective improves without end along the ray.",
    Status.TIME_LIMIT: "The time limit was reached.",
    Status.ITERATION_LIMIT: "The iteration limit was reached.",
    Status.WORK_LIMIT: "The method would need more work than it is allowed.",
    Status.INTERRUPTED: "The solve was interrupted.",
    Status.NUMERICAL_TROUBLE: "The method ran into numerical trouble.",
}
_WHAT = {"row": "", "bound": "a bound of ", "cost": "the cost of ", "coefficient": "a coefficient of "}
_TERMS = 0.01  # the share of a row's terms that counts beside 1


def result_of(verdict: Verdict, problem: Problem) -> Result:
    """State a verdict in the problem's own sense and names."""
    status, check, sign = Status(verdict.status), verdict.check, -1.0 if problem.sense == "max" else 1.0
    result = Result(status, verdict.message or _MESSAGES[status], ray=verdict.ray, basis=verdict.basis)
    if check is not None:
        result.x, result.residuals = check.x, Residuals(check.primal, check.dual, check.gap)
        result.objective = None if status == Status.UNBOUNDED else sign * check.objective + 0.0
        result.row_duals, result.reduced_costs = check.row_duals, check.reduced_costs
        if sign < 0 and check.row_duals is not None and check.reduced_costs is not None:
            result.row_duals, result.reduced_costs = 0.0 - check.row_duals, 0.0 - check.reduced_costs
    if verdict.infeasibility is not None:
        result.infeasibility = float(verdict.infeasibility)
        result.message += f" The model misses by at least {result.infeasibility:.3g}."
    if (gave := verdict.gave_way) is not None:
        in_row = gave.kind in ("row", "coefficient")
        result.gave_way = replace(gave, name=(row_labels if in_row else col_labels)(problem)[gave.index])
        place = (row_place if in_row else col_place)(problem, gave.index)
        result.message += (
            f" A tolerance was used: {_WHAT[gave.kind]}{place} gave way most, by {gave.amount:.3g}."
        )
    return result


def check_if_feasible(working: WorkingModel, point: FloatArray) -> KktCheck | None:
    """Check a point of a walk that was cut short, or return None if it is not feasible."""
    given = working.given
    check = KktCheck(given, working.restore_point(np.asarray(point, np.float64)))
    if check.error <= UNREFINED:
        return check
    activity, terms = given.row_sums(check.x)
    slack = UNREFINED * (1 + _TERMS * terms)
    within = (activity >= given.row_lower - slack) & (activity <= given.row_upper + slack)
    return check if np.isfinite(check.error) and within.all() else None
