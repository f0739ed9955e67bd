"""Runs an engine, and judges how near its iterates are to an optimum or to a ray."""

import math

import numpy as np

from surfacelp.plugin import FloatArray, Step, Task, tolerances
from surfacelp_barrier.form import Engine, Form, Measures
from surfacelp_barrier.log import report

# The iterations have stalled when none of the three errors has fallen to this share in so many of them.
# Within reach of the optimum they get less patience, since what stalls them there is rounding,
# unless short steps are still closing the gap.
_FALL, _PATIENCE, _PATIENCE_AT_THE_END = 0.8, 20, 4
_MOST_ITERATIONS = 500
_WIDE = 0.1
# A residual is stuck if it has not been halved over this many iterates, and nearly gone at this share.
_STUCK, _NEARLY_GONE = 5, 0.01
# A bound is undecided while its slack and its dual are within this factor of each other.
_ALIKE = 10


class Iterations:
    """Call `judge` at each iterate, and then `advance`.

    `x`, `y` and `error` are of the best iterate. Of those whose error is below `enough`, the latest is best.
    """

    def __init__(
        self, task: Task, form: Form, engine: Engine, enough: float = 0.0, unit: float | None = None
    ) -> None:
        """`unit` is that of the objective in the log, if the form is not of the task's own model."""
        self._unit = unit or task.objective_unit
        self._task, self._form, self._engine, self._enough = task, form, engine, enough
        model = form.model
        self._largest_cost = np.abs(model.c).max()
        sides = model.row_lower[form.is_equation]
        self._largest_bound = max(np.abs(form.bounds).max(), np.abs(sides).max(initial=0))
        self._z, self.y = engine.iterate.z.copy(), engine.iterate.y.copy()
        self.count, self.error = 0, math.inf
        self._marks, self._idle, self._products = [math.inf] * 3, 0, math.inf
        self._is_closing_gap, self._wide_gap = False, math.inf
        self.first_feasible: FloatArray | None = None
        """Later points may be so large that their rounding hides a miss."""
        self.looks_infeasible = self.looks_unbounded = False
        self.measures = Measures(*[math.nan] * 5)
        """Those of the latest finite iterate."""
        self._residuals: list[tuple[float, float]] = []
        self.has_advanced = False
        """Whether the latest iterate is the best, and has cut the products s w by a fair share."""
        self.is_gaining_digits = False
        """Whether it has, and the gap is not yet small beside the objective itself, however small that is."""

    @property
    def x(self) -> FloatArray:
        return self._form.columns(self._z)

    @property
    def undecided(self) -> int:
        """For how many bounds the iterate does not yet tell whether they are active at the optimum."""
        _, _, s, w = self._engine.iterate
        return int(np.count_nonzero((s < _ALIKE * w) & (w < _ALIKE * s)))

    def judge(self) -> bool:
        """Measure the iterate, and return whether it is finite."""
        if not math.isfinite(sum(measures := self._engine.measure())):
            return False
        # At a huge point rounding can hide a miss, and an infeasible model would seem feasible.
        largest = np.abs(self._engine.iterate.z).max()
        measures = measures._replace(primal_residual=measures.primal_residual + math.ulp(largest))
        errors = self._relative_errors(measures, largest)
        report(self._task, self._unit, self._form.model.offset, self.count, measures, errors)
        self.measures = measures
        self._residuals.append(measures[:2])
        self._look_for_rays(measures)
        is_best = max(errors) < max(self.error, self._enough)
        self._is_closing_gap = max(*errors[:2], tolerances.BARRIER_CONVERGED) < errors[2] < self.error
        self.has_advanced = is_best and measures.products < _FALL * self._products
        self._products = measures.products
        small = max(tolerances.BARRIER_CONVERGED * abs(measures.objective), tolerances.ROUNDING)
        self.is_gaining_digits = self.has_advanced and measures.products > small
        if is_best:
            self.error, self._z[:], self.y[:] = max(errors), *self._engine.iterate[:2]
        self._idle += 1
        for k, error in enumerate(errors):
            # An error that is far below the worst is not what holds the iterations back.
            if tolerances.BARRIER_STALLED * self.error < error < _FALL * self._marks[k]:
                self._marks[k], self._idle = error, 0
        # While the objective falls toward zero, the relative gap stays wide however well it closes.
        gap = errors[2] * (1 + abs(measures.objective))
        if errors[2] > _WIDE and gap < _FALL * self._wide_gap:
            self._wide_gap, self._idle = gap, 0
        return True

    @property
    def has_converged(self) -> bool:
        return self.error <= max(self._enough, tolerances.BARRIER_CONVERGED)

    @property
    def has_stalled(self) -> bool:
        is_near = self.error < tolerances.BARRIER_STALLED**2 and not self._is_closing_gap
        return (
            self._idle >= (_PATIENCE_AT_THE_END if is_near else _PATIENCE) or self.count == _MOST_ITERATIONS
        )

    @property
    def seems_infeasible(self) -> bool:
        """An early guess, long before the iterates look like a ray."""
        return self._drifts(stuck=0)

    @property
    def seems_unbounded(self) -> bool:
        return self._drifts(stuck=1)

    def _drifts(self, stuck: int) -> bool:
        """Whether the objectives have crossed by far, with one residual stuck and the other nearly gone."""
        first, then, now = self._residuals[0], self._residuals[-_STUCK:][0], self._residuals[-1]
        objective, dual_objective = self.measures.objective, self.measures.dual_objective
        return (
            dual_objective - objective > 1 + min(abs(objective), abs(dual_objective))
            and len(self._residuals) >= _STUCK
            and now[stuck] > max(then[stuck] / 2, tolerances.FEASIBLE)
            and now[1 - stuck] < max(_NEARLY_GONE * first[1 - stuck], tolerances.FEASIBLE)
        )

    def advance(self) -> None:
        self._task.budget.check()
        self._engine.advance()
        self.count += 1
        self._task.budget.count(Step.MOVE)

    def _relative_errors(self, measures: Measures, largest: float) -> tuple[float, float, float]:
        size = min(largest, self._largest_bound)
        gap = max(abs(measures.objective - measures.dual_objective), measures.products)
        return (
            measures.primal_residual / (1 + size),
            measures.dual_residual / (1 + self._largest_cost),
            gap / (1 + abs(measures.objective)),
        )

    def _look_for_rays(self, measures: Measures) -> None:
        """Iterates that are divided by their growing objective meet the equations of a ray ever better."""
        if self.first_feasible is None and measures.primal_residual <= tolerances.BARRIER_CONVERGED:
            self.first_feasible = self._form.columns(self._engine.iterate.z)
        ray = tolerances.BARRIER_RAY
        dual_miss = 1 + self._largest_cost + measures.dual_residual
        primal_miss = 1 + self._largest_bound + measures.primal_residual
        self.looks_infeasible = ray * measures.dual_objective > max(
            dual_miss, ray * 2 * abs(measures.objective)
        )
        self.looks_unbounded = -ray * measures.objective > max(
            primal_miss, ray * 2 * abs(measures.dual_objective)
        )
