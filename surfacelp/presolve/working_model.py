"""The model that a walk sees, and the way back from it to the problem as given."""

from dataclasses import replace
from typing import Any

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.presolve.driver import presolve
from surfacelp.presolve.scaling import Scaling
from surfacelp.result import Basis, Status


class WorkingModel:
    """`model` is `given` after presolve and scaling."""

    def __init__(
        self, given: Model, budget: Budget | None = None, reduce: bool = False, scale: bool = False
    ) -> None:
        self.given = given
        self.reduction = presolve(given, budget or Budget()) if reduce else None
        reduced = given if self.reduction is None else self.reduction.model
        self.scaling = Scaling(reduced) if scale else None
        self.model = reduced if self.scaling is None else self.scaling.model
        self.kept: dict[str, Any] = {}
        """What methods have put aside, to go on with after a limit."""

    @property
    def cost_factor(self) -> float:
        return 1.0 if self.scaling is None else self.scaling.cost_factor

    def follow(self) -> None:
        """The costs and bounds of `given` have changed in place. It must not have been presolved."""
        self.kept = {}
        if self.scaling is not None:
            self.scaling.update(self.given)

    def extended(self, given: Model) -> "WorkingModel | None":
        """The same with more rows and columns, unless it has outgrown its scaling."""
        longer = WorkingModel(given)
        if self.scaling is not None:
            if (scaling := self.scaling.extended(given)) is None:
                return None
            longer.scaling, longer.model = scaling, scaling.model
        return longer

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
        outcome = replace(outcome) if self.scaling is None else self.scaling.restore(outcome, noise)
        if self.reduction is None:
            return outcome
        outcome = self.reduction.restore(outcome)
        if outcome.status == Status.OPTIMAL and outcome.basis is not None and outcome.x is not None:
            # Postsolve may leave a nonbasic column a rounding error off its bound.
            np.copyto(outcome.x, self.given.col_lower, where=outcome.basis.cols == Basis.LOWER)
            np.copyto(outcome.x, self.given.col_upper, where=outcome.basis.cols == Basis.UPPER)
        return outcome
