"""The scroll: changes of basis at a degenerate vertex, until an edge leads somewhere or none improves.

It follows the steepest edge. Ties among the active hyperplanes are broken as if each had been pushed out by
its own tiny amount (Wolfe, "A Technique for Resolving Degeneracy in Linear Programming"), so the point
itself never moves. Should rounding defeat that, Bland's rule takes over, and it cannot cycle.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from surfacelp.geometry.ratio cimport side_of
from surfacelp.linalg.memory cimport uniform
from surfacelp.linalg.vector cimport larger
from surfacelp.tolerances cimport LEAST_PIVOT

cdef double LEAST_SHARE = 0.01  # of the largest tied pivot, for another to be taken in its place


@cython.final
cdef class Scroll:
    def __init__(self, Frame frame):
        self.arena = Arena()
        self.gaps = self.arena.doubles(2 * frame.m)
        self.visit_of_gap = <long long*>self.arena.take(2 * frame.m, sizeof(long long))
        self.patience = 1000 + 10 * <long long>(frame.n + frame.m)

    cdef void begin(self) noexcept nogil:
        """The walk is at a new vertex, so the perturbation is drawn anew."""
        self.visit += 1
        self.exchanges = 0

    cdef bint next_edge(self, Frame frame, Rule rule, Line* edge) noexcept nogil:
        """Measure the scroll's next edge, or return False if none improves."""
        cdef bint bland = self.exchanges >= self.patience
        cdef int variable = lowest_improving(frame) if bland else rule.steepest(frame)
        if variable < 0:
            return False
        frame.measure(variable, frame.sign[variable], edge)
        if edge.length == 0 and edge.blocker >= 0:
            self.exchanges += 1
            if bland:
                break_tie_by_index(frame, edge)
            elif edge.safe:
                self.break_tie_by_perturbation(frame, edge)
        return True

    cdef inline double gap(self, Frame frame, int side) noexcept nogil:
        if self.visit_of_gap[side] != self.visit or self.gaps[side] <= 0:
            self.visit_of_gap[side], self.gaps[side] = self.visit, 1 + uniform(&frame.seed)
        return self.gaps[side]

    cdef void break_tie_by_perturbation(self, Frame frame, Line* edge) noexcept nogil:
        cdef int i, k, side, count = 0
        cdef const double* room = frame.room
        cdef const double* column = edge.column.value
        cdef int* active = frame.scratch
        cdef double fall, ratio, step = INFINITY, tolerance = frame.primal_tolerance
        cdef double least = LEAST_SHARE * fabs(column[edge.blocker >> 1])
        for k in range(edge.column.count):
            i = edge.column.index[k]
            active[count] = side = 2 * i + (room[2 * i] > tolerance)
            count += room[side] <= tolerance
        for k in range(count):
            i = active[k] >> 1
            fall = edge.sign * column[i]
            side = side_of(i, fall)
            if fabs(fall) >= least and room[side] <= tolerance:
                # A fixed variable goes first, since it never comes back.
                ratio = (1e-9 if room[side ^ 1] <= tolerance else self.gap(frame, side)) / fabs(fall)
                if ratio < step:
                    step, edge.blocker = ratio, side
        for k in range(count):
            side = active[k]
            fall = edge.sign * column[side >> 1]
            self.gaps[side] = self.gap(frame, side) + (step * fall if side & 1 else -step * fall)
        side = side_of(edge.blocker >> 1, edge.sign)
        self.visit_of_gap[side], self.gaps[side] = self.visit, step if step > 1e-6 else 0


cdef int lowest_improving(Frame frame) noexcept nogil:
    cdef int k, lowest = -1
    for k in range(frame.prune_improving()):
        if lowest < 0 or frame.improving[k] < lowest:
            lowest = frame.improving[k]
    return lowest


cdef void break_tie_by_index(Frame frame, Line* edge) noexcept nogil:
    cdef int i, k, side
    cdef double least = larger(LEAST_PIVOT, 1e-6 * fabs(edge.column.value[edge.blocker >> 1]))
    for k in range(edge.column.count):
        i = edge.column.index[k]
        side = side_of(i, edge.sign * edge.column.value[i])
        if fabs(edge.column.value[i]) > least and frame.room[side] <= frame.primal_tolerance:
            if frame.head[i] < frame.head[edge.blocker >> 1]:
                edge.blocker = side
