"""Where a solve is: in which working model, and at which point and basis."""

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model, has_same_costs_and_bounds
from surfacelp.kernel.outcome import Outcome
from surfacelp.presolve.working_model import WorkingModel
from surfacelp.result import Basis


class Whereabouts:
    """The budget's point lies in `working`, which is also what a later solve may go on in."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self.model, self._budget = model, budget
        self.working: WorkingModel | None = None
        self._earlier: FloatArray | None = None
        """The start, or the last point of a model that has been left, in the user's variables."""
        self._is_mending = False

    def turn_to(self, model: Model, working: WorkingModel | None, may_be_presolved: bool) -> None:
        """Begin on `model`, in the working model of an earlier solve if only its costs and bounds differ."""
        self.enter(None)
        self.model, self._is_mending = model, False
        if working is None or working.given.data is not model.data:
            return
        changed = not has_same_costs_and_bounds(working.given, self.model)
        if working.reduction is not None and (changed or not may_be_presolved):
            return
        if changed:
            working.follow(self.model)
        if working.vertex is not None:
            working.vertex.resume(self._budget, changed)
        self.working = working

    def enter(self, working: WorkingModel | None) -> None:
        if working is not self.working and self.working is not None and self._budget.point is not None:
            self._earlier = self.working.restore_point(self._budget.point)
            self._budget.stand_on(None)
        self.working = working

    def start(self, given: Basis | FloatArray | None) -> tuple[Basis | FloatArray | None, bool]:
        """Where the method begins in the working model, and whether its vertex stands there already."""
        assert self.working is not None
        working, kept, self.working.basis = self.working, self.working.basis, None
        if working.vertex is not None:
            return working.vertex.basis(), True
        if kept is not None or not isinstance(given, np.ndarray):
            return kept or given, False
        self._earlier = given
        return working.scale_point(given), False

    def unreduced(self) -> WorkingModel:
        """Go over to the model that the finish walks in: scaled, but not presolved."""
        working, self._is_mending = self.working, True
        if working is None or working.reduction is not None or working.scaling is None:
            self.enter(working := WorkingModel(self.model, scale=True))
        return working

    def rest_on(self, basis: Basis | None) -> None:
        """The finish has ended at this basis, wherever its last try has left the vertex."""
        if self._is_mending and self.working is not None:
            self.working.rest_on(basis)

    def stop(self, stop: Outcome) -> tuple[list[FloatArray], Basis | None]:
        """The last points, newest first, and the last basis, if it is one of the user's own problem."""
        working, points = self.working, [self._earlier]
        if working is None:
            return [], None
        basis = working.basis_reached() if self._is_mending else stop.basis
        point = working.stop_at(self._budget.point if stop.x is None else stop.x, basis)
        if point is not None:
            points.insert(0, working.restore_point(np.asarray(point, np.float64)))
        return [x for x in points if x is not None], working.basis if working.reduction is None else None
