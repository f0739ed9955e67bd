"""The solver of Pyomo's new interface. It is persistent: a second solve of a model walks on."""

import io
import math
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any, ClassVar

from pyomo.common.collections import ComponentMap
from pyomo.common.config import Bool, ConfigValue, Path
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common.base import Availability, PersistentSolverBase
from pyomo.contrib.solver.common.config import PersistentBranchAndBoundConfig
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.util import NoFeasibleSolutionError, NoOptimalSolutionError
from pyomo.core import Constraint
from pyomo.core.staleflag import StaleFlagManager

from surfacelp_pyomo.loader import Loader

if TYPE_CHECKING:
    from surfacelp.modelling.answer import Answer, ModelConflict, ModelRanging
    from surfacelp.modelling.formulation import Formulation
    from surfacelp.modelling.session import Session
    from surfacelp_pyomo.expressions import Reader

_TERMINATIONS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "time_limit": TerminationCondition.maxTimeLimit,
    "iteration_limit": TerminationCondition.iterationLimit,
    "work_limit": TerminationCondition.iterationLimit,
    "interrupted": TerminationCondition.interrupted,
    "numerical_trouble": TerminationCondition.error,
}


class Config(PersistentBranchAndBoundConfig):
    """The settings of Pyomo's HiGHS interface, whose gaps have no effect here, and two that it lacks."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.declare("warmstart", ConfigValue(False, Bool, "Start from the variables' current values."))
        self.declare("logfile", ConfigValue(None, Path(), "Write the log to this file too."))


class _NamedMap(ComponentMap):
    """Prints its components by name, where Pyomo's own would print an address."""

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{component.name}: {value!r}" for component, value in self.items()) + "}"

    __str__ = __repr__


