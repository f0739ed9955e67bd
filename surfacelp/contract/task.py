"""What the core hands to a method."""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.contract.registry import load_method
from surfacelp.engine import Engine
from surfacelp.geometry.vertex import Vertex
from surfacelp.kernel.budget import Step
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.kernel.soundness import require_sound
from surfacelp.options import USUAL_TOLERANCE, parse_options
from surfacelp.parallel.executor import Executor
from surfacelp.proof.allowances import Tolerances
from surfacelp.result import Basis


class Terms(NamedTuple):
    """What is asked of a task, in a form that can go to another task or rank. `Task` says what each means."""

    as_given: bool = False
    may_presolve: bool = True
    tolerances: Tolerances = Tolerances(USUAL_TOLERANCE, USUAL_TOLERANCE)
    cutoff: float = inf
    leader: str = ""
    cold_work: float | None = None
    objective_unit: float = 1.0


class Task:
    """One solve: the model after presolve and scaling, where to start, and the means to work with."""

    def __init__(
        self,
        engine: Engine,
        executor: Executor,
        threads: int,
        note: Callable[[str], None],
        is_proof: Callable[[Outcome], bool],
        terms: Terms,
        start: FloatArray | Basis | None = None,
    ) -> None:
        self.engine, self.terms = engine, terms  # these two are the core's own
        self.model = engine.working.model
        self.budget = engine.budget
        self.start = start
        """A point, which may be infeasible, or a basis, or None."""
        self.executor = executor
        self.threads = threads
        self.note = note
        """Writes a line to the log, if there is one."""
        self.is_proof = is_proof
        """Whether an outcome passes the core's check on the problem as given, at the user's tolerances."""
        self.as_given = terms.as_given
        """Whether the user starts from a point or records the path, and so expects the method's own path."""
        self.may_presolve = terms.may_presolve
        """For a method that presolves for itself: whether the user allows it."""
        self.feasibility_tolerance = terms.tolerances.feasibility
        """The user's, for a method that hands the model to another solver."""
        self.optimality_tolerance = terms.tolerances.optimality
        self.cutoff = terms.cutoff
        """The objective of `model` beyond which the user wants no answer, or infinity."""
        self.leader = terms.leader
        """The method that was ahead when a limit ended the last solve, or that won the last cold one."""
        self.cold_work = terms.cold_work
        """If this is a warm start, the work after which the core gives it up for a cold one."""
        self.objective_unit = terms.objective_unit
        """For the log: the user's objective for each unit of the model's. Negative in a maximisation."""
        self.kept = engine.working.kept
        """For what a method needs to go on after a limit. It is emptied when the model changes."""

    def own_vertex(self) -> Vertex:
        """The vertex that the method shares with the core's finish, wherever it stands, if anywhere."""
        return self.engine.own_vertex()

    def first_vertex(self) -> Vertex:
        """Reach a feasible vertex from `start`, counting start steps.

        If the model turns out to be infeasible or unbounded on the way, this ends the method with the proof.
        """
        return self._reach_surface(sparse=True)

    def _reach_surface(self, sparse: bool) -> Vertex:
        vertex = self._at_start()
        if isinstance(self.start, np.ndarray) and vertex.is_feasible():
            self.budget.stand_on(vertex.point)
        vertex.reach_surface(Step.START, isinstance(self.start, Basis), self.as_given, sparse)
        if self.as_given and not isinstance(self.start, Basis):
            vertex.hold_equations()
        return vertex

    def first_basis(self) -> Vertex:
        """Stand on the start, or without one on the cheapest corner of the bounds, feasible or not."""
        vertex = self._at_start()
        vertex.place_for_dual_steps()
        return vertex

    def _at_start(self) -> Vertex:
        vertex = self.own_vertex()
        if isinstance(self.start, np.ndarray):
            vertex.load_point(self.start)
        elif self.start is not None and not vertex.stands_on(self.start):
            vertex.load_basis(self.start)
        vertex.stop_at(self.cutoff, self.is_proof)
        return vertex

    def first_point(self) -> Vertex:
        """Stand on the start, or without one on the origin, if that is feasible; else on the first vertex.

        What is returned need not be a vertex: its basis then has superbasic variables.
        """
        x = np.zeros(self.model.n_cols) if self.start is None else self.start
        if isinstance(x, Basis) or not self.model.is_feasible(x):
            return self._reach_surface(sparse=False)  # a walk across faces does not keep that basis
        self.budget.stand_on(x)
        place = Vertex(self.model, self.budget)
        place.load_point(x)
        return place

    def finish(self, x: FloatArray | None = None) -> Outcome:
        """Solve the model by the core's own rule from any point, counting finish steps."""
        vertex = self.engine.own_vertex(fresh=True)
        if x is not None:
            vertex.load_point(x)
        return _finish_from(vertex, guided=False)

    def cross_over(self, x: FloatArray, row_duals: FloatArray, most_work: float | None = None) -> Outcome:
        """Go from a nearly optimal point and its duals to an optimal basis, counting finish steps.

        The walk after the pushes stops with `work_limit` at `most_work`, or at the pushes' work if that is
        more.
        """
        vertex, budget, began = self.own_vertex(), self.budget, self.budget.work
        vertex.cross_over(x, row_duals)
        if most_work is None:
            return _finish_from(vertex, guided=True)
        limit = budget.cap_work(budget.work + max(most_work, budget.work - began))
        try:
            return _finish_from(vertex, guided=True)
        finally:
            budget.cap_work(limit)

    def set_model_aside(self) -> None:
        """Say that `model` will not be read for long. A launched rank frees it, and fetches it when asked."""

    def run(self, method: str, **options: Any) -> Outcome:
        """Let an installed method solve this task. A stop at a limit is returned, not raised."""
        kind = load_method(method)
        chosen = kind(parse_options(kind.Options, options))
        chosen.check(self.model.n_rows, self.model.n_cols)
        outcome = outcome_of(chosen.solve, self, method)
        outcome.method = outcome.method or method.lower()
        return outcome


def _finish_from(vertex: Vertex, guided: bool) -> Outcome:
    vertex.reach_surface(Step.FINISH, guided=guided)
    return vertex.walk(finishing=True)


def outcome_of(solve: Callable[[Task], Outcome], task: Task, name: str) -> Outcome:
    """What the method called `name` returns or stops with, made safe for the kernels."""
    sizes = task.model.n_rows, task.model.n_cols
    try:
        outcome = solve(task)
    except Stopped as stop:
        outcome = stop.outcome
    require_sound(outcome, *sizes, name)
    return outcome
