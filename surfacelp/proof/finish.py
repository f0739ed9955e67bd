"""From a method's claim to a checked answer: refine, verify, and repair a proof that does not hold."""

from collections.abc import Callable

from surfacelp.contract.working_model import WorkingModel
from surfacelp.geometry.vertex import Vertex
from surfacelp.kernel.budget import Budget, Step
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.kernel.tolerances import ACCEPTED, HANGS_ON_LAST_BIT, REPAIR_ROUNDS
from surfacelp.proof import rational
from surfacelp.proof.verdict import Verdict, hides_a_miss, judge, without_faint_entries
from surfacelp.result import PROVEN, Status

_FEW_ROUNDS = REPAIR_ROUNDS[:3]  # where exact arithmetic can take over
# A proof that passes is polished down to this share. Below it, only one that fails is worked on.
_LAST_POLISH = REPAIR_ROUNDS[1]
# Below the usual tolerances a walk may chase rounding, so a round gets only so many steps.
_POLISH_STEPS = 200


def finish(
    working: WorkingModel, claim: Outcome, budget: Budget, enter: Callable[[WorkingModel], None]
) -> Verdict:
    """Settle a claim about `working.model`. `enter` is told of each model that the repair walks in."""
    if working.vertex is not None and not working.vertex.stands_on(claim.basis):
        working.vertex = None  # the method has left it behind
    verdict = _at_once(working, claim)
    if verdict is not None:
        return verdict
    if working.reduction is not None or working.scaling is None:
        claim = working.restore(claim)
        working = WorkingModel(working.given, budget, reduce=False, scale=True)
        claim.x = None if claim.x is None else working.scale_point(claim.x)
    enter(working)
    vertex = _vertex_for(working, claim, budget)
    is_small = rational.fits(working.given)
    verdict = _repair(
        working, vertex, claim.status == Status.OPTIMAL, _FEW_ROUNDS if is_small else REPAIR_ROUNDS
    )
    if is_small and (verdict is None or verdict.is_sensitive or not verdict.is_polished):
        verdict = _exactly(working.given, vertex, verdict, enter)
    for scale in (True, False):
        if verdict is None:
            working = WorkingModel(working.given, budget, reduce=False, scale=scale)
            enter(working)
            verdict = _repair(working, working.own_vertex(budget), False, REPAIR_ROUNDS)
    message = f"No proof passed the check on the problem as given; the method had said {claim.status}."
    return verdict or Verdict(Status.NUMERICAL_TROUBLE, message=message)


def _exactly(
    given: Model, vertex: Vertex, doubtful: Verdict | None, enter: Callable[[WorkingModel], None]
) -> Verdict | None:
    """Settle a missing or doubtful proof in exact arithmetic."""
    working = WorkingModel(given, vertex.budget, reduce=False, scale=False)
    enter(working)
    try:
        outcome = rational.solve_exactly(given, vertex.basis(), vertex.budget)
    except Stopped:
        if doubtful is None:
            raise
        return doubtful
    if doubtful is None:
        return judge(working, outcome)
    # Rows that repeat each other in decimal differ in binary. An exact answer that rests on such a
    # difference, through faint weights or huge duals, is not what the user's model means.
    exact = judge(working, without_faint_entries(outcome))
    if exact is None or (exact.status == Status.INFEASIBLE and not doubtful.is_sensitive):
        return doubtful
    return doubtful if doubtful.is_polished and exact.sensitivity > HANGS_ON_LAST_BIT else exact


def _at_once(working: WorkingModel, claim: Outcome) -> Verdict | None:
    """Accept a claim that needs no new factors. One with a basis could be refined, so it must be exact."""
    if claim.status != Status.OPTIMAL or claim.basis is None:
        verdict = judge(working, without_faint_entries(claim))
        if verdict is None or verdict.check is None:
            return verdict
        return None if verdict.is_sensitive or hides_a_miss(working.given, verdict.check.x) else verdict
    verdict = judge(
        working, claim if working.vertex is None else working.vertex.refined_optimum(), readings=1
    )
    if verdict is None or verdict.check is None or not verdict.has_every_digit or verdict.is_sensitive:
        return None
    return (
        None if verdict.check.primal > ACCEPTED and hides_a_miss(working.given, verdict.check.x) else verdict
    )


def _vertex_for(working: WorkingModel, claim: Outcome, budget: Budget) -> Vertex:
    if working.vertex is not None:
        return working.vertex
    vertex = working.own_vertex(budget)
    if claim.basis is not None:
        vertex.load_basis(claim.basis)
    elif claim.x is not None:
        vertex.load_point(claim.x)
    return vertex


def _repair(
    working: WorkingModel, vertex: Vertex, at_optimum: bool, rounds: tuple[float, ...]
) -> Verdict | None:
    """Refine and check, and while that is not enough, walk on with tighter tolerances.

    A small residual is not enough to stop: with huge duals it can hide a wrong vertex. So unless the gap
    vouches for the objective, the basis must also hold at a tighter tolerance.
    """
    best, is_new = None, at_optimum and vertex.is_placed()
    for share in rounds:
        vertex.tighten_tolerances(share)
        verdict = judge(working, vertex.optimal()) if is_new else None
        if verdict is not None and (best is None or verdict.is_polished or verdict.error < best.error):
            best = verdict
        if best is not None and (best.has_every_digit or share < _LAST_POLISH):
            break
        steps, was_placed = vertex.budget.stats.steps, vertex.is_placed()
        allowance = vertex.model.stall_limit if best is None else _POLISH_STEPS
        try:
            outcome = _walk_on(vertex, None if share == 1 else allowance)
        except Stopped:
            if best is None:
                raise
            break
        # A point that passed the check outweighs a contradiction so slight that it passes too.
        if outcome.status == Status.UNBOUNDED or (outcome.status == Status.INFEASIBLE and best is None):
            verdict = judge(working, outcome)
            if verdict is not None:
                return verdict
        if (
            best is None
            and share < 1
            and outcome.status == Status.OPTIMAL
            and not rational.fits(working.given)
        ):
            vertex.tighten_tolerances(share)
            best = judge(working, vertex.optimal(), settled=True)
        is_new = vertex.budget.stats.steps > steps or not (at_optimum and was_placed)
        at_optimum = True
        if best is not None and share < 1 and not is_new:
            break
    return best


def _walk_on(vertex: Vertex, allowance: int | None) -> Outcome:
    """Walk to the end, or until the allowance is spent. Only the user's own limits raise."""
    budget = vertex.budget
    limit = budget.cap_steps(budget.stats.steps + min(budget.steps_left, allowance or budget.steps_left))
    try:
        vertex.reach_surface(Step.FINISH, guided=vertex.is_placed())
        return vertex.walk(finishing=True)
    except Stopped as stop:
        spent = stop.outcome.status == Status.ITERATION_LIMIT and budget.stats.steps < limit
        if spent or stop.outcome.status in (*PROVEN, Status.NUMERICAL_TROUBLE):
            return stop.outcome
        raise
    finally:
        budget.cap_steps(limit)
