"""A claim that has passed the check, and how good its proof is."""

from dataclasses import dataclass, replace

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.model import Model
from surfacelp.outcome import Outcome
from surfacelp.result import Basis, Status
from surfacelp.space import Space
from surfacelp.verify import (
    ACCEPTED_ERROR,
    POLISHED_ERROR,
    ROUNDING_ERROR,
    Audit,
    checked_direction,
    checked_farkas_ray,
)

# In a scaled model, refined values this small are taken for zeros that the data's rounding has disturbed.
# The check decides, so a wrong guess costs only the next try.
_NOISES = (1e-13, 1e-22, 1e-11, 1e-10)
# A relative gap that leaves the objective right in all but its last digit.
_LAST_DIGIT = 4e-15
_SENSITIVE = 1e7
_FAINT = 1e-10


@dataclass(slots=True)
class Verdict:
    status: Status
    audit: Audit | None = None
    ray: FloatArray | None = None
    basis: Basis | None = None
    message: str = ""

    @property
    def error(self) -> float:
        return 0.0 if self.audit is None else self.audit.error

    @property
    def is_polished(self) -> bool:
        return self.error <= POLISHED_ERROR

    @property
    def is_sensitive(self) -> bool:
        """Whether the duals or the point are so large that rounding alone could hide a wrong answer."""
        return self.sensitivity > _SENSITIVE

    @property
    def sensitivity(self) -> float:
        return 0.0 if self.audit is None else self.audit.sensitivity

    @property
    def has_every_digit(self) -> bool:
        """Whether this is an optimum that no further work could improve."""
        if self.audit is None or not self.is_polished:
            return False
        size = abs(self.audit.objective)
        return self.audit.gap * (1 + size) <= _LAST_DIGIT * size


def judge(
    space: Space, outcome: Outcome, readings: int = len(_NOISES), settled: bool = False
) -> Verdict | None:
    """Check an outcome of `space.model` on the model as given. Return None if its proof does not hold."""
    accepted = None
    for noise in _NOISES[:readings]:
        verdict = _check(space, space.restore(outcome, noise), settled)
        if verdict is not None and verdict.is_polished:
            return verdict
        if verdict is not None and (accepted is None or verdict.error < accepted.error):
            accepted = verdict
        if outcome.x is None or space.scaling is None:
            break
    return accepted


def hides_a_miss(model: Model, x: FloatArray) -> bool:
    """Whether x misses a row by much, beside the terms of the columns that are off their bounds.

    A huge term at a bound is a constant. It would excuse the miss in the check, which weighs all terms.
    """
    counts, m = np.diff(model.indptr), model.n_rows
    terms = model.data * np.repeat(x, counts)
    inside = np.repeat((model.col_lower < x) & (x < model.col_upper), counts)
    activity = np.bincount(model.indices, terms, m)
    shares = np.where(inside, ACCEPTED_ERROR, ROUNDING_ERROR)
    allowed = ACCEPTED_ERROR + np.bincount(model.indices, np.abs(terms) * shares, m)
    return bool(np.any((activity < model.row_lower - allowed) | (activity > model.row_upper + allowed)))


def without_faint_entries(outcome: Outcome) -> Outcome:
    """Zero the faint entries of a ray. A ray that needs them may only be hiding behind terms that cancel."""
    if outcome.ray is None:
        return outcome
    sizes = np.abs(outcome.ray)
    return replace(outcome, ray=np.where(sizes > _FAINT * sizes.max(initial=0.0), outcome.ray, 0.0))


def _check(space: Space, outcome: Outcome, settled: bool) -> Verdict | None:
    if outcome.status == Status.INFEASIBLE and outcome.ray is not None:
        ray = checked_farkas_ray(space.given, outcome.ray)
        return None if ray is None else Verdict(Status.INFEASIBLE, None, ray, outcome.basis)
    if outcome.status == Status.OPTIMAL and outcome.x is not None and outcome.row_duals is not None:
        audit = Audit(space.given, outcome.x, outcome.row_duals, settled)
        return Verdict(Status.OPTIMAL, audit, None, outcome.basis) if audit.error <= ACCEPTED_ERROR else None
    if outcome.status == Status.UNBOUNDED and outcome.x is not None and outcome.ray is not None:
        audit, ray = Audit(space.given, outcome.x), checked_direction(space.given, outcome.ray)
        if ray is not None and audit.error <= ACCEPTED_ERROR:
            return Verdict(Status.UNBOUNDED, audit, ray, outcome.basis)
    return None
