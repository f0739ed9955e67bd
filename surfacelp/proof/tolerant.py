"""The check of a proof against the user's tolerances: it must be exact for some problem within them."""

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.kernel.tolerances import LAST_BITS, NEARLY_ALL, ROUNDING, UNAVOIDABLE_SHARE
from surfacelp.proof.allowances import Allowances, with_bounds
from surfacelp.proof.kkt import KktCheck
from surfacelp.result import GaveWay


def check_within(
    allowances: Allowances, x: FloatArray, row_duals: FloatArray | None
) -> tuple[KktCheck, GaveWay | None] | None:
    """Check a point, and with duals its optimality. Return what gave way most, or None if too much did."""
    model = allowances.model
    clipped = np.minimum(np.maximum(x, model.col_lower), model.col_upper)
    for point in (clipped,) if np.array_equal(clipped, x) else (clipped, x):
        if (found := _check(allowances, point, row_duals)) is not None:
            return found
    return None


def outweighs_bounds(allowances: Allowances, ray: FloatArray, margin: float) -> bool:
    """Whether a contradiction of this margin is left after every bound in it has given way."""
    weights = np.concatenate((-allowances.model.column_sums(ray)[0], ray))
    return bool(margin > NEARLY_ALL**2 * np.abs(weights) @ np.where(weights > 0, *allowances.bounds))


def outweighs_costs(allowances: Allowances, direction: FloatArray) -> bool:
    """Whether the objective still falls along a direction after every cost has given way."""
    return bool(-allowances.model.c @ direction > NEARLY_ALL**2 * allowances.costs @ np.abs(direction))


def _check(
    allowances: Allowances, x: FloatArray, y: FloatArray | None
) -> tuple[KktCheck, GaveWay | None] | None:
    model, n = allowances.model, allowances.model.n_cols
    activity, terms = model.row_sums(x)
    values, terms = np.r_[x, activity], np.r_[np.zeros(n), terms]
    # These have a row for the lower bounds and one for the upper. A miss is positive beyond its bound.
    bounds = np.array([model.lower, model.upper])
    misses = np.array([model.lower - values, values - model.upper])
    # No point in doubles meets a row better than its terms are rounded, but that must not swallow the bound.
    rounding = LAST_BITS * terms
    allowed = allowances.bounds + np.where(
        bounds == 0, rounding, np.minimum(rounding, UNAVOIDABLE_SHARE * np.abs(bounds))
    )
    if not (np.isfinite(terms).all() and (misses <= allowed).all()):
        return None
    shifts, found = np.maximum(misses, 0.0), []
    if y is not None:
        is_active = -misses <= allowances.bounds + rounding
        y = np.where(np.where(y > 0, *is_active[:, n:]), y, 0.0)
        prices, sizes = model.column_sums(y)
        d, sizes = model.c - prices, ROUNDING * (sizes + np.abs(model.c))
        changes = np.where(np.where(d > 0, *is_active[:, :n]) | (np.abs(d) <= sizes), 0.0, np.abs(d))
        if not (changes <= allowances.costs + sizes).all():
            return None
        shifts[:, n:] = np.where([y > 0, y < 0], np.abs(misses[:, n:]), shifts[:, n:])
        found.append(_most("cost", changes, allowances.cost_measures))
    shifts[shifts <= np.minimum(rounding, allowances.bounds)] = 0
    measures = np.choose(shifts[0] <= shifts[1], allowances.bound_measures)
    shifts = shifts.max(axis=0)
    found += [_most("bound", shifts[:n], measures[:n]), _most("row", shifts[n:], measures[n:])]
    lower, upper = model.lower.copy(), model.upper.copy()
    lower[:n], upper[:n] = np.minimum(lower[:n], x), np.maximum(upper[:n], x)
    check = KktCheck(with_bounds(model, lower, upper), x, y)
    check.primal = float(misses.max(initial=0.0))
    return check, max(filter(None, found), key=lambda gave: gave.share, default=None)


def _most(kind: str, amounts: FloatArray, measures: FloatArray) -> GaveWay | None:
    if not amounts.any():
        return None
    shares = amounts / np.where(measures > 0, measures, 1.0)
    at = int(shares.argmax())
    return GaveWay(kind, at, float(amounts[at]), float(shares[at]))
