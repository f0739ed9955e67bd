"""`linprog`, with the arguments and the result of `scipy.optimize.linprog`."""

import warnings
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from functools import cache
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult, OptimizeWarning

import surfacelp
from surfacelp.arrays import INFINITE_BOUND, FloatArray, as_bound, as_floats, as_vector, require_finite
from surfacelp.contract.progress import Progress
from surfacelp.contract.registry import METHODS, entries
from surfacelp.errors import InputError
from surfacelp.modelling.log import Log, open_log
from surfacelp.modelling.session import is_available
from surfacelp.modelling.spelling import as_number
from surfacelp.modelling.thresholds import changes_by
from surfacelp.modelling.translation import Translation, asks_to_relax, own_options, translate, unknown_option
from surfacelp.problem import Problem, as_matrix
from surfacelp.result import Result, Status

# Any other status is a stop at a limit, which SciPy numbers 1. It numbers HiGHS's cutoff 4.
_CODES = {
    Status.OPTIMAL: 0,
    Status.INFEASIBLE: 2,
    Status.UNBOUNDED: 3,
    Status.NUMERICAL_TROUBLE: 4,
    Status.CUTOFF: 4,
}
# A name this like one of ours is a slip. None of the options of SciPy's own methods comes as near.
_MISSPELT = 0.8
_SCIPYS_METHODS = ("highs", "highs-ds", "revised simplex", "simplex")
_SCIPYS_BARRIERS = ("highs-ipm", "interior-point")
_LIMITS = ("time_limit", "maxiter")
_RELAXED = "The answer is that of the relaxation, without integrality."


class _NotNumbersError(InputError, TypeError):
    """SciPy raises TypeError for an argument that does not hold numbers."""


class _Unnamed(str):
    """The default method's name, where the caller gave none. To SciPy that would have meant "highs"."""


_DEFAULT_METHOD = _Unnamed("halem")


def linprog(
    c: ArrayLike,
    A_ub: Any = None,
    b_ub: ArrayLike | None = None,
    A_eq: Any = None,
    b_eq: ArrayLike | None = None,
    bounds: Any = (0, None),
    method: str = _DEFAULT_METHOD,
    callback: Callable[[OptimizeResult], object] | None = None,
    options: Mapping[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
) -> OptimizeResult:
    """Minimise ``c @ x`` subject to ``A_ub @ x <= b_ub``, ``A_eq @ x == b_eq`` and `bounds`.

    `method` is one of ours or of SciPy's. `options` takes the keyword arguments of `solve`, and SciPy's and
    other solvers' options. A misspelt one is an error; any other that has no meaning here gets SciPy's
    `OptimizeWarning`. An integer variable is an error where SciPy would keep it whole; with any other method
    it is relaxed, with that warning. `x0` need not be feasible. `callback` is called at the steps that have
    a point, and once at the end.
    """
    costs = _vector(c, "c")
    if costs.size == 0:
        raise InputError("c is empty; it needs one entry for each variable")
    A_ub, upper = _rows(A_ub, b_ub, costs.size, "ub")
    A_eq, equal = _rows(A_eq, b_eq, costs.size, "eq")
    row_bounds = np.r_[np.full(upper.size, -np.inf), equal], np.r_[upper, equal]
    data = sp.vstack([A_ub, A_eq]), *row_bounds, *_bounds(bounds, costs.size)
    problem, ours, options = Problem(costs, *data), _our_method(method), _given(options)
    translation = _translated(options, ours)
    if translation.thresholds:
        problem = Problem(costs, *changes_by(translation.thresholds, problem.A, *data[1:]))
    arguments = translation.arguments
    relaxed = _relaxes(integrality, costs.size, method, asks_to_relax(options))
    if x0 is not None:
        arguments["start"] = as_vector(_vector(x0, "x0"), costs.size, "x0", "variable")
    if callback is not None:
        if not callable(callback):
            raise InputError(f"callback is {callback!r}; it must be a function")
        arguments["callback"] = lambda progress: _call_back(callback, problem, upper.size, progress)
    with open_log(Log(), translation) as log:
        result = surfacelp.solve(problem, ours, **arguments | ({"log": log} if log else {}))
    answer = _answer(problem, upper.size, result)
    if relaxed:
        # Python shows a warning only once for each place, and scripts often turn them off.
        answer.message += f" {_RELAXED}"
    if callback is not None and answer.x is not None:
        callback(OptimizeResult(answer, phase=2, complete=True))
    return answer


def _numbers(values: Any, what: str) -> FloatArray:
    try:
        return as_floats(values, what)
    except InputError as error:
        raise _NotNumbersError(str(error)) from None


def _vector(values: Any, what: str) -> FloatArray:
    vector = np.atleast_1d(_numbers([] if values is None else values, what).squeeze())
    if vector.ndim != 1 and vector.size:
        raise InputError(f"{what} has shape {vector.shape}, but needs one dimension")
    return vector.ravel()


def _rows(A: Any, b: Any, n: int, kind: str) -> tuple[sp.csc_array, FloatArray]:
    """Check one pair of arguments here, so that an error gives the caller's names and row numbers."""
    what, row = f"A_{kind}", "row {}".format
    matrix = as_matrix(A if A is None or sp.issparse(A) else _numbers(A, what), n, what)
    if matrix.shape[1] != n:
        raise InputError(f"{what} has {matrix.shape[1]} columns, but c has {n} entries")
    require_finite(matrix.data, what, lambda at: row(matrix.indices[at]))
    shape = matrix.shape[0], f"b_{kind}", f"row of {what}"
    rhs = as_bound(_vector(b, f"b_{kind}"), *shape, row, np.inf)
    if kind == "eq":
        require_finite(rhs, "b_eq", row)
    return matrix, rhs


def _bounds(bounds: Any, n: int) -> tuple[FloatArray, FloatArray]:
    """Take one (lower, upper) pair or one for each variable. None, or NaN as in SciPy, means no bound."""
    pairs = np.atleast_2d(as_floats([] if bounds is None else bounds, "bounds"))
    if pairs.size == 0:
        pairs = np.array([[0.0, np.inf]])
    if pairs.shape not in ((n, 2), (1, 2), (2, 1)):
        raise InputError(f"bounds has shape {pairs.shape}, but needs one (lower, upper) pair or {n} of them")
    lower, upper = np.broadcast_to(pairs.reshape(-1, 2), (n, 2)).T
    lower, upper = np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)
    # To SciPy a lower bound of +inf is infeasible, not bad input; crossed bounds say the same.
    impossible = (lower >= INFINITE_BOUND) | (upper <= -INFINITE_BOUND)
    return np.where(impossible, 1.0, lower), np.where(impossible, 0.0, upper)


