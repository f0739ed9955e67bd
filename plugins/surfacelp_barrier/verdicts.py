"""Proofs that there is no optimum, from two models that always have one.

Iterates that diverge only hint at a ray, since the costs and the regularisation bend them. But the duals of
the least sum of misses are Farkas's ray, and the best direction in a box is the ray of an unbounded model.
"""

from collections.abc import Callable, Generator, Iterator
from functools import cache
from itertools import chain

import numpy as np

from surfacelp import Status
from surfacelp.plugin import Model, Outcome, Step, Stopped, Task, Vertex, claim_unbounded, tolerances
from surfacelp_barrier.form import Engine, Form
from surfacelp_barrier.iterations import Iterations

MakeEngine = Callable[[Form], Engine]
# Duals are tried as a ray once their objective is this share of the sum of the misses.
_WORTH_A_CHECK = 0.1


class RaySearch:
    """Solves each of the two models at most once."""

    def __init__(self, task: Task, make_engine: MakeEngine) -> None:
        self._task, self._make_engine = task, make_engine
        self._of_infeasibility, self._of_unboundedness = self._farkas_rays(), self._directions()
        self._nearest: Callable[[], Outcome | None] = lambda: None

    def proof(self, may_be_unbounded: bool) -> Outcome | None:
        """That the task's model is infeasible or unbounded, if there is a clear one."""
        claims = chain(self._of_infeasibility, self._of_unboundedness if may_be_unbounded else ())
        try:
            return next(filter(self._task.is_proof, claims), None)
        except MemoryError:
            return None
        except Stopped as stop:
            if stop.outcome.status in (Status.INFEASIBLE, Status.UNBOUNDED, Status.NUMERICAL_TROUBLE):
                return None  # rounding has misled a walk, and its claim is about another model
            raise

    def close(self) -> None:
        """The two searches refer to this object, and would keep the task and a factor until a collection."""
        self._of_infeasibility.close()
        self._of_unboundedness.close()

    def _farkas_rays(self) -> Generator[Outcome, None, None]:
        elastic = _elastic(self._task.model)
        for iterations in self._iterates(elastic, "the sum of the rows' misses"):
            misses, least = iterations.measures.objective, iterations.measures.dual_objective
            if least > max(_WORTH_A_CHECK * misses, tolerances.FEASIBLE):
                yield Outcome(Status.INFEASIBLE, ray=iterations.y.copy())
        self._nearest = cache(_crossover(self._task, elastic, iterations))
        del iterations
        if least > tolerances.FEASIBLE and (nearest := self._nearest()):
            yield Outcome(Status.INFEASIBLE, ray=nearest.row_duals)

    def _directions(self) -> Generator[Outcome, None, None]:
        model, cone = self._task.model, _recession_cone(self._task.model)
        *_, iterations = self._iterates(cone, "the cost of a direction that no bound ends")
        if iterations.measures.objective < -tolerances.FEASIBLE:
            best, nearest = _crossover(self._task, cone, iterations)(), self._nearest()
            if best and nearest and best.x is not None and nearest.x is not None:
                yield claim_unbounded(model, nearest.x[: model.n_cols].copy(), best.x)

    def _iterates(self, model: Model, aim: str) -> Iterator[Iterations]:
        form = Form(model)
        if not (form.model.data.size and form.bounds.size):
            raise Stopped(Outcome(Status.NUMERICAL_TROUBLE))
        self._task.note(f"Barrier looks for a ray, and minimises {aim}")
        iterations = Iterations(self._task, form, self._make_engine(form), unit=1.0)
        while True:
            is_finite = iterations.judge()
            yield iterations
            if not is_finite or iterations.has_converged or iterations.has_stalled:
                return
            iterations.advance()


def _crossover(task: Task, model: Model, iterations: Iterations) -> Callable[[], Outcome | None]:
    """A call that finds an optimal basis, whose sums cancel to the last digits as a ray's must."""
    x, y, is_near = iterations.x, iterations.y, iterations.error <= tolerances.BARRIER_STALLED

    def cross_over() -> Outcome | None:
        if not is_near:
            return None
        vertex = Vertex(model, task.budget)
        engine = task.budget.report_to(None)  # this walk's points are not of the task's model
        try:
            vertex.cross_over(x, y)
            vertex.reach_surface(Step.FINISH, guided=True)
            return vertex.walk(finishing=True)
        finally:
            task.budget.report_to(engine)

    return cross_over


def _elastic(model: Model) -> Model:
    """No costs, and for each side of a row a column of cost 1 that makes up what the row misses."""
    below, above = (np.flatnonzero(np.isfinite(side)) for side in (model.row_lower, model.row_upper))
    n, more = model.n_cols, below.size + above.size
    signs = np.repeat([1.0, -1.0], (below.size, above.size))
    return Model(
        np.r_[np.zeros(n), np.ones(more)],
        np.r_[model.indptr, model.indptr[-1] + 1 + np.arange(more)].astype(np.int32),
        np.r_[model.indices, below, above].astype(np.int32),
        np.r_[model.data, signs],
        np.r_[model.col_lower, np.zeros(more), model.row_lower],
        np.r_[model.col_upper, np.full(more, np.inf), model.row_upper],
    )


def _recession_cone(model: Model) -> Model:
    """Each bound is moved to zero, and a column without one may change by up to 1."""
    reach = np.repeat([1.0, np.inf], (model.n_cols, model.n_rows))
    lower, upper = np.where(np.isinf(model.lower), -reach, 0.0), np.where(np.isinf(model.upper), reach, 0.0)
    return Model(model.c, model.indptr, model.indices, model.data, lower, upper)
