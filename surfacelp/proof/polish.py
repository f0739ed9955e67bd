"""Walking on from a vertex by the core's own rule, with tighter and tighter tolerances."""

from collections.abc import Iterator

from surfacelp.geometry.vertex import Vertex
from surfacelp.kernel.budget import Step
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.kernel.tolerances import REPAIR_ROUNDS
from surfacelp.proof.case import Case
from surfacelp.proof.verdict import Verdict
from surfacelp.result import PROVEN, Status

# A proof that passes is polished down to this share. Below it, only one that fails is worked on.
_LAST_POLISH = REPAIR_ROUNDS[1]
# Below the usual tolerances a walk may chase rounding, so a sound proof gets only so many steps a round.
_POLISH_STEPS = 200
# One that needs a tolerance gets this part of the stall limit too, since an exact one would be better.
_PART_OF_A_STALL = 50


def polish(case: Case, vertex: Vertex, at_optimum: bool) -> Verdict | None:
    """Refine and check, and while that is not enough, walk on. Return a ray, or leave optima in the case.

    A small residual is not enough to stop: with huge duals it can hide a wrong vertex. So unless the gap
    vouches for the objective, the basis must also hold at a tighter tolerance.
    """
    if at_optimum and vertex.is_placed():
        vertex.tighten_tolerances(1.0)
        _consider(case, vertex.optimal(), settled=False)
    for share in REPAIR_ROUNDS:
        if case.exact is not None and (case.exact.has_every_digit or share < _LAST_POLISH):
            break
        before = vertex.budget.stats.steps
        outcome = walk_to_end(vertex, share, None if share == 1 else _allowance(case, vertex))
        if outcome.status == Status.OPTIMAL:
            _consider(case, outcome, settled=share < 1)
        # A point that passed the check outweighs a contradiction so slight that it passes too.
        elif outcome.status == Status.UNBOUNDED or case.exact is None:
            if (verdict := case.judge.best_reading(case.working, outcome)) is not None:
                return verdict
            case.keep_tolerant(case.judge.tolerant(case.working.restore(outcome)))
            if not case.means.tolerances.are_zero:  # then it is cheaper and safer to let the data give way
                break
        if case.exact is not None and share < 1 and vertex.budget.stats.steps == before:
            break
    return None


def _allowance(case: Case, vertex: Vertex) -> int:
    if case.exact is not None:
        return _POLISH_STEPS
    limit = vertex.model.stall_limit
    return limit if case.sound_tolerant() is None else _POLISH_STEPS + limit // _PART_OF_A_STALL


def tighter_walks(vertex: Vertex) -> Iterator[Outcome]:
    for share in dict.fromkeys(REPAIR_ROUNDS):
        yield walk_to_end(vertex, share, None if share == 1 else vertex.model.stall_limit)


def walk_to_end(vertex: Vertex, share: float, allowance: int | None = None) -> Outcome:
    """Walk at this share of the usual tolerances, and refine the end. Only the user's own limits raise."""
    budget = vertex.budget
    limit = budget.cap_steps(budget.stats.steps + min(budget.steps_left, allowance or budget.steps_left))
    try:
        vertex.tighten_tolerances(share)
        vertex.reach_surface(Step.FINISH, guided=vertex.is_placed())
        outcome = vertex.walk(finishing=True)
    except Stopped as stop:
        spent = stop.outcome.status == Status.ITERATION_LIMIT and budget.stats.steps < limit
        if spent or stop.outcome.status in (*PROVEN, Status.NUMERICAL_TROUBLE):
            return stop.outcome
        raise
    finally:
        budget.cap_steps(limit)
    if outcome.status != Status.OPTIMAL:
        return outcome
    vertex.tighten_tolerances(share)  # the ratio test has left some nonbasics a little off their bounds
    return vertex.optimal()


def _consider(case: Case, optimum: Outcome, settled: bool) -> None:
    verdict = case.judge.best_reading(case.working, optimum)
    if verdict is None and settled and case.exact is None and case.means.tolerances.are_zero:
        verdict = case.judge.best_reading(case.working, optimum, settled=True)
    if verdict is not None:
        case.keep_exact(verdict)
    if verdict is None or not verdict.is_polished:
        case.keep_tolerant(case.judge.tolerant(case.working.restore(optimum)))
