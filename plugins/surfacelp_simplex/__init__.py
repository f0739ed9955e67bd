"""The textbook primal simplex method, which the papers take as their baseline."""

import numpy as np

from surfacelp.plugin import Edge, Method, Outcome, Task, Vertex

__all__ = ["Simplex"]


class Simplex(Method):
    description = "The textbook primal simplex method, with Dantzig's rule"

    def solve(self, task: Task) -> Outcome:
        vertex = task.first_vertex()
        stalled, patience = 0, 50 + task.model.n_rows
        while True:
            # Dantzig's rule can cycle at a degenerate vertex. The core's scroll cannot.
            edge = dantzig_edge(vertex) if stalled < patience else vertex.scroll(finishing=True)
            if edge is None:
                return vertex.optimal()
            if edge.length == np.inf:
                return vertex.unbounded(edge)
            stalled = stalled + 1 if edge.length == 0 else 0
            vertex.move_along(edge)


def dantzig_edge(vertex: Vertex) -> Edge | None:
    """The edge with the largest reduced cost, or None if none improves."""
    improving = vertex.improving_edges()
    if improving.size == 0:
        return None
    return vertex.edge(improving[np.abs(vertex.reduced_costs[improving]).argmax()])
