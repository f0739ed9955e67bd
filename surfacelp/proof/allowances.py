"""How far the user's tolerances let each bound and cost give way."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.kernel.model import Model
from surfacelp.kernel.tolerances import FAR_BOUND, NOISE_THROUGHOUT, SMALLER_THAN_NOISE
from surfacelp.presolve.scaling import Scaling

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

    @cached_property
    def bound_measures(self) -> FloatArray:
        floors = np.where(np.arange(self.units.size) < self.model.n_cols, 0.0, self.units)
        return np.maximum(self._sizes, np.where(self.model.lower > self.model.upper, self.units, floors))

    @cached_property
    def cost_measures(self) -> FloatArray:
        sizes, factors = np.abs(self.model.c), self._factors[: self.model.n_cols]
        own = _SLOP * (sizes * factors).max(initial=0.0) / factors
        return np.maximum(sizes, np.minimum(own, min(1.0, sizes.max(initial=0.0))))

    @cached_property
    def units(self) -> FloatArray:
        plain = np.r_[np.ones(self.model.n_cols), np.minimum(self._largest_in_rows(None), 1.0)]
        plain[plain == 0] = 1
        # If every bound is at the size of rounding, none says what the model's units are.
        largest = (self._sizes / plain).max(initial=0.0)
        if largest == 0 or SMALLER_THAN_NOISE < largest <= NOISE_THROUGHOUT:
            return plain
        own = _SLOP * np.r_[self.reach, self._largest_in_rows(self.reach)]
        return np.where(own > 0, np.minimum(plain, own), plain)

    @cached_property
    def reach(self) -> FloatArray:
        """How large each column may well be: the model's largest bound, in that column's units."""
        sizes = np.where(far_bounds(self.model), 0.0, self._sizes)
        sizes = sizes if sizes.any() else self._sizes
        return (sizes / self._factors).max(initial=0.0) * self._factors[: self.model.n_cols]

    @cached_property
    def _sizes(self) -> FloatArray:
        sizes = np.abs([self.model.lower, self.model.upper])
        return np.where(np.isfinite(sizes), sizes, 0.0)

    @cached_property
    def _factors(self) -> FloatArray:
        return (self._scaling or Scaling(self.model)).factors

    def _largest_in_rows(self, x: FloatArray | None) -> FloatArray:
        model, largest = self.model, np.zeros(self.model.n_rows)
        terms = model.data if x is None else model.data * np.repeat(x, np.diff(model.indptr))
        np.maximum.at(largest, model.indices, np.abs(terms))
        return largest


def far_bounds(model: Model) -> np.ndarray:
    """Which lower and upper bounds are so far out that they may stand for none, as two rows."""
    outward = np.array([-model.lower, model.upper])
    return (outward >= FAR_BOUND) & (outward < np.inf)


def with_bounds(model: Model, lower: FloatArray, upper: FloatArray) -> Model:
    return Model(model.c.copy(), model.indptr, model.indices, model.data, lower, upper, model.offset)
