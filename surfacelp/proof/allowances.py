"""The two allowances: by how much a basic row may be missed, and a reduced cost have the wrong sign."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.kernel.model import Model, first_crossed
from surfacelp.kernel.tolerances import BIG_M, CRUMB, NOISE_THROUGHOUT, TINY_UNITS, TWO_ULPS
from surfacelp.presolve.scaling import largest_bound, scale_factors

# Scale factors are powers of two, so a size that is read from them may be short by this much.
_SLOP = 2


@dataclass(frozen=True, slots=True)
class Tolerances:
    feasibility: float
    optimality: float

    def as_options(self) -> dict[str, Any]:
        return {"feasibility_tolerance": self.feasibility, "optimality_tolerance": self.optimality}


class Allowances:
    """The allowances of one model. An exact proof needs none, so each array is made when first asked for."""

    def __init__(self, model: Model, tolerances: Tolerances) -> None:
        self.model, self.tolerances = model, tolerances

    @property
    def rounding(self) -> float:
        """The share of a row's terms that adds to its allowance."""
        return TWO_ULPS if self.tolerances.feasibility else 0.0

    @property
    def of_rows(self) -> FloatArray:
        return self.tolerances.feasibility * self.units[self.model.n_cols :]

    def of_costs(self, x: FloatArray, y: FloatArray) -> FloatArray:
        return np.maximum(self.of_own_terms(y), min(self.crumb(x), self.tolerances.optimality))

    def of_own_terms(self, y: FloatArray) -> FloatArray:
        return self.tolerances.optimality * np.minimum(np.abs(self.model.c) + self.model.column_sums(y)[1], 1)

    def crumb(self, x: FloatArray) -> float:
        """A reduced cost below this is nothing beside the costs that are paid at x."""
        return CRUMB * (float(np.abs(self.model.c[x != 0]).max(initial=0.0)) or self.cost_unit(0.0))

    def cost_unit(self, dearest: float) -> float:
        """The largest cost that is paid, or else that there is, but at most 1."""
        return min(1.0, dearest or float(np.abs(self.model.c).max(initial=0.0)) or 1.0)

    def least_objective(self, dearest: float) -> float:
        """What one unit of a column costs. A smaller objective is as good as zero."""
        return self.cost_unit(dearest) * float(self.units[: self.model.n_cols].max(initial=0.0))

    @cached_property
    def reach(self) -> FloatArray:
        """How large each column may well be: the model's largest bound that is not far, in its own units."""
        return largest_bound(self.model, self.factors) * self.factors[: self.model.n_cols]

    @cached_property
    def factors(self) -> FloatArray:
        """The usual size of each variable. A solve that has scaled this model sets them."""
        return scale_factors(self.model)

    @cached_property
    def units(self) -> FloatArray:
        """By variable. A row's unit is its largest coefficient and a column's is 1. Neither is above 1.

        A column with a big M has a smaller one, or a row that fixes it would give way by M times as much.
        Where all of a model's values are small the units shrink with them, unless they are all rounding.
        """
        model, columns = self.model, np.full(self.model.n_cols, BIG_M)
        np.maximum.at(columns, np.repeat(np.arange(model.n_cols), np.diff(model.indptr)), np.abs(model.data))
        units = np.minimum(self._with_largest_terms(BIG_M / columns), 1.0)
        units[units == 0] = 1.0
        largest = (_finite_sizes(self.model) / units).max(initial=0.0)
        if largest == 0 or TINY_UNITS < largest <= NOISE_THROUGHOUT:
            return units
        own = _SLOP * self._with_largest_terms(self.reach)
        return np.where(own > 0, np.minimum(units, own), units)

    def _with_largest_terms(self, x: FloatArray) -> FloatArray:
        model, largest = self.model, np.zeros(self.model.n_rows)
        np.maximum.at(largest, model.indices, np.abs(model.data) * np.repeat(x, np.diff(model.indptr)))
        return np.concatenate((x, largest))


def uncrossed(allowances: Allowances) -> Model:
    """Bounds that cross by no more than the tolerance meet, at the one that is nearer to zero."""
    model = allowances.model
    if first_crossed(model) < 0:
        return model
    lower, upper = model.lower, model.upper
    meet = (lower > upper) & (crossings(allowances) <= allowances.tolerances.feasibility)
    nearer = np.where(np.abs(lower) < np.abs(upper), lower, upper)
    return model.with_data(None, np.where(meet, nearer, lower), np.where(meet, nearer, upper))


@np.errstate(all="ignore")
def crossings(allowances: Allowances) -> FloatArray:
    """By how many of its units each variable's bounds cross, beyond their rounding."""
    model = allowances.model
    rounding = allowances.rounding * _finite_sizes(model).sum(axis=0)
    return (model.lower - model.upper - rounding) / allowances.units


def _finite_sizes(model: Model) -> FloatArray:
    sizes = np.abs([model.lower, model.upper])
    return np.where(sizes < np.inf, sizes, 0.0)
