"""A model that is refused by little is told which tolerance would forgive it."""

import math
from dataclasses import replace

from surfacelp.kernel.outcome import Stopped
from surfacelp.kernel.tolerances import MOST_SUGGESTED
from surfacelp.proof.allowances import Allowances
from surfacelp.proof.verdict import Verdict
from surfacelp.repair.find_basis import walk_on
from surfacelp.repair.give_way import solve_within
from surfacelp.repair.workbench import Workbench
from surfacelp.result import Status

# The search may double the solve's work, or do this much.
_LEAST_WORK = 2e8


def forgiving_tolerance(verdict: Verdict, bench: Workbench) -> float | None:
    """The least power of ten that undoes the ray and each that follows it. A limit ends the search there."""
    side = "feasibility" if verdict.claim.status == Status.INFEASIBLE else "optimality"
    tolerances, budget = bench.allowances.tolerances, bench.budget
    tolerance, status = getattr(tolerances, side), verdict.claim.status
    limit = budget.cap_work(budget.work + max(budget.work, _LEAST_WORK))
    try:
        while verdict.claim.status == status and verdict.needed is not None:
            tolerance = float(f"1e{math.floor(math.log10(max(verdict.needed, tolerance, 1e-15))) + 1}")
            if tolerance > MOST_SUGGESTED:
                return None
            wider = Workbench(
                Allowances(bench.allowances.model, replace(tolerances, **{side: tolerance})), budget
            )
            if (basis := (walk_on(verdict, wider) or verdict.claim).basis) is None:
                return None
            found = wider.gate(solve_within(wider, basis, 1.0, 1.0))
            verdict = found if found.grade else verdict
    except Stopped:
        pass
    finally:
        budget.cap_work(limit)
    return tolerance
