"""The solver of `pyomo.environ.SolverFactory` and the `pyomo` command, with the habits of GLPK and CBC."""

import logging
import re
import shlex
from collections.abc import Iterable, Mapping
from typing import Any

from pyomo.common.errors import ApplicationError
from pyomo.common.tempfiles import TempfileManager
from pyomo.core import maximize, minimize
from pyomo.core.kernel.block import IBlock
from pyomo.opt import OptSolver, SolverResults, SolverStatus, TerminationCondition

from surfacelp_pyomo.loader import import_suffixes
from surfacelp_pyomo.solutions import Entries, solutions_of
from surfacelp_pyomo.solver import PersistentSolver, require_optimal
from surfacelp_pyomo.versions import Results

_logger = logging.getLogger("pyomo.solvers")

_ENDINGS = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "time_limit": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "iteration_limit": (SolverStatus.aborted, TerminationCondition.maxIterations),
    "work_limit": (SolverStatus.aborted, TerminationCondition.maxEvaluations),
    "cutoff": (SolverStatus.aborted, TerminationCondition.minFunctionValue),
    "interrupted": (SolverStatus.aborted, TerminationCondition.userInterrupt),
    "numerical_trouble": (SolverStatus.error, TerminationCondition.solverFailure),
}
# These steer the programs and files of solvers that run outside Python.
_IGNORED = {
    "executable", "file_determinism", "io_options", "output_fixed_variable_bounds", "save_results",
    "skip_trivial_constraints", "solnfile", "solver_io", "validate",
}  # fmt: skip


class LegacySolver(OptSolver, PersistentSolver):
    """Arguments of `solve` last for that solve; `options` on the solver last for all."""

    def __init__(self, options: Mapping[str, Any] | None = None, **config: Any) -> None:
        OptSolver.__init__(self, type=self.name, options=options)
        PersistentSolver.__init__(self, **_without_ignored(config))
        self._capabilities.linear = True

    def available(self, exception_flag: bool = True) -> bool:
        found = bool(PersistentSolver.available(self))
        if exception_flag and not found:
            raise ApplicationError(
                f"The plugin of solver {self.name!r} does not load; see `surfacelp methods`."
            )
        return found

    def version(self) -> tuple[int, ...]:
        return PersistentSolver.version(self)

    def warm_start_capable(self) -> bool:
        return True

    def solve(
        self,
        model: Any = None,
        *,
        options: Mapping[str, Any] | str | None = None,
        options_string: str = "",
        timelimit: float | None = None,
        suffixes: Iterable[str] | None = None,
        keepfiles: bool = False,
        report_timing: bool = False,
        raise_exception_on_nonoptimal_result: bool = False,
        **settings: Any,
    ) -> SolverResults:
        """Solve `model`, or the one given to `set_instance`. An infeasible model raises nothing."""
        model = self._model if model is None else model
        # To GLPK's and CBC's interfaces, zero means no limit.
        if timelimit:
            settings["time_limit"] = timelimit
        config = self._configured(
            _without_ignored(settings), ("options", "timelimit", "suffixes", "keepfiles")
        )
        if keepfiles and config.logfile is None:
            config.logfile = _kept_log_file()
        self._log_file = config.logfile
        given = self._options_string_to_dict(options) if isinstance(options, str) else dict(options or {})
        given |= self._options_string_to_dict(options_string or "")
        outcome = self._run(model, config, config.solver_options.value() | dict(self.options) | given)
        if report_timing:
            print(outcome.timing_info.timer)
        results = self._describe(outcome)
        if raise_exception_on_nonoptimal_result:
            require_optimal(outcome)
        self._deliver(results, outcome, config, suffixes or ())
        return results

    @staticmethod
    def _options_string_to_dict(text: str) -> dict[str, Any]:
        try:
            return OptSolver._options_string_to_dict(text)
        except ValueError:
            # Pyomo takes nothing but name=value, and other solvers have bare flags.
            from surfacelp.modelling.translation import parse_words

            return parse_words(shlex.split(text))

    def _deliver(
        self, results: SolverResults, outcome: Results, config: Any, suffixes: Iterable[str]
    ) -> None:
        """Put the solution into the model, or into `results` for loading later."""
        model, answer = self._model, self._answer()
        if not isinstance(model, IBlock):
            solutions_of(model)
        if answer.x is None:
            if config.load_solutions:
                _load_nothing(model, outcome)
            return
        imported = [re.escape(suffix.local_name) + "$" for suffix in import_suffixes(model)]
        entries = Entries(answer, self._objective, [*suffixes, *imported])
        # A kernel block keeps no solutions, so Pyomo's solvers leave its solution in the results.
        if isinstance(model, IBlock) or not config.load_solutions:
            results.solution.insert(entries.by_symbol(config.symbolic_solver_labels))
            results._smap, results._smap_id = results.solution(0).symbol_map, None
        else:
            entries.keep_in(model)
        if config.load_solutions:
            outcome.solution_loader.load_solution()

    def _describe(self, outcome: Results) -> SolverResults:
        result, problem = self._answer().result, self._answer().problem
        results = SolverResults()
        solver, summary = results.solver, results.problem
        solver.name = self.name
        solver.status, solver.termination_condition = _ENDINGS[result.status]
        solver.message = solver.termination_message = result.message
        solver.time = solver.wallclock_time = result.stats.seconds
        solver.statistics.black_box.number_of_iterations = result.stats.steps
        summary.name = self._model.name
        summary.number_of_constraints, summary.number_of_variables = problem.A.shape
        summary.number_of_nonzeros = problem.A.nnz
        summary.number_of_objectives = int(self._objective is not None)
        summary.sense = minimize if problem.sense == "min" else maximize
        sides = ("lower_bound", "upper_bound") if problem.sense == "min" else ("upper_bound", "lower_bound")
        for side, value in zip(sides, (outcome.objective_bound, outcome.incumbent_objective), strict=True):
            if value is not None:
                setattr(summary, side, value)
        return results


def _without_ignored(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name not in _IGNORED and value is not None}


def _kept_log_file() -> str:
    TempfileManager.push()
    path = TempfileManager.create_tempfile(suffix=".surfacelp.log")
    TempfileManager.pop(remove=False)
    print(f"Solver log file: '{path}'")
    return path


def _load_nothing(model: Any, outcome: Results) -> None:
    """Clear what an earlier solve left, but for the variables' values, which are marked stale."""
    _logger.warning("No solution was loaded into model %r. %s", model.name, outcome.extra_info.message)
    if hasattr(model, "solutions"):
        model.solutions.clear(clear_symbol_maps=False)
    for suffix in import_suffixes(model):
        suffix.clear()
