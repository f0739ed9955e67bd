"""How both engines begin and end."""

import numpy as np

from surfacelp import Basis
from surfacelp.arrays import FloatArray
from surfacelp.geometry.ends import optimal, unbounded
from surfacelp.plugin import Model, Outcome, Task, Vertex
from surfacelp.verify import ACCEPTED_ERROR, Audit, checked_direction

# A claim must hold with some margin, to hold still once presolve and scaling are undone.
_PROVEN = ACCEPTED_ERROR / 10


def first_point(task: Task) -> FloatArray:
    """Where Quest begins: the given start, or else the origin."""
    if isinstance(task.start, Basis):
        return task.first_vertex().point.copy()
    return np.zeros(task.model.n_cols) if task.start is None else task.start


def conclude(task: Task, end: Outcome) -> Outcome:
    """Return Target's claim if its own ray or duals prove it, and else finish exactly from its point."""
    model, x = task.model, np.asarray(end.x)
    if end.ray is not None:
        claim = unbounded(model, x, end.ray)
        if checked_direction(model, np.asarray(claim.ray)) is not None and _error(model, claim) <= _PROVEN:
            return claim
    # At a vertex whose basis proves it, the finish takes no step, and gives that basis and the last digits.
    elif end.row_duals is not None and not _is_proven_by_basis(task, x):
        claim = optimal(model, x, end.row_duals, None)
        if _error(model, claim) <= _PROVEN:
            return claim
    return task.finish(x)


def _is_proven_by_basis(task: Task, x: FloatArray) -> bool:
    vertex = Vertex(task.model, task.budget)
    vertex.load_point(x)
    return _error(task.model, vertex.optimal()) <= _PROVEN


def _error(model: Model, claim: Outcome) -> float:
    return Audit(model, np.asarray(claim.x), claim.row_duals).error
