"""A model that is refused by little is told which tolerance would forgive it."""

from dataclasses import replace

from surfacelp.kernel.outcome import Stopped
from surfacelp.kernel.tolerances import SUGGESTED
from surfacelp.proof.allowances import Allowances
from surfacelp.proof.verdict import Grade, Verdict
from surfacelp.repair.find_basis import walk_on
from surfacelp.repair.give_way import give_way
from surfacelp.repair.workbench import Workbench
from surfacelp.result import Status

# The search may double the solve's work, or do this much.
_LEAST_WORK = 2e8


def forgiving_tolerance(verdict: Verdict, bench: Workbench) -> float | None:
    """The least power of ten at which the ray is undone. A limit ends the search at the one being tried."""
    side = "feasibility" if verdict.claim.status == Status.INFEASIBLE else "optimality"
    model, tolerances, budget = bench.allowances.model, bench.allowances.tolerances, bench.budget
    least = max(verdict.needed or 0.0, getattr(tolerances, side))
    limit = budget.cap_work(budget.work + max(budget.work, _LEAST_WORK))
    try:
        for tolerance in (each for each in SUGGESTED if each > least):
            wider = Workbench(Allowances(model, replace(tolerances, **{side: tolerance})), bench.engine)
            bench.engine.turn_to(wider.model)
            start = Verdict(walk_on(verdict, wider) or verdict.claim, Grade.FAILED)
            if (found := wider.gate(give_way(start, wider, [1.0], 1.0))).passes and found.ray is None:
                return tolerance
    except Stopped:
        return tolerance
    finally:
        budget.cap_work(limit)
    return None
