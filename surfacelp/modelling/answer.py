"""A result, and its explanations, told in a modelling library's own objects."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

import surfacelp
from surfacelp.arrays import FloatArray
from surfacelp.errors import InputError
from surfacelp.modelling.formulation import Formulation
from surfacelp.problem import slacks
from surfacelp.result import Result, Status

# Each library has its own kind of mapping that takes its objects as keys.
MakeMap = Callable[[Iterable[tuple[Any, Any]]], Mapping[Any, Any]]


@dataclass(frozen=True)
class ModelConflict:
    """Constraints and variables' bounds that cannot all hold, but can once any one is dropped.

    Each maps to the side that takes part: "lower", "upper" or "both".
    """

    constraints: Mapping[Any, str]
    bounds: Mapping[Any, str]


@dataclass(frozen=True)
class ModelRanging:
    """For each variable's cost and each constraint's bound, the (lowest, highest) that keeps the basis."""

    costs: Mapping[Any, tuple[float, float]]
    rhs: Mapping[Any, tuple[float, float]]


@dataclass(frozen=True)
class Answer:
    """A result with the formulation that it answers."""

    formulation: Formulation
    result: Result

    @property
    def x(self) -> FloatArray | None:
        """The point to load into the model. Where an unbounded ray starts is no solution."""
        return None if self.result.status == Status.UNBOUNDED else self.result.x

    def slacks(self) -> FloatArray | None:
        return None if self.x is None else slacks(self.formulation.problem, self.x)

    def conflict(self, make_map: MakeMap) -> ModelConflict:
        self._require(Status.INFEASIBLE, "A conflict")
        found = surfacelp.conflict(self.formulation.problem)
        rows, cols = self.formulation.rows.objects, self.formulation.cols.objects
        return ModelConflict(
            make_map((rows[i], str(side)) for i, side in zip(found.rows, found.row_sides, strict=True)),
            make_map((cols[j], str(side)) for j, side in zip(found.cols, found.col_sides, strict=True)),
        )

    def direction(self, make_map: MakeMap) -> Mapping[Any, float]:
        self._require(Status.UNBOUNDED, "An unbounded direction")
        ray, cols = np.asarray(self.result.ray), self.formulation.cols.objects
        return make_map((cols[j], float(ray[j])) for j in np.flatnonzero(ray).tolist())

    def ranging(self, make_map: MakeMap) -> ModelRanging:
        self._require(Status.OPTIMAL, "Ranging")
        model = self.formulation
        found = surfacelp.ranging(model.problem, self.result)
        costs = np.column_stack([found.cost_lower, found.cost_upper])
        rhs = np.column_stack([found.rhs_lower, found.rhs_upper]) + model.constants[:, None]
        return ModelRanging(
            make_map(zip(model.cols.objects, map(tuple, costs.tolist()), strict=True)),
            make_map(zip(model.rows.objects, map(tuple, rhs.tolist()), strict=True)),
        )

    def _require(self, status: Status, what: str) -> None:
        if self.result.status != status:
            raise InputError(
                f"{what} needs a solve that ended {status}; the last one ended {self.result.status}"
            )
