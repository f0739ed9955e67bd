"""Turns an outcome into a verdict, by the exact check or by the tolerant one."""

from collections.abc import Callable
from dataclasses import replace
from itertools import chain

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.contract.working_model import WorkingModel
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import ACCEPTED, FAINT, NOISES, ROUNDING
from surfacelp.proof.allowances import Allowances, Tolerances
from surfacelp.proof.kkt import KktCheck, checked_direction, checked_farkas_ray
from surfacelp.proof.tolerant import check_within, outweighs_bounds, outweighs_costs
from surfacelp.proof.verdict import Verdict
from surfacelp.result import Status


class Judge:
    """Judges outcomes on one model. Each check returns None if the proof does not hold."""

    def __init__(self, allowances: Allowances) -> None:
        self.allowances, self.model, self.tolerances = allowances, allowances.model, allowances.tolerances

    def best_reading(
        self, working: WorkingModel, outcome: Outcome, readings: int = len(NOISES), settled: bool = False
    ) -> Verdict | None:
        """The exact check of an outcome of `working.model`, for each guess at what is a zero."""
        accepted = None
        for noise in NOISES[:readings]:
            verdict = self.exact(working.restore(outcome, noise), settled)
            if verdict is not None and verdict.is_polished:
                return verdict
            if verdict is not None and (accepted is None or verdict.error < accepted.error):
                accepted = verdict
            if outcome.x is None or working.scaling is None:
                break
        return accepted

    def exact(self, outcome: Outcome, settled: bool = False) -> Verdict | None:
        """Check a proof on the data as they are. A ray must also outweigh the tolerances."""
        if outcome.status == Status.INFEASIBLE:
            readings = chain([outcome], (without_faint_entries(outcome, noise) for noise in NOISES if noise))
            return next(filter(None, (self.infeasible(ray, self.allowances.reach) for ray in readings)), None)
        ray = self._direction(outcome)
        if outcome.x is None or not _has_proof(outcome, ray):
            return None
        check = KktCheck(self.model, outcome.x, outcome.row_duals if ray is None else None, settled)
        is_exact = check.error <= ACCEPTED and self._meets_rows(check) and not self._hides_a_miss(check)
        return Verdict(outcome.status, check, ray, outcome.basis) if is_exact else None

    def tolerant(self, outcome: Outcome) -> Verdict | None:
        """Check a proof on the nearest problem within the tolerances."""
        if outcome.status == Status.INFEASIBLE:
            return self.exact(outcome)
        ray = self._direction(outcome)
        if outcome.x is None or not _has_proof(outcome, ray) or self.tolerances.are_zero:
            return None
        found = check_within(self.allowances, outcome.x, outcome.row_duals if ray is None else None)
        return found and Verdict(outcome.status, found[0], ray, outcome.basis, gave_way=found[1])

    def either(self, outcome: Outcome) -> Verdict | None:
        verdict = self.exact(outcome)
        if outcome.status == Status.INFEASIBLE or (verdict is not None and verdict.is_polished):
            return verdict
        return self.tolerant(outcome) or verdict

    def infeasible(self, outcome: Outcome, reach: FloatArray | None) -> Verdict | None:
        """Without `reach`, weights that nearly cancel are trusted to cancel exactly."""
        found = None if outcome.ray is None else checked_farkas_ray(self.model, outcome.ray, reach)
        if found is None or (self.tolerances.feasibility and not outweighs_bounds(self.allowances, *found)):
            return None
        ray, margin = found
        return Verdict(Status.INFEASIBLE, None, ray, outcome.basis, infeasibility=margin / np.abs(ray).sum())

    def is_feasible(self, x: FloatArray) -> bool:
        return check_within(self.allowances, x, None) is not None

    def _direction(self, outcome: Outcome) -> FloatArray | None:
        if outcome.status != Status.UNBOUNDED or outcome.ray is None:
            return None
        ray = checked_direction(self.model, outcome.ray)
        return ray if ray is not None and outweighs_costs(self.allowances, ray) else None

    def _hides_a_miss(self, check: KktCheck) -> bool:
        """Whether a point misses a row by much, beside the terms of the columns that are off their bounds.

        A huge term at a bound is a constant. It would excuse the miss in the check, which weighs all terms.
        """
        if check.primal <= ACCEPTED:
            return False
        model, x = self.model, check.x
        activity, terms = model.row_sums(x)
        moving = model.row_sums(np.where((model.col_lower < x) & (x < model.col_upper), x, 0.0))[1]
        allowed = ACCEPTED * (1 + moving) + ROUNDING * terms
        return bool(np.any((activity < model.row_lower - allowed) | (activity > model.row_upper + allowed)))

    def _meets_rows(self, check: KktCheck) -> bool:
        """However large its terms, no row may be missed by more than the tolerance."""
        tolerance = self.tolerances.feasibility
        is_plain = tolerance == 0 or (100 * check.primal <= tolerance and check.error <= tolerance)
        return is_plain or self.is_feasible(check.x)


def checker(working: WorkingModel, tolerances: Tolerances) -> Callable[[Outcome], bool]:
    """A function that says whether an outcome of `working.model` is a proof for the problem as given."""
    judge = Judge(Allowances(working.given, tolerances))
    return lambda outcome: judge.either(working.restore(outcome)) is not None


def without_faint_entries(outcome: Outcome, faint: float = FAINT) -> Outcome:
    """Zero the faint entries of a ray. A ray that needs them may only be hiding behind terms that cancel."""
    if outcome.ray is None:
        return outcome
    sizes = np.abs(outcome.ray)
    return replace(outcome, ray=np.where(sizes > faint * sizes.max(initial=0.0), outcome.ray, 0.0))


def _has_proof(outcome: Outcome, direction: FloatArray | None) -> bool:
    return direction is not None or (outcome.status == Status.OPTIMAL and outcome.row_duals is not None)
