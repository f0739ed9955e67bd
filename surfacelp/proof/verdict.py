"""A claim that has passed the check, and how good its proof is."""

from dataclasses import dataclass, replace

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.contract.working_model import WorkingModel
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import ACCEPTED, FAINT, LAST_DIGIT, NOISES, POLISHED, ROUNDING, SENSITIVE
from surfacelp.proof.kkt import KktCheck, checked_direction, checked_farkas_ray
from surfacelp.result import Basis, Status


@dataclass(slots=True)
class Verdict:
    status: Status
    check: KktCheck | None = None
    ray: FloatArray | None = None
    basis: Basis | None = None
    message: str = ""

    @property
    def error(self) -> float:
        return 0.0 if self.check is None else self.check.error

    @property
    def is_polished(self) -> bool:
        return self.error <= POLISHED

    @property
    def is_sensitive(self) -> bool:
        """Whether the duals or the point are so large that rounding alone could hide a wrong answer."""
        return self.sensitivity > SENSITIVE

    @property
    def sensitivity(self) -> float:
        return 0.0 if self.check is None else self.check.sensitivity

    @property
    def has_every_digit(self) -> bool:
        """Whether this is an optimum that no further work could improve."""
        if self.check is None or not self.is_polished:
            return False
        size = abs(self.check.objective)
        return self.check.gap * (1 + size) <= LAST_DIGIT * size


def judge(
    working: WorkingModel, outcome: Outcome, readings: int = len(NOISES), settled: bool = False
) -> Verdict | None:
    """Check an outcome of `working.model` on the model as given. Return None if its proof does not hold."""
    accepted = None
    for noise in NOISES[:readings]:
        verdict = _check(working, working.restore(outcome, noise), settled)
        if verdict is not None and verdict.is_polished:
            return verdict
        if verdict is not None and (accepted is None or verdict.error < accepted.error):
            accepted = verdict
        if outcome.x is None or working.scaling is None:
            break
    return accepted


def hides_a_miss(model: Model, x: FloatArray) -> bool:
    """Whether x misses a row by much, beside the terms of the columns that are off their bounds.

    A huge term at a bound is a constant. It would excuse the miss in the check, which weighs all terms.
    """
    activity, terms = model.row_sums(x)
    moving = model.row_sums(np.where((model.col_lower < x) & (x < model.col_upper), x, 0.0))[1]
    allowed = ACCEPTED * (1 + moving) + ROUNDING * terms
    return bool(np.any((activity < model.row_lower - allowed) | (activity > model.row_upper + allowed)))


def without_faint_entries(outcome: Outcome) -> Outcome:
    """Zero the faint entries of a ray. A ray that needs them may only be hiding behind terms that cancel."""
    if outcome.ray is None:
        return outcome
    sizes = np.abs(outcome.ray)
    return replace(outcome, ray=np.where(sizes > FAINT * sizes.max(initial=0.0), outcome.ray, 0.0))


def _check(working: WorkingModel, outcome: Outcome, settled: bool) -> Verdict | None:
    if outcome.status == Status.INFEASIBLE and outcome.ray is not None:
        ray = checked_farkas_ray(working.given, outcome.ray)
        return None if ray is None else Verdict(Status.INFEASIBLE, None, ray, outcome.basis)
    if outcome.status == Status.OPTIMAL and outcome.x is not None and outcome.row_duals is not None:
        check = KktCheck(working.given, outcome.x, outcome.row_duals, settled)
        return Verdict(Status.OPTIMAL, check, None, outcome.basis) if check.error <= ACCEPTED else None
    if outcome.status == Status.UNBOUNDED and outcome.x is not None and outcome.ray is not None:
        check, ray = KktCheck(working.given, outcome.x), checked_direction(working.given, outcome.ray)
        if ray is not None and check.error <= ACCEPTED:
            return Verdict(Status.UNBOUNDED, check, ray, outcome.basis)
    return None
