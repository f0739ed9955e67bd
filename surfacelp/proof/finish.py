"""From a method's claim to a checked answer. Strategies are tried in order, until one gives a verdict."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from surfacelp.contract.working_model import WorkingModel
from surfacelp.kernel.model import Model, first_crossed
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.kernel.tolerances import (
    HANGS_ON_LAST_BIT,
    LAST_BITS,
    MOVES_FAR,
    NEARLY_POLISHED,
    POLISHED,
    SAME_OBJECTIVE,
    STEADIER,
    WITHOUT_BASIS,
)
from surfacelp.proof import rational
from surfacelp.proof.allowances import Allowances, far_bounds, with_bounds
from surfacelp.proof.case import Case, Means
from surfacelp.proof.giving_way import optimum_within_tolerances
from surfacelp.proof.judge import Judge, without_faint_entries
from surfacelp.proof.meaning import largest_dropped
from surfacelp.proof.polish import polish, walk_to_end
from surfacelp.proof.verdict import Verdict
from surfacelp.result import Status

Strategy = Callable[[Case], Verdict | None]
# Far bounds are put back a few at a time, as they turn out to be real.
_MOST_TRIES_WITHOUT_FAR_BOUNDS = 5


def take_as_final(case: Case) -> Verdict | None:
    """A method that factorises nothing may ask for no more than the check at the user's tolerances."""
    return case.judge.either(case.working.restore(case.claim)) if case.claim.is_final else None


def take_the_claim(case: Case) -> Verdict | None:
    """Nearly every claim is right, and needs only refining. One with a basis must have every digit."""
    claim, working = case.claim, case.working
    is_refinable = claim.status == Status.OPTIMAL and claim.basis is not None
    if is_refinable:
        verdict = case.judge.best_reading(working, working.refined(claim), readings=1)
    else:
        verdict = case.judge.best_reading(working, without_faint_entries(claim))
    if verdict is None or (is_refinable and not verdict.has_every_digit):
        return None
    return verdict if case.is_trusted(verdict, POLISHED if claim.basis else WITHOUT_BASIS) else None


def walk_on(case: Case) -> Verdict | None:
    """The walk's own tolerances may have hidden a few steps, or the claim may be plainly wrong."""
    vertex = case.vertex()
    verdict = polish(case, vertex, case.claim.status == Status.OPTIMAL) or case.exact
    if verdict is not None and verdict.status == Status.UNBOUNDED:
        case.exact = verdict
    return verdict if verdict is not None and case.is_trusted(verdict) else None


def leave_far_bounds(case: Case) -> Verdict | None:
    """A bound such as 1e15 often stands for none. A point that rests on it has no digits for its rows."""
    given, dropped = case.given, far_bounds(case.given)
    if case.means.tolerances.are_zero or not dropped.any():
        return None
    known = case.exact or case.tolerant
    if known is not None and not case.idle_far_bounds(known).any():
        return None
    for _ in range(_MOST_TRIES_WITHOUT_FAR_BOUNDS):
        opened = np.where(dropped, [[-np.inf], [np.inf]], [given.lower, given.upper])
        outcome = _solve_anew(
            with_bounds(given, opened[0], opened[1]), case.means, _WITH_FAR_BOUNDS
        ).as_outcome()
        if (verdict := case.judge.either(outcome)) is not None or outcome.x is None:
            return verdict
        real = dropped & _bounds_passed(given, outcome)
        if not real.any():
            return None
        dropped &= ~real
    return None


def compute_exactly_if_quick(case: Case) -> Verdict | None:
    """Doubles may be too coarse for a proof that exists. On a tiny model whole numbers soon tell."""
    if not (case.means.tolerances.are_zero or rational.is_quick(case.given)):
        return None
    verdict = compute_exactly(case)
    if verdict is not None and verdict.status == Status.OPTIMAL:
        case.exact = verdict
        return None if case.may_hang_on_noise(verdict) else verdict
    return verdict


def accept_small_misses(case: Case) -> Verdict | None:
    """Values that fall off to nothing, or rows that repeat each other, leave misses that change nothing."""
    verdict = case.sound_tolerant()
    if verdict is None or case.has_steady_optimum() or case.may_hang_on_noise(verdict):
        return None
    return verdict


def give_way(case: Case) -> Verdict | None:
    """Noise may make a model infeasible or unbounded, or add a constraint that the user never meant."""
    known = case.exact or case.tolerant
    if case.means.tolerances.are_zero or case.has_steady_optimum():
        return None
    case.vertex()
    start = case.working.basis_reached() if known is None else known.basis
    verdict = optimum_within_tolerances(case, start) or optimum_within_tolerances(case, None)
    doubted = case.exact or case.sound_tolerant()
    return verdict if verdict is None or doubted is None or _shows_noise_in(doubted, verdict) else None


def keep_the_best_so_far(case: Case) -> Verdict | None:
    """A doubt that the strategies above did not confirm is no reason to refuse a proof that holds."""
    exact = case.exact
    if exact is None or exact.error <= NEARLY_POLISHED:
        return exact or case.tolerant
    return case.judge.either(exact.as_outcome()) or exact