class PersistentSolver(PersistentSolverBase):
    """Solves a linear Pyomo model with one method. `solver_options` go to `surfacelp.solve`.

    Each solve reads the model's current values and passes on what differs, so no edit needs announcing.
    """

    CONFIG = Config()
    method: ClassVar[str]

    def __init__(self, **config: Any) -> None:
        PersistentSolverBase.__init__(self, **config)
        self._model: Any = None
        self._objective: Any = None
        self._constraints: dict[Any, None] = {}
        self._session: Session | None = None
        self._reader: Reader | None = None

    def available(self) -> Availability:
        from surfacelp.modelling.session import is_available

        return Availability.FullLicense if is_available(self.method) else Availability.NotFound

    def version(self) -> tuple[int, ...]:
        from surfacelp import __version__

        return tuple(int(part) for part in __version__.split(".") if part.isdigit())

    def solve(self, model: Any, **settings: Any) -> Results:
        config = self._configured(settings)
        results = self._run(model, config, config.solver_options.value())
        if config.raise_exception_on_nonoptimal_result:
            require_optimal(results)
        if config.load_solutions:
            if results.solution_status == SolutionStatus.noSolution:
                raise NoFeasibleSolutionError(
                    f"{results.extra_info.message} {NoFeasibleSolutionError.default_message}"
                )
            results.solution_loader.load_solution()
        return results

    def conflict(self) -> "ModelConflict":
        """After an infeasible solve: `.constraints` and `.bounds` that cannot all hold, and none to spare."""
        return self._answer().conflict(_NamedMap)

    def direction(self) -> Mapping[Any, float]:
        """After an unbounded solve: the variables' rates along a ray that improves the objective for ever."""
        return self._answer().direction(_NamedMap)

    def ranging(self) -> "ModelRanging":
        """After an optimal solve: the ranges of `.costs` and `.rhs` over which the basis stays optimal."""
        return self._answer().ranging(_NamedMap)

    def set_instance(self, model: Any) -> None:
        """Take up `model`, forgetting the last vertex."""
        from surfacelp_pyomo.reading import active_objective, require_model

        require_model(model)
        self._objective, self._reader = active_objective(model), None
        self._model, self._session, self._constraints = model, None, dict.fromkeys(_constraints_of(model))

    def set_objective(self, obj: Any) -> None:
        self._objective = obj

    def add_constraints(self, cons: Iterable[Any]) -> None:
        self._constraints.update(dict.fromkeys(cons))

    def remove_constraints(self, cons: Iterable[Any]) -> None:
        for constraint in cons:
            self._constraints.pop(constraint, None)

    def add_block(self, block: Any) -> None:
        self.add_constraints(_constraints_of(block))

    def remove_block(self, block: Any) -> None:
        self.remove_constraints(_constraints_of(block))

    def update(self, *components: Any, **named: Any) -> None:
        """Accepted for scripts written for other solvers. Each solve reads the current values anyway."""

    update_variables = add_variables = remove_variables = update
    update_parameters = add_parameters = remove_parameters = update

    def _configured(self, settings: Mapping[str, Any], also_known: Iterable[str] = ()) -> Config:
        """The settings for one solve."""
        from surfacelp.errors import InputError, unknown_name

        for name in settings:
            if name not in self.config:
                raise unknown_name("argument of solve", name, {*self.config, *also_known})
        try:
            return self.config(value=settings, preserve_implicit=True)
        except ValueError as error:
            raise InputError(" ".join(str(error).split())) from None

    def _answer(self) -> "Answer":
        from surfacelp.errors import InputError

        if self._session is None or self._session.answer is None:
            raise InputError("There is no solve to explain; call solve(model) first")
        return self._session.answer

    def _read(self, model: Any, config: Config, relax: Any) -> "Formulation":
        from surfacelp_pyomo.expressions import Reader
        from surfacelp_pyomo.reading import active_objective, read_model

        if model is None or model is not self._model:
            self.set_instance(model)
        else:
            if config.auto_updates.check_for_new_or_removed_constraints:
                self._constraints = dict.fromkeys(_constraints_of(model))
            if config.auto_updates.check_for_new_objective:
                self._objective = active_objective(model)
        self._reader = Reader(self._reader)
        return read_model(model, self._objective, list(self._constraints), self._reader, Bool(relax))

    def _run(self, model: Any, config: Config, options: Mapping[str, Any]) -> Results:
        """Solve without loading anything into the model."""
        from surfacelp.modelling.session import Session, open_log

        started, began = datetime.now(UTC), time.perf_counter()
        StaleFlagManager.mark_all_as_stale()
        timer, text = config.timer or HierarchicalTimer(), io.StringIO()
        options = _arguments(config, options)
        with _timed(timer, "read"):
            formulation = self._read(model, config, options.pop("relax", False))
        values = [variable.value for variable in formulation.cols.objects] if config.warmstart else None
        self._session = self._session or Session(self.method)
        # A log costs a call at each step, so it is kept only when someone asks for it.
        streams = [text, *config.tee] if config.tee or config.logfile else []
        with _timed(timer, "optimize"), open_log(streams, config.logfile) as log:
            answer = self._session.solve(formulation, {"log": log} | options, values)
        results = self._report(model, answer)
        results.solver_config, results.solver_log = config, text.getvalue() or answer.result.message
        results.timing_info.start_timestamp, results.timing_info.timer = started, timer
        results.timing_info.wall_time = time.perf_counter() - began
        return results

    def _report(self, model: Any, answer: "Answer") -> Results:
        result, results = answer.result, Results()
        optimal = result.status == "optimal"
        results.solver_name, results.solver_version = self.name, self.version()
        results.solution_loader = Loader(model, answer)
        results.termination_condition = _TERMINATIONS[result.status]
        if answer.x is not None:
            results.solution_status = SolutionStatus.optimal if optimal else SolutionStatus.feasible
        if self._objective is not None:
            no_bound = -math.inf if answer.formulation.problem.sense == "min" else math.inf
            results.incumbent_objective = result.objective
            results.objective_bound = result.objective if optimal else no_bound
        results.extra_info.message, results.extra_info.stats = result.message, result.stats
        return results


def require_optimal(results: Results) -> None:
    if results.solution_status != SolutionStatus.optimal:
        raise NoOptimalSolutionError(f"{results.extra_info.message} {NoOptimalSolutionError.default_message}")


@contextmanager
def _timed(timer: HierarchicalTimer, stage: str) -> Iterator[None]:
    timer.start(stage)
    try:
        yield
    finally:
        timer.stop(stage)


def _constraints_of(block: Any) -> Iterable[Any]:
    return block.component_data_objects(Constraint, active=True, descend_into=True)


def _arguments(config: Config, options: Mapping[str, Any]) -> dict[str, Any]:
    """The keyword arguments of `surfacelp.solve`."""
    arguments = {name: value for name, value in options.items() if value is not None}
    if config.time_limit is not None:
        arguments["time_limit"] = config.time_limit
    if config.threads:
        arguments["threads"] = config.threads
    return arguments
