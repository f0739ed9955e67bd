"""How both engines begin and end."""

import numpy as np

from surfacelp import Basis
from surfacelp.plugin import FloatArray, Outcome, Task, Vertex, claim_optimal, claim_unbounded, is_proven


def first_point(task: Task) -> FloatArray:
    """Where Quest begins: the given start, or else the origin."""
    if isinstance(task.start, Basis):
        return task.first_vertex().point.copy()
    return np.zeros(task.model.n_cols) if task.start is None else task.start


def conclude(task: Task, end: Outcome) -> Outcome:
    """Return Target's claim if its own ray or duals prove it, and else finish exactly from its point."""
    model, x = task.model, np.asarray(end.x)
    if end.ray is not None:
        claim = claim_unbounded(model, x, end.ray)
        if is_proven(model, claim):
            return claim
    # At a vertex whose basis proves it, the finish takes no step, and gives that basis and the last digits.
    elif end.row_duals is not None and not _is_proven_by_basis(task, x):
        claim = claim_optimal(model, x, end.row_duals)
        if is_proven(model, claim):
            return claim
    return task.finish(x)


def _is_proven_by_basis(task: Task, x: FloatArray) -> bool:
    vertex = Vertex(task.model, task.budget)
    vertex.load_point(x)
    return is_proven(task.model, vertex.optimal())
