"""The point and the duals of a basis in two doubles each, and how much of them is only rounding."""

from collections.abc import Callable

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import MOST_NOISE, TWO_DOUBLES, TWO_ULPS
from surfacelp.linalg.residuals import reduced_costs, row_residuals
from surfacelp.repair.workbench import Workbench
from surfacelp.result import Basis, Status

_MOST_ROUNDS = 8
# The effect of rounding is estimated by solving for so many made-up roundings, and taken so many times.
_SAMPLES, _MARGIN = 3, 4.0


class PreciseSolution:
    """The basic solution of `model`, which has the workbench's matrix.

    `values` holds every variable, and `to_lower` and `to_upper` the signed way from there to its bounds,
    which is exact however short. `costs` holds the columns' reduced costs, and then the rows' duals.

    A number within its noise of a bound or of zero is put there. The noise is what the rounding of the terms
    could do, times `trust`.
    """

    def __init__(self, bench: Workbench, model: Model, basis: Basis, trust: float = 1) -> None:
        self._n, self.states = model.n_cols, bench.stand_on(basis)
        self._solve_values(bench, model, trust)
        self._solve_costs(bench, model, trust)

    @property
    def x(self) -> FloatArray:
        return self.values[: self._n]

    @property
    def y(self) -> FloatArray:
        return self.costs[self._n :]

    @property
    def basis(self) -> Basis:
        return Basis(self.states[: self._n].copy(), self.states[self._n :].copy())

    @property
    def missed(self) -> FloatArray:
        return np.maximum(np.maximum(self.to_lower, -self.to_upper), 0.0)

    @property
    def to_pressed(self) -> FloatArray:
        """The way to the bound that each reduced cost presses against: 0 if its sign is right."""
        return np.where(self.costs > 0, self.to_lower, np.where(self.costs < 0, self.to_upper, 0.0))

    def as_optimum(self) -> Outcome:
        return Outcome(Status.OPTIMAL, self.x.copy(), self.y.copy(), basis=self.basis, dual_tails=self._tails)

    def _solve_values(self, bench: Workbench, model: Model, trust: float) -> None:
        states, n = self.states, self._n
        bounds = np.where(states == Basis.UPPER, model.upper, model.lower)
        states[np.isinf(bounds) & (states != Basis.BASIC)] = Basis.FREE
        held = np.where(states == Basis.FREE, np.clip(0.0, model.lower, model.upper), bounds)
        values, tail, floor = _refined(
            np.where(states == Basis.BASIC, 0.0, held),
            bench.scaling.factors,
            lambda head, tail: -bench.ftran(row_residuals(model, head, tail)),
        )
        own = _rounding(np.concatenate((np.abs(values[:n]), model.row_sums(values[:n])[1])))
        noise = floor + trust * (own + _spread(np.where(states == Basis.BASIC, 0.0, own)[n:], bench.ftran))
        to_lower, to_upper = (model.lower - values) - tail, (model.upper - values) - tail
        is_on_bound = np.minimum(np.abs(to_lower), np.abs(to_upper)) <= noise
        values[np.abs(values) <= noise] = 0
        nearer = np.where(np.abs(to_lower) <= np.abs(to_upper), model.lower, model.upper)
        self.values = values = np.where(is_on_bound, nearer, values)
        self.to_lower = np.where(is_on_bound, model.lower - values, to_lower)
        self.to_upper = np.where(is_on_bound, model.upper - values, to_upper)

    def _solve_costs(self, bench: Workbench, model: Model, trust: float) -> None:
        def prices(y: FloatArray, part: int = 0) -> FloatArray:
            return np.concatenate((model.column_sums(y)[part], y))

        states, units = self.states, bench.scaling.cost_factor / bench.scaling.factors[self._n :]
        y, tail, floor = _refined(
            0 * units, units, lambda y, tail: bench.btran(reduced_costs(model, y, tail))
        )
        own = _rounding(np.concatenate((np.abs(model.c) + model.column_sums(y)[1], 0 * y)))
        noise = prices(floor, 1) + trust * (own + _spread(own, lambda sample: prices(bench.btran(sample))))
        self.costs = reduced_costs(model, y, tail)
        self.costs[(np.abs(self.costs) <= noise) | (states == Basis.BASIC)] = 0
        self._tails = np.where(self.y != 0, tail, 0.0)
        is_fixed = (model.lower == model.upper) & (states != Basis.BASIC)
        states[is_fixed] = np.where(self.costs[is_fixed] < 0, Basis.UPPER, Basis.LOWER)


def _rounding(terms: FloatArray) -> FloatArray:
    """A small difference of large numbers is no sign of noise, so this stops growing with the terms."""
    return np.minimum(TWO_ULPS / 2 * terms, MOST_NOISE)


def _refined(
    head: FloatArray, units: FloatArray, correction: Callable[[FloatArray, FloatArray], FloatArray]
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Iterative refinement in two doubles. Return the head, the tail, and how far their sum may be off."""
    tail, last = np.zeros(head.size), np.inf
    for _ in range(_MOST_ROUNDS):
        step = correction(head, tail)
        tail = tail + step
        total = head + tail
        taken = total - head
        head, tail = total, (head - (total - taken)) + (tail - taken)
        size = np.abs(step / units).max(initial=0.0)
        floor = TWO_DOUBLES * np.abs(head / units).max(initial=0.0)
        if not floor < size < last / 2:
            break
        last = size
    return head, tail, (floor + _MARGIN * size) * units


def _spread(errors: FloatArray, solve: Callable[[FloatArray], FloatArray]) -> FloatArray | float:
    """How far a solve may move each entry, if its right side is off by up to `errors`."""
    if not errors.any():
        return 0.0
    samples = np.random.default_rng(0).uniform(-0.5, 0.5, (_SAMPLES, errors.size))
    return _MARGIN * np.abs([solve(each) for each in errors * (samples + np.copysign(0.5, samples))]).max(0)
