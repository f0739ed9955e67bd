"""Where PuLP 3 and PuLP 4 differ."""

from collections.abc import Hashable
from importlib import import_module
from typing import Any

import pulp

# From PuLP 4 the model lives in compiled code, and its variables and constraints are views made on demand.
_VIEWS = hasattr(pulp.LpVariable, "id")

_STATUSES_IN_3 = {"optimal": 1, "infeasible": -1, "unbounded": -2, "numerical_trouble": -3}
_STATUSES_IN_4 = {
    "optimal": "Optimal",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "time_limit": "TimeLimit",
    "iteration_limit": "IterationLimit",
    "work_limit": "Stopped",
    "cutoff": "GapLimit",
    "interrupted": "Interrupted",
    "numerical_trouble": "NumericalError",
}


def link_to(lp: Any) -> Any:
    """What reads `lp` and writes its answers."""
    return import_module("surfacelp_pulp.pulp4" if _VIEWS else "surfacelp_pulp.pulp3").Link(lp)


def key_of(member: Any) -> Hashable:
    """What tells a variable or a constraint from every other, those of a problem's copy included."""
    if not _VIEWS:
        return id(member)
    if isinstance(member, pulp.LpVariable):
        return "variable", member.id, member._var.model_identity()
    # A constraint does not say which model it is in, but its variables do.
    return "constraint", member.id, next((term.model_identity() for term, _ in member._constr.items()), None)


def __getattr__(name: str) -> type:
    if name.startswith("_"):  # Python's own probes must not load the core
        raise AttributeError(name)
    from surfacelp.migrations import pickled_class

    return pickled_class(__name__, name)


class _Counted:
    """A problem as `buildStats` needs it. To count the variables, PuLP 4 would make a view of each."""

    def __init__(self, lp: Any) -> None:
        self._lp, self.objective = lp, lp.objective

    def __getattr__(self, name: str) -> Any:
        return getattr(self._lp, name)

    def numVariables(self) -> int:
        return self._lp._model.num_variables

    def numConstraints(self) -> int:
        return self._lp._model.num_constraints


def clocks() -> Any:
    """The start time that `report` needs."""
    return pulp.apis.core.clocks() if hasattr(pulp.LpSolver, "buildStats") else None


def report(solver: Any, lp: Any, status: str, has_point: bool, bound: float | None, start: Any) -> Any:
    """Record how the solve ended, and return what `LpProblem.solve` should."""
    if hasattr(solver, "buildStats"):
        ending = pulp.LpSolveStatus[_STATUSES_IN_4[status]]
        return solver.buildStats(_Counted(lp), ending, has_point, start=start, best_bound=bound)
    code = _STATUSES_IN_3.get(status, pulp.LpStatusNotSolved)
    if status in ("optimal", "infeasible", "unbounded"):
        lp.assignStatus(code)
    else:
        # Left to itself, PuLP would call the solution of any unfinished solve infeasible.
        lp.assignStatus(code, pulp.LpSolutionIntegerFeasible if has_point else pulp.LpSolutionNoSolutionFound)
    return code
