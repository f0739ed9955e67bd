"""What the finish knows so far: the claim, where the walk stands, and the best answers that are not final."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from surfacelp.contract.working_model import WorkingModel
from surfacelp.geometry.vertex import Vertex
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import MOVES_FAR, NEARLY_POLISHED, POLISHED, WORTH_A_LOOK
from surfacelp.proof.allowances import Allowances, Tolerances, far_bounds
from surfacelp.proof.judge import Judge
from surfacelp.proof.sensitivity import amplification
from surfacelp.proof.verdict import Verdict
from surfacelp.result import Status


@dataclass(frozen=True, slots=True)
class Means:
    """What the finish works with."""

    tolerances: Tolerances
    budget: Budget
    enter: Callable[[WorkingModel], None]
    """Is told of each model that the finish walks in."""

    def fresh(self, given: Model, scale: bool = True) -> WorkingModel:
        working = WorkingModel(given, scale=scale)
        self.enter(working)
        return working


class Case:
    def __init__(self, working: WorkingModel, claim: Outcome, means: Means) -> None:
        if working.vertex is not None and not working.vertex.stands_on(claim.basis):
            working.vertex = None  # the method has left it behind
        self.working, self.claim, self.means, self.given = working, claim, means, working.given
        scaling = working.scaling if working.reduction is None else None
        self.judge = Judge(Allowances(self.given, means.tolerances, scaling))
        self.exact: Verdict | None = None
        """The best verdict that has passed the exact check, though there is some doubt of it."""
        self.tolerant: Verdict | None = None
        """The one that gives way least, of those that have passed only the tolerant check."""

    def vertex(self, may_push: bool = True) -> Vertex:
        """The claim's vertex, in the given model scaled but not presolved. `working` becomes that model."""
        if self.working.reduction is not None or self.working.scaling is None:
            self.claim = self.working.restore(self.claim)
            self.working = self.means.fresh(self.given)
            self.claim.x = None if self.claim.x is None else self.working.scale_point(self.claim.x)
            duals = self.claim.row_duals
            self.claim.row_duals = None if duals is None else self.working.scale_duals(duals)
            self.claim.ray = None
        self.means.enter(self.working)
        if self.working.vertex is None:
            vertex = self.working.own_vertex(self.means.budget)
            if self.claim.basis is not None:
                vertex.load_basis(self.claim.basis)
            elif self.claim.x is not None and self.claim.row_duals is not None and may_push:
                vertex.cross_over(self.claim.x, self.claim.row_duals)
            elif self.claim.x is not None:
                vertex.load_point(self.claim.x)
        return self.working.own_vertex(self.means.budget)

    def keep_exact(self, verdict: Verdict) -> None:
        if self.exact is None or verdict.is_polished or verdict.error < self.exact.error:
            self.exact = verdict

    def keep_tolerant(self, verdict: Verdict | None) -> None:
        if verdict is not None and (self.tolerant is None or _share(verdict) <= _share(self.tolerant)):
            self.tolerant = verdict

    def sound_tolerant(self) -> Verdict | None:
        """The tolerant verdict, unless its misses are worth a share of the objective above the tolerance."""
        verdict = self.tolerant
        if verdict is None or verdict.check is None:
            return None
        is_close = verdict.check.relative_gap <= self.means.tolerances.optimality
        return verdict if is_close or verdict.status != Status.OPTIMAL else None

    def is_trusted(self, verdict: Verdict, error: float = POLISHED) -> bool:
        """Whether a verdict of the exact check may be given without looking further."""
        return (
            verdict.error <= error
            and not verdict.is_sensitive
            and not self.idle_far_bounds(verdict).any()
            and not self.may_hang_on_noise(verdict)
        )

    def has_steady_optimum(self) -> bool:
        """Whether the problem as given has an answer that no tolerance is needed for."""
        exact = self.exact
        return exact is not None and exact.error <= NEARLY_POLISHED and not self.may_hang_on_noise(exact)

    def may_hang_on_noise(self, verdict: Verdict) -> bool:
        """Whether changing the data by the tolerances would move the optimum far."""
        tolerance = max(self.means.tolerances.feasibility, self.means.tolerances.optimality)
        if verdict.condition * tolerance <= WORTH_A_LOOK:
            return False
        if verdict.condition * tolerance > MOVES_FAR:
            return True
        vertex = self.working.vertex
        vertex = vertex if vertex is not None and vertex.is_placed() else self.vertex(may_push=False)
        basis = verdict.basis if self.working.reduction is None else None
        if basis is not None and not vertex.stands_on(basis):  # exact arithmetic has found it, not the walk
            vertex = Vertex(self.working.model, self.means.budget)
            vertex.load_basis(basis)
        return vertex.is_placed() and amplification(vertex.ready_state()) * tolerance > MOVES_FAR

    def idle_far_bounds(self, verdict: Verdict) -> np.ndarray:
        """The far bounds that a point rests on, or near, though no cost presses it there."""
        check, given = verdict.check, self.given
        if check is None or not check.is_far_out or self.means.tolerances.are_zero:
            return np.zeros(0, bool)
        values = given.with_activities(check.x)
        is_near = far_bounds(given) & np.array([values < given.lower / 2, values > given.upper / 2])
        if verdict.status != Status.OPTIMAL or check.reduced_costs is None or check.row_duals is None:
            return is_near
        is_pressed = np.r_[np.abs(check.reduced_costs) > self.judge.allowances.costs, check.row_duals != 0]
        return is_near & ~is_pressed


def _share(verdict: Verdict) -> float:
    return 0.0 if verdict.gave_way is None else verdict.gave_way.share
