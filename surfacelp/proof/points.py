"""The checks of a point and its duals: as a vertex, without a basis, and at a tolerance of the user's."""

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.kernel.tolerances import FAR_BOUND, FEW_ROWS, SUSPECT, SUSPECT_INSIDE, UNRESOLVED, WITH_BASIS
from surfacelp.proof.allowances import Allowances
from surfacelp.proof.kkt import Kkt
from surfacelp.result import Basis, GaveWay


@np.errstate(all="ignore")
def holds_as_vertex(allowances: Allowances, kkt: Kkt, basis: Basis) -> bool:
    """Only a basic row may be off its bound, so that a real miss cannot be spread over many."""
    errors, is_basic = kkt.row_errors, basis.rows == Basis.BASIC
    shares = np.divide(errors, allowances.of_rows, out=np.zeros(errors.size), where=errors > 0)
    if (shares[is_basic] > 1).any() or shares[~is_basic].sum() > UNRESOLVED:
        return False
    return kkt.row_duals is None or bool((kkt.cost_errors <= allowances.of_costs(kkt.x, kkt.row_duals)).all())


@np.errstate(all="ignore")
def holds_without_basis(allowances: Allowances, kkt: Kkt) -> bool:
    """Each row is within its allowance, and the gap is within the tolerance of the objective itself."""
    if not kkt.is_exact and (np.abs(kkt.misses[kkt.x.size :]) > allowances.of_rows).any():
        return False
    if kkt.row_duals is None:
        return True
    tolerance = max(allowances.tolerances.optimality, WITH_BASIS)
    if kkt.is_exact and kkt.whole_gap <= tolerance * abs(kkt.objective):
        return True
    # Inside the polytope no dual is quite zero, so a column without a cost has no terms to be measured by.
    costless = tolerance * allowances.cost_unit(kkt.dearest)
    room = np.where(allowances.model.c == 0, costless, allowances.of_own_terms(kkt.row_duals))
    is_closed = kkt.whole_gap <= tolerance * max(abs(kkt.objective), allowances.least_objective(kkt.dearest))
    return is_closed and bool((_open_cost_errors(allowances, kkt) <= room).all())


def holds_to(tolerance: float, allowances: Allowances, kkt: Kkt) -> bool:
    """The residuals are within `tolerance` of the largest value, of the largest cost and of the objective."""
    costs = np.abs(allowances.model.c).max(initial=0.0)
    return max(kkt.primal / (1 + kkt.largest), kkt.dual / (1 + costs), kkt.gap) <= tolerance


@np.errstate(all="ignore")
def most_given(allowances: Allowances, kkt: Kkt, has_basis: bool) -> GaveWay | None:
    """The crossed bound, the row or the cost that has used the greatest share of its allowance."""
    n, amounts, units = kkt.x.size, np.abs(kkt.misses), allowances.units
    if has_basis:
        amounts[n:] = kkt.row_errors
    if kkt.row_duals is not None and (tolerance := allowances.tolerances.optimality):
        errors = kkt.cost_errors if has_basis else _open_cost_errors(allowances, kkt)
        costs = np.maximum(allowances.of_costs(kkt.x, kkt.row_duals), errors) / tolerance
        amounts, units = np.r_[amounts, errors], np.r_[units, np.where(errors, costs, 1)]
    if not amounts[at := int((amounts / units).argmax())]:
        return None
    size = allowances.model.lower.size
    kind, first = ("bound", 0) if at < n else ("row", n) if at < size else ("cost", size)
    return GaveWay(kind, at - first, float(amounts[at]), float(amounts[at] / units[at]))


def is_steep(allowances: Allowances, kkt: Kkt, has_basis: bool) -> bool:
    suspect = SUSPECT if has_basis else SUSPECT_INSIDE
    worths, size = worth_of_rows(allowances, kkt), max(kkt.weight, allowances.least_objective(kkt.dearest))
    # Thousands of ordinary duals add up to as much, but an accident hangs on a few rows.
    return bool(min(worths.sum(), FEW_ROWS * worths.max()) > suspect * size)


def worth_of_rows(allowances: Allowances, kkt: Kkt) -> FloatArray:
    """What the objective would gain, at these duals, if each row gave way in full."""
    return np.abs(0.0 if kkt.row_duals is None else kkt.row_duals) * allowances.of_rows


def _open_cost_errors(allowances: Allowances, kkt: Kkt) -> FloatArray:
    """Those that press against no bound, or a far one. The others are part of the gap."""
    assert kkt.reduced_costs is not None
    pressed = np.where(kkt.reduced_costs > 0, allowances.model.col_lower, allowances.model.col_upper)
    return np.where(np.abs(kkt.x - pressed) >= FAR_BOUND, kkt.cost_errors, 0.0)
