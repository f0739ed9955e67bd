"""The start stage: from any basis to the first feasible vertex, or to a proof that there is no optimum."""

cimport cython
from libc.math cimport INFINITY, fabs

from surfacelp.geometry.crash cimport FAR
from surfacelp.geometry.dual cimport DISTURBED, REACHED
from surfacelp.geometry.proofs cimport infeasible, unbounded
from surfacelp.linalg.vector cimport allocate, larger, smaller
from surfacelp.model cimport FREE
from surfacelp.tolerances cimport LEAST_PIVOT, OFF_SURFACE, ROUNDING

from surfacelp.outcome import Outcome, Stopped
from surfacelp.result import Status

cdef enum:
    MOST_ATTEMPTS = 100


@cython.final
cdef class StartStage:
    def __init__(self, Frame frame):
        self.arena = Arena()
        allocate(&self.edge.column, self.arena, frame.m, True)

    cdef int run(self, Frame frame, Steering steering, Step step) except -1:
        """Reach a feasible vertex, or raise Stopped. A variable on a line of the polytope stays loose."""
        cdef int j, _
        for _ in range(MOST_ATTEMPTS):
            frame.repairs = 0
            if not self.regain_feasibility(frame, steering, step):
                continue
            with nogil:
                for j in range(frame.n + frame.m):
                    if frame.state[j] == FREE:
                        self.push(frame, j, step)
            if not frame.repairs:
                frame.off_surface = False
                return 0
        raise Stopped(Outcome(Status.NUMERICAL_TROUBLE, message="The basis kept turning singular."))

    cdef bint regain_feasibility(self, Frame frame, Steering steering, Step step) except -1:
        cdef int side
        if violation(frame) <= frame.primal_tolerance and not frame.borrowed_costs:
            return True
        if self.dual is None:
            self.dual = DualSteps(frame)
        with nogil:
            self.seat_loose(frame, step)
            side = self.dual.run(frame, steering, step)
        if side == REACHED or side == DISTURBED:
            return side == REACHED
        if frame.precise or -frame.room[side] > larger(OFF_SURFACE * frame.primal_tolerance, noise(frame)):
            raise Stopped(infeasible(frame, side))
        # So small a miss may be rounding. Allow it for now; the finish settles it with refinement.
        frame.primal_tolerance = -2 * frame.room[side]
        return False

    cdef int seat_loose(self, Frame frame, Step step) except -1 nogil:
        """Off the polytope a loose variable has no place to keep. Put it on a bound, or else in the basis."""
        cdef int j, leaving
        cdef Line* edge = &self.edge
        for j in range(frame.n + frame.m):
            if frame.state[j] != FREE:
                continue
            frame.stale_steps += 1
            if smaller(frame.x[j] - frame.model.lo[j], frame.model.up[j] - frame.x[j]) < FAR:
                frame.hold_nearest(j)
                frame.put_in_play(j)
                continue
            frame.solve_column(j, &edge.column)
            edge.variable, edge.blocker = j, best_seat(frame, edge)
            if edge.blocker >= 0:
                frame.budget.check()
                leaving = frame.head[edge.blocker >> 1]
                frame.solve_row(edge.blocker >> 1)
                frame.x[leaving] = frame.model.up[leaving] if edge.blocker & 1 else frame.model.lo[leaving]
                frame.exchange(edge)
                frame.budget.add(step, 1)
        return frame.refresh() if frame.stale_steps else 0

    cdef int push(self, Frame frame, int variable, Step step) except -1 nogil:
        """Move a loose variable until a bound stops it: downhill, or either way if it is level."""
        cdef Line* edge = &self.edge
        cdef double slope
        while True:
            frame.solve_column(variable, &edge.column)
            slope = frame.d[variable] = reduced_cost(frame, variable, edge)
            frame.find_end(variable, 1 if slope < 0 else -1, edge)
            if edge.length == INFINITY and fabs(slope) > frame.dual_tolerance:
                with gil:
                    raise Stopped(unbounded(frame, edge))
            if edge.length == INFINITY:
                frame.find_end(variable, -edge.sign, edge)
            if edge.length == INFINITY:
                return 0
            frame.budget.check()
            if frame.follow(edge):
                return frame.budget.add(step, 1)


cdef double violation(Frame frame) noexcept nogil:
    cdef int side
    cdef double most = 0
    for side in range(2 * frame.m):
        most = larger(most, -frame.room[side])
    return most


cdef double noise(Frame frame) noexcept nogil:
    cdef int j
    cdef double most = 0
    for j in range(frame.n + frame.m):
        most = larger(most, fabs(frame.x[j]))
    return ROUNDING * most


cdef double reduced_cost(Frame frame, int variable, Line* edge) noexcept nogil:
    cdef int i, k
    cdef double cost = frame.model.cost[variable] if variable < frame.n else 0
    for k in range(edge.column.count):
        i = edge.column.index[k]
        if frame.head[i] < frame.n:
            cost -= frame.model.cost[frame.head[i]] * edge.column.value[i]
    return cost


cdef int best_seat(Frame frame, Line* edge) noexcept nogil:
    """The bound of a basic variable that should give way to a free one: a large pivot, best an equation's."""
    cdef int i, j, k, side = -1
    cdef double merit, best = 0
    for k in range(edge.column.count):
        i = edge.column.index[k]
        j = frame.head[i]
        merit = fabs(edge.column.value[i])
        if merit < LEAST_PIVOT or (frame.room[2 * i] == INFINITY and frame.room[2 * i + 1] == INFINITY):
            continue
        merit *= 10 if frame.model.lo[j] == frame.model.up[j] else 1
        merit *= 1e-9 if smaller(frame.room[2 * i], frame.room[2 * i + 1]) > FAR else 1
        if merit > best:
            best, side = merit, 2 * i + (frame.room[2 * i + 1] < frame.room[2 * i])
    return side
