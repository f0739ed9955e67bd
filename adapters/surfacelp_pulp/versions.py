"""Where PuLP 3 and PuLP 4 differ."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import pulp

# From PuLP 4 the model lives in compiled code, and its variables and constraints are views made on demand.
_VIEWS = hasattr(pulp.LpVariable, "id")

RowTerms = tuple[Iterable[Hashable], Iterable[float]]

_STATUSES_IN_3 = {"optimal": 1, "infeasible": -1, "unbounded": -2, "numerical_trouble": -3}
_STATUSES_IN_4 = {
    "optimal": "Optimal",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "time_limit": "TimeLimit",
    "iteration_limit": "IterationLimit",
    "work_limit": "Stopped",
    "interrupted": "Interrupted",
    "numerical_trouble": "NumericalError",
}


def key_of(member: Any) -> Hashable:
    """What identifies a variable, or a constraint, within its problem."""
    return member.id if _VIEWS else id(member)


def constraints_of(lp: Any) -> list[Any]:
    return lp.constraints() if callable(lp.constraints) else list(lp.constraints.values())


def variables_of(lp: Any, used: Iterable[Hashable]) -> list[Any]:
    """Those that PuLP's own solvers get, and any other whose crossed bounds make the model infeasible."""
    if not _VIEWS:
        return list(lp.variables())
    ids = set(used)
    return [
        variable for variable in lp.variables() if variable.id in ids or variable.lowBound > variable.upBound
    ]


def terms_of(expression: Any) -> RowTerms:
    """The keys of an expression's or a constraint's variables, and their coefficients."""
    if not _VIEWS:
        return map(id, expression.keys()), expression.values()
    # The public `items` makes a view for each term, which takes longer than all the rest of the reading.
    items = (expression._constr if isinstance(expression, pulp.LpConstraint) else expression._expr).items()
    return tuple([variable.id() for variable, _ in items]), tuple([value for _, value in items])


class RowReader:
    """Reads one problem's rows. PuLP 4 tracks edits for `resolve`, so there it rereads only edited rows."""

    def __init__(self) -> None:
        self._known: dict[int, RowTerms] = {}

    def read(self, solver: Any, lp: Any, constraints: list[Any]) -> Iterable[RowTerms]:
        if not hasattr(solver, "_take_changes"):
            return map(terms_of, constraints)
        known, self._known = self._known, {}
        changes = solver._take_changes(lp)
        if changes is None:
            known = {}
        else:
            for row, _ in changes.coeffs:
                known.pop(row, None)
        self._known = {row.id: known.get(row.id) or terms_of(row) for row in constraints}
        solver._start_tracking(lp)
        return self._known.values()


def has_sos(lp: Any) -> bool:
    return lp.has_sos() if hasattr(lp, "has_sos") else bool(lp.sos1 or lp.sos2)


def may_have_integers(lp: Any) -> bool:
    """A quick test. In PuLP 3, `isMIP` would read every row again."""
    return not _VIEWS or bool(lp.isMIP())


def clear(members: Iterable[Any], attribute: str) -> None:
    """Remove an earlier solve's values. PuLP 4 ignores None for duals and slacks, so they become NaN."""
    for member in members:
        setattr(member, attribute, None)
        if getattr(member, attribute) is not None:
            setattr(member, attribute, math.nan)


def clocks() -> Any:
    """The start time that `report` needs."""
    return pulp.apis.core.clocks() if hasattr(pulp.LpSolver, "buildStats") else None


def report(solver: Any, lp: Any, status: str, has_point: bool, start: Any) -> Any:
    """Record how the solve ended, and return what `LpProblem.solve` should."""
    if hasattr(solver, "buildStats"):
        return solver.buildStats(lp, pulp.LpSolveStatus[_STATUSES_IN_4[status]], has_point, start=start)
    code = _STATUSES_IN_3.get(status, pulp.LpStatusNotSolved)
    if status in ("optimal", "infeasible", "unbounded"):
        lp.assignStatus(code)
    else:
        # Left to itself, PuLP would call the solution of any unfinished solve infeasible.
        lp.assignStatus(code, pulp.LpSolutionIntegerFeasible if has_point else pulp.LpSolutionNoSolutionFound)
    return code
