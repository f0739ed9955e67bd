"""How both engines begin and end."""

import numpy as np

from surfacelp import Basis
from surfacelp.arrays import FloatArray
from surfacelp.plugin import Outcome, Task, Vertex
from surfacelp.verify import ACCEPTED_ERROR, POLISHED_ERROR, Audit, checked_direction


def first_point(task: Task) -> FloatArray:
    """Where Quest begins: the given start, or else the origin."""
    if isinstance(task.start, Basis):
        return task.first_vertex().point.copy()
    return np.zeros(task.model.n_cols) if task.start is None else task.start


def conclude(task: Task, end: Outcome) -> Outcome:
    """Prove Target's claim, by its own ray or duals or by a basis through its point. Else finish exactly."""
    x = np.asarray(end.x)
    if end.ray is not None:
        proven = checked_direction(task.model, end.ray) is not None
        return end if proven and Audit(task.model, x).error <= ACCEPTED_ERROR else task.finish(x)
    vertex = Vertex(task.model, task.budget)
    vertex.load_point(x)
    claim = vertex.optimal()
    if Audit(task.model, vertex.point, claim.row_duals).error <= POLISHED_ERROR:
        return claim
    if end.row_duals is not None and Audit(task.model, x, end.row_duals).error <= ACCEPTED_ERROR / 10:
        return end
    return task.finish(x)
