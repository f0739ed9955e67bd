from surfacelp.linalg.vector cimport Vector


# An edge of the basis, and what ends it.
cdef struct Line:
    int variable  # the nonbasic variable that moves
    double sign  # +1 if it rises, -1 if it falls
    double length  # 0 if blocked at once, INFINITY if never
    double gain  # the fall of the objective
    int blocker  # the index into `room` that ends the edge, or -1 for the variable's own bound
    bint safe  # whether the pivot is large enough to trust
    Vector column  # B⁻¹ times the variable's column; the basics move by -sign * length times it


cdef inline int side_of(int position, double fall) noexcept nogil:
    """The index into `room` of the bound toward which a basic variable heads, as it falls at this rate."""
    return 2 * position + (fall < 0)


cdef void find_blocker(
    Line* edge, const double* room, double reach, double tolerance, int* scratch
) noexcept nogil
