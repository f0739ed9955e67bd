# A side is one bound of the basic variable at one position of the basis. It is packed into one number, so
# that the ratio test can index the slacks without a branch. Only this file knows how.

cdef inline int lower_side(int position) noexcept nogil:
    return 2 * position


cdef inline int upper_side(int position) noexcept nogil:
    return 2 * position + 1


cdef inline int side_at(int position, bint upper) noexcept nogil:
    return 2 * position + upper


cdef inline int side_ahead(int position, double fall) noexcept nogil:
    """The side toward which a basic variable heads, as it falls at this rate."""
    return 2 * position + (fall < 0)


cdef inline int position_of(int side) noexcept nogil:
    return side >> 1


cdef inline bint is_upper(int side) noexcept nogil:
    return side & 1


cdef inline int opposite(int side) noexcept nogil:
    return side ^ 1


cdef inline double least_slack(const double* bound_slack, int position) noexcept nogil:
    """How far a basic variable is from its nearer bound. Negative if it is beyond one."""
    cdef double below = bound_slack[lower_side(position)], above = bound_slack[upper_side(position)]
    return below if below < above else above