def _our_method(method: str) -> str:
    """SciPy's names stand for the barrier or the default, but for a method of ours that has such a name."""
    name = str(method).lower()
    if name in _SCIPYS_BARRIERS and not _is_installed(name):
        return "barrier"
    stands_in = name in _SCIPYS_METHODS and not (_is_installed(name) and is_available(name))
    return str(_DEFAULT_METHOD if stands_in else method)


@cache
def _is_installed(name: str) -> bool:
    """To look for a method takes longer than to solve a small problem."""
    return name in entries(METHODS)


def _given(options: Mapping[str, Any] | None) -> dict[str, Any]:
    """The options that count. SciPy takes None as unset, and warns of a negative limit and goes on."""
    if not isinstance(options, Mapping | None):
        raise InputError(f"options is {options!r}; it must map names to values")
    given = {name: value for name, value in (options or {}).items() if value is not None}
    for name in _LIMITS:
        if (as_number(given.get(name)) or 0) < 0:
            remark = f"Invalid option value: {name} is {given.pop(name)!r}, which is negative. It is ignored."
            warnings.warn(remark, OptimizeWarning, stacklevel=3)
    return given


def _translated(options: Mapping[str, Any], method: str) -> Translation:
    """SciPy only warns of an option that it does not know, and so do we, unless it looks like a slip."""
    found = translate(options, method)
    for name in found.unknown:
        if get_close_matches(name.lower(), ["maxiter", "disp", *own_options(method)], cutoff=_MISSPELT):
            raise unknown_option(name, method)
    remarks = [f"{unknown_option(name, method)} It is ignored." for name in found.unknown]
    remarks += [found.warning] if found.ignored else []
    if remarks:
        warnings.warn(" ".join(remarks), OptimizeWarning, stacklevel=3)
    return found


def _relaxes(integrality: ArrayLike | None, n: int, method: str, is_asked: bool) -> bool:
    """Warn of integer variables where SciPy would relax them. Its default, "highs", keeps them whole."""
    # SciPy does not look at the shape of one that has no integer.
    if integrality is None or not (kinds := as_floats(integrality, "integrality")).any():
        return False
    kinds = as_vector(kinds.squeeze(), n, "integrality", "variable")
    # To ignore that a variable is semi-continuous would cut off its zero, which is no relaxation.
    whole = (isinstance(method, _Unnamed) or method.lower() == "highs") and not is_asked
    refused = kinds != 0 if whole else ~np.isin(kinds, (0, 1))
    first = np.flatnonzero(refused if refused.any() else kinds)[0]
    cause = f"integrality makes x[{first}] discrete, but surfacelp solves only linear programs."
    if refused.any():
        raise InputError(f"{cause} To treat it as continuous, leave integrality out.")
    warnings.warn(f"{cause} {_RELAXED}", OptimizeWarning, stacklevel=3)
    return True


def _point(problem: Problem, n_ub: int, x: FloatArray | None) -> OptimizeResult:
    if x is None:
        return OptimizeResult(x=None, fun=None, slack=None, con=None)
    residual = problem.row_upper - problem.A @ x
    return OptimizeResult(x=x, fun=float(problem.c @ x), slack=residual[:n_ub], con=residual[n_ub:])


def _call_back(
    callback: Callable[[OptimizeResult], object], problem: Problem, n_ub: int, progress: Progress
) -> None:
    if (x := progress.x) is not None:
        state = {"status": 0, "success": False, "phase": 2, "complete": False, "message": ""}
        callback(OptimizeResult(_point(problem, n_ub, x), nit=progress.stats.steps, **state))


def _answer(problem: Problem, n_ub: int, result: Result) -> OptimizeResult:
    x = None if result.status == Status.UNBOUNDED else result.x
    answer = _point(problem, n_ub, x)
    code = _CODES.get(result.status, 1)
    answer.update(
        status=code, success=code == 0, message=result.message, nit=result.stats.steps, crossover_nit=0
    )
    answer.bound = result.bound
    if x is not None:
        answer.update(mip_node_count=0, mip_dual_bound=0.0, mip_gap=0.0)
    gaps = (None, None) if x is None else (x - problem.col_lower, problem.col_upper - x)
    y, d = result.row_duals, result.reduced_costs
    marginals: list[FloatArray | None] = [None] * 4
    if y is not None and d is not None:
        marginals = [y[:n_ub], y[n_ub:], np.maximum(d, 0.0), np.minimum(d, 0.0)]
    sections = zip(
        ("ineqlin", "eqlin", "lower", "upper"), (answer.slack, answer.con, *gaps), marginals, strict=True
    )
    answer.update({name: OptimizeResult(residual=gap, marginals=price) for name, gap, price in sections})
    return answer
