"""A result, and its explanations, told in a modelling library's own objects."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

import surfacelp
from surfacelp.arrays import FloatArray
from surfacelp.errors import InputError
from surfacelp.modelling.formulation import Formulation, Indices, Members
from surfacelp.problem import Problem, slacks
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
    """A result with the model that it answers.

    `problem` and `result` are in the solver's order, whose row k is the model's row `rows[k]`; likewise for
    `cols`. The arrays that the methods and properties give are in the model's order.
    """

    formulation: Formulation
    problem: Problem
    result: Result
    rows: Indices
    cols: Indices

    @cached_property
    def x(self) -> FloatArray | None:
        """The point to load into the model. Where an unbounded ray starts is no solution."""
        return None if self.result.status == Status.UNBOUNDED else _placed(self.result.x, self.cols)

    @property
    def duals(self) -> FloatArray | None:
        return _placed(self.result.row_duals, self.rows)

    @property
    def reduced_costs(self) -> FloatArray | None:
        return _placed(self.result.reduced_costs, self.cols)

    @property
    def ray(self) -> FloatArray | None:
        return _placed(self.result.ray, self.cols if self.result.status == Status.UNBOUNDED else self.rows)

    def slacks(self) -> FloatArray | None:
        return None if self.x is None else _placed(slacks(self.problem, self.x[self.cols]), self.rows)

    def conflict(self, make_map: MakeMap) -> ModelConflict:
        self._require(Status.INFEASIBLE, "A conflict")
        found = surfacelp.conflict(self.problem)
        rows = _objects(self.formulation.rows, self.rows[found.rows])
        cols = _objects(self.formulation.cols, self.cols[found.cols])
        return ModelConflict(
            make_map(zip(rows, map(str, found.row_sides), strict=True)),
            make_map(zip(cols, map(str, found.col_sides), strict=True)),
        )

    def direction(self, make_map: MakeMap) -> Mapping[Any, float]:
        self._require(Status.UNBOUNDED, "An unbounded direction")
        ray = np.asarray(self.ray)
        moving = np.flatnonzero(ray)
        return make_map(zip(_objects(self.formulation.cols, moving), ray[moving].tolist(), strict=True))

    def ranging(self, make_map: MakeMap) -> ModelRanging:
        self._require(Status.OPTIMAL, "Ranging")
        model, found = self.formulation, surfacelp.ranging(self.problem, self.result)
        costs = np.column_stack([found.cost_lower, found.cost_upper])[self.cols.argsort()]
        bounds = np.array([found.rhs_lower, found.rhs_upper])[:, self.rows.argsort()] + model.constants
        rhs = np.sort(model.rhs_at_zero + model.rhs_signs * bounds, axis=0).T + 0.0
        return ModelRanging(
            make_map(zip(model.cols.objects, map(tuple, costs.tolist()), strict=True)),
            make_map(zip(model.rows.objects, map(tuple, rhs.tolist()), strict=True)),
        )

    def _require(self, status: Status, what: str) -> None:
        if self.result.status != status:
            raise InputError(
                f"{what} needs a solve that ended {status}; the last one ended {self.result.status}"
            )


def _placed(values: FloatArray | None, places: Indices) -> FloatArray | None:
    if values is None:
        return None
    placed = np.empty_like(values)
    # Adding zero turns -0.0, which users would see printed, into 0.0.
    placed[places] = values + 0.0
    return placed


def _objects(members: Members, places: Indices) -> list[Any]:
    return [members.objects[at] for at in places.tolist()]
