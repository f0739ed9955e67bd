from surfacelp.kernel.tolerances cimport LAST_BITS, LEAST_PIVOT, SAFE_PIVOT
from surfacelp.linalg.vector cimport Vector, larger


# An edge of the basis, and what ends it.
cdef struct BasisEdge:
    int variable  # the nonbasic variable that moves
    double sign  # +1 if it rises, -1 if it falls
    double length  # 0 if blocked at once, INFINITY if never
    double gain  # the fall of the objective
    int blocker  # the side that ends the edge, or -1 for the variable's own bound
    bint safe  # whether the pivot is large enough to trust
    Vector column  # B⁻¹ times the variable's column; the basics move by -sign * length times it


cdef void find_blocker(
    BasisEdge* edge, const double* bound_slack, double reach, double tolerance, int* scratch
) noexcept nogil


# The rules of Harris's test. A sparse column and a dense one are read in different loops, which share these.

cdef inline double relaxed(double slack, double tolerance) noexcept nogil:
    """The first pass lets each bound be passed by the tolerance, and always leaves the edge some length."""
    return larger(slack + tolerance, 0.01 * tolerance)


cdef inline bint is_met_within(double slack, double slope, double length) noexcept nogil:
    """The second pass chooses among the bounds that the first pass's length reaches."""
    return slack <= length * slope + LAST_BITS * slack


cdef inline double length_to_blocker(double slack, double pivot, double tolerance) noexcept nogil:
    return slack / pivot if slack > tolerance else 0


cdef inline bint is_safe_pivot(double pivot, double largest_entry) noexcept nogil:
    return pivot > SAFE_PIVOT * larger(1, 0.01 * largest_entry)


cdef inline double least_pivot_for_bland(double largest_tied) noexcept nogil:
    """Bland's rule must see nearly every tied bound, or it could cycle."""
    return larger(LEAST_PIVOT, SAFE_PIVOT * largest_tied)
