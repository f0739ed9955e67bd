"""The ratio test of Harris, "Pivot Selection Methods of the Devex LP Code": of the hyperplanes that end
an edge at about the same place, take the one that it meets most squarely."""

from libc.math cimport fabs

from surfacelp.linalg.vector cimport larger
from surfacelp.tolerances cimport FEASIBLE, LEAST_PIVOT, SAFE_PIVOT


cdef void find_blocker(
    Line* edge, const double* room, double reach, double tolerance, int* scratch
) noexcept nogil:
    """Set the edge's blocker and length. `reach` is how far its own variable may go."""
    cdef int k, side, count = 0
    cdef const int* index = edge.column.index
    cdef const double* value = edge.column.value
    cdef double fall, slope, steepest = 1, pivot = 0, farthest = reach, sign = edge.sign
    cdef double least = LEAST_PIVOT * (tolerance / FEASIBLE)
    for k in range(edge.column.count):
        fall = sign * value[index[k]]
        side, slope = side_of(index[k], fall), fabs(fall)
        steepest = larger(steepest, slope)
        if room[side] < farthest * slope and slope > least:
            scratch[count] = side
            count += 1
            fall = larger(room[side] + tolerance, 0.01 * tolerance)
            if fall < farthest * slope:
                farthest = fall / slope
    edge.blocker, edge.length, edge.safe = -1, reach, True
    if farthest == reach:
        return
    for k in range(count):
        side = scratch[k]
        slope = fabs(value[side >> 1])
        if slope > pivot and room[side] <= farthest * slope + 1e-15 * room[side]:
            pivot, edge.blocker = slope, side
    edge.length = room[edge.blocker] / pivot if room[edge.blocker] > tolerance else 0
    edge.safe = pivot > SAFE_PIVOT * larger(1, 1e-2 * steepest)
