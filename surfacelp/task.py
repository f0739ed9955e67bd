"""What the core hands to a method."""

from collections.abc import Callable

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.budget import Budget, Step
from surfacelp.geometry.vertex import Vertex
from surfacelp.outcome import Outcome
from surfacelp.parallel.executor import Executor
from surfacelp.result import Basis
from surfacelp.space import Space


class Task:
    """One solve: the model after presolve and scaling, where to start, and the means to work with."""

    def __init__(
        self, space: Space, budget: Budget, executor: Executor, threads: int, note: Callable[[str], None]
    ) -> None:
        self.model = space.model
        self.budget = budget
        self.start: FloatArray | Basis | None = None
        """A point, which may be infeasible, or a basis, or None."""
        self.executor = executor
        self.threads = threads
        self.note = note
        """Writes a line to the log, if there is one."""
        self.as_given = False
        """Whether the user gave a start or records the path, and so expects the method's own path."""
        self.may_presolve = True
        """For a method that presolves for itself: whether the user allows it."""
        self._space = space
        self._resumed = False

    def first_vertex(self) -> Vertex:
        """Reach a feasible vertex from `start`, counting start steps.

        If the model turns out to be infeasible or unbounded on the way, this ends the method with the proof.
        """
        vertex = self._space.own_vertex(self.budget)
        if isinstance(self.start, Basis) and not self._resumed:
            vertex.load_basis(self.start)
        elif isinstance(self.start, np.ndarray) and not self._resumed:
            vertex.load_point(self.start)
            if vertex._is_feasible():
                self.budget.stand_on(vertex.point)
        vertex.reach_surface(Step.START, guided=isinstance(self.start, Basis), from_origin=self.as_given)
        if self.as_given and not isinstance(self.start, Basis):
            vertex._hold_equations()
        return vertex

    def finish(self, x: FloatArray | None = None) -> Outcome:
        """Solve the model by the core's own rule from any point, counting finish steps."""
        vertex = self._space.vertex = Vertex(self.model, self.budget)
        if x is not None:
            vertex.load_point(x)
        vertex.reach_surface(Step.FINISH)
        return vertex.walk(finishing=True)
