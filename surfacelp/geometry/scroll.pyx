"""The scroll: changes of basis at a degenerate vertex, until an edge leads somewhere or none improves.

It follows the steepest edge. Ties among the active hyperplanes are broken as if each had been pushed out by
its own tiny amount (Wolfe, "A Technique for Resolving Degeneracy in Linear Programming"), so the point
itself never moves. Should rounding defeat that, Bland's rule takes over, and it cannot cycle.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from surfacelp.geometry.ratio_test cimport least_pivot_for_bland
from surfacelp.geometry.sides cimport is_upper, lower_side, opposite, position_of, side_ahead, side_at
from surfacelp.kernel.memory cimport uniform
from surfacelp.kernel.tolerances cimport FEASIBLE, LEAST_GAP, TIED_PIVOT_SHARE


@cython.final
cdef class Scroll:
    """Holds the perturbation at one vertex: a gap for each active side, drawn when it is first needed.

    Call `begin` at each new vertex, and `next_edge` before each exchange there. The caller exchanges.
    """

    def __init__(self, BasisState basis):
        self.arena = Arena()
        self.gaps = self.arena.doubles(2 * basis.m)
        self.visit_of_gap = <long long*>self.arena.take(2 * basis.m, sizeof(long long))
        self.patience = basis.model.stall_limit

    cdef void begin(self) noexcept nogil:
        """The walk is at a new vertex, so the perturbation is drawn anew."""
        self.visit += 1
        self.exchanges = 0

    cdef bint next_edge(self, BasisState basis, PricingRule rule, BasisEdge* edge) noexcept nogil:
        """Measure the scroll's next edge, or return False if none improves."""
        cdef bint bland = self.exchanges >= self.patience
        cdef int variable = lowest_improving(basis) if bland else rule.steepest(basis)
        if variable < 0:
            return False
        basis.measure(variable, basis.sign[variable], edge)
        if edge.length == 0 and edge.blocker >= 0:
            self.exchanges += 1
            if bland:
                break_tie_by_index(basis, edge)
            elif edge.safe:
                self.break_tie_by_perturbation(basis, edge)
        return True

    cdef inline double gap(self, BasisState basis, int side) noexcept nogil:
        if self.visit_of_gap[side] != self.visit or self.gaps[side] <= 0:
            self.visit_of_gap[side], self.gaps[side] = self.visit, 1 + uniform(&basis.seed)
        return self.gaps[side]

    cdef void break_tie_by_perturbation(self, BasisState basis, BasisEdge* edge) noexcept nogil:
        cdef int i, k, side, count = 0
        cdef const double* slack = basis.bound_slack
        cdef const double* column = edge.column.value
        cdef int* active = basis.scratch
        cdef double fall, ratio, step = INFINITY, tolerance = basis.primal_tolerance
        cdef double least = TIED_PIVOT_SHARE * fabs(column[position_of(edge.blocker)])
        for k in range(edge.column.count):
            i = edge.column.index[k]
            active[count] = side = side_at(i, slack[lower_side(i)] > tolerance)
            count += slack[side] <= tolerance
        for k in range(count):
            i = position_of(active[k])
            fall = edge.sign * column[i]
            side = side_ahead(i, fall)
            if fabs(fall) >= least and slack[side] <= tolerance:
                # A fixed variable goes first, since it never comes back.
                ratio = FEASIBLE if slack[opposite(side)] <= tolerance else self.gap(basis, side)
                ratio /= fabs(fall)
                if ratio < step:
                    step, edge.blocker = ratio, side
        for k in range(count):
            side = active[k]
            fall = edge.sign * column[position_of(side)]
            self.gaps[side] = self.gap(basis, side) + (step * fall if is_upper(side) else -step * fall)
        side = side_ahead(position_of(edge.blocker), edge.sign)
        self.visit_of_gap[side], self.gaps[side] = self.visit, step if step > LEAST_GAP else 0


cdef int lowest_improving(BasisState basis) noexcept nogil:
    cdef int k, lowest = -1
    for k in range(basis.prune_improving()):
        if lowest < 0 or basis.improving[k] < lowest:
            lowest = basis.improving[k]
    return lowest


cdef void break_tie_by_index(BasisState basis, BasisEdge* edge) noexcept nogil:
    cdef int i, k, side
    cdef double least = least_pivot_for_bland(fabs(edge.column.value[position_of(edge.blocker)]))
    for k in range(edge.column.count):
        i = edge.column.index[k]
        side = side_ahead(i, edge.sign * edge.column.value[i])
        if fabs(edge.column.value[i]) > least and basis.bound_slack[side] <= basis.primal_tolerance:
            if basis.head[i] < basis.head[position_of(edge.blocker)]:
                edge.blocker = side
