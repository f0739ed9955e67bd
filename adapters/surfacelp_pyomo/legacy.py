"""The solver of `pyomo.environ.SolverFactory` and the `pyomo` command, with the habits of GLPK and CBC."""

import logging
import re
from collections.abc import Iterable, Mapping
from typing import Any

from pyomo.common.errors import ApplicationError
from pyomo.common.tempfiles import TempfileManager
from pyomo.contrib.solver.common.results import Results
from pyomo.core import Suffix, SymbolMap, maximize, minimize
from pyomo.core.base.label import NumericLabeler, TextLabeler
from pyomo.core.base.PyomoModel import ModelSolutions
from pyomo.core.kernel.block import IBlock
from pyomo.opt import OptSolver, Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from surfacelp_pyomo.solver import PersistentSolver, require_optimal

_logger = logging.getLogger("pyomo.solvers")

_ENDINGS = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "time_limit": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "iteration_limit": (SolverStatus.aborted, TerminationCondition.maxIterations),
    "work_limit": (SolverStatus.aborted, TerminationCondition.maxEvaluations),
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
        config = self.config(value=_without_ignored(settings), preserve_implicit=True)
        if timelimit is not None:
            config.time_limit = timelimit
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
        if self._answer().x is not None:
            self._attach_solution(results, outcome, [*(suffixes or ()), *_imported_suffixes(model)])
        if config.load_solutions:
            _load(model, results, outcome)
        return results

    def _describe(self, outcome: Results) -> SolverResults:
        result, problem = self._answer().result, self._answer().formulation.problem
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
        if outcome.incumbent_objective is not None:
            summary.lower_bound, summary.upper_bound = sorted(
                (outcome.objective_bound, outcome.incumbent_objective)
            )
        return results

    def _attach_solution(self, results: SolverResults, outcome: Results, suffixes: list[str]) -> None:
        """Put the values into `results` by symbol, as `model.solutions.load_from` takes them."""
        answer, solution = self._answer(), Solution()
        symbols = SymbolMap(
            TextLabeler() if outcome.solver_config.symbolic_solver_labels else NumericLabeler("x")
        )
        optimal = answer.result.status == "optimal"
        solution.status = SolutionStatus.optimal if optimal else SolutionStatus.stoppedByLimit
        solution.gap = 0.0 if optimal else None
        if self._objective is not None:
            solution.objective[symbols.getSymbol(self._objective)] = {"Value": outcome.incumbent_objective}
        columns: dict[str, Any] = {"value": (answer.formulation.cols.objects, answer.x)}
        for name, pair in outcome.solution_loader.suffix_values().items():
            if any(re.match(pattern, name) for pattern in suffixes):
                columns[name] = pair
        for name, (components, values) in columns.items():
            section = solution.variable if name in ("value", "rc") else solution.constraint
            for component, value in zip(components, values.tolist(), strict=True):
                section.setdefault(symbols.getSymbol(component), {})[name.capitalize()] = value
        results.solution.insert(solution)
        solution.symbol_map = results._smap = symbols
        results._smap_id = None


def _without_ignored(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name not in _IGNORED and value is not None}


def _kept_log_file() -> str:
    TempfileManager.push()
    path = TempfileManager.create_tempfile(suffix=".surfacelp.log")
    TempfileManager.pop(remove=False)
    print(f"Solver log file: '{path}'")
    return path


def _imported_suffixes(model: Any) -> list[str]:
    suffixes = model.component_objects(Suffix, active=True, descend_into=True)
    return [re.escape(suffix.local_name) + "$" for suffix in suffixes if suffix.import_enabled()]


def _load(model: Any, results: SolverResults, outcome: Results) -> None:
    """Load through `model.solutions`, which is where the `pyomo` command and `store_to` look."""
    if isinstance(model, IBlock):
        if len(results.solution):
            model.load_solution(results.solution(0))
    else:
        if not hasattr(model, "solutions"):
            model.solutions = ModelSolutions(model)
        model.solutions.clear(clear_symbol_maps=False)
        if len(results.solution):
            model.solutions.load_from(results)
        # This reaches suffixes in blocks too, and clears those of an earlier solve.
        outcome.solution_loader.load_import_suffixes()
    if not len(results.solution):
        _logger.warning("No solution was loaded into model %r. %s", model.name, results.solver.message)
    results.solution.clear()
