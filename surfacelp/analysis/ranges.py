"""How far a cost or a right-hand side can move before the optimal basis changes."""

from dataclasses import dataclass

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.errors import InputError
from surfacelp.geometry.vertex import Vertex
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import TABLEAU_NOISE
from surfacelp.options import USUAL_TOLERANCE
from surfacelp.pipeline.request import checked_basis
from surfacelp.pipeline.solving import solve
from surfacelp.presolve.scaling import Scaling
from surfacelp.problem import Problem, as_sense, require_problem
from surfacelp.proof.allowances import Allowances, Tolerances
from surfacelp.proof.gate import gate
from surfacelp.result import Basis, Result, Status


@dataclass(frozen=True, eq=False)
class Ranging:
    """For each cost and right-hand side, the least and greatest value at which the basis stays optimal.

    Each range holds while all other data stay as they are. The right-hand side of an equation is both its
    bounds together; that of any other row is the bound that binds, or else the nearer one.
    """

    cost_lower: FloatArray
    cost_upper: FloatArray
    rhs_lower: FloatArray
    rhs_upper: FloatArray


def ranging(problem: Problem, result: Result) -> Ranging:
    """Range the costs and right-hand sides of `problem` at its optimal `result`.

    If the result has no basis, the ranges are those of an optimal basis found from its point.
    """
    require_problem(problem)
    given, sign = Model.of(problem), -1.0 if as_sense(problem.sense) == "max" else 1.0
    _require_optimum(given, result, sign)
    scaling = Scaling(given)
    vertex = Vertex(scaling.model, Budget())
    vertex.load_basis(_basis(problem, result))
    vertex.tighten_tolerances(1.0)
    basis = vertex.basis()
    states, n = np.concatenate((basis.cols, basis.rows)), given.n_cols

    changes = _cost_changes(vertex, states) * (sign * scaling.cost_factor / scaling.factors[:n, None])
    costs = np.sort(sign * given.c[:, None] + changes, axis=1) + 0.0
    sides = _rhs_ranges(vertex, states) * scaling.factors[n:, None] + 0.0
    return Ranging(*costs.T.copy(), *sides.T.copy())


def _require_optimum(given: Model, result: Result, sign: float) -> None:
    if not isinstance(result, Result):
        raise InputError(f"ranging takes a Problem and its Result, not a {type(result).__name__}")
    if result.status != Status.OPTIMAL or result.x is None or result.row_duals is None:
        raise InputError(f"Ranging needs an optimal result with its duals, but this one is {result.status}")
    fits = (np.shape(result.x), np.shape(result.row_duals)) == ((given.n_cols,), (given.n_rows,))
    if not (fits and _holds(given, result, result.x, sign * result.row_duals)):
        raise InputError("This result is not an optimum of this problem. Has the problem changed since?")


@np.errstate(all="ignore")
def _holds(given: Model, result: Result, x: FloatArray, row_duals: FloatArray) -> bool:
    """Whether the gate passes it again. The result does not say at which tolerances it was solved."""
    tolerance = max(USUAL_TOLERANCE, 0 if result.gave_way is None else 2 * result.gave_way.share)
    claim = Outcome(Status.OPTIMAL, x, row_duals, basis=result.basis)
    verdict = gate(Allowances(given, Tolerances(tolerance, tolerance)), claim)
    return verdict.passes and verdict.kkt is not None and np.array_equal(verdict.kkt.x, x)


def _basis(problem: Problem, result: Result) -> Basis:
    if result.basis is None:
        result = solve(problem, start=result.x)
    if result.status == Status.INTERRUPTED:
        raise KeyboardInterrupt
    if result.status != Status.OPTIMAL or result.basis is None:
        raise InputError(f"No optimal basis was found from the result's point. {result.message}")
    return checked_basis(problem, result.basis)


def _cost_changes(vertex: Vertex, states: np.ndarray) -> FloatArray:
    """For each column, how far its cost can fall and rise with no reduced cost changing its sign."""
    model, d = vertex.model, vertex.reduced_costs
    movable = (states != Basis.BASIC) & (model.lower < model.upper)
    # The room that each reduced cost has, downwards and upwards.
    below = np.where(movable & (states != Basis.UPPER), np.maximum(d, 0), np.inf)
    above = np.where(movable & (states != Basis.LOWER), np.maximum(-d, 0), np.inf)
    changes = np.column_stack((-below, above))[: model.n_cols]
    for position, j in enumerate(vertex.basic.tolist()):
        if j < model.n_cols:
            changes[j] = _steps(vertex.tableau_row(position), below, above)
    return changes


def _rhs_ranges(vertex: Vertex, states: np.ndarray) -> FloatArray:
    """For each row, the values of its bound at which every basic variable stays within its own."""
    model, x = vertex.model, vertex.values
    basic = states == Basis.BASIC
    below = np.where(basic, np.maximum(x - model.lower, 0), np.inf)
    above = np.where(basic, np.maximum(model.upper - x, 0), np.inf)
    ranges = np.empty((model.n_rows, 2))
    for i, j in enumerate(range(model.n_cols, x.size)):
        lower, upper = model.lower[j], model.upper[j]
        if basic[j] or states[j] == Basis.FREE:
            ranges[i] = _idle_range(x[j], lower, upper)
            continue
        ranges[i] = x[j] + np.array(_steps(vertex.direction(j), below, above))
        if lower < upper:
            # A bound cannot pass the row's other one.
            ranges[i] = (
                np.minimum(ranges[i], upper) if states[j] == Basis.LOWER else np.maximum(ranges[i], lower)
            )
    return ranges


def _idle_range(activity: float, lower: float, upper: float) -> tuple[float, float]:
    """A bound that does not bind can go away without end, and come as near as the activity."""
    if lower == upper:
        return lower, upper
    if lower == -np.inf and upper == np.inf:
        return -np.inf, np.inf
    activity = min(max(activity, lower), upper)
    return (-np.inf, activity) if activity - lower < upper - activity else (activity, np.inf)


def _steps(rates: FloatArray, below: FloatArray, above: FloatArray) -> tuple[float, float]:
    """The ratio test both ways: the least and greatest t with -below <= t * rates <= above."""
    moving = np.flatnonzero(abs(rates) > TABLEAU_NOISE)
    ends = -below[moving] / rates[moving], above[moving] / rates[moving]
    return np.minimum(*ends).max(initial=-np.inf), np.maximum(*ends).min(initial=np.inf)
