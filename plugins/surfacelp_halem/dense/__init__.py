"""HAlEM on a dense tableau, split over ranks and threads: reach the surface, then walk."""

from contextlib import closing

import numpy as np

from surfacelp import Basis, InputError, Status
from surfacelp.plugin import (
    Executor,
    Model,
    Outcome,
    Step,
    Stopped,
    Task,
    Vertex,
    available_memory,
    tolerances,
)
from surfacelp_halem.dense.refine import refined_optimum
from surfacelp_halem.dense.shares import Shares
from surfacelp_halem.dense.start import reach_surface, unmet_bound
from surfacelp_halem.dense.vertex import DenseVertex
from surfacelp_halem.dense.walk import Stop, Walk

# The tableau pays on a matrix that is full, or whose lines are so long that its factors would fill up.
_LEAST_ENTRIES, _LEAST_DENSITY, _FULL, _LONG_LINE = 5000, 0.05, 0.25, 20
# With more boxed columns than this for each row, the core's long dual steps reach the surface sooner.
_MANY_BOXES = 4
# Past either count the problem is too ill-conditioned for a tableau, and factors will do better.
_MOST_REBUILDS, _MOST_REGAINS = 50, 2
# To ask the system takes as long as a small solve, so this many bytes are taken for granted.
_SURELY_FREE = 5e7
_LEAST_DEPTH, _MOST_DEPTH = 4, 48
# A vertex that misses a bound by more than this after a rebuild must regain the surface.
_OFF_SURFACE = tolerances.OFF_SURFACE * tolerances.FEASIBLE


def suits(model: Model) -> bool:
    """Whether the tableau should beat the sparse factors."""
    entries, nonzeros = model.n_rows * model.n_cols, model.data.size
    if entries < _LEAST_ENTRIES or nonzeros < _LEAST_DENSITY * entries:
        return False
    return bool(nonzeros >= _FULL * entries or nonzeros >= _LONG_LINE * max(model.n_rows, model.n_cols))


def solve(task: Task, rule: str) -> Outcome | Basis:
    """Return the outcome, or the basis from which the sparse engine should go on."""
    _require_memory(task.model, task.executor)
    first = task.first_vertex() if _starts_by_core(task) else None
    shares = Shares(task.model, rule, task.executor.ranks, task.threads, _depth(task.model, rule))
    with closing(shares), task.executor.repeat(shares, shares.items) as relay:
        vertex = DenseVertex(shares.split(relay))
        if first is not None:
            vertex.stand_on(first.basis(), first.values)
        try:
            return _walk(task, vertex, rule, on_surface=first is not None)
        except KeyboardInterrupt:
            return Outcome(Status.INTERRUPTED, basis=vertex.basis())
        except Stopped as stop:
            if stop.outcome.status not in (Status.INFEASIBLE, Status.UNBOUNDED):
                stop.outcome.basis = vertex.basis()
            raise


def _require_memory(model: Model, executor: Executor) -> None:
    """The tableau is filled page by page, so one that is too large would end in a kill, not an error."""
    if (whole := 8 * model.n_rows * model.n_cols) <= _SURELY_FREE:
        return
    if (needed := whole * executor.local_ranks() // executor.ranks) > available_memory():
        raise InputError(
            f"A dense tableau of {model.n_rows:,} rows and {model.n_cols:,} columns needs "
            f"{needed / 1e9:,.0f} GB, more than this machine has free; use engine='sparse'"
        )


def _starts_by_core(task: Task) -> bool:
    """A walk that the user starts or watches begins at the same vertex as every other engine's."""
    model = task.model
    boxes = int(np.count_nonzero(np.isfinite(model.col_upper - model.col_lower)))
    return task.as_given or task.start is not None or boxes > _MANY_BOXES * model.n_rows


def _depth(model: Model, rule: str) -> int:
    """How many exchanges may be pending. More save passes over the tableau, but slow every read of it."""
    m, n = model.n_rows, model.n_cols
    balanced = round(1.1 * (m * n / (m + n + 1)) ** 0.5)
    return _LEAST_DEPTH if rule == "steepest" else min(max(balanced, _LEAST_DEPTH), _MOST_DEPTH)


def _walk(task: Task, vertex: DenseVertex, rule: str, on_surface: bool) -> Outcome | Basis:
    budget, regains = task.budget, 0
    walk = Walk(vertex, budget, rule == "steepest", task.model.stall_limit)
    for _ in range(_MOST_REBUILDS):
        regular = vertex.rebuild(budget)
        if not (on_surface and regular and vertex.violation() <= _OFF_SURFACE):
            regains += on_surface
            if regains > _MOST_REGAINS:
                break
            budget.stand_on(None)
            if not reach_surface(vertex, budget):
                _start_by_core(task, vertex)
        on_surface = True
        budget.stand_on(vertex.point)
        stop = walk.run()
        if stop == Stop.AT_OPTIMUM:
            return refined_optimum(task.model, vertex.basis(), vertex.values)
        if stop == Stop.ENDLESS_EDGE:
            return _unbounded(task, vertex, walk.endless_variable)
    budget.stand_on(None)
    return vertex.basis()


def _factored(task: Task, vertex: DenseVertex) -> Vertex:
    factored = Vertex(task.model, task.budget)
    factored.load_basis(vertex.basis())
    return factored


def _start_by_core(task: Task, vertex: DenseVertex) -> None:
    """Go on from where the tableau's start stage gave up. This raises if there is no optimum."""
    factored = _factored(task, vertex)
    unmet = unmet_bound(vertex)
    if unmet is not None and (ray := _contradiction(factored, *unmet)) is not None:
        raise Stopped(Outcome(Status.INFEASIBLE, ray=ray, basis=factored.basis()))
    factored.reach_surface(Step.START)
    vertex.stand_on(factored.basis(), factored.values)
    vertex.rebuild(task.budget)


def _contradiction(factored: Vertex, variable: int, way: int) -> np.ndarray | None:
    """The row weights that prove it, if no edge can bring a basic variable back toward its bounds."""
    model, (positions,) = factored.model, np.nonzero(factored.basic == variable)
    if positions.size == 0:
        return None
    rises = way * factored.tableau_row(int(positions[0]))
    room = np.where(rises > 0, model.upper - factored.values, factored.values - model.lower)
    shortfall = way * ((model.lower if way > 0 else model.upper)[variable] - factored.values[variable])
    if shortfall <= _OFF_SURFACE or np.any(room[np.abs(rises) > tolerances.TABLEAU_NOISE] > 0):
        return None
    rises[variable] = -way
    return -rises[model.n_cols :]


def _unbounded(task: Task, vertex: DenseVertex, variable: int) -> Outcome:
    """Measure the edge again on fresh factors. If they disagree, the core's finish goes on from there."""
    factored = _factored(task, vertex)
    is_same = not vertex.states[factored.basic].any()
    if is_same and (edge := factored.edge(variable)).length == np.inf:
        return factored.unbounded(edge)
    return Outcome(Status.UNBOUNDED, basis=vertex.basis())
