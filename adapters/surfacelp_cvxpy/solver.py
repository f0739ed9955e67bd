"""The CVXPY solver that each method's class is made from."""

import sys
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
import scipy.sparse as sp
from cvxpy import settings
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values

import surfacelp
from surfacelp.arrays import FloatArray
from surfacelp.modelling.answer import Answer
from surfacelp.modelling.formulation import Formulation, Members
from surfacelp.modelling.log import Log
from surfacelp.modelling.session import Session, is_available

# Any other status is a stop at a limit, as a cutoff is to CVXPY's own HiGHS.
_STATUSES = {
    "optimal": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "numerical_trouble": settings.SOLVER_ERROR,
}
# CVXPY reads this option itself, and passes it on all the same.
_CVXPYS_OWN = "use_quad_obj"
# Some of CVXPY's solvers take their options in a mapping, under these names.
_BUNDLES = ("highs_options", "scipy_options", "cplex_params")


class _BadInputError(surfacelp.InputError, SolverError):
    """Programs written for CVXPY's own solvers can catch this as they always have."""


class MethodSolver(ConicSolver):
    """Solves a linear program with one method of surfacelp. Its options are `problem.solve`'s keywords."""

    # For a solver that takes bounds, CVXPY derives some for its own variables, and those of 1.10 can cut off
    # the optimum. For any other it states the user's bounds as rows, which presolve turns back into bounds.
    BOUNDED_VARIABLES = False
    method: ClassVar[str]

    def __eq__(self, other: object) -> bool:
        # CVXPY keeps the compiled problem, and our last vertex, only while it is given an equal solver.
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def name(self) -> str:
        return type(self).__name__

    def import_solver(self) -> None:
        if not is_available(self.method):
            raise ModuleNotFoundError(f"The plugin of {self.name()} does not load; see `surfacelp methods`.")

    def cite(self, data: Any) -> str:
        return f"@misc{{surfacelp, title = {{surfacelp {surfacelp.__version__}, method {self.method}}}}}"

    def solve_via_data(
        self,
        data: Mapping[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: Mapping[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> Answer:
        """With `warm_start`, walk on from this problem's last vertex."""
        cache = {} if solver_cache is None else solver_cache
        if not (warm_start and self.name() in cache):
            cache[self.name()] = Session(self.method)
        log = Log([sys.stdout] if verbose else [])
        try:
            return cache[self.name()].solve(_formulation(data), _options(solver_opts), log)
        except surfacelp.InputError as error:
            raise _BadInputError(str(error)) from error.__cause__

    def invert(self, answer: Answer, inverse_data: Any) -> Solution:
        result = answer.result
        status = _STATUSES.get(result.status, settings.USER_LIMIT)
        stats = {
            settings.SOLVE_TIME: result.stats.seconds,
            settings.NUM_ITERS: result.stats.steps,
            settings.EXTRA_STATS: result,
        }
        if status not in settings.SOLUTION_PRESENT:
            failure = failure_solution(status, stats)
            if status == settings.INFEASIBLE:
                failure.dual_vars = self._by_constraint(answer.ray, inverse_data)
            return failure
        # CVXPY wants a point after any limit. It starts the next solve from it, which NaN would break.
        x = np.zeros(answer.problem.c.size) if answer.x is None else answer.x
        duals = np.full(answer.problem.row_lower.size, np.nan) if answer.duals is None else answer.duals
        value = (result.objective or 0.0) + inverse_data[settings.OFFSET]
        primal = {inverse_data[self.VAR_ID]: x.copy()}
        return Solution(status, value, primal, self._by_constraint(duals, inverse_data), stats)

    def _by_constraint(self, weights: FloatArray | None, inverse_data: Any) -> dict[int, Any]:
        """CVXPY's multipliers have the other sign: that of an inequality is never negative."""
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        return {} if weights is None else get_dual_values(0.0 - weights, extract_dual_value, constraints)


def _options(given: Mapping[str, Any]) -> dict[str, Any]:
    options = {name: value for bundle in _BUNDLES for name, value in dict(given.get(bundle) or {}).items()}
    # It names one of SciPy's methods, and the solver has been changed for ours.
    options.pop("method", None)
    options |= {name: value for name, value in given.items() if name not in (_CVXPYS_OWN, *_BUNDLES)}
    # Here None is a keyword left unset, and no bare flag.
    return {name: value for name, value in options.items() if value is not None}


def _formulation(data: Mapping[str, Any]) -> Formulation:
    """CVXPY minimises c @ x over A x <= b, in which the first rows are equations."""
    A, upper = sp.csc_array(data[settings.A], dtype=float, copy=True), np.array(data[settings.B], dtype=float)
    A.sum_duplicates()
    A.eliminate_zeros()
    m, n = A.shape
    lower = np.where(np.arange(m) < data[ConicSolver.DIMS].zero, upper, -np.inf)
    col_bounds = np.full(n, -np.inf), np.full(n, np.inf)
    rows, cols = Members(range(m), np.arange(m)), Members(range(n), np.arange(n))
    return Formulation(rows, cols, np.array(data[settings.C], dtype=float), A, (lower, upper), col_bounds)
