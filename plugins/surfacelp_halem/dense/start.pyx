"""The start stage on the tableau: dual steps to the first feasible vertex.

It steers by random costs, so it leaves the optimising to the method. It settles only the plain cases, and
leaves the rest, with every proof, to the core's start stage.
"""

from libc.math cimport INFINITY, fabs

from surfacelp.budget cimport START, Budget
from surfacelp.linalg.memory cimport uniform
from surfacelp.linalg.vector cimport larger, smaller
from surfacelp.model cimport FREE
from surfacelp.tolerances cimport FEASIBLE, IMPROVING, SAFE_PIVOT
from surfacelp_halem.dense.corner cimport Corner
from surfacelp_halem.dense.messages cimport COLUMN, RESTORING, column_of
from surfacelp_halem.dense.ratio cimport End, find_end, follow

# The least borrowed cost of an entering edge. It makes every dual step positive, so that none cycles.
cdef double LEAST_COST = 1e-5
# An equation's variable never comes back once it is out, so it is this much more worth taking out.
cdef double EQUATION = 10


def reach_surface(Corner corner not None, Budget budget not None):
    """Return whether the corner now stands on a feasible vertex."""
    cdef int slot
    cdef bint feasible = corner.violation() <= FEASIBLE
    for slot in range(corner.n):
        if corner.state[corner.held[slot]] == FREE:
            budget.check()
            corner.ask(COLUMN, slot)
            if not (push(corner) if feasible else seat(corner)):
                return False
            budget.add(START, 1)
    return restore_bounds(corner, budget)


def unmet_bound(Corner corner not None):
    """The basic variable that is farthest outside its bounds, and +1 if it is too low or -1 if too high."""
    cdef int position = worst_position(corner)
    return None if position < 0 else (corner.head[position], 1 if corner.below[position] < 0 else -1)


cdef bint push(Corner corner) noexcept nogil:
    """Move a loose variable until a bound stops it: downhill, or either way if it is level."""
    cdef End end = find_end(corner, 1 if corner.offer.slope < 0 else -1)
    if end.length == INFINITY and fabs(corner.offer.slope) <= IMPROVING:
        end = find_end(corner, -end.sign)
    if end.length == INFINITY or not end.safe:
        return False
    follow(corner, &end)
    return True


cdef bint seat(Corner corner) noexcept nogil:
    """Off the polytope a loose variable has no place to keep, so any large pivot takes it into the basis."""
    cdef int i, best = -1
    cdef const double* column = column_of(corner.offer)
    cdef double merit, most = SAFE_PIVOT
    for i in range(corner.m):
        merit = fabs(column[i]) * (EQUATION if corner.below[i] + corner.above[i] <= FEASIBLE else 1)
        if merit > most and smaller(corner.below[i], corner.above[i]) < INFINITY:
            best, most = i, merit
    if best >= 0:
        corner.pivot(best, corner.above[best] < corner.below[best])
    return best >= 0


cdef bint restore_bounds(Corner corner, Budget budget) except -1:
    cdef int position
    cdef double sign, cost
    cdef long long _
    for _ in range(1000 + 20 * <long long>(corner.n + corner.m)):
        position = worst_position(corner)
        if position < 0:
            return True
        budget.check()
        corner.order.way = 1 if corner.below[position] < 0 else -1
        if not corner.ask(RESTORING, position):
            break
        sign = corner.sign_of(corner.held[corner.offer.slot])
        cost = larger(sign * corner.offer.borrowed, LEAST_COST * (1 + uniform(&corner.seed)))
        corner.pivot(position, corner.order.way < 0)
        corner.order.borrowed = sign * cost
        budget.add(START, 1)
    return False


cdef int worst_position(Corner corner) noexcept nogil:
    """The row's spread stands in for its length, as in dual steepest edge."""
    cdef int i, worst = -1
    cdef double miss, most = 0
    for i in range(corner.m):
        miss = -smaller(corner.below[i], corner.above[i]) - FEASIBLE
        if miss * fabs(miss) > most * corner.spread[i]:
            worst, most = i, miss * miss / corner.spread[i]
    return worst
