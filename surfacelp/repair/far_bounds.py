"""Far bounds come last. They often stand for none, and a point on one has no digits left for its rows."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from surfacelp.kernel.model import Model, has_far_bound
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import FAR_BOUND, FAR_OUT
from surfacelp.proof.allowances import Allowances
from surfacelp.proof.gate import gate
from surfacelp.proof.verdict import Verdict
from surfacelp.repair.accident import Finish
from surfacelp.repair.workbench import Workbench

# Real bounds seldom come alone, so those up to this many times a real one come back with it.
_ALIKE = 1000.0
# That spares the columns that are free but for their far bounds, for this many solves.
_PATIENCE = 3


def _optional_bounds(allowances: Allowances) -> np.ndarray:
    """The far bounds that may stand for none, as two rows. A row's must also be far beside its usual size."""
    model = allowances.model
    outward = np.array([-model.lower, model.upper])
    optional = (outward >= FAR_BOUND) & (outward < np.inf) & (outward[::-1] > -FAR_BOUND)
    if optional[:, model.n_cols :].any():
        optional[:, model.n_cols :] &= (outward >= FAR_OUT * allowances.factors)[:, model.n_cols :]
    return optional


def with_far_bounds_last(allowances: Allowances, solve: Callable[[Allowances], Verdict]) -> Verdict:
    if has_far_bound(allowances.model):
        claim = _put_back_as_needed(allowances, _optional_bounds(allowances), solve)
        if claim is not None and (verdict := gate(allowances, claim)).grade:
            # A tiny gain may have passed for a crumb, though on the way to a far bound it adds up.
            kkt = verdict.kkt if verdict.gave_way else None
            if (
                not kkt
                or kkt.row_duals is None
                or (kkt.cost_errors <= allowances.of_own_terms(kkt.row_duals)).all()
            ):
                return verdict
    return solve(allowances)


def _put_back_as_needed(
    allowances: Allowances, left_out: np.ndarray, solve: Callable[[Allowances], Verdict]
) -> Outcome | None:
    """Solve without the bounds `left_out`, and again with those that the answer passes. None if all count."""
    model, outward = allowances.model, np.array([-allowances.model.lower, allowances.model.upper])
    tries = 0
    while left_out.any():
        lower, upper = np.where(left_out, np.inf, outward)
        verdict = solve(Allowances(model.with_data(None, -lower, upper), allowances.tolerances))
        tries += 1
        if not (real := left_out & _passed(model, verdict)).any():
            return verdict.claim
        is_spared = (tries < _PATIENCE) & (outward.min(axis=0) >= FAR_BOUND)
        left_out = left_out & ~real & (is_spared | (outward > _ALIKE * outward[real].max()))
    return None


def leave_far_bounds(verdict: Verdict, bench: Workbench, finish: Finish) -> Outcome | None:
    """Move a point that rests on far bounds against which no cost presses."""
    idle, kkt, start = _optional_bounds(bench.allowances), verdict.kkt, replace(verdict.claim, x=None)
    if kkt is not None and kkt.reduced_costs is not None and kkt.row_duals is not None:
        is_real = np.abs(kkt.reduced_costs) > bench.allowances.of_own_terms(kkt.row_duals)
        prices = np.concatenate((np.where(is_real, kkt.reduced_costs, 0.0), kkt.row_duals))
        idle &= [prices <= 0, prices >= 0]
    if kkt is None or not (idle & (kkt.values / [bench.model.lower, bench.model.upper] > 0.5)).any():
        return None
    return _put_back_as_needed(bench.allowances, idle, lambda stand_in: finish(stand_in, start))


def _passed(model: Model, verdict: Verdict) -> np.ndarray:
    """The bounds that the point passes, or that the ray from it meets."""
    if verdict.kkt is None:
        return np.zeros((2, model.lower.size), bool)
    values = verdict.kkt.values
    heading = 0.0 if verdict.ray is None else model.with_activities(verdict.ray)
    return np.array([(values < model.lower) | (heading < 0), (values > model.upper) | (heading > 0)])
