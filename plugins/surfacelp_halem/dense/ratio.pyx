"""The ratio test of Harris on a dense column, and the choice among the bounds that block an edge at once."""

from libc.math cimport INFINITY, fabs

from surfacelp.plugin cimport (
    is_met_within, is_safe_pivot, larger, least_pivot_for_bland, length_to_blocker, lower_side, relaxed,
    side_ahead, smaller, tolerances, uniform, upper_side,
)
from surfacelp_halem.dense.messages cimport column_of


cdef inline double slack_ahead(DenseVertex vertex, int position, double fall) noexcept nogil:
    cdef const double* slacks[2]
    slacks[0], slacks[1] = vertex.below, vertex.above
    return slacks[fall < 0][position]


cdef DenseEdge find_end(DenseVertex vertex, double sign) noexcept nogil:
    cdef int i, k, count = 0, j = vertex.held[vertex.candidate.slot]
    cdef const double* column = column_of(vertex.candidate)
    cdef double reach = fabs((vertex.model.up[j] if sign > 0 else vertex.model.lo[j]) - vertex.x[j])
    cdef double slack, slope, farthest = reach, steepest = 1, pivot = 0
    cdef DenseEdge end = DenseEdge(sign, reach, -1, sign > 0, True)
    for i in range(vertex.m):
        slack, slope = slack_ahead(vertex, i, sign * column[i]), fabs(column[i])
        steepest = larger(steepest, slope)
        if slack < farthest * slope and slope > tolerances.LEAST_PIVOT:
            vertex.candidates[count] = i
            count += 1
            farthest = smaller(farthest, relaxed(slack, tolerances.FEASIBLE) / slope)
    if farthest == reach:
        return end
    for k in range(count):
        i = vertex.candidates[k]
        slack, slope = slack_ahead(vertex, i, sign * column[i]), fabs(column[i])
        if is_met_within(slack, slope, farthest) and slope > pivot:
            pivot, end.position, end.length = slope, i, length_to_blocker(slack, slope, tolerances.FEASIBLE)
    end.to_upper = sign * column[end.position] < 0
    end.safe = is_safe_pivot(pivot, steepest)
    return end


cdef void follow(DenseVertex vertex, const DenseEdge* end) noexcept nogil:
    cdef int variable = vertex.held[vertex.candidate.slot]
    if end.position < 0:
        vertex.shift(end.sign * end.length)
        vertex.hold(variable, end.to_upper)
        vertex.turn(vertex.sign_of(variable))
    elif end.length > 0:
        vertex.pivot(end.position, end.to_upper)
    else:
        vertex.exchange(end.position, end.to_upper)
        vertex.command.weight = vertex.candidate.weight


cdef void break_tie_by_gaps(DenseVertex vertex, DenseEdge* end, double* gaps) noexcept nogil:
    """Choose as if each active bound were pushed out by its own tiny gap, drawn where `gaps` has none.

    After Wolfe, "A Technique for Resolving Degeneracy in Linear Programming". The point does not move.
    """
    cdef int i, side
    cdef const double* column = column_of(vertex.candidate)
    cdef double fall, ratio, step = INFINITY, least = tolerances.TIED_PIVOT_SHARE * fabs(column[end.position])
    for i in range(vertex.m):
        for side in range(lower_side(i), lower_side(i + 1)):
            if gaps[side] <= 0:
                gaps[side] = 1 + uniform(&vertex.seed)
        fall = end.sign * column[i]
        if slack_ahead(vertex, i, fall) <= tolerances.FEASIBLE and fabs(fall) >= least:
            # A fixed variable goes first, since it never comes back.
            ratio = gaps[side_ahead(i, fall)] / fabs(fall)
            ratio *= slack_ahead(vertex, i, -fall) > tolerances.FEASIBLE
            if ratio < step:
                step, end.position, end.to_upper = ratio, i, fall < 0
    for i in range(vertex.m):
        gaps[lower_side(i)] -= step * end.sign * column[i]
        gaps[upper_side(i)] += step * end.sign * column[i]
    gaps[side_ahead(end.position, end.sign)] = step


cdef void break_tie_by_index(DenseVertex vertex, DenseEdge* end) noexcept nogil:
    cdef int i
    cdef const double* column = column_of(vertex.candidate)
    cdef double fall, least = least_pivot_for_bland(fabs(column[end.position]))
    for i in range(vertex.m):
        fall = end.sign * column[i]
        if slack_ahead(vertex, i, fall) <= tolerances.FEASIBLE and fabs(fall) > least:
            if vertex.head[i] < vertex.head[end.position]:
                end.position, end.to_upper = i, fall < 0
