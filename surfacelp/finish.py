"""From a method's claim to a checked answer: refine, verify, and repair a proof that does not hold."""

from collections.abc import Callable

from surfacelp.budget import Budget, Step
from surfacelp.geometry import rational
from surfacelp.geometry.vertex import Vertex
from surfacelp.model import Model
from surfacelp.outcome import Outcome, Stopped
from surfacelp.result import PROVEN, Status
from surfacelp.space import Space
from surfacelp.verdict import Verdict, hides_a_miss, judge, without_faint_entries

# Each round of repair works to this share of the usual tolerances.
_ROUNDS = (1.0, 1e-3, 1e-3, 1e-5, 1e-5, 1e-7, 1e-7, 1e-9)
_FEW_ROUNDS = _ROUNDS[:3]  # where exact arithmetic can take over
# A proof that passes is polished down to this share. Below it, only one that fails is worked on.
_LAST_POLISH = 1e-3
# Below the usual tolerances a walk may chase rounding, so a round gets only so many steps.
_POLISH_STEPS = 200
_REPAIR_STEPS = 1000
# At this sensitivity, the last bit of the data decides the answer.
_LAST_BIT = 1e14


def finish(space: Space, claim: Outcome, budget: Budget, enter: Callable[[Space], None]) -> Verdict:
    """Settle a claim about `space.model`. `enter` is told of each space that the repair walks in."""
    if space.vertex is not None and not space.vertex._stands_on(claim.basis):
        space.vertex = None  # the method has left it behind
    verdict = _at_once(space, claim)
    if verdict is not None:
        return verdict
    if space.reduction is not None or space.scaling is None:
        claim = space.restore(claim)
        space = Space(space.given, budget, reduce=False, scale=True)
        claim.x = None if claim.x is None else space.scale_point(claim.x)
    enter(space)
    vertex = _vertex_for(space, claim, budget)
    is_small = rational.fits(space.given)
    verdict = _repair(space, vertex, claim.status == Status.OPTIMAL, _FEW_ROUNDS if is_small else _ROUNDS)
    if is_small and (verdict is None or verdict.is_sensitive or not verdict.is_polished):
        verdict = _exactly(space.given, vertex, verdict, enter)
    for scale in (True, False):
        if verdict is None:
            space = Space(space.given, budget, reduce=False, scale=scale)
            enter(space)
            verdict = _repair(space, space.own_vertex(budget), False, _ROUNDS)
    message = f"No proof passed the check on the problem as given; the method had said {claim.status}."
    return verdict or Verdict(Status.NUMERICAL_TROUBLE, message=message)


def _exactly(
    given: Model, vertex: Vertex, doubtful: Verdict | None, enter: Callable[[Space], None]
) -> Verdict | None:
    """Settle a missing or doubtful proof in exact arithmetic."""
    space = Space(given, vertex.budget, reduce=False, scale=False)
    enter(space)
    try:
        outcome = rational.solve_exactly(given, vertex.basis(), vertex.budget)
    except Stopped:
        if doubtful is None:
            raise
        return doubtful
    if doubtful is None:
        return judge(space, outcome)
    # Rows that repeat each other in decimal differ in binary. An exact answer that rests on such a
    # difference, through faint weights or huge duals, is not what the user's model means.
    exact = judge(space, without_faint_entries(outcome))
    if exact is None or (exact.status == Status.INFEASIBLE and not doubtful.is_sensitive):
        return doubtful
    return doubtful if doubtful.is_polished and exact.sensitivity > _LAST_BIT else exact


def _at_once(space: Space, claim: Outcome) -> Verdict | None:
    """Accept a claim that needs no new factors. One with a basis could be refined, so it must be exact."""
    if claim.status != Status.OPTIMAL or claim.basis is None:
        verdict = judge(space, without_faint_entries(claim))
        if verdict is None or verdict.audit is None:
            return verdict
        return None if verdict.is_sensitive or hides_a_miss(space.given, verdict.audit.x) else verdict
    verdict = judge(space, claim if space.vertex is None else space.vertex._refined(), readings=1)
    return verdict if verdict is not None and verdict.has_every_digit and not verdict.is_sensitive else None


def _vertex_for(space: Space, claim: Outcome, budget: Budget) -> Vertex:
    if space.vertex is not None:
        return space.vertex
    vertex = space.own_vertex(budget)
    if claim.basis is not None:
        vertex.load_basis(claim.basis)
    elif claim.x is not None:
        vertex.load_point(claim.x)
    return vertex


def _repair(space: Space, vertex: Vertex, at_optimum: bool, rounds: tuple[float, ...]) -> Verdict | None:
    """Refine and check, and while that is not enough, walk on with tighter tolerances.

    A small residual is not enough to stop: with huge duals it can hide a wrong vertex. So unless the gap
    vouches for the objective, the basis must also hold at a tighter tolerance.
    """
    best, is_new = None, at_optimum and vertex._is_placed()
    for share in rounds:
        vertex._sharpen(share)
        verdict = judge(space, vertex.optimal()) if is_new else None
        if verdict is not None and (best is None or verdict.is_polished or verdict.error < best.error):
            best = verdict
        if best is not None and (best.has_every_digit or share < _LAST_POLISH):
            break
        steps, was_placed = vertex.budget.stats.steps, vertex._is_placed()
        allowance = _REPAIR_STEPS + 5 * vertex.values.size if best is None else _POLISH_STEPS
        try:
            outcome = _walk_on(vertex, None if share == 1 else allowance)
        except Stopped:
            if best is None:
                raise
            break
        # A point that passed the check outweighs a contradiction so slight that it passes too.
        if outcome.status == Status.UNBOUNDED or (outcome.status == Status.INFEASIBLE and best is None):
            verdict = judge(space, outcome)
            if verdict is not None:
                return verdict
        if best is None and share < 1 and outcome.status == Status.OPTIMAL and not rational.fits(space.given):
            vertex._sharpen(share)
            best = judge(space, vertex.optimal(), settled=True)
        is_new = vertex.budget.stats.steps > steps or not (at_optimum and was_placed)
        at_optimum = True
        if best is not None and share < 1 and not is_new:
            break
    return best


def _walk_on(vertex: Vertex, allowance: int | None) -> Outcome:
    """Walk to the end, or until the allowance is spent. Only the user's own limits raise."""
    budget = vertex.budget
    limit = budget._cap(budget.stats.steps + min(budget.steps_left, allowance or budget.steps_left))
    try:
        vertex.reach_surface(Step.FINISH, guided=vertex._is_placed())
        return vertex.walk(finishing=True)
    except Stopped as stop:
        spent = stop.outcome.status == Status.ITERATION_LIMIT and budget.stats.steps < limit
        if spent or stop.outcome.status in (*PROVEN, Status.NUMERICAL_TROUBLE):
            return stop.outcome
        raise
    finally:
        budget._cap(limit)
