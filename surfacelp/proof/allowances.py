"""How far the user's tolerances let each bound and cost give way."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.kernel.model import Model
from surfacelp.kernel.tolerances import FAR_BOUND
from surfacelp.presolve.scaling import Scaling
from surfacelp.proof.measures import measure_bounds

# Scale factors are powers of two, so a size that is read from them may be short by this much.
_SLOP = 2


@dataclass(frozen=True, slots=True)
class Tolerances:
    feasibility: float
    optimality: float

    @property
    def are_zero(self) -> bool:
        return self.feasibility == self.optimality == 0

    def as_options(self) -> dict[str, Any]:
        return {"feasibility_tolerance": self.feasibility, "optimality_tolerance": self.optimality}


class Allowances:
    """A number may give way by the tolerance times its measure. The arrays are made when first asked for.

    A row's measure is the greater of its bound and its unit. The unit is its largest coefficient, but at most
    1, and at most the size that the model's bounds give its terms. So a row in small units counts in full,
    and so does a whole model. Costs are measured in the same way. A column's bound gives way only by a share
    of itself, so a variable that must not be negative never is.
    """

    def __init__(self, model: Model, tolerances: Tolerances, scaling: Scaling | None = None) -> None:
        self.model, self.tolerances, self._scaling = model, tolerances, scaling

    @cached_property
    def bounds(self) -> FloatArray:
        """For each variable, the allowance of its lower bound and of its upper one, as two rows."""
        return self.tolerances.feasibility * self.bound_measures

    @cached_property
    def costs(self) -> FloatArray:
        return self.tolerances.optimality * self.cost_measures

    @property
    def bound_measures(self) -> FloatArray:
        return self._measures[0]

    @cached_property
    def cost_measures(self) -> FloatArray:
        sizes, factors = np.abs(self.model.c), self._factors[: self.model.n_cols]
        own = _SLOP * (sizes * factors).max(initial=0.0) / factors
        return np.maximum(sizes, np.minimum(own, min(1.0, sizes.max(initial=0.0))))

    @property
    def reach(self) -> FloatArray:
        """How large each column may well be: the model's largest bound, in that column's units."""
        return self._measures[1]

    @cached_property
    def _measures(self) -> tuple[FloatArray, FloatArray]:
        return measure_bounds(self.model, self._factors, _SLOP)

    @cached_property
    def _factors(self) -> FloatArray:
        return (self._scaling or Scaling(self.model)).factors


def far_bounds(model: Model) -> np.ndarray:
    """Which lower and upper bounds are so far out that they may stand for none, as two rows."""
    outward = np.array([-model.lower, model.upper])
    return (outward >= FAR_BOUND) & (outward < np.inf)


def with_bounds(model: Model, lower: FloatArray, upper: FloatArray) -> Model:
    return Model(model.c.copy(), model.indptr, model.indices, model.data, lower, upper, model.offset)
