"""A problem that changes, and the walk that follows it."""

import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from surfacelp import edits
from surfacelp.arrays import FloatArray
from surfacelp.parallel.kept import KeptRanks
from surfacelp.pipeline.last_optimum import LastOptimum
from surfacelp.pipeline.request import checked_start, make_request
from surfacelp.pipeline.run import Run
from surfacelp.pipeline.solving import carry_out
from surfacelp.presolve.working_model import WorkingModel
from surfacelp.problem import Problem, replace, require_problem
from surfacelp.result import PROVEN, Basis, Result

# A warm start may take as many steps as the last cold one did, and at least this many. Then it starts cold.
_LEAST_PATIENCE = 300

# A Solver that version 0.1.0 pickled looks for its Request under this name, once this module has loaded.
sys.modules["surfacelp.request"] = sys.modules[make_request.__module__]


class Solver:
    """Solves a problem again and again as it changes, each time from where the last solve ended.

    The keywords are those of `surfacelp.solve`; `start` is for the first solve. An `index` is numbers,
    names, a slice or a mask. An update that is refused leaves everything as it was.
    """

    def __init__(self, problem: Problem, method: str = "halem", **options: Any) -> None:
        require_problem(problem)
        self._problem = replace(problem)
        self._first_start = options.pop("start", None)
        checked_start(problem, self._first_start)
        self._options, self._request = options, make_request(method, options)
        # The last walk itself serves while the matrix stays. After that, its basis or its point does.
        self._working: WorkingModel | None = None
        self._basis: Basis | None = None
        self._point: FloatArray | None = None
        self._ranks = KeptRanks()
        self._patience: int | None = None
        self._optimum: LastOptimum | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A copy goes on from the basis, since the factors cannot be pickled."""
        return self.__dict__ | {"_working": None, "_ranks": None, "_optimum": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The request is made again, since the method's options may have grown since it was stored."""
        self.__dict__.update(state, _working=None, _ranks=KeptRanks(), _patience=None, _optimum=None)
        self._request = make_request(self._request.name, self._options)

    @property
    def problem(self) -> Problem:
        """The problem as it stands. An update makes a new one, so this one will not change."""
        return self._problem

    def solve(self, **options: Any) -> Result:
        """Solve the problem as it stands. Keywords override the constructor's, for this solve alone."""
        request = self._request
        if self._first_start is not None:
            options.setdefault("start", self._first_start)
        if options:
            request = make_request(request.name, self._options | options)
        problem = self._problem
        # Both are taken out first, so that a solve that raises leaves nothing half updated behind.
        working, optimum, self._working, self._optimum = self._working, self._optimum, None, None
        if optimum is not None and request.is_plain and (result := optimum.result(problem, request)):
            self._working, self._optimum = working, optimum
            return result
        run = Run(problem, request)
        if request.start is None:
            run.resume(working, self._basis or self._point)
            if request.settings.ranks == 1 and request.launcher is None:
                run.patience = self._patience
        self._first_start = None
        result = carry_out(run, request, self._ranks)
        if self._problem.A is problem.A:  # else a callback has reshaped it
            self._remember(run, result)
        if result.status not in PROVEN:
            self._patience = None  # the next solve goes on with this one, however long that takes
        elif run.cold_from is not None:
            self._patience = max(result.stats.steps - run.cold_from, _LEAST_PATIENCE)
        return result

    def set_costs(self, c: ArrayLike, index: Any = None) -> None:
        """Set the costs of the columns at `index`, or of all."""
        self._problem = edits.with_costs(self._problem, c, index)

    def set_objective(self, sense: str | None = None, offset: float | None = None) -> None:
        """Set the sense, the objective's constant, or both. None leaves one as it is."""
        self._problem = edits.with_objective(self._problem, sense, offset)

    def set_row_bounds(
        self, lower: ArrayLike | None = None, upper: ArrayLike | None = None, index: Any = None
    ) -> None:
        """Set the bounds of the rows at `index`, or of all. None leaves that side as it is."""
        self._problem = edits.with_bounds(self._problem, "row", lower, upper, index)

    def set_col_bounds(
        self, lower: ArrayLike | None = None, upper: ArrayLike | None = None, index: Any = None
    ) -> None:
        """Set the bounds of the columns at `index`, or of all. None leaves that side as it is."""
        self._problem = edits.with_bounds(self._problem, "column", lower, upper, index)

    def set_coefficients(self, rows: Any, cols: Any, values: ArrayLike) -> None:
        """Set ``A[rows[k], cols[k]] = values[k]`` for each k."""
        self._reshape(edits.with_coefficients(self._problem, rows, cols, values))

    def add_rows(
        self, A: Any, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf, names: Any = None
    ) -> None:
        """Append the rows of `A`, or one row if it is flat."""
        self._reshape(edits.with_rows(self._problem, A, lower, upper, names))
        if self._basis is not None:
            self._basis.rows = _padded(self._basis.rows, self._problem.row_lower.size, Basis.BASIC)

    def add_cols(
        self, c: ArrayLike, A: Any, lower: ArrayLike = 0.0, upper: ArrayLike = np.inf, names: Any = None
    ) -> None:
        """Append the columns of `A`, or one column if it is flat."""
        self._reshape(edits.with_cols(self._problem, c, A, lower, upper, names))
        if self._basis is not None:
            self._basis.cols = _padded(self._basis.cols, self._problem.c.size, Basis.FREE)
        if self._point is not None:
            self._point = _padded(self._point, self._problem.c.size, 0)

    def delete_rows(self, index: Any) -> None:
        """Delete the rows at `index`. Later ones move up."""
        kept = edits.kept_after_deleting(self._problem, "row", index)
        self._reshape(edits.with_only_rows(self._problem, kept))
        if self._basis is not None:
            self._keep_basis(self._basis.cols, self._basis.rows[kept])

    def delete_cols(self, index: Any) -> None:
        """Delete the columns at `index`. Later ones move up."""
        kept = edits.kept_after_deleting(self._problem, "column", index)
        self._reshape(edits.with_only_cols(self._problem, kept))
        if self._point is not None:
            self._point = self._point[kept]
        if self._basis is not None:
            self._keep_basis(self._basis.cols[kept], self._basis.rows)

    def _remember(self, run: Run, result: Result) -> None:
        working = run.place.working
        if working is not None and (working.vertex is not None or working.basis is not None):
            self._working = working
            if run.settled is not None and working.vertex is not None and working.vertex.is_placed():
                self._optimum = LastOptimum(working, run.settled, result.method)
        if result.basis is not None or result.x is not None:
            self._basis = result.basis and Basis(result.basis.cols.copy(), result.basis.rows.copy())
            self._point = None if result.x is None else result.x.copy()

    def _keep_basis(self, cols: Any, rows: Any) -> None:
        """What a deletion leaves of a basis may be too large. The point is then the better start."""
        too_large = np.count_nonzero(cols == Basis.BASIC) > np.count_nonzero(rows != Basis.BASIC)
        self._basis = None if too_large and self._point is not None else Basis(cols, rows)

    def _reshape(self, problem: Problem) -> None:
        if self._first_start is not None and problem.A.shape != self._problem.A.shape:
            start = checked_start(self._problem, self._first_start)
            if not callable(start):
                self._basis, self._point = (start, None) if isinstance(start, Basis) else (None, start)
                self._first_start = None
        self._problem, self._working, self._optimum = problem, None, None


def _padded(values: Any, size: int, fill: int) -> Any:
    return np.pad(values, (0, size - values.size), constant_values=fill)
