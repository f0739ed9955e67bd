"""The one gate through which every result leaves. It sees only the user's own problem and the claim."""

from dataclasses import replace

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.kernel.model import first_crossed
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import (
    FAR_BOUND,
    FEASIBLE,
    SUGGESTED,
    SUSPECT,
    UNREFINED,
    WITH_BASIS,
    WITHOUT_BASIS,
)
from surfacelp.proof import points, rays
from surfacelp.proof.allowances import Allowances, crossings, uncrossed
from surfacelp.proof.kkt import Kkt
from surfacelp.proof.verdict import Grade, Verdict
from surfacelp.result import Status

# To look a member up in its enum is slow, beside a small re-solve.
_OPTIMAL, _CLEAR = Status.OPTIMAL, Grade.CLEAR


def gate(allowances: Allowances, claim: Outcome) -> Verdict:
    """Check a claim about `allowances.model`."""
    if claim.status == _OPTIMAL:
        has_duals = claim.row_duals is not None
        return _check_point(allowances, claim, claim.row_duals) if has_duals else Verdict(claim, Grade.FAILED)
    if claim.status == Status.INFEASIBLE:
        return _check_crossing(allowances, claim) or _check_farkas_ray(allowances, claim)
    if claim.status == Status.UNBOUNDED:
        return _check_direction(allowances, claim)
    return _check_stop(allowances, claim)


def is_proof(allowances: Allowances, cutoff: float, claim: Outcome) -> bool:
    verdict = gate(allowances, claim)
    return verdict.passes or is_beyond(verdict.bound, cutoff)


def is_beyond(bound: float, cutoff: float) -> bool:
    """An optimum that equals the cutoff but for rounding is not beyond it."""
    return bound - cutoff > WITH_BASIS * abs(cutoff)


def _check_point(allowances: Allowances, claim: Outcome, row_duals: FloatArray | None) -> Verdict:
    """The point must be feasible and, if duals are given, optimal."""
    if claim.x is None:
        return Verdict(claim, Grade.FAILED)
    basis, kkt = claim.basis, Kkt(allowances.model, claim.x, row_duals, WITH_BASIS, claim.dual_tails)
    if basis is None and not kkt.is_exact and kkt.primal <= max(allowances.tolerances.feasibility, FEASIBLE):
        rough = Kkt(allowances.model, claim.x, row_duals, WITHOUT_BASIS)
        kkt = rough if rough.is_exact else kkt  # that leniency must not add to the allowances
    if not kkt.is_finite:
        return Verdict(claim, Grade.FAILED)
    if basis is not None:
        holds = kkt.is_exact or points.holds_as_vertex(allowances, kkt, basis)
    elif claim.tolerance:
        holds = points.holds_to(claim.tolerance, allowances, kkt)
    else:
        holds = points.holds_without_basis(allowances, kkt)
    if not holds:
        return Verdict(claim, Grade.FAILED, kkt)
    gave_way = None if kkt.is_exact else points.most_given(allowances, kkt, basis is not None)
    # No unit is above 1, so most optima are cleared without measuring them.
    may_be_steep = allowances.tolerances.feasibility * kkt.dual_sum > SUSPECT * kkt.weight
    is_steep = may_be_steep and points.is_steep(allowances, kkt, basis is not None)
    grade = _CLEAR if kkt.is_clear or claim.is_final else Grade.PASSED
    return Verdict(claim, grade, kkt, None, gave_way, 2 * kkt.largest >= FAR_BOUND, is_steep)


def _check_stop(allowances: Allowances, claim: Outcome) -> Verdict:
    """A stop keeps its point if that is feasible, as nearly as a walk leaves one, and its duals' bound."""
    model, verdict = allowances.model, Verdict(claim, Grade.FAILED)
    if (
        claim.row_duals is not None
        and (kkt := Kkt(model, 0 * model.c, claim.row_duals, WITH_BASIS)).is_finite
    ):
        verdict.bound = kkt.bound
    duals = claim.row_duals if claim.is_final else None  # an interior optimum is kept, whatever it misses
    if claim.x is not None and (kkt := Kkt(model, claim.x, duals, UNREFINED)).is_finite:
        tolerance = max(allowances.tolerances.feasibility, UNREFINED)
        verdict.kkt = (
            kkt
            if claim.is_final or kkt.is_exact or (np.abs(kkt.misses) <= tolerance * allowances.units).all()
            else None
        )
    return verdict


def _check_crossing(allowances: Allowances, claim: Outcome) -> Verdict | None:
    """Two bounds that cross by more than the tolerance need no ray."""
    model = uncrossed(allowances)
    if (at := first_crossed(model)) < 0:
        return None
    gap, needed = float(model.lower[at] - model.upper[at]), float(crossings(allowances).max())
    return Verdict(claim, Grade.CLEAR, ray=np.zeros(model.n_rows), infeasibility=gap, needed=needed)


def _check_farkas_ray(allowances: Allowances, claim: Outcome) -> Verdict:
    model = allowances.model
    y = None if claim.ray is None else rays.tidy_weights(model, claim.ray)
    margin, terms = (0.0, 0.0) if y is None else rays.contradiction(model, y, allowances.reach)
    if y is None or not margin > 0:
        return Verdict(claim, Grade.FAILED)
    # No unit is above 1, so a wide margin is clear without measuring them.
    weights, tolerance = np.abs(y), allowances.tolerances.feasibility
    total = worth = float(weights.sum())
    if margin <= max(tolerance, SUGGESTED[-1]) * total:
        weights *= allowances.units[model.n_cols :]
        worth = float(weights.sum())
    grade = _CLEAR if margin > tolerance * worth + allowances.rounding * terms else Grade.MARGINAL
    return Verdict(claim, grade, ray=y, infeasibility=margin / total, needed=margin / float(weights.max()))


def _check_direction(allowances: Allowances, claim: Outcome) -> Verdict:
    model, start = allowances.model, _check_point(allowances, claim, None)
    ray = None if claim.ray is None else rays.tidy_direction(model, claim.ray)
    if ray is None or not start.passes or not (fall := rays.descent(model, ray)):
        return Verdict(claim, Grade.FAILED)
    # The ray tells nothing of the duals, so each cost is taken to have the greatest allowance there is.
    is_clear = fall > allowances.tolerances.optimality * np.abs(ray).sum()
    grade = start.grade if is_clear else Grade.MARGINAL
    return replace(start, grade=grade, ray=ray, needed=fall / float(np.abs(ray).max()))
