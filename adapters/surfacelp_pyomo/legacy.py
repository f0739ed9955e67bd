"""The solver of `pyomo.environ.SolverFactory` and the `pyomo` command, with the habits of GLPK and CBC."""

import logging
import re
from collections.abc import Iterable, Mapping
from typing import Any

from pyomo.common.errors import ApplicationError
from pyomo.common.gc_manager import PauseGC
from pyomo.common.tempfiles import TempfileManager
from pyomo.contrib.solver.common.results import Results
from pyomo.core import Suffix, SymbolMap, maximize, minimize
from pyomo.core.base.label import NumericLabeler, TextLabeler
from pyomo.core.base.PyomoModel import ModelSolution, ModelSolutions
from pyomo.core.kernel.block import IBlock
from pyomo.opt import OptSolver, Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from surfacelp_pyomo.loader import suffix_values
from surfacelp_pyomo.solver import PersistentSolver, require_optimal

_logger = logging.getLogger("pyomo.solvers")

# For objectives, variables and constraints: each component with its value and suffixes.
_Sections = dict[str, list[tuple[Any, dict[str, float]]]]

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
        if timelimit is not None:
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
        with PauseGC():
            self._deliver(results, outcome, suffixes or ())
        return results

    def _deliver(self, results: SolverResults, outcome: Results, suffixes: Iterable[str]) -> None:
        """Put the solution into the model, or into `results` for loading later."""
        model, load = self._model, outcome.solver_config.load_solutions
        imported = [re.escape(suffix.local_name) + "$" for suffix in _import_suffixes(model)]
        sections = self._sections(outcome, [*suffixes, *imported])
        if sections is None:
            if load:
                _load_nothing(model, outcome)
        elif not load:
            results.solution.insert(_by_symbol(sections, outcome))
            results._smap, results._smap_id = results.solution(0).symbol_map, None
        elif isinstance(model, IBlock):
            model.load_solution(_by_symbol(sections, outcome))
        else:
            _load(model, sections, outcome)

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

    def _sections(self, outcome: Results, suffixes: list[str]) -> _Sections | None:
        """The solution, if there is one, with the suffixes whose names match."""
        answer = self._answer()
        if answer.x is None:
            return None
        cols, rows = answer.formulation.cols.objects, answer.formulation.rows.objects
        variables = [(v, {"Value": value}) for v, value in zip(cols, answer.x.tolist(), strict=True)]
        constraints: list[tuple[Any, dict[str, float]]] = [(row, {}) for row in rows]
        for name, (_, values) in suffix_values(answer).items():
            if any(re.match(pattern, name) for pattern in suffixes):
                key, section = name.capitalize(), variables if name == "rc" else constraints
                for (_, entry), value in zip(section, values.tolist(), strict=True):
                    entry[key] = value
        objective = (
            [] if self._objective is None else [(self._objective, {"Value": outcome.incumbent_objective})]
        )
        return {"objective": objective, "variable": variables, "constraint": [c for c in constraints if c[1]]}


def _without_ignored(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name not in _IGNORED and value is not None}


def _kept_log_file() -> str:
    TempfileManager.push()
    path = TempfileManager.create_tempfile(suffix=".surfacelp.log")
    TempfileManager.pop(remove=False)
    print(f"Solver log file: '{path}'")
    return path


def _import_suffixes(model: Any) -> list[Any]:
    return [suffix for suffix in model.component_objects(Suffix, active=True) if suffix.import_enabled()]


def _mark(solution: Any, outcome: Results) -> None:
    optimal = outcome.solution_status.name == "optimal"
    solution.status = SolutionStatus.optimal if optimal else SolutionStatus.stoppedByLimit
    solution.gap = 0.0 if optimal else None


def _by_symbol(sections: _Sections, outcome: Results) -> Solution:
    """The solution as `model.solutions.load_from` takes it."""
    labeler = TextLabeler() if outcome.solver_config.symbolic_solver_labels else NumericLabeler("x")
    solution, symbols = Solution(), SymbolMap(labeler)
    _mark(solution, outcome)
    for name, entries in sections.items():
        getattr(solution, name).update((symbols.getSymbol(component), entry) for component, entry in entries)
    solution.symbol_map = symbols
    return solution


def _load(model: Any, sections: _Sections, outcome: Results) -> None:
    """Load the solution, and keep it in `model.solutions`, where the `pyomo` command and `store_to` look.

    `load_from` would do the same, but its detour through symbols takes longer than reading the model.
    """
    solution = ModelSolution()
    _mark(solution, outcome)
    for name, entries in sections.items():
        solution._entry[name] = {id(pair[0]): pair for pair in entries}
    if not hasattr(model, "solutions"):
        model.solutions = ModelSolutions(model)
    model.solutions.solutions, model.solutions.index = [solution], 0
    outcome.solution_loader.load_solution()


def _load_nothing(model: Any, outcome: Results) -> None:
    """Clear what an earlier solve left, but for the variables' values, which are marked stale."""
    _logger.warning("No solution was loaded into model %r. %s", model.name, outcome.extra_info.message)
    if hasattr(model, "solutions"):
        model.solutions.clear(clear_symbol_maps=False)
    for suffix in _import_suffixes(model):
        suffix.clear()
