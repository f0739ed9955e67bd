"""The model that a walk sees, and the way back from it to the problem as given."""

from dataclasses import replace

from surfacelp.arrays import FloatArray
from surfacelp.geometry.vertex import Vertex
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.presolve.driver import presolve
from surfacelp.presolve.scaling import Scaling
from surfacelp.result import Basis, Status


class WorkingModel:
    is_resumable = True
    """Whether a later solve may go on in it."""

    def __init__(
        self, given: Model, budget: Budget | None = None, reduce: bool = False, scale: bool = False
    ) -> None:
        self.given = given
        self.reduction = presolve(given, budget or Budget()) if reduce else None
        reduced = given if self.reduction is None else self.reduction.model
        self.scaling = Scaling(reduced) if scale else None
        self.model = reduced if self.scaling is None else self.scaling.model
        self.vertex: Vertex | None = None
        """The one vertex of this model that the method and the finish share, once either has asked for it."""
        self.basis: Basis | None = None
        """Where a walk stood when it was cut short."""

    def follow(self, given: Model) -> None:
        """Take new costs and bounds in place. The matrix must be the same, and not presolved."""
        if self.scaling is None:
            model = self.model
            model.c[:], model.offset = given.c, given.offset
            model.lower[:], model.upper[:] = given.lower, given.upper
        else:
            self.scaling.update(given)
        self.given = given

    def own_vertex(self, budget: Budget) -> Vertex:
        if self.vertex is None:
            self.vertex = Vertex(self.model, budget)
        return self.vertex

    def vertex_at(self, point: FloatArray | None) -> Vertex | None:
        """The vertex, unless it was never placed or the walk has left it for another `point`."""
        vertex = self.vertex
        is_there = vertex is not None and vertex.is_placed() and (point is None or point is vertex.point)
        return vertex if is_there else None

    def basis_reached(self) -> Basis | None:
        return self.vertex.basis() if self.vertex is not None and self.vertex.is_placed() else None

    def refined(self, outcome: Outcome) -> Outcome:
        """An optimum with all its digits, if the vertex stands on its basis. Any other is left as it is."""
        vertex = self.vertex
        if vertex is None or outcome.status != Status.OPTIMAL or not vertex.stands_on(outcome.basis):
            return outcome
        return replace(vertex.refined_optimum(), method=outcome.method)

    def scale_point(self, x: FloatArray) -> FloatArray:
        """Bring in a point of a model that was not presolved."""
        return x if self.scaling is None else self.scaling.scale_point(x)

    def scale_duals(self, row_duals: FloatArray) -> FloatArray:
        if self.scaling is None:
            return row_duals
        return row_duals * self.scaling.factors[self.model.n_cols :] / self.scaling.cost_factor

    def restore_point(self, x: FloatArray) -> FloatArray:
        x = x.copy() if self.scaling is None else self.scaling.restore_point(x)
        return x if self.reduction is None else self.reduction.restore_point(x)

    def restore(self, outcome: Outcome, noise: float = 0.0) -> Outcome:
        if self.scaling is not None:
            outcome = self.scaling.restore(outcome, noise)
        return outcome if self.reduction is None else self.reduction.restore(outcome)
