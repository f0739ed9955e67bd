"""The start stage on the tableau: dual steps to the first feasible vertex.

It steers by random costs, so it leaves the optimising to the method. It settles only the plain cases, and
leaves the rest, with every proof, to the core's start stage.
"""

from libc.math cimport INFINITY, fabs

from surfacelp.plugin cimport FREE, START, Budget, larger, smaller, tolerances, uniform
from surfacelp_halem.dense.vertex cimport DenseVertex
from surfacelp_halem.dense.messages cimport COLUMN, RESTORING, column_of
from surfacelp_halem.dense.ratio cimport DenseEdge, find_end, follow

# The least perturbed cost of an entering edge. It makes every dual step positive, so that none cycles.
cdef double LEAST_COST = 0.1 * tolerances.RANDOM_COST_SLACK
# An equation's variable never comes back once it is out, so it is this much more worth taking out.
cdef double EQUATION = 10


def reach_surface(DenseVertex vertex not None, Budget budget not None):
    """Return whether the vertex now stands on a feasible vertex."""
    cdef int slot
    cdef bint feasible = vertex.violation() <= tolerances.FEASIBLE
    for slot in range(vertex.n):
        if vertex.state[vertex.held[slot]] == FREE:
            budget.check()
            vertex.ask(COLUMN, slot)
            if not (push(vertex) if feasible else seat(vertex)):
                return False
            budget.add(START, 1)
    return restore_bounds(vertex, budget)


def unmet_bound(DenseVertex vertex not None):
    """The basic variable that is farthest outside its bounds, and +1 if it is too low or -1 if too high."""
    cdef int position = worst_position(vertex)
    return None if position < 0 else (vertex.head[position], 1 if vertex.below[position] < 0 else -1)


cdef bint push(DenseVertex vertex) noexcept nogil:
    """Move a superbasic variable until a bound stops it: downhill, or either way if it is level."""
    cdef DenseEdge end = find_end(vertex, 1 if vertex.candidate.slope < 0 else -1)
    if end.length == INFINITY and fabs(vertex.candidate.slope) <= tolerances.IMPROVING:
        end = find_end(vertex, -end.sign)
    if end.length == INFINITY or not end.safe:
        return False
    follow(vertex, &end)
    return True


cdef bint seat(DenseVertex vertex) noexcept nogil:
    """Off the polytope a superbasic has no place to keep, so any large pivot takes it into the basis."""
    cdef int i, best = -1
    cdef const double* column = column_of(vertex.candidate)
    cdef double merit, most = tolerances.SAFE_PIVOT
    for i in range(vertex.m):
        merit = fabs(column[i])
        merit *= EQUATION if vertex.below[i] + vertex.above[i] <= tolerances.FEASIBLE else 1
        if merit > most and smaller(vertex.below[i], vertex.above[i]) < INFINITY:
            best, most = i, merit
    if best >= 0:
        vertex.pivot(best, vertex.above[best] < vertex.below[best])
    return best >= 0


cdef bint restore_bounds(DenseVertex vertex, Budget budget) except -1:
    cdef int position
    cdef double sign, cost
    cdef long long _
    for _ in range(vertex.model.stall_limit):
        position = worst_position(vertex)
        if position < 0:
            return True
        budget.check()
        vertex.command.way = 1 if vertex.below[position] < 0 else -1
        if not vertex.ask(RESTORING, position):
            break
        sign = vertex.sign_of(vertex.held[vertex.candidate.slot])
        cost = larger(sign * vertex.candidate.perturbed, LEAST_COST * (1 + uniform(&vertex.seed)))
        vertex.pivot(position, vertex.command.way < 0)
        vertex.command.perturbed = sign * cost
        budget.add(START, 1)
    return False


cdef int worst_position(DenseVertex vertex) noexcept nogil:
    """The row's spread stands in for its length, as in dual steepest edge."""
    cdef int i, worst = -1
    cdef double miss, most = 0
    for i in range(vertex.m):
        miss = -smaller(vertex.below[i], vertex.above[i]) - tolerances.FEASIBLE
        if miss * fabs(miss) > most * vertex.spread[i]:
            worst, most = i, miss * miss / vertex.spread[i]
    return worst