def step_inside(case: Case) -> Verdict | None:
    """A vertex with huge values may miss an inequality by their rounding. Then aim a little inside it."""
    given, vertex = case.given, case.vertex()
    if case.means.tolerances.are_zero or not vertex.is_placed():
        return None
    margins = np.r_[
        np.zeros(given.n_cols), LAST_BITS / 2 * given.row_sums(case.working.restore_point(vertex.point))[1]
    ]
    margins[2 * margins > given.upper - given.lower] = 0
    inner = with_bounds(given, given.lower + margins, given.upper - margins)
    working = case.means.fresh(inner)
    working.own_vertex(case.means.budget).load_basis(vertex.basis())
    outcome = working.restore(walk_to_end(working.own_vertex(case.means.budget), 1.0))
    return None if outcome.x is None else case.judge.either(outcome)


def begin_again(case: Case) -> Verdict | None:
    """The basis may be past saving, or the scaling itself at fault."""
    for scale in (True, False):
        case.working = case.means.fresh(case.given, scale)
        vertex = case.working.own_vertex(case.means.budget)
        if (verdict := polish(case, vertex, False) or keep_the_best_so_far(case)) is not None:
            return verdict
    return None


def compute_exactly(case: Case) -> Verdict | None:
    """The last resort for a small model."""
    if not rational.fits(case.given):
        return None
    vertex, start, doubtful = case.working.vertex, case.working.basis_reached(), case.exact
    working = case.means.fresh(case.given, scale=False)
    outcome = rational.solve_exactly(case.given, start, case.means.budget)
    # Rows that repeat each other in decimal differ in binary. An exact answer that rests on such a
    # difference, through faint weights or huge duals, is not what the user's model means.
    outcome = outcome if doubtful is None else without_faint_entries(outcome)
    if outcome.status == Status.INFEASIBLE:
        return case.judge.infeasible(outcome, None) if doubtful is None or doubtful.is_sensitive else None
    verdict = case.judge.best_reading(working, outcome)
    if verdict is None and outcome.status == Status.UNBOUNDED and vertex is not None:
        # The ray may start too far out to be written in doubles. Any feasible point serves.
        verdict = case.judge.either(replace(outcome, x=case.working.restore_point(vertex.point), basis=None))
    hangs = (
        verdict is not None and verdict.check is not None and verdict.check.sensitivity > HANGS_ON_LAST_BIT
    )
    return None if hangs and doubtful is not None and doubtful.is_polished else verdict


STRATEGIES: Sequence[Strategy] = (
    take_as_final,
    take_the_claim,
    walk_on,
    leave_far_bounds,
    compute_exactly_if_quick,
    accept_small_misses,
    give_way,
    keep_the_best_so_far,
    step_inside,
    begin_again,
    compute_exactly,
)
_WITH_FAR_BOUNDS = [strategy for strategy in STRATEGIES if strategy is not leave_far_bounds]


def finish(stated: Model, working: WorkingModel, claim: Outcome, means: Means) -> Verdict:
    """Settle a claim about `working.model`, which was made from what `stated` is taken to mean."""
    verdict = _settle(Case(working, claim, means), STRATEGIES)
    meant = working.given
    if meant is stated or verdict.status == Status.NUMERICAL_TROUBLE:
        return verdict
    judge, outcome = Judge(Allowances(stated, means.tolerances)), verdict.as_outcome()
    restated = judge.tolerant(outcome) if first_crossed(stated) >= 0 else judge.either(outcome)
    if restated is not None:
        return restated
    # The proof needs the noise gone. That is allowed, unless the noise adds up to a miss at this very point.
    if outcome.x is None or judge.is_feasible(outcome.x):
        verdict.gave_way = verdict.gave_way or largest_dropped(stated, meant)
        return verdict
    return _solve_anew(with_bounds(stated, meant.lower, meant.upper), means, STRATEGIES)


def _settle(case: Case, strategies: Sequence[Strategy]) -> Verdict:
    said = case.claim.status
    try:
        for strategy in strategies:
            if (verdict := strategy(case)) is not None:
                return verdict
    except Stopped:
        # A limit that falls while a sound proof is being polished does not take the proof away.
        if case.exact is None or case.exact.condition * case.means.tolerances.feasibility > MOVES_FAR:
            raise
        return case.exact
    message = f"No proof passed the check on the problem as given; the method had said {said}."
    return Verdict(Status.NUMERICAL_TROUBLE, message=message)


def _solve_anew(model: Model, means: Means, strategies: Sequence[Strategy]) -> Verdict:
    return _settle(Case(means.fresh(model), Outcome(Status.NUMERICAL_TROUBLE), means), strategies)


def _bounds_passed(model: Model, outcome: Outcome) -> np.ndarray:
    """The lower and upper bounds that an outcome's point, or its ray, goes past."""
    assert outcome.x is not None
    values = model.with_activities(outcome.x)
    heading = np.zeros(values.size) if outcome.ray is None else model.with_activities(outcome.ray)
    return np.array([(values < model.lower) | (heading < 0), (values > model.upper) | (heading > 0)])


def _shows_noise_in(doubted: Verdict, other: Verdict) -> bool:
    """Whether a nearby problem has another optimum, which is far less sensitive than the doubted one."""
    if doubted.check is None or other.check is None or other.status != Status.OPTIMAL:
        return False
    differs = abs(other.check.objective - doubted.check.objective) > SAME_OBJECTIVE * other.check.weight
    return differs and STEADIER * other.condition < doubted.condition
