"""From a method's claim to a checked answer: refine, verify, and repair a proof that does not hold."""

from collections.abc import Callable
from dataclasses import dataclass

from surfacelp.arrays import FloatArray
from surfacelp.budget import Budget, Step
from surfacelp.geometry.vertex import Vertex
from surfacelp.model import Model
from surfacelp.outcome import Outcome, Stopped
from surfacelp.result import PROVEN, Basis, Status
from surfacelp.space import Space
from surfacelp.verify import ACCEPTED_ERROR, POLISHED_ERROR, Audit, checked_direction, checked_farkas_ray

# Each round of repair works to this share of the usual tolerances.
_ROUNDS = (1.0, 1e-3, 1e-3, 1e-5, 1e-5, 1e-7, 1e-7, 1e-9)
# A proof that passes is polished down to this share. Below it, only one that fails is worked on.
_LAST_POLISH = 1e-4
_LAST_DIGITS = 4e-15
_POLISH_STEPS = 200
_REPAIR_STEPS = 1000
# In a scaled model, refined values this small are taken for zeros that the data's rounding has disturbed.
# The check decides, so a wrong guess costs only the next try.
_NOISES = (1e-13, 1e-22, 1e-10)


@dataclass(slots=True)
class Verdict:
    status: Status
    audit: Audit | None = None
    ray: FloatArray | None = None
    basis: Basis | None = None
    message: str = ""


def check(given: Model, outcome: Outcome) -> Verdict | None:
    """Return the verdict if the outcome's proof holds on the model as given."""
    if outcome.status == Status.INFEASIBLE and outcome.ray is not None:
        ray = checked_farkas_ray(given, outcome.ray)
        return None if ray is None else Verdict(Status.INFEASIBLE, None, ray, outcome.basis)
    if outcome.x is None:
        return None
    if outcome.status == Status.OPTIMAL and outcome.row_duals is not None:
        audit = Audit(given, outcome.x, outcome.row_duals)
        return Verdict(Status.OPTIMAL, audit, None, outcome.basis) if audit.error <= ACCEPTED_ERROR else None
    if outcome.status == Status.UNBOUNDED and outcome.ray is not None:
        audit, ray = Audit(given, outcome.x), checked_direction(given, outcome.ray)
        if ray is not None and audit.error <= ACCEPTED_ERROR:
            return Verdict(Status.UNBOUNDED, audit, ray, outcome.basis)
    return None


def finish(space: Space, claim: Outcome, budget: Budget, enter: Callable[[Space], None]) -> Verdict:
    """Settle a claim about `space.model`. `enter` is told of each space that the repair walks in."""
    given = space.given
    if space.vertex is not None and not space.vertex._stands_on(claim.basis):
        space.vertex = None  # the method has left it behind
    verdict = _at_once(space, claim)
    if verdict is not None:
        return verdict
    if space.reduction is not None or space.scaling is None:
        claim = space.restore(claim)
        space = Space(given, budget, reduce=False, scale=True)
        claim.x = None if claim.x is None else space.scale_point(claim.x)
    enter(space)
    verdict = _repair(space, _vertex_for(space, claim, budget), claim.status == Status.OPTIMAL)
    for scale in (True, False):
        if verdict is None:
            space = Space(given, budget, reduce=False, scale=scale)
            enter(space)
            verdict = _repair(space, space.own_vertex(budget), at_optimum=False)
    message = f"No proof passed the check on the problem as given; the method had said {claim.status}."
    return verdict or Verdict(Status.NUMERICAL_TROUBLE, message=message)


def _at_once(space: Space, claim: Outcome) -> Verdict | None:
    """Accept a claim that needs no new factors. One with a basis could be refined, so it must be exact."""
    if claim.status != Status.OPTIMAL or claim.basis is None:
        return _best_reading(space, claim, ACCEPTED_ERROR)
    if space.vertex is not None:
        claim = space.vertex._refined()
    verdict = check(space.given, space.restore(claim, _NOISES[0]))
    return verdict if verdict is not None and _has_every_digit(verdict.audit) else None


def _has_every_digit(audit: Audit | None) -> bool:
    if audit is None or audit.error > POLISHED_ERROR:
        return False
    return audit.gap * (1 + abs(audit.objective)) <= _LAST_DIGITS * abs(audit.objective)


def _vertex_for(space: Space, claim: Outcome, budget: Budget) -> Vertex:
    if space.vertex is not None:
        return space.vertex
    vertex = space.vertex = Vertex(space.model, budget)
    if claim.basis is not None:
        vertex.load_basis(claim.basis)
    elif claim.x is not None:
        vertex.load_point(claim.x)
    return vertex


def _repair(space: Space, vertex: Vertex, at_optimum: bool) -> Verdict | None:
    """Refine and check, and while that is not enough, walk on with tighter tolerances."""
    best = None
    for share in _ROUNDS:
        vertex._sharpen(share)
        if at_optimum and vertex._is_placed():
            best = _better(best, _best_reading(space, vertex.optimal(), POLISHED_ERROR))
            if _error(best) <= POLISHED_ERROR or (best is not None and share < _LAST_POLISH):
                break
        # Below the usual tolerances a walk may chase rounding for ever, so it gets only so many steps.
        allowance = None if share == 1 else _POLISH_STEPS if best else _REPAIR_STEPS + 5 * vertex.values.size
        try:
            outcome = _walk_on(vertex, allowance)
        except Stopped:
            if best is None:
                raise
            break
        at_optimum = outcome.status != Status.UNBOUNDED
        # A point that passed the check outweighs a contradiction so slight that it passed too.
        if outcome.status == Status.UNBOUNDED or (outcome.status == Status.INFEASIBLE and best is None):
            verdict = _best_reading(space, outcome, ACCEPTED_ERROR)
            if verdict is not None:
                return verdict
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


def _best_reading(space: Space, outcome: Outcome, enough: float) -> Verdict | None:
    best = None
    for noise in _NOISES:
        best = _better(best, check(space.given, space.restore(outcome, noise)))
        if _error(best) <= enough or outcome.x is None or space.scaling is None:
            break
    return best


def _error(verdict: Verdict | None) -> float:
    if verdict is None:
        return float("inf")
    return 0.0 if verdict.audit is None else verdict.audit.error


def _better(old: Verdict | None, new: Verdict | None) -> Verdict | None:
    return new if _error(new) < _error(old) else old
