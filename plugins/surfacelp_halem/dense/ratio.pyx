"""The ratio test of Harris on a dense column, and the choice among the bounds that block an edge at once."""

from libc.math cimport INFINITY, fabs

from surfacelp.linalg.memory cimport uniform
from surfacelp.linalg.vector cimport larger, smaller
from surfacelp.tolerances cimport FEASIBLE, LEAST_PIVOT, SAFE_PIVOT
from surfacelp_halem.dense.messages cimport column_of

# Of the largest tied pivot, for another to be taken in its place.
cdef double LEAST_SHARE = 0.01


cdef inline double room_ahead(Corner corner, int position, double fall) noexcept nogil:
    cdef const double* rooms[2]
    rooms[0], rooms[1] = corner.below, corner.above
    return rooms[fall < 0][position]


cdef End find_end(Corner corner, double sign) noexcept nogil:
    cdef int i, k, count = 0, j = corner.held[corner.offer.slot]
    cdef const double* column = column_of(corner.offer)
    cdef double reach = fabs((corner.model.up[j] if sign > 0 else corner.model.lo[j]) - corner.x[j])
    cdef double room, slope, farthest = reach, steepest = 1, pivot = 0
    cdef End end = End(sign, reach, -1, sign > 0, True)
    for i in range(corner.m):
        room, slope = room_ahead(corner, i, sign * column[i]), fabs(column[i])
        steepest = larger(steepest, slope)
        if room < farthest * slope and slope > LEAST_PIVOT:
            corner.candidates[count] = i
            count += 1
            farthest = smaller(farthest, larger(room + FEASIBLE, 0.01 * FEASIBLE) / slope)
    if farthest == reach:
        return end
    for k in range(count):
        i = corner.candidates[k]
        room, slope = room_ahead(corner, i, sign * column[i]), fabs(column[i])
        if room * (1 - 1e-15) <= farthest * slope and slope > pivot:
            pivot, end.position, end.length = slope, i, room / slope if room > FEASIBLE else 0
    end.to_upper = sign * column[end.position] < 0
    end.safe = pivot > SAFE_PIVOT * larger(1, 1e-2 * steepest)
    return end


cdef void follow(Corner corner, const End* end) noexcept nogil:
    cdef int variable = corner.held[corner.offer.slot]
    if end.position < 0:
        corner.shift(end.sign * end.length)
        corner.hold(variable, end.to_upper)
        corner.turn(corner.sign_of(variable))
    elif end.length > 0:
        corner.pivot(end.position, end.to_upper)
    else:
        corner.exchange(end.position, end.to_upper)
        corner.order.weight = corner.offer.weight


cdef void break_tie_by_gaps(Corner corner, End* end, double* gaps) noexcept nogil:
    """Choose as if each active bound were pushed out by its own tiny gap, drawn where `gaps` has none.

    After Wolfe, "A Technique for Resolving Degeneracy in Linear Programming". The point does not move.
    """
    cdef int i, side
    cdef const double* column = column_of(corner.offer)
    cdef double fall, ratio, step = INFINITY, least = LEAST_SHARE * fabs(column[end.position])
    for i in range(corner.m):
        for side in range(2 * i, 2 * i + 2):
            if gaps[side] <= 0:
                gaps[side] = 1 + uniform(&corner.seed)
        fall = end.sign * column[i]
        if room_ahead(corner, i, fall) <= FEASIBLE and fabs(fall) >= least:
            # A fixed variable goes first, since it never comes back.
            ratio = gaps[2 * i + (fall < 0)] / fabs(fall) if room_ahead(corner, i, -fall) > FEASIBLE else 0
            if ratio < step:
                step, end.position, end.to_upper = ratio, i, fall < 0
    for i in range(corner.m):
        gaps[2 * i] -= step * end.sign * column[i]
        gaps[2 * i + 1] += step * end.sign * column[i]
    gaps[2 * end.position + (end.sign < 0)] = step


cdef void break_tie_by_index(Corner corner, End* end) noexcept nogil:
    cdef int i
    cdef const double* column = column_of(corner.offer)
    cdef double fall, least = larger(LEAST_PIVOT, SAFE_PIVOT * fabs(column[end.position]))
    for i in range(corner.m):
        fall = end.sign * column[i]
        if room_ahead(corner, i, fall) <= FEASIBLE and fabs(fall) > least:
            if corner.head[i] < corner.head[end.position]:
                end.position, end.to_upper = i, fall < 0
