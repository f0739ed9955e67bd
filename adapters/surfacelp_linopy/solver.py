"""The linopy solver that each method's class is made from."""

import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from linopy import solvers
from linopy.constants import Result, Solution, SolverReport, SolverStatus, Status

from surfacelp_linopy.prices import keep_missing_prices_missing

if TYPE_CHECKING:
    from surfacelp.modelling.answer import Answer
    from surfacelp_linopy.link import Link

# The other statuses have the same names in linopy.
_CONDITIONS = {
    "work_limit": "terminated_by_limit",
    "cutoff": "terminated_by_limit",
    "interrupted": "user_interrupt",
    "numerical_trouble": "internal_solver_error",
}
_FEATURES = "DIRECT_API IIS_COMPUTATION LP_FILE_NAMES READ_MODEL_FROM_FILE SOLUTION_FILE_NOT_NEEDED"


class MethodSolver(solvers.Solver):
    """Solves a linear linopy model with one method of surfacelp. Its `solver_model` is a `Link`."""

    method: ClassVar[str]
    features = frozenset(solvers.SolverFeature[name] for name in _FEATURES.split())
    supports_persistent_update = supports_sign_update = True
    solver_model: "Link"
    _problem_fn: Any

    @classmethod
    def is_available(cls) -> bool:
        """linopy asks every solver before each solve, so a plugin that does not load fails only when used."""
        return True

    @classmethod
    def _license_probe(cls) -> None:
        from surfacelp.modelling.session import is_available

        if not is_available(cls.method):
            raise ImportError(f"The plugin of {cls.method} does not load; see `surfacelp methods`.")

    def _build_direct(self, log_fn: Path | None = None, **unused: Any) -> None:
        from surfacelp_linopy.link import Link
        from surfacelp_linopy.reading import read_model

        self.solver_model = Link(self.method, read_model(self.model, self.options), log_fn)
        self.io_api, self.sense = "direct", self.model.sense
        self._cache_model_labels(self.model)

    def _build_file(self, problem_fn: Path | None = None, **arguments: Any) -> None:
        """linopy's default is a file, but the matrices are at hand. It deletes `_problem_fn` itself."""
        if self.io_api not in (None, *solvers.FILE_IO_APIS):
            raise ValueError(f"io_api is {self.io_api!r}; it must be one of {solvers.IO_APIS} or None")
        names = arguments.get("explicit_coordinate_names", False)
        self._problem_fn, self._file_form = (
            problem_fn,
            {"io_api": self.io_api, "explicit_coordinate_names": names},
        )
        self.io_api = "direct"
        self._build()

    def _rebuild(self, model: Any, reason: Any) -> None:
        """linopy builds anew when a row or a column comes or goes. Our walk can go on even so."""
        old = self.solver_model
        super()._rebuild(model, reason)
        self.solver_model.session, self.solver_model.log_path = old.session, old.log_path

    def apply_update(self, diff: Any, var_label_index: Any, con_label_index: Any) -> None:
        """The model is read again, since `diff` leaves out linopy's scaling. The session compares."""
        from surfacelp_linopy.reading import read_model

        model = var_label_index._variables.model
        self.solver_model.formulation, self.sense = read_model(model, self.options), model.sense

    def _run_direct(self, solution_fn: Path | None = None, **arguments: Any) -> Result:
        # linopy names a file for the solution when files are to be kept.
        if solution_fn is not None and self._problem_fn is not None and self.model is not None:
            self.model.to_file(self._problem_fn, progress=False, **self._file_form)
        return self._run(solution_fn, **arguments)

    def _run_file(self, solution_fn: Path | None = None, **arguments: Any) -> Result:
        from surfacelp_linopy.link import Link
        from surfacelp_linopy.reading import read_file

        model = read_file(self._problem_fn)
        self.solver_model, self.sense = Link(self.method, model), model.sense
        return self._run(solution_fn, **arguments)

    def _run(
        self,
        solution_fn: Path | None,
        log_fn: Path | None = None,
        warmstart_fn: Path | None = None,
        basis_fn: Path | None = None,
        **unused: Any,
    ) -> Result:
        link = self.solver_model
        answer = link.solve(self.options, log_fn, warmstart_fn)
        result = answer.result
        if result.status == "interrupted" and "callback" not in self.options:
            # As with HiGHS. A rolling horizon would otherwise go on to its next window.
            raise KeyboardInterrupt
        link.write(solution_fn, basis_fn)
        status = Status.from_termination_condition(_CONDITIONS.get(result.status, str(result.status)))
        status.legacy_status = result.message
        if status.is_ok and answer.x is None:
            # To linopy a limit is "ok", and PyPSA would then read values that are not there.
            status.status = SolverStatus.warning
        if status.is_ok and answer.duals is None and "pypsa" in sys.modules:
            keep_missing_prices_missing(MethodSolver)
        report = SolverReport(runtime=result.stats.seconds, dual_bound=result.bound)
        return self._make_result(status, self._solution(answer), link, report)

    def _solution(self, answer: "Answer") -> Solution:
        if answer.x is None:
            return Solution()
        model, objective = answer.formulation, answer.result.objective
        primal = _by_label(answer.x, model.cols.keys, self._n_vars)
        dual = _by_label(answer.duals, model.rows.keys, self._n_cons)
        return Solution(primal, dual, math.nan if objective is None else objective)


def _by_label(values: np.ndarray | None, labels: np.ndarray, size: int) -> np.ndarray:
    spread = np.full(max(size, labels.max(initial=-1) + 1), np.nan)
    if values is not None:
        spread[labels] = values
    return spread
