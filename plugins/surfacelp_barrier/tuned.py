"""The tuned engine: Mehrotra's predictor and corrector, and then those of Gondzio, "Multiple Centrality
Corrections in a Primal-Dual Method for Linear Programming".
"""

import numpy as np

from surfacelp.plugin import Task, tolerances
from surfacelp_barrier.form import LEAST_SHARE, MOST_SHARE, Form, Measures
from surfacelp_barrier.newton import NewtonSystem
from surfacelp_barrier.point import Direction, Point
from surfacelp_barrier.start import starting_point, unit_diagonal

# A corrector aims at a full step, and leaves alone the products that lie between these multiples of their
# target. At least this share of it is taken, and another follows if the two steps gain this much.
_LOW, _HIGH, _LEAST_BLEND, _LEAST_GAIN = 0.1, 1000.0, 0.05, 0.02
# Among a million products a few always cut the predictor short, and Mehrotra's target then asks for next to
# nothing. Correctors mend those few. So once the residuals make up less than the first share of the gap, the
# target is at most the second share of the mean product.
_NEARLY_FEASIBLE, _MOST_SIGMA = 0.3, 0.1
# There is one corrector more for each of these that the factor's flops for an entry exceed.
_DEARER_FACTORS = (0, 0, 100, 400)
# The budget's work in a direction, for each nonzero and variable.
_WORK = 8
# For the forecast: a usual solve takes as long as this many iterations, with its crossover.
_USUAL_ITERATIONS = 40


class Tuned:
    def __init__(
        self,
        task: Task,
        form: Form,
        correctors: int | None,
        memory_limit: float | None,
        precise: bool = False,
    ) -> None:
        """Say `precise` if no crossover will mend what the last directions miss."""
        self._budget, self._form = task.budget, form
        self._harmless_share, self._least_miss = (
            (tolerances.HARMLESS_WITHOUT_CROSSOVER, tolerances.ROUNDING)
            if precise
            else (tolerances.HARMLESS_RESIDUAL, tolerances.FEASIBLE)
        )
        self._system = system = NewtonSystem(task, form, memory_limit)
        dearness = system.ldl.flops / (system.ldl.entries + form.model.data.size)
        self._correctors = (
            sum(dearness > step for step in _DEARER_FACTORS) if correctors is None else correctors
        )
        self._direction_work = _WORK * (form.model.data.size + form.model.lower.size)
        directions = (2 + self._correctors) * (system.ldl.solve_work + self._direction_work)
        task.budget.forecast = task.budget.work + _USUAL_ITERATIONS * (system.ldl.factorize_work + directions)
        system.factorize(unit_diagonal(form))
        self.iterate = starting_point(form, system.solve)
        system.balance(float(np.median(self.iterate.w) / np.median(self.iterate.s)))
        self._point = Point(form, self.iterate)
        self._direction, self._trial = Direction(self._point), Direction(self._point)
        self._weights = np.empty(self.iterate.z.size)
        self._products, self._most_sigma = np.nan, np.inf

    def measure(self) -> Measures:
        measures, n = Measures(*self._point.measure()), self._form.model.n_cols
        self._products = measures.products
        of_residuals = abs(measures.objective - measures.dual_objective - measures.products)
        is_bold = self._correctors and of_residuals < _NEARLY_FEASIBLE * measures.products
        self._most_sigma = _MOST_SIGMA if is_bold else np.inf
        # `fmax` passes over the NaN of an iterate that has overflowed, so nothing is divided by zero.
        harmless = np.fmax(self._harmless_share * measures.products / self.iterate.s.size, self._least_miss)
        for part, residual in (np.s_[:n], measures.dual_residual), (np.s_[n:], measures.primal_residual):
            self._weights[part] = 1 / max(tolerances.NEWTON_RESIDUAL * residual, harmless)
        return measures

    def advance(self) -> None:
        point, affine = self._point, self._trial
        self._system.factorize(point.diagonal(tolerances.REGULARIZATION))
        point.aim_at_zero(affine)
        primal, dual = self._find(affine, refined=False)  # no step is taken along it
        sigma = np.float64(point.products_after(affine, primal, dual)) / self._products
        mu = min(sigma**3, self._most_sigma) * self._products / self.iterate.s.size
        point.aim_at_centre(self._direction, affine, mu)
        self._correct_centrality(float(mu), *self._find(self._direction))
        point.move(self._direction, *point.step_lengths(self._direction, LEAST_SHARE, MOST_SHARE))

    def _correct_centrality(self, mu: float, primal: float, dual: float) -> None:
        for _ in range(self._correctors):
            if min(primal, dual) > LEAST_SHARE:
                return
            self._point.aim_into_range(self._trial, self._direction, _LOW * mu, _HIGH * mu)
            self._find(self._trial)
            self._point.blend(self._trial, self._direction, _LEAST_BLEND)
            steps = self._trial.steps
            gain = sum(steps) - primal - dual
            if gain > 0:
                self._direction, self._trial, (primal, dual) = self._trial, self._direction, steps
            if not gain > _LEAST_GAIN:
                return

    def _find(self, direction: Direction, refined: bool = True) -> tuple[float, float]:
        """Solve for the direction's aim, and return its longest steps, up to 1."""
        right_side, system = self._point.right_side(direction), self._system
        solution = system.solve_refined(right_side, self._weights) if refined else system.solve(right_side)
        self._point.complete(direction, solution)
        self._budget.work += self._direction_work
        return direction.steps
