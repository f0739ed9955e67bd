"""The engine, which owns where a solve stands: the model, its presolved and scaled form, and the vertex."""

cimport cython

from surfacelp.geometry.vertex cimport Vertex
from surfacelp.kernel.budget cimport Budget
from surfacelp.kernel.model cimport Model, first_crossed, is_extension, overwrite, take_vectors

import numpy as np

from surfacelp.kernel.model import checked_model
from surfacelp.kernel.outcome import Stopped
from surfacelp.kernel.position import NOWHERE, Position
from surfacelp.kernel.tolerances import NOISES
from surfacelp.presolve.working_model import WorkingModel
from surfacelp.result import Basis, Status

cdef double NOISE = NOISES[0]


@cython.final
cdef class Engine:
    """`engine.pyi` says what each field holds.

    A solve calls `read`, `turn_to` and `prepare`, in that order, and ends with `rest_on` or `stop`. Each sees
    for itself how much of the last solve still serves.
    """

    cdef readonly Model stated
    cdef readonly Vertex vertex
    cdef readonly object working, method, leader
    cdef readonly Budget budget
    cdef public object point, cold_work, cold_method
    cdef Model model  # the one being solved: `stated`, or that without some of its far bounds
    cdef object rest  # the last Position that is known apart from the vertex
    cdef object pending  # in the working model: where the next walk begins, unless that is at the vertex
    cdef object kept  # the rows and the columns of `stated` that no deletion has taken since
    cdef bint is_lasting, was_optimal

    def __init__(self, working=None, Budget budget=None, bint is_lasting=False):
        self.working, self.budget, self.is_lasting = working, budget, is_lasting
        self.rest, self.method, self.leader, self.cold_method = NOWHERE, "", "", ""

    def read(self, problem, Budget budget not None):
        """Check the problem, take over what has changed in it, and return it and its model."""
        self.budget, self.point = budget, None
        if self.kept is None and self.stated is not None and overwrite(self.stated, problem):
            return problem, self.stated
        problem, stated = checked_model(problem)
        self.was_optimal = False  # the method must see a new shape, since it may refuse it
        # A user may edit the problem in place, and only a copy can show that.
        self.stated = stated.copy() if self.is_lasting else stated
        if self.kept is None and self.stands_in_place() and is_extension(self.stated, self.model):
            self.model = self.stated.with_data()
            if (working := self.working.extended(self.model)) is not None:
                self.working, self.vertex = working, self.vertex.extended(working.model, budget)
                self.rest = NOWHERE
                return problem, self.stated
        position = self.position_in(self.stated.n_rows, self.stated.n_cols)
        self.model, self.working, self.kept = self.stated.with_data(), None, None
        self.load(position)
        return problem, self.stated

    def delete(self, rows, cols):
        """Note which lines of the problem are left. A walk may be under way, so `read` acts on it."""
        kept = self.kept or (np.arange(self.stated.n_rows), np.arange(self.stated.n_cols))
        self.kept = [old[left[left < old.size]] for old, left in zip(kept, (rows, cols))]

    cpdef turn_to(self, Model model):
        """Go over to the costs and bounds of a model with the stated matrix."""
        cdef bint changed = take_vectors(self.model, model)
        if changed and self.working is not None:
            self.leader = ""
            if self.working.reduction is None:
                self.working.follow()
            else:
                self.load(self.rest)
        if self.vertex is not None:
            self.vertex.resume(self.budget, changed)

    def prepare(self, bint presolves, bint scales):
        """Make the working model, unless the last one serves. Return where the walk begins in it."""
        working = self.working
        if working is not None and (
            scales != (working.scaling is not None) or (working.reduction and not presolves)
        ):
            position, self.working = self.position(), None
            self.load(position)
        if self.working is None:
            self.working = WorkingModel(self.model, self.budget, presolves and not self.rest, scales)
            self.pending = self.start_at(self.rest)
        return self.vertex.basis() if self.pending is None and self.is_placed() else self.pending

    def load(self, position):
        """Have the next walk begin there. The scaling and the factors stay if they can be of use."""
        self.rest, self.point, self.leader = position, None, ""
        if not position or self.working is None or self.working.reduction is not None:
            self.working, self.vertex, self.pending = None, None, None
        else:
            self.pending = self.start_at(position)

    cdef position(self):
        if not self.stands_in_place():
            return self.rest
        return Position.of(self.working.restore_point(self.vertex.point), self.vertex.basis())

    def position_in(self, m, n):
        """The position in a problem that has since lost the deleted lines, and has grown to this shape."""
        return self.position().reshaped(self.kept, m, n)

    def fork(self, budget):
        """An engine in the same working model, with a vertex of its own."""
        return Engine(self.working, budget)

    def adopt(self, Engine fork not None):
        self.vertex, self.pending, self.point = fork.vertex, None, None
        if self.vertex is not None:
            self.vertex.resume(self.budget, False)

    def own_vertex(self, bint fresh=False):
        """The one vertex that the method and the finish share. Whoever asks for it places it."""
        if fresh or self.vertex is None:
            self.vertex = Vertex(self.working.model, self.budget)
        self.pending = None
        return self.vertex

    def unreduced(self):
        """The working model of a repair, which is scaled but not presolved. The point stays as it is."""
        if self.working is None or self.working.reduction is not None or self.working.scaling is None:
            self.rest = Position.of(self.points()[0], None)
            self.working, self.vertex, self.point = WorkingModel(self.model, scale=True), None, None
        self.point = None if self.point is None else self.point.copy()
        return self.working

    def optimum(self, bint scales):
        """The last solve's basis as a claim about the stated model, if it still looks optimal."""
        if not self.was_optimal or first_crossed(self.stated) >= 0:
            return None
        try:
            if self.pending is not None or not self.is_placed():
                self.turn_to(self.model)  # under the new bounds, a column that is freed would jump to one
                if not isinstance(start := self.prepare(False, scales), Basis):
                    return None
                self.vertex = self.vertex or Vertex(self.working.model, self.budget)
                self.vertex.load_basis(start)
                self.pending = None
            self.turn_to(self.stated)
            if not self.vertex.state.looks_optimal():
                return None
            claim, scaling = self.vertex.refined_optimum(), self.working.scaling
        except Stopped:  # in a factorisation; the method will meet the same limit
            return None
        return claim if scaling is None else scaling.unscale(claim, NOISE)

    def refined(self, claim):
        """An optimum with all its digits, if the vertex stands on its basis. Any other is left as it is."""
        if self.vertex is None or claim.status != Status.OPTIMAL or not self.vertex.stands_on(claim.basis):
            return claim
        refined = self.vertex.refined_optimum()
        refined.method = claim.method
        return refined

    def rest_on(self, claim):
        """A solve has ended with this claim about the stated lines, wherever a repair has left the vertex."""
        self.method, self.leader, self.was_optimal = claim.method, "", claim.status == Status.OPTIMAL
        if not (self.stands_in_place() and self.vertex.stands_on(claim.basis)):
            self.load(Position.of(claim.x, claim.basis))

    def completed(self, stop):
        """Add to a stop the walk's point and, if the vertex is there, its basis and duals."""
        stop.x = self.point if stop.x is None else stop.x
        if stop.basis is None and self.pending is None and self.is_placed():
            if stop.x is None or np.array_equal(stop.x, self.vertex.point):
                stop.x, stop.basis = self.vertex.point, self.vertex.basis()
                if stop.row_duals is None and (bounding := self.vertex.bounding()) is not None:
                    stop.row_duals = bounding.row_duals
        return stop

    def stop(self, stop):
        """A limit has ended the walk. Return the stop for the stated model, and its possible points."""
        self.was_optimal, self.leader, working = False, stop.method, self.working
        if working is None:
            return stop, self.points()
        self.point = self.completed(stop).x
        if not (self.is_placed() and self.vertex.stands_on(stop.basis)):
            self.vertex, self.pending = None, stop.basis or (self.pending if stop.x is None else stop.x)
        points, restored = self.points(), working.restore(stop, NOISE)
        restored.basis = stop.basis if working.reduction is None else None
        self.rest = Position.of(points[0], restored.basis)
        return restored, points

    cdef list points(self):
        """The last points in the user's variables, newest first, and then None."""
        known = [None if self.point is None else self.working.restore_point(self.point), self.rest.x]
        return [*(x for x in known if x is not None), None]

    cdef start_at(self, position):
        return position.basis or (None if position.x is None else self.working.scale_point(position.x))

    cdef bint is_placed(self):
        return self.vertex is not None and self.vertex.placed

    cdef bint stands_in_place(self):
        """Whether the vertex is where the next walk begins, in a model with the user's own lines."""
        return self.pending is None and self.is_placed() and self.working.reduction is None
