"""From a method's claim to the answer. Most claims are that at once, and take no step here."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from surfacelp.kernel.budget import Budget
from surfacelp.kernel.outcome import Outcome
from surfacelp.proof.allowances import Allowances
from surfacelp.proof.verdict import Grade, Symptom, Verdict
from surfacelp.repair.accident import ease_steep_rows, pin_runaway_columns
from surfacelp.repair.exact_arithmetic import solve_exactly_if_small
from surfacelp.repair.far_bounds import leave_far_bounds
from surfacelp.repair.find_basis import restart, walk_on
from surfacelp.repair.give_way import give_way, give_way_in_full
from surfacelp.repair.refine import bar_huge_costs, refine, refine_patiently
from surfacelp.repair.workbench import Workbench

Repair = Callable[[Verdict, Workbench], Outcome | None]


def finish(verdict: Verdict, bench: Workbench) -> Verdict:
    """Mend the claim unless it is clear, and then treat each symptom that it shows."""
    if verdict.is_answer:
        return verdict
    if verdict.grade < Grade.CLEAR or verdict.claim.basis is None:
        verdict = _mend(verdict, bench)
    stand_in = partial(_finish_stand_in, bench.budget)
    cures: Sequence[tuple[Symptom, Repair]] = (
        (Symptom.FAR_POINT, partial(leave_far_bounds, finish=stand_in)),
        (Symptom.STEEP_ROWS, ease_steep_rows),
        (Symptom.FAR_POINT, partial(pin_runaway_columns, finish=stand_in)),
    )
    for symptom, cure in cures:
        if symptom in verdict.symptoms and (cured := _judged(cure, verdict, bench)) and cured.grade:
            verdict = cured
    return verdict


def _finish_stand_in(budget: Budget, allowances: Allowances, claim: Outcome) -> Verdict:
    bench = Workbench(allowances, budget)
    return finish(bench.gate(claim), bench)


def _mend(verdict: Verdict, bench: Workbench) -> Verdict:
    """Go on from the claim's own basis. If that leads to no proof at all, try the other ways in turn."""
    start = _judged(walk_on, verdict, bench) or verdict
    mended = _mend_from(start, bench, (bar_huge_costs, refine))
    if not mended.grade:
        mended = _mend_from(bench.gate(restart(bench)), bench, (refine,))
    if not mended.grade:
        mended = _mend_from(start, bench, (refine_patiently, solve_exactly_if_small, give_way_in_full))
    return mended if mended.grade else max(start, verdict, key=lambda each: each.grade)


def _mend_from(start: Verdict, bench: Workbench, repairs: Sequence[Repair]) -> Verdict:
    """Exact first. The allowances act only if there is no optimum, or if it is out of reach."""
    exact = start
    for repair in repairs:
        if (found := _judged(repair, start, bench)) and (exact := found).grade:
            break
    if exact.passes:
        return exact
    # The exact walk may have ended on a nearly singular basis, so the rescue begins where that began.
    rescued = _judged(give_way, replace(exact, claim=replace(exact.claim, basis=start.claim.basis)), bench)
    return max(rescued or exact, exact, key=lambda each: each.grade)


def _judged(repair: Repair, verdict: Verdict, bench: Workbench) -> Verdict | None:
    claim = repair(verdict, bench)
    return None if claim is None else bench.gate(claim)
