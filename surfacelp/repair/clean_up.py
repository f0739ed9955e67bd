"""The clean-up: from a basis that is nearly optimal to one that is, by iterative refinement of the whole LP.

After Gleixner, Steffy and Wolter, "Iterative Refinement for Linear Programming". Each round moves the origin
to the basis's precise point and duals, and magnifies what is left of the violations until an ordinary walk
sees them. So no tolerance hides a cent beside 1e13, and it takes only the steps that they call for.
"""

from dataclasses import replace

import numpy as np

from surfacelp.geometry.correction import walk_correction
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.kernel.tolerances import FAR_OUT, FINER, HUGE_COST, LESS_TRUST
from surfacelp.proof.verdict import Grade
from surfacelp.repair.precise import PreciseSolution
from surfacelp.repair.small_entries import mended_ray
from surfacelp.repair.workbench import Workbench
from surfacelp.result import PROVEN, Basis, Status

_MOST_ROUNDS = 24
_MOST_FAILED_RAYS = 3
# Steps in a large model are dear, so fair steps also end after this share of the solve's work, or this much.
_FAIR_SHARE, _LEAST_FAIR_WORK = 0.125, 1e9
_PRIMAL, _DUAL = 0, 1


def clean_up(
    bench: Workbench, model: Model, basis: Basis, lenient: bool = False, fair_steps: int | None = None
) -> Outcome:
    """Solve `model`, which has the workbench's matrix, from `basis`. The gate may yet refuse the claim.

    It passes over violations that are only noise, and over fewer on the side that the gate then refuses.
    With `lenient` it passes over all that are within the allowances. Violations that the data's last digits
    could explain get one try, of at most `fair_steps`.
    """
    trusts, zooms, failed_rays = [1.0, 1.0], (1.0, 1.0), 0
    evicted = np.zeros(model.n_cols, bool)
    for _ in range(_MOST_ROUNDS):
        bench.budget.poll()
        solution = PreciseSolution(bench, model, basis, trusts)
        if lenient:
            solution.forgive(bench.allowances)
        basis, (primal, dual) = solution.basis, solution.worst_violations()
        if not np.isfinite(primal + dual):
            break
        if not primal and (huge := _idle_huge_costs(bench, model, solution) & ~evicted).any():
            basis.cols[huge], evicted = np.where(model.c[huge] > 0, Basis.LOWER, Basis.UPPER), evicted | huge
            continue
        if not (primal or dual):
            verdict = bench.gate(claim := solution.as_optimum())
            side = _DUAL if trusts[_DUAL] and not verdict.needed else _PRIMAL
            if verdict.passes or not trusts[side]:
                return claim
            trusts[side] = LESS_TRUST if trusts[side] == 1 else 0.0
            continue
        # Primal steps may go far, so they get no more magnification than doubles can carry there.
        zooms = (1 / min(primal, 1), zooms[1]) if primal else (min(zooms[0], FAR_OUT), 1 / min(dual, 1))
        steps = fair_steps if fair_steps and solution.is_within(bench.allowances.digits) else None
        end = _correct(bench, solution, zooms, FINER if failed_rays else 1.0, not primal, steps)
        if end.status not in PROVEN or end.basis is None:
            break
        basis = end.basis
        if end.status != Status.OPTIMAL:
            x = PreciseSolution(bench, model, basis, trusts).as_optimum().x
            claim, failed_rays = replace(bench.scaling.restore(end), x=x), failed_rays + 1
            if steps or bench.gate(claim).grade >= Grade.MARGINAL:
                return claim
            if (mended := mended_ray(bench, claim)) or failed_rays == _MOST_FAILED_RAYS:
                return mended or claim
    return Outcome(Status.NUMERICAL_TROUBLE, basis=basis)


def _correct(
    bench: Workbench,
    solution: PreciseSolution,
    zooms: tuple[float, float],
    share: float,
    optimize: bool,
    steps: int | None,
) -> Outcome:
    """One round's walk, of at most `steps`, or else the stall limit. Only the user's own limits raise."""
    budget, scaling, vertex = bench.budget, bench.scaling, bench.vertex
    # A subnormal violation asks for an infinite magnification, which would turn each zero into a NaN.
    for_bounds, for_costs = np.minimum(
        [share * zooms[0] / scaling.factors, share * zooms[1] * scaling.factors / scaling.cost_factor],
        np.finfo(float).max,
    )
    lower, upper = for_bounds * [solution.to_lower, solution.to_upper]
    costs = for_costs * solution.costs
    limit = budget.cap_steps(budget.stats.steps + min(budget.steps_left, steps or vertex.model.stall_limit))
    fair_work = max(_FAIR_SHARE * budget.work, _LEAST_FAIR_WORK) if steps else np.inf
    work_limit = budget.cap_work(budget.work + fair_work)
    try:
        return walk_correction(vertex, costs, lower, upper, solution.states, share, optimize)
    except Stopped as stop:
        is_own_limit = stop.outcome.status == Status.ITERATION_LIMIT and budget.stats.steps < limit
        if is_own_limit or stop.outcome.status in (*PROVEN, Status.NUMERICAL_TROUBLE, Status.WORK_LIMIT):
            return stop.outcome
        raise
    finally:
        budget.cap_steps(limit)
        budget.cap_work(work_limit)


def _idle_huge_costs(bench: Workbench, model: Model, solution: PreciseSolution) -> np.ndarray:
    """The basic columns that are not used, and whose costs would make the duals round away all others."""
    n = model.n_cols
    costs = np.abs(model.c) * bench.scaling.factors[:n]
    is_idle = np.where(model.c > 0, solution.to_lower[:n], solution.to_upper[:n]) == 0
    paid = costs[~is_idle].max(initial=0.0) or costs[costs > 0].min(initial=np.inf)
    return is_idle & (solution.states[:n] == Basis.BASIC) & (costs > HUGE_COST * paid)
