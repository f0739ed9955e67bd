"""The solver of Pyomo's new interface. It is persistent: a second solve of a model walks on."""

import io
import math
import sys
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar

from pyomo.common.collections import ComponentMap
from pyomo.common.config import Bool, ConfigValue, Path
from pyomo.common.timing import HierarchicalTimer
from pyomo.core.staleflag import StaleFlagManager

from surfacelp_pyomo.loader import Loader
from surfacelp_pyomo.versions import (
    Availability,
    NoFeasibleSolutionError,
    NoOptimalSolutionError,
    PersistentConfig,
    PersistentSolverBase,
    Results,
    SolutionStatus,
    TerminationCondition,
    set_config,
)

if TYPE_CHECKING:
    from surfacelp.modelling.answer import Answer, ModelConflict, ModelRanging
    from surfacelp.modelling.formulation import Formulation
    from surfacelp.modelling.session import Session
    from surfacelp_pyomo.reading import ModelReader

_TERMINATIONS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "time_limit": TerminationCondition.maxTimeLimit,
    "iteration_limit": TerminationCondition.iterationLimit,
    "work_limit": TerminationCondition.iterationLimit,
    "cutoff": TerminationCondition.objectiveLimit,
    "interrupted": TerminationCondition.interrupted,
    "numerical_trouble": TerminationCondition.error,
}


class Config(PersistentConfig):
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
        PersistentSolverBase.__init__(self, **{"name": self.name} | config)
        self._model: Any = None
        self._objective: Any = None
        self._constraints: dict[Any, None] = {}
        self._session: Session | None = None
        self._reader: ModelReader | None = None
        if "pyomo.contrib.benders.benders_cuts" in sys.modules:
            import_module("surfacelp_pyomo.benders")

    def __getstate__(self) -> dict[str, Any]:
        """A copy starts afresh. Pyomo's settings cannot be pickled as they are, but their values can."""
        fresh = {"_session": None, "_reader": None, "_constraints": dict(self._constraints)}
        return self.__dict__ | fresh | {"config": _values(self.config), "_active_config": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        from surfacelp.migrations import pyomo_solver_state

        self.__dict__.update(state := pyomo_solver_state(state))
        self.config = self._active_config = self.CONFIG(value=state["config"])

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

    def load_vars(self, vars_to_load: Sequence[Any] | None = None) -> None:
        self._loader().load_vars(vars_to_load)

    def get_primals(self, vars_to_load: Sequence[Any] | None = None) -> Mapping[Any, float]:
        return self._loader().get_vars(vars_to_load)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> Mapping[Any, float]:
        return self._loader().get_duals(cons_to_load)

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Mapping[Any, float]:
        return self._loader().get_reduced_costs(vars_to_load)

    def get_slacks(self, cons_to_load: Sequence[Any] | None = None) -> Mapping[Any, float]:
        return self._loader().get_slacks(cons_to_load)

    _get_primals, _get_duals, _get_reduced_costs = get_primals, get_duals, get_reduced_costs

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
        from surfacelp_pyomo.components import active_objective, require_model

        self._model = self._session = self._reader = None
        require_model(model)
        self._objective, self._constraints = active_objective(model), _constraints_of(model)
        self._model = model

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
        """Begin a solve, and give its settings. Should it raise, the last answer must not pass as its own."""
        from surfacelp.errors import InputError, unknown_name

        if self._session is not None:
            self._session.answer = None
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
            raise InputError("There is no solve to explain or to load from; call solve(model) first")
        return self._session.answer

    def _loader(self) -> Loader:
        return Loader(self._model, self._answer())

    def _read(self, model: Any, config: Config, relax: bool) -> "Formulation":
        from surfacelp_pyomo.components import active_objective
        from surfacelp_pyomo.reading import ModelReader

        if model is None or model is not self._model:
            self.set_instance(model)
        else:
            if config.auto_updates.check_for_new_or_removed_constraints:
                self._constraints = _constraints_of(model)
            if config.auto_updates.check_for_new_objective:
                self._objective = active_objective(model)
        # Taken out first, so that a reading that raises leaves nothing half read behind.
        reader, self._reader = self._reader or ModelReader(), None
        formulation = reader.read(model, self._objective, list(self._constraints), relax)
        self._reader = reader
        return formulation

    def _run(self, model: Any, config: Config, options: Mapping[str, Any]) -> Results:
        """Solve without loading anything into the model."""
        from surfacelp.modelling.log import Log
        from surfacelp.modelling.session import Session
        from surfacelp.modelling.translation import asks_to_relax, is_set

        started, began = datetime.now(UTC), time.perf_counter()
        StaleFlagManager.mark_all_as_stale()
        timer, text = config.timer or HierarchicalTimer(), io.StringIO()
        options = _arguments(config, options)
        with _timed(timer, "read"):
            relax = is_set("relax", options.pop("relax", False)) or asks_to_relax(options)
            formulation = self._read(model, config, relax)
        values = [variable.value for variable in formulation.cols.objects] if config.warmstart else None
        self._session = self._session or Session(self.method)
        with _timed(timer, "optimize"):
            answer = self._session.solve(formulation, options, Log(config.tee, config.logfile, text), values)
        results = self._report(model, answer)
        set_config(results, config)
        results.solver_log = text.getvalue() or answer.result.message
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
            no_bound = -math.inf if answer.formulation.sense == "min" else math.inf
            results.incumbent_objective = result.objective
            results.objective_bound = no_bound if result.bound is None else result.bound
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


def _constraints_of(block: Any) -> dict[Any, None]:
    from surfacelp_pyomo.components import active_constraints

    return active_constraints(block)


def _values(config: Config) -> dict[str, Any]:
    values = config.value()
    return values | {"tee": [stream is sys.stdout or stream for stream in values["tee"]]}


def _arguments(config: Config, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with those that Pyomo has arguments for."""
    arguments = dict(options)
    if config.time_limit is not None:
        arguments["time_limit"] = config.time_limit
    if config.threads:
        arguments["threads"] = config.threads
    return arguments
