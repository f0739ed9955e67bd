"""The model that a walk sees, and the way back from it to the problem as given."""

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.geometry.vertex import Vertex
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.presolve.driver import presolve
from surfacelp.presolve.scaling import Scaling
from surfacelp.result import Basis, Status


class WorkingModel:
    """`model` is `given` after presolve and scaling. This class alone decides which vertex stands in it."""

    def __init__(
        self, given: Model, budget: Budget | None = None, reduce: bool = False, scale: bool = False
    ) -> None:
        self.given = given
        self.reduction = presolve(given, budget or Budget()) if reduce else None
        reduced = given if self.reduction is None else self.reduction.model
        self.scaling = Scaling(reduced) if scale else None
        self.model = reduced if self.scaling is None else self.scaling.model
        self.basis: Basis | None = None
        """Where a walk without a vertex stood when it was cut short."""
        self._vertex: Vertex | None = None

    def follow(self, given: Model) -> None:
        """Take new costs and bounds in place. The matrix must be the same, and not presolved."""
        if self.scaling is None:
            model = self.model
            model.c[:], model.offset = given.c, given.offset
            model.lower[:], model.upper[:] = given.lower, given.upper
        else:
            self.scaling.update(given)
        self.given = given

    @property
    def vertex(self) -> Vertex | None:
        """The one vertex that the method and the finish share, once either has asked for it."""
        return self._vertex

    def own_vertex(self, budget: Budget) -> Vertex:
        if self._vertex is None:
            self._vertex = Vertex(self.model, budget)
        return self._vertex

    def leave_vertex(self) -> None:
        self._vertex = None

    def take_vertex_of(self, other: "WorkingModel", budget: Budget) -> None:
        """Go on where a walk in the same model, under another budget, has ended."""
        self._vertex = other.vertex
        if self._vertex is not None:
            self._vertex.resume(budget, False)

    def stop_at(self, point: FloatArray | None, basis: Basis | None) -> FloatArray | None:
        """Keep a start for a later solve, and return the point. The vertex stays if the walk is there."""
        vertex = self._vertex
        if vertex is not None and vertex.is_placed() and (point is None or point is vertex.point):
            self.basis = basis or vertex.basis()
            return vertex.point
        self._vertex, self.basis = None, basis
        return point

    def rest_on(self, basis: Basis | None) -> None:
        """Have a later solve go on from this basis, with the vertex if that stands there."""
        if self._vertex is None or not self._vertex.stands_on(basis):
            self._vertex, self.basis = None, basis

    def basis_reached(self) -> Basis | None:
        return self._vertex.basis() if self._vertex is not None and self._vertex.is_placed() else None

    def refined(self, outcome: Outcome) -> Outcome:
        """An optimum with all its digits, if the vertex stands on its basis. Any other is left as it is."""
        vertex = self._vertex
        if vertex is None or outcome.status != Status.OPTIMAL or not vertex.stands_on(outcome.basis):
            return outcome
        refined = vertex.refined_optimum()
        refined.method = outcome.method
        return refined

    def scale_point(self, x: FloatArray) -> FloatArray:
        """Bring in a point of a model that was not presolved."""
        return x if self.scaling is None else self.scaling.scale_point(x)

    def restore_point(self, x: FloatArray) -> FloatArray:
        x = x.copy() if self.scaling is None else self.scaling.restore_point(x)
        return x if self.reduction is None else self.reduction.restore_point(x)

    def restore(self, outcome: Outcome, noise: float = 0.0) -> Outcome:
        restored = self._restored(outcome, noise)
        restored.is_final, restored.tolerance = outcome.is_final, outcome.tolerance
        return restored

    def _restored(self, outcome: Outcome, noise: float) -> Outcome:
        if self.scaling is not None:
            outcome = self.scaling.restore(outcome, noise)
        if self.reduction is None:
            return outcome
        outcome = self.reduction.restore(outcome)
        if outcome.status == Status.OPTIMAL and outcome.basis is not None and outcome.x is not None:
            # Postsolve may leave a nonbasic column a rounding error off its bound.
            np.copyto(outcome.x, self.given.col_lower, where=outcome.basis.cols == Basis.LOWER)
            np.copyto(outcome.x, self.given.col_upper, where=outcome.basis.cols == Basis.UPPER)
        return outcome
