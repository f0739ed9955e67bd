"""A ray's smallest entries may be noise that spoils it, or the start of a true tail that has been cut off."""

from dataclasses import replace

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.faces.claims import by_drop_tolerance
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import RAY
from surfacelp.proof.rays import tidy_direction, tidy_weights
from surfacelp.repair.workbench import Workbench
from surfacelp.result import Basis, Status

# Each round follows the tail down by about 14 orders of magnitude, and doubles end after 300.
_MOST_ROUNDS = 24


def with_mended_ray(bench: Workbench, claim: Outcome) -> Outcome:
    """The claim with a ray that the gate accepts, if it lacks one and either guess gives one."""
    if claim.ray is None or bench.gate(claim).grade:
        return claim
    factors, n = bench.scaling.factors, bench.model.n_cols
    units = 1 / factors[n:] if claim.status == Status.INFEASIBLE else factors[:n]
    guesses = [replace(claim, ray=units * ray) for ray in by_drop_tolerance(claim.ray / units)]
    guesses.append(with_tail(bench, claim))
    return next((guess for guess in guesses if bench.gate(guess).grade), claim)


def with_tail(bench: Workbench, claim: Outcome) -> Outcome:
    """Refine a ray until each sum that must vanish does so beside its own terms, however small they are."""
    assert claim.basis is not None
    model, n, is_farkas = bench.model, bench.model.n_cols, claim.status == Status.INFEASIBLE
    is_basic, ray = bench.stand_on(claim.basis) == Basis.BASIC, claim.ray
    for _ in range(_MOST_ROUNDS):
        bench.budget.poll()
        if ray is None or (ray := (tidy_weights if is_farkas else tidy_direction)(model, ray)) is None:
            return claim
        left = _left_in_columns(model, ray) if is_farkas else _left_in_rows(model, ray)
        left[~is_basic if is_farkas else is_basic[n:]] = 0
        if not (size := np.abs(left).max(initial=0.0)) > 0:
            break
        ray -= size * (bench.btran(left / size) if is_farkas else bench.ftran(left / size)[:n])
    return replace(claim, ray=ray)


def _left_in_columns(model: Model, weights: FloatArray) -> FloatArray:
    """By variable: the weighted sums of columns that press against no bound."""
    sums, terms = model.column_sums(weights)
    is_open = np.isinf(np.where(sums < 0, model.col_lower, model.col_upper))
    return np.concatenate((sums * (is_open & (np.abs(sums) > RAY * terms)), np.zeros(model.n_rows)))


def _left_in_rows(model: Model, direction: FloatArray) -> FloatArray:
    """The changes of the rows that head for a bound."""
    sums, terms = model.row_sums(direction)
    is_closed = np.isfinite(np.where(sums < 0, model.row_lower, model.row_upper))
    return sums * (is_closed & (np.abs(sums) > RAY * terms))
