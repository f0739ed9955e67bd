"""From a method's claim to the answer. Most claims are that at once, and take no step here."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from surfacelp.engine import Engine
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import TWO_DOUBLES
from surfacelp.proof.allowances import Allowances
from surfacelp.proof.verdict import Grade, Verdict
from surfacelp.repair.accident import ease_steep_rows, pin_runaway_columns
from surfacelp.repair.far_bounds import leave_far_bounds
from surfacelp.repair.find_basis import walk_on
from surfacelp.repair.give_way import give_way
from surfacelp.repair.refine import PATIENT_CARES, bar_huge_costs, refine, solve_exactly_if_small
from surfacelp.repair.workbench import Workbench
from surfacelp.result import Status

Repair = Callable[[Verdict, Workbench], Outcome | None]
# A small reduced cost can hide a large gain, so without a ray the costs give way last of all.
_LAST_RESORTS: Sequence[Repair] = (
    partial(refine, cares=PATIENT_CARES),
    solve_exactly_if_small,
    partial(give_way, of_rows=[1.0], of_costs=1.0),
)


def finish(verdict: Verdict, bench: Workbench) -> Verdict:
    """Mend the claim unless it is clear, and then see whether it is far out or an accident."""
    if verdict.is_answer or _is_beyond_repair(verdict):
        return verdict
    if verdict.grade < Grade.CLEAR or verdict.claim.basis is None:
        verdict = _mend(verdict, bench)
    stand_in = partial(_finish_stand_in, bench.engine)
    if verdict.is_far:
        verdict = _cured(partial(leave_far_bounds, finish=stand_in), verdict, bench)
    if verdict.is_steep:
        verdict = _cured(ease_steep_rows, verdict, bench)
    if verdict.is_far:
        verdict = _cured(partial(pin_runaway_columns, finish=stand_in), verdict, bench)
    return verdict


def _cured(repair: Repair, verdict: Verdict, bench: Workbench) -> Verdict:
    found = _judged(repair, verdict, bench)
    return found if found and found.grade else verdict


def _is_beyond_repair(verdict: Verdict) -> bool:
    """An exact proof whose duals two doubles cannot resolve. Its basis is singular to every walk."""
    kkt = verdict.kkt
    if kkt is None or verdict.claim.basis is None or verdict.ray is not None or not verdict.passes:
        return False
    return kkt.is_exact and TWO_DOUBLES * kkt.dual_sum > max(kkt.weight, kkt.dearest, 1.0)


def _finish_stand_in(engine: Engine, allowances: Allowances, claim: Outcome) -> Verdict:
    bench = Workbench(allowances, engine)
    return finish(bench.gate(claim), bench)


def _mend(verdict: Verdict, bench: Workbench) -> Verdict:
    """Go on from the claim's own basis. If that leads to no proof at all, try the other ways in turn."""
    start = _judged(walk_on, verdict, bench) or verdict
    mended = _mend_from(start, bench, (bar_huge_costs, refine))
    if not mended.grade:
        nothing = Verdict(Outcome(Status.NUMERICAL_TROUBLE), Grade.FAILED)
        mended = _mend_from(_judged(walk_on, nothing, bench) or nothing, bench, (refine,))
    if not mended.grade:
        mended = _mend_from(start, bench, _LAST_RESORTS)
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
