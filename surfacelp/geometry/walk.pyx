"""The walk from a feasible vertex to the optimum, by any rule."""

cimport cython
from libc.math cimport INFINITY, fabs

from surfacelp.budget cimport FINISH, MOVE, SCROLL, START
from surfacelp.geometry.dual cimport BLIND, GUIDED
from surfacelp.linalg.vector cimport allocate, smaller
from surfacelp.tolerances cimport ROUNDING

from surfacelp.outcome import Outcome, Stopped
from surfacelp.result import Status

cdef enum:
    MOST_REGAINS = 200


@cython.final
cdef class Walk:
    def __init__(self, Frame frame, StartStage start, Rule rule):
        self.arena, self.frame, self.start, self.rule = Arena(), frame, start, rule
        self.scroller = Scroll(frame)
        allocate(&self.edge.column, self.arena, frame.m, True)

    cdef void prepare(self, bint finishing) noexcept:
        self.moving = FINISH if finishing else MOVE
        self.scrolling = FINISH if finishing else SCROLL
        self.regaining = FINISH if finishing else START
        self.regains = self.set_aside = self.bold = self.steps = 0
        self.best, self.patience = INFINITY, 1000 + 10 * <long long>(self.frame.n + self.frame.m)
        self.scroller.begin()
        if self.frame.listener is not self.rule:
            self.frame.listener = self.rule
            self.rule.forget(self.frame)

    cdef bint run(self) except -1 nogil:
        """Return True at the optimum, or False with an endless improving edge in `edge`."""
        while True:
            if self.frame.off_surface:
                with gil:
                    self.regain()
            if not self.rule.best_edge(self.frame, &self.edge):
                if not self.scroll():
                    return True
                if self.set_aside and self.moving == MOVE:
                    self.set_aside = False
                    self.frame.compute_reduced_costs()
                self.rule.improve_on(self.frame, &self.edge)
            if self.edge.length < INFINITY:
                self.take(self.moving)
                self.scroller.begin()
            elif self.is_settled():
                return False

    cdef bint scroll(self) except -1 nogil:
        """Change the basis in place. Return True once `edge` leads somewhere, or False at the optimum."""
        while True:
            if self.frame.off_surface:
                with gil:
                    self.regain()
            if self.scroller.next_edge(self.frame, self.rule, &self.edge):
                if self.edge.length > 0:
                    return True
                self.take(self.scrolling)
            elif self.set_aside:
                self.bold, self.set_aside = True, False
                self.frame.refresh()
            elif self.is_settled():
                return False

    cdef int take(self, Step step) except -1 nogil:
        self.frame.budget.check()
        if not (self.edge.safe or self.bold or (self.edge.length > 0 and step == MOVE)):
            # Where the choice is ours, hide the edge for now, in the hope that a better pivot turns up.
            self.frame.d[self.edge.variable] = 0
            self.set_aside = True
        elif self.frame.follow(&self.edge):
            self.bold = False
            self.steps += 1
            if self.steps % (2 * self.patience) == 0:
                self.watch_progress()
            self.frame.budget.add(step, 1)
            if not self.edge.safe:  # an update on so small a pivot would spoil every solve after it
                self.frame.factored = False
                self.frame.refresh()
        return 0

    cdef void watch_progress(self) noexcept nogil:
        """A walk that has long gained nothing is following rounding. Ask more of an edge, so that it ends."""
        cdef int j
        cdef double objective = 0, terms = 0
        for j in range(self.frame.n):
            objective += self.frame.model.cost[j] * self.frame.x[j]
            terms += fabs(self.frame.model.cost[j] * self.frame.x[j])
        if not objective < self.best - ROUNDING * terms:
            self.frame.dual_tolerance *= 10
        self.best = smaller(objective, self.best)

    cdef bint is_settled(self) except -1 nogil:
        """No claim rests on updated numbers. If these are such, recompute them and ask for another look."""
        if self.frame.stale_steps == 0:
            return True
        self.frame.refresh()
        return False

    cdef int regain(self) except -1:
        self.regains += 1
        if self.regains > MOST_REGAINS:
            raise Stopped(Outcome(Status.NUMERICAL_TROUBLE, message="The walk kept losing the surface."))
        # Far from the optimum most costs would have to be zeroed, and the dual steps would wander among ties.
        return self.start.run(self.frame, GUIDED if self.regaining == FINISH else BLIND, self.regaining)
