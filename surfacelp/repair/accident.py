"""An exact optimum may be an accident, as when a crumb of −1e-14 forbids a column or lets one run far out."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import STEADIER, SUSPECT
from surfacelp.proof.allowances import Allowances, is_free_and_costless
from surfacelp.proof.points import objective_size, worth_of_allowances
from surfacelp.proof.verdict import Verdict
from surfacelp.repair.give_way import give_way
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
    worth = worth_of_allowances(allowances, found.kkt).sum()
    is_better = exact.objective - found.kkt.objective > worth
    is_steadier = STEADIER * worth <= worth_of_allowances(allowances, exact).sum()
    return _overruling(verdict, found.claim) if is_better and is_steadier else None


def pin_runaway_columns(verdict: Verdict, bench: Workbench, finish: Finish) -> Outcome | None:
    """Hold at zero each free column that has gone so far out that a crumb of a reduced cost would count.

    That vertex is worse, so the gate must find that nothing but such crumbs parts the two.
    """
    exact, basis, allowances = verdict.kkt, verdict.claim.basis, bench.allowances
    if exact is None or basis is None or (verdict.ray is not None and verdict.passes):
        return None
    worth = allowances.crumb(exact.x) * np.abs(exact.x)
    pinned = np.flatnonzero(
        is_free_and_costless(bench.model) & (worth > SUSPECT * objective_size(allowances, exact))
    )
    if not pinned.size:
        return None
    held, start = bench.model.with_data(), Basis(basis.cols.copy(), basis.rows)
    held.lower[pinned] = held.upper[pinned] = 0
    start.cols[pinned] = Basis.LOWER
    claim = finish(Allowances(held, allowances.tolerances), Outcome(verdict.claim.status, basis=start)).claim
    if claim.basis is None or claim.x is None or claim.row_duals is None:
        return None
    claim.basis.cols[pinned] = Basis.FREE
    is_crumb = np.abs(bench.model.column_sums(claim.row_duals)[0][pinned]) <= allowances.crumb(claim.x)
    return _overruling(verdict, claim) if is_crumb.all() else None


def _overruling(verdict: Verdict, claim: Outcome) -> Outcome:
    assert verdict.kkt is not None
    is_exact = verdict.gave_way is None and verdict.ray is None
    exact = verdict.kkt.objective if is_exact else verdict.claim.overrules
    return replace(claim, overrules=exact)
