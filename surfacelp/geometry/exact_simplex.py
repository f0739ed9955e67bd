"""Simplex steps in whole numbers, for a small model on which floating point has failed.

The tableau has one common denominator, by which each exchange divides exactly (Edmonds, "Systems of Distinct
Representatives and Linear Algebra"). The steps first lessen the violations. They follow Dantzig's rule,
and after a step of length zero Bland's, so that they cannot cycle.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.kernel.budget import Budget, Step
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.result import Basis, Status

# The numbers grow with the rank, and a step at these sizes already takes a tenth of a second.
_MOST_RANK = 60
_MOST_ENTRIES = 6000


def is_small(model: Model) -> bool:
    return 0 < min(model.n_rows, model.n_cols) <= _MOST_RANK and model.n_rows * model.n_cols <= _MOST_ENTRIES


def solve_exactly(model: Model, basis: Basis | None, budget: Budget) -> Outcome:
    """Solve from `basis`, counting finish steps. Only the Outcome is rounded."""
    tableau = _Tableau(model)
    if basis is not None:
        tableau.approach(np.r_[basis.cols, basis.rows], budget)
    try:
        while (outcome := tableau.step(budget)) is None:
            budget.count(Step.FINISH)
    except OverflowError:
        return Outcome(Status.NUMERICAL_TROUBLE)
    return outcome


def _whole(values: FloatArray) -> tuple[list[int], int]:
    """The values times the least power of two that makes them whole, and that power."""
    fractions = [Fraction(value) for value in values.tolist()]
    scale = max(fraction.denominator for fraction in fractions)
    return [int(fraction * scale) for fraction in fractions], scale


class _Tableau:
    """basic[i] is entries[i] @ nonbasic / denominator. Each variable is taken times its `scale`."""

    def __init__(self, model: Model) -> None:
        self.n, self.size = model.n_cols, model.n_cols + model.n_rows
        rows, scales = zip(*map(_whole, model.A.toarray()), strict=True)
        self.entries, self.denominator, self.scale = np.array(rows, object), 1, [1] * self.n + list(scales)
        costs, self.cost_scale = _whole(model.c)
        self.costs = np.array(costs + [0] * model.n_rows, object)
        self.lower, self.upper = self._scaled(model.lower), self._scaled(model.upper)
        self.basic, self.nonbasic = list(range(self.n, self.size)), list(range(self.n))
        self.x = [self._rest(j, Basis.LOWER) for j in range(self.size)]
        self.stalled = False

    def approach(self, states: Any, budget: Budget) -> None:
        """Take on as much of a basis as is independent."""
        for k in np.flatnonzero(states[: self.n] == Basis.BASIC):
            budget.poll()
            seats = (i for i, j in enumerate(self.basic) if states[j] != Basis.BASIC and self.entries[i, k])
            if (i := next(seats, None)) is not None:
                self._exchange(i, int(k))
        self.x = [self._rest(j, states[j]) for j in range(self.size)]

    def step(self, budget: Budget) -> Outcome | None:
        """Take one step, or return the proof that none is left."""
        unit = max(self.x[j].denominator for j in self.nonbasic)
        totals = self.entries @ np.array([int(self.x[j] * unit) for j in self.nonbasic], object)
        for j, total in zip(self.basic, totals, strict=True):
            self.x[j] = Fraction(total, self.denominator * unit)
        violations = np.array([self._violation(j) for j in range(self.size)], object)
        costs = violations if violations.any() else self.costs
        slopes = costs[self.nonbasic] * self.denominator + costs[self.basic] @ self.entries
        order = self.nonbasic if self.stalled else -abs(slopes) * [self.scale[j] for j in self.nonbasic]
        for k in sorted(np.flatnonzero(slopes), key=order.__getitem__):
            way = 1 if slopes[k] < 0 else -1
            if self._end(self.nonbasic[k], way) != self.x[self.nonbasic[k]]:
                return self._move(int(k), way, budget)
        duals = [Fraction(-violation) for violation in violations]
        for j, slope in zip(self.nonbasic, slopes, strict=True):
            duals[j] = Fraction(slope, self.denominator)
        duals = [dual * scale for dual, scale in zip(duals, self.scale, strict=True)][self.n :]
        if violations.any():
            return self._with_ray(Status.INFEASIBLE, duals)
        heads = _rounded(duals, self.cost_scale)
        tails = _rounded([y / self.cost_scale - Fraction(heads[i]) for i, y in enumerate(duals)], 1)
        return Outcome(Status.OPTIMAL, self._point(), heads, basis=self._basis(), dual_tails=tails)

    def _move(self, k: int, way: int, budget: Budget) -> Outcome | None:
        column = zip(self.basic, self.entries[:, k], strict=True)
        rates = {j: Fraction(way * a, self.denominator) for j, a in column if a}
        rates[self.nonbasic[k]] = Fraction(way)
        ends = {j: end for j in rates if (end := self._end(j, 1 if rates[j] > 0 else -1)) is not None}
        if not ends:
            return self._with_ray(Status.UNBOUNDED, [rates.get(j, Fraction(0)) for j in range(self.n)])
        budget.check()
        leaving = min(ends, key=lambda j: ((ends[j] - self.x[j]) / rates[j], j))
        self.stalled, self.x[leaving] = self.x[leaving] == ends[leaving], ends[leaving]
        if leaving != self.nonbasic[k]:
            self._exchange(self.basic.index(leaving), k)
        return None

    def _exchange(self, i: int, k: int) -> None:
        row, column, pivot = self.entries[i].copy(), self.entries[:, k].copy(), self.entries[i, k]
        entries = (self.entries * pivot - np.outer(column, row)) // self.denominator
        entries[i], entries[:, k], entries[i, k] = -row, column, self.denominator
        self.entries, self.denominator = (entries, pivot) if pivot > 0 else (-entries, -pivot)
        self.basic[i], self.nonbasic[k] = self.nonbasic[k], self.basic[i]

    def _scaled(self, bounds: FloatArray) -> list[Fraction | None]:
        return [Fraction(b) * self.scale[j] if np.isfinite(b) else None for j, b in enumerate(bounds)]

    def _rest(self, j: int, state: int) -> Fraction:
        bounds = (self.upper[j], self.lower[j]) if state == Basis.UPPER else (self.lower[j], self.upper[j])
        return next((bound for bound in bounds if bound is not None), Fraction(0))

    def _violation(self, j: int) -> int:
        lower, upper = self.lower[j], self.upper[j]
        return (upper is not None and self.x[j] > upper) - (lower is not None and self.x[j] < lower)

    def _end(self, j: int, way: int) -> Fraction | None:
        """Where a variable stops when it goes this way. One that is outside its bounds stops on coming in."""
        violation = self._violation(j)
        if violation == way:
            return None
        return self.upper[j] if (violation or way) > 0 else self.lower[j]

    def _with_ray(self, status: Status, ray: list[Fraction]) -> Outcome:
        return Outcome(status, self._point(), None, _rounded(ray, max(map(abs, ray))), self._basis())

    def _point(self) -> FloatArray:
        return _rounded(self.x[: self.n], 1)

    def _basis(self) -> Basis:
        states = np.zeros(self.size, np.int8)
        for j in self.nonbasic:
            on = (self.x[j] == self.lower[j], self.x[j] == self.upper[j], True)
            states[j] = (Basis.LOWER, Basis.UPPER, Basis.FREE)[on.index(True)]
        return Basis(states[: self.n], states[self.n :])


def _rounded(values: list[Fraction], divisor: Fraction | int) -> FloatArray:
    return np.array([float(value / divisor) for value in values])
