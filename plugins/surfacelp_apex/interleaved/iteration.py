"""The restarted Halpern iteration, as rank 0 steers it: step sizes, restarts, and how near the optimum is."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from surfacelp.plugin import Budget, FloatArray, Model, Step, Task, tolerances
from surfacelp_apex.interleaved.layout import LINE_COST
from surfacelp_apex.interleaved.share import Cutter, Order, Share

# Restart when the residual has fallen to the first share of what it was; or to the second, and is rising; or
# when the third share of all sweeps has passed without one.
_SUFFICIENT, _NECESSARY, _OVERDUE = 0.2, 0.5, 0.36
# Sweeps between probes. They grow from the first number to the second, as a share of the sweeps so far.
_SHORTEST, _LONGEST, _SHARE = 16, 160, 0.05
# The weight's logarithm is corrected by these shares of its error, and of a fading sum of the errors.
_PROPORTIONAL, _INTEGRAL, _FADING = 0.99, 0.01, 0.3
# The work between two looks at the clock.
_WORK_A_ROUND = 5e7
_POWER_STEPS = 24
# The power iteration comes to the norm from below, and the step must stay under its inverse.
_SAFETY, _BELOW_ONE = 1.04, 0.998


class Sums(NamedTuple):
    """Squared lengths, but for the objectives, the two rays' gains, and `coupling`, which is Δy @ A Δx."""

    x_step: float
    y_step: float
    coupling: float
    x_drift: float
    y_drift: float
    primal_miss: float
    dual_miss: float
    objective: float
    dual_objective: float
    contradiction: float
    contradiction_miss: float
    descent: float
    descent_miss: float


class Vector(IntEnum):
    POINT = 0
    STEP = 1
    DRIFT = 2
    """Since the last restart."""


class Outline(NamedTuple):
    """All that the iteration needs to know of a model, which may then be set aside."""

    col_factors: FloatArray
    row_factors: FloatArray
    bounds_norm: float
    costs_norm: float
    sweep_work: float

    @classmethod
    def of(cls, model: Model, factors: FloatArray) -> "Outline":
        cols, rows = factors[: model.n_cols], factors[model.n_cols :]
        bounds = np.abs([model.row_lower, model.row_upper])
        bounds = np.where(bounds < tolerances.FAR_BOUND, bounds, 0.0).max(axis=0)
        norms = float(np.linalg.norm(bounds * rows)), float(np.linalg.norm(model.c * cols))
        return cls(cols, rows, *norms, model.data.size + LINE_COST * factors.size + 50.0)


