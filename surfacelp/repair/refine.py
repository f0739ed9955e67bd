"""Exact first: the walk's own tolerances may have hidden a few steps, and postsolve may have lost digits."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from surfacelp.geometry.exact_simplex import is_small, solve_exactly
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import FINER, HUGE_COST, LESS_TRUST
from surfacelp.proof.verdict import Verdict
from surfacelp.repair.clean_up import PATIENT, USUAL, Care, clean_up
from surfacelp.repair.small_entries import with_mended_ray
from surfacelp.repair.workbench import Workbench
from surfacelp.result import Basis, Status

_CARES = USUAL, Care(LESS_TRUST, FINER), Care(0.0, FINER)
PATIENT_CARES = [care._replace(patience=PATIENT.patience) for care in _CARES[1:]]
"""To walk on through nearly singular bases, as the optimum of an ill-conditioned fit needs."""


def refine(verdict: Verdict, bench: Workbench, cares: Sequence[Care] = _CARES) -> Outcome | None:
    """Clean up the claim's basis on the problem as stated, with more care each time that the gate refuses."""
    claim = verdict.claim
    for care in cares:
        if claim.basis is None:
            return None
        claim = with_mended_ray(bench, clean_up(bench, bench.model, claim.basis, care))
        if claim.status == Status.NUMERICAL_TROUBLE or bench.gate(claim).grade:
            break
    return claim


def solve_exactly_if_small(verdict: Verdict, bench: Workbench) -> Outcome | None:
    return solve_exactly(bench.model, verdict.claim.basis, bench.budget) if is_small(bench.model) else None


def bar_huge_costs(verdict: Verdict, bench: Workbench) -> Outcome | None:
    """Solve without the unused columns of huge cost, since in the basis they round away all other costs."""
    model, basis, x = bench.model, verdict.claim.basis, verdict.claim.x
    if basis is None or x is None:
        return None
    costs = np.abs(model.c) * bench.scaling.factors[: x.size]
    is_unused = x == np.where(model.c > 0, model.col_lower, model.col_upper)
    paid = costs[~is_unused].max(initial=0.0) or costs[costs > 0].min(initial=np.inf)
    barred = np.flatnonzero(is_unused & (costs > HUGE_COST * paid))
    if not (basis.cols[barred] == Basis.BASIC).any():
        return None
    return clean_up(bench, *with_fixed(model, basis, barred, x[barred]))


def with_fixed(model: Model, basis: Basis, cols: np.ndarray, values: ArrayLike) -> tuple[Model, Basis]:
    rest, start = model.with_data(), Basis(basis.cols.copy(), basis.rows)
    rest.lower[cols] = rest.upper[cols] = values
    start.cols[cols] = Basis.LOWER
    return rest, start
