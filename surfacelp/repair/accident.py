"""An exact optimum may be an accident, as when a crumb of −1e-14 forbids a column or lets one run far out."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import FAR_BOUND, RUNAWAY, STEADIER, STEEPEST_STEADIER, SUSPECT
from surfacelp.proof.allowances import Allowances
from surfacelp.proof.points import worth_of_rows
from surfacelp.proof.verdict import Verdict
from surfacelp.repair.give_way import give_way
from surfacelp.repair.refine import with_fixed
from surfacelp.repair.workbench import Workbench
from surfacelp.result import Basis

Finish = Callable[[Allowances, Outcome], Verdict]
"""Takes a claim to the answer of a model that stands in for the user's."""


def ease_steep_rows(verdict: Verdict, bench: Workbench) -> Outcome | None:
    """Take a better vertex within the rows' allowances, if they are worth far less there."""
    exact, allowances = verdict.kkt, bench.allowances
    found = bench.gate(give_way(verdict, bench, of_rows=[1.0]))
    if exact is None or found.kkt is None or found.ray is not None:
        return None
    # A gain that the allowances would bring at the new vertex too is no accident.
    new, old = worth_of_rows(allowances, found.kkt), worth_of_rows(allowances, exact)
    is_better = exact.objective - found.kkt.objective > new.sum()
    # Nor is the step from next to nothing to nothing, as when a cell needs a trace of some flux.
    is_better &= max(exact.weight, found.kkt.weight) > SUSPECT * allowances.least_objective(exact.dearest)
    is_steadier = STEADIER * new.sum() <= old.sum() and STEEPEST_STEADIER * new.max() <= old.max()
    return _overruling(verdict, found.claim, exact.objective) if is_better and is_steadier else None


def pin_runaway_columns(verdict: Verdict, bench: Workbench, finish: Finish) -> Outcome | None:
    """Hold at zero each free column that has gone far out, if nothing but a crumb of a cost parts the two."""
    exact, basis, allowances, model = verdict.kkt, verdict.claim.basis, bench.allowances, bench.model
    if exact is None or basis is None or (verdict.ray is not None and verdict.passes):
        return None
    is_free = (model.c == 0) & (np.minimum(-model.col_lower, model.col_upper) >= FAR_BOUND)
    size = max(exact.weight, allowances.least_objective(exact.dearest))
    pinned = np.flatnonzero(is_free & (allowances.crumb(exact.x) * np.abs(exact.x) > RUNAWAY * size))
    if not pinned.size:
        return None
    held, start = with_fixed(model, basis, pinned, 0.0)
    claim = finish(Allowances(held, allowances.tolerances), Outcome(verdict.claim.status, basis=start)).claim
    if claim.basis is None or claim.x is None or claim.row_duals is None:
        return None
    claim.basis.cols[pinned] = Basis.FREE
    is_crumb = np.abs(model.column_sums(claim.row_duals)[0][pinned]) <= allowances.crumb(claim.x)
    return _overruling(verdict, claim, exact.objective) if is_crumb.all() else None


def _overruling(verdict: Verdict, claim: Outcome, objective: float) -> Outcome:
    is_exact = verdict.gave_way is None and verdict.ray is None
    return replace(claim, overrules=objective if is_exact else verdict.claim.overrules)
