"""Where the versions of Pyomo differ. Its new solver interface moved in 6.9.2, and often changes."""

from importlib import import_module
from typing import Any

from pyomo.repn.linear import LinearRepnVisitor
from pyomo.version import version_info

_MOVED = version_info[:3] >= (6, 9, 2)


def _module(name: str, before: str = "") -> Any:
    return import_module(f"pyomo.contrib.solver.{f'common.{name}' if _MOVED else before or name}")


def _error(name: str, message: str) -> Any:
    """Pyomo raised RuntimeError before it had errors of its own."""
    made = type(name, (RuntimeError,), {"default_message": message, "__module__": __name__})
    return getattr(_module("util"), name, made)


_base, _results, _loaders = _module("base"), _module("results"), _module("solution_loader", "solution")

SolverFactory: Any = _module("factory").SolverFactory
PersistentSolverBase: Any = _base.PersistentSolverBase
Availability: Any = getattr(_base, "Availability", None) or _base.SolverBase.Availability
PersistentConfig: Any = _module("config").PersistentBranchAndBoundConfig
Results: Any = _results.Results
SolutionStatus: Any = _results.SolutionStatus
TerminationCondition: Any = _results.TerminationCondition
SolutionLoader: Any = getattr(_loaders, "SolutionLoader", None) or _loaders.SolutionLoaderBase

IncompatibleModelError = _error("IncompatibleModelError", "")
NoOptimalSolutionError = _error(
    "NoOptimalSolutionError",
    "To get the results all the same, turn off raise_exception_on_nonoptimal_result.",
)
NoFeasibleSolutionError = _error("NoFeasibleSolutionError", "To get the results, turn off load_solutions.")
NoSolutionError = _error("NoSolutionError", "Solver does not currently have a valid solution.")
NoDualsError = _error("NoDualsError", "Solver does not currently have valid duals.")
NoReducedCostsError = _error("NoReducedCostsError", "Solver does not currently have valid reduced costs.")


def set_config(results: Any, config: Any) -> None:
    results["solver_config" if "solver_config" in results else "solver_configuration"] = config


def linear_visitor() -> Any:
    """Pyomo's own reader of expressions. Its `var_map` gets the variables that it meets, by `id`."""
    if version_info[:3] < (6, 8, 1):
        return LinearRepnVisitor({}, {}, {}, None)
    return LinearRepnVisitor({}, var_recorder=_Recorder())


class _Recorder:
    def __init__(self) -> None:
        self.var_map: dict[int, Any] = {}

    def add(self, variable: Any) -> None:
        self.var_map[id(variable)] = variable