class Iteration:
    def __init__(
        self, outline: Outline, run_round: Callable[[FloatArray], FloatArray], budget: Budget, step: Step
    ) -> None:
        self._round, self._budget, self._step = run_round, budget, step
        self._factors = outline.col_factors, outline.row_factors
        self.variables = outline.col_factors.size + outline.row_factors.size
        self.sweep_work, self.sweeps, self.error = outline.sweep_work, 0, math.inf
        self._sizes = outline.bounds_norm, outline.costs_norm
        self._weight = _weight_of(math.log1p(outline.costs_norm) - math.log1p(outline.bounds_norm))
        self._integral, self._since = 0.0, 0
        self._length = _BELOW_ONE / self._norm()
        self._restart()

    @classmethod
    @contextmanager
    def of(cls, task: Task, start: FloatArray, step: Step) -> Iterator["Iteration"]:
        """`start` holds the point and then the duals. Each sweep is counted as `step`."""
        cutter = Cutter(task, start)
        outline = Outline.of(task.model, cutter.factors)

        def share_for(rank: int) -> Share:
            share = cutter.share(rank)
            if rank == 0 and task.executor.ranks > 1:  # `spread` asks for this one last
                task.set_model_aside()
            return share

        with task.executor.spread(share_for) as run_round:
            yield cls(outline, run_round, task.budget, step)

    def advance(self, most: float = math.inf) -> None:
        """Sweep until the next probe, but at most until `most` sweeps have been made in all."""
        if self._is_due():
            self._reweigh()
            self._restart()
        budget = self._budget
        end = min(self.sweeps + min(max(int(_SHARE * self.sweeps), _SHORTEST), _LONGEST), most)
        while self.sweeps < end:
            budget.check()
            count = int(min(end - self.sweeps, budget.steps_left, 1 + _WORK_A_ROUND // self.sweep_work))
            self._ask(Order.SWEEP, count, self._since, *self._steps())
            self.sweeps, self._since = self.sweeps + count, self._since + count
            budget.work += count * self.sweep_work
            budget.count(self._step, steps=count)
        self._previous = self._residual
        self._probe()

    def drop_costs(self) -> None:
        self._ask(Order.DROP_COSTS)
        self._sizes, self._weight = (self._sizes[0], 0.0), _weight_of(-math.log1p(self._sizes[0]))
        self._restart()

    def columns(self, vector: Vector = Vector.POINT) -> FloatArray:
        return self._ask(Order.GATHER, 0, vector) * self._factors[0]

    def rows(self, vector: Vector = Vector.POINT) -> FloatArray:
        return self._ask(Order.GATHER, 1, vector) * self._factors[1]

    @property
    def looks_infeasible(self) -> bool:
        return math.sqrt(self._sums.contradiction_miss) < tolerances.NEARLY_A_RAY * self._sums.contradiction

    @property
    def looks_unbounded(self) -> bool:
        return math.sqrt(self._sums.descent_miss) < tolerances.NEARLY_A_RAY * self._sums.descent

    def _ask(self, order: Order, *arguments: float) -> FloatArray:
        return self._round(np.array([order, *arguments], np.float64))[1:]

    def _steps(self) -> tuple[float, float]:
        return self._length / self._weight, self._length * self._weight

    def _norm(self) -> float:
        """The scaling has made it at most 1, but where signs are mixed it is often far less."""
        length = 1.0
        for _ in range(_POWER_STEPS):
            self._budget.poll()
            length = _rounded(math.sqrt(self._ask(Order.STRETCH, 1 / length)[0]))
            if not length > 0:
                return 1.0
        return min(_SAFETY * math.sqrt(length), 1.0)

    def _probe(self) -> None:
        tau, sigma = self._steps()
        sums = self._sums = Sums(*self._ask(Order.PROBE, tau, sigma).tolist())
        self._residual = sums.x_step / tau + sums.y_step / sigma + 2 * sums.coupling
        gap = abs(sums.objective - sums.dual_objective) / (1 + abs(sums.objective) + abs(sums.dual_objective))
        primal = math.sqrt(sums.primal_miss) / (1 + self._sizes[0])
        dual = math.sqrt(sums.dual_miss) / (1 + self._sizes[1])
        is_finite = math.isfinite(gap + self._residual + sums.x_drift + sums.y_drift)
        self.error, self._budget.infeasibility = max(gap, primal, dual) if is_finite else math.nan, primal

    def _is_due(self) -> bool:
        residual, first = self._residual, self._first
        if residual < 0:  # the step was too long for the matrix's true norm
            self._length = max(0.8 * self._length, _BELOW_ONE)
        return self._since > 0 and (
            residual <= _SUFFICIENT**2 * first
            or self._previous < residual <= _NECESSARY**2 * first
            or self._since >= _OVERDUE * self.sweeps
        )

    def _restart(self) -> None:
        self._ask(Order.RESTART)
        self._probe()
        self._since, self._first, self._previous = 0, self._residual, math.inf

    def _reweigh(self) -> None:
        """Balance the steps by how far the point and the pushes have each come since the last restart."""
        x, y = math.sqrt(self._sums.x_drift), math.sqrt(self._sums.y_drift)
        if min(x, y) > tolerances.LEAST_DISTANCE and math.isfinite(x + y):
            error = math.log(self._weight) + math.log(x) - math.log(y)
            self._integral = _FADING * self._integral + error
            change = _PROPORTIONAL * error + _INTEGRAL * self._integral
            self._weight = _weight_of(math.log(self._weight) - change)


def _weight_of(logarithm: float) -> float:
    """Absurd data must not make a step overflow."""
    return _rounded(math.exp(min(100.0, max(-100.0, logarithm))))


def _rounded(value: float) -> float:
    """Sums differ in their last bits with the number of ranks. Steps that do not leave the path the same."""
    fraction, power = math.frexp(value)
    return math.ldexp(round(fraction * 2**16) / 2**16, power) if math.isfinite(value) else value
