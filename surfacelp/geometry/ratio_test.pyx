"""The ratio test of Harris, "Pivot Selection Methods of the Devex LP Code": of the hyperplanes that end
an edge at about the same place, take the one that it meets most squarely."""

from libc.math cimport fabs

from surfacelp.geometry.sides cimport position_of, side_ahead
from surfacelp.kernel.tolerances cimport FEASIBLE


cdef void find_blocker(
    BasisEdge* edge, const double* bound_slack, double reach, double tolerance, int* scratch
) noexcept nogil:
    """Set the edge's blocker and length. `reach` is how far its own variable may go."""
    cdef int k, side, count = 0
    cdef const int* index = edge.column.index
    cdef const double* value = edge.column.value
    cdef double fall, slope, slack, steepest = 1, pivot = 0, farthest = reach, sign = edge.sign
    cdef double least = LEAST_PIVOT * (tolerance / FEASIBLE)
    for k in range(edge.column.count):
        fall = sign * value[index[k]]
        side, slope = side_ahead(index[k], fall), fabs(fall)
        steepest = larger(steepest, slope)
        if bound_slack[side] < farthest * slope and slope > least:
            scratch[count] = side
            count += 1
            slack = relaxed(bound_slack[side], tolerance)
            if slack < farthest * slope:
                farthest = slack / slope
    edge.blocker, edge.length, edge.safe = -1, reach, True
    if farthest == reach:
        return
    for k in range(count):
        side = scratch[k]
        slope = fabs(value[position_of(side)])
        if slope > pivot and is_met_within(bound_slack[side], slope, farthest):
            pivot, edge.blocker = slope, side
    if edge.blocker >= 0:  # there is none if a number has overflowed
        edge.length = length_to_blocker(bound_slack[edge.blocker], pivot, tolerance)
    edge.safe = is_safe_pivot(pivot, steepest)
