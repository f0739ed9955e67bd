"""The Result that the user gets, from a verdict or from a walk that was cut short."""

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.result import Residuals, Result, Status
from surfacelp.space import Space
from surfacelp.verdict import Verdict
from surfacelp.verify import Audit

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
# A walk that is cut short is not refined. Its point counts as feasible within this, as in other solvers.
_UNREFINED = 1e-7
_TERMS = 1e-2  # the share of a row's terms that counts beside 1


def result_of(verdict: Verdict, sign: float) -> Result:
    """State a verdict in the problem's own sense: `sign` is -1 for a maximum."""
    status, audit = Status(verdict.status), verdict.audit
    result = Result(status, verdict.message or _MESSAGES[status], ray=verdict.ray, basis=verdict.basis)
    if audit is not None:
        result.x, result.residuals = audit.x, Residuals(audit.primal, audit.dual, audit.gap)
        result.objective = None if status == Status.UNBOUNDED else sign * audit.objective + 0.0
        result.row_duals, result.reduced_costs = audit.row_duals, audit.reduced_costs
        if sign < 0 and audit.row_duals is not None and audit.reduced_costs is not None:
            result.row_duals, result.reduced_costs = 0.0 - audit.row_duals, 0.0 - audit.reduced_costs
    return result


def audit_if_feasible(space: Space, point: FloatArray) -> Audit | None:
    """Audit a point of a walk that was cut short, or return None if it is not feasible."""
    given = space.given
    audit = Audit(given, space.restore_point(np.asarray(point, np.float64)))
    if audit.error <= _UNREFINED:
        return audit
    activity, slack = given.A @ audit.x, _UNREFINED * (1 + _TERMS * (abs(given.A) @ abs(audit.x)))
    within = (activity >= given.row_lower - slack) & (activity <= given.row_upper + slack)
    return audit if np.isfinite(audit.error) and within.all() else None
