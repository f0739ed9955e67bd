# The answer that postsolve carries back, and what every undo needs to work on it.

from libc.math cimport fabs, isfinite
from libc.stdint cimport int8_t

from surfacelp.kernel.model cimport FREE, LOWER, UPPER
from surfacelp.kernel.tolerances cimport COARSE_COST, ROUNDING
from surfacelp.presolve.rounding cimport Range, between, cleaned


# Arrays are indexed by the original model's variables. A removed row starts as basic with a zero dual, so
# a row that was simply dropped needs no undo. Each undo keeps a nonbasic status in agreement with the sign
# of its dual, even between equal bounds: that tells an earlier reduction which bound is the one that holds.
cdef struct Solution:
    double* x
    double* dual    # reduced costs, then row duals
    int8_t* status  # without a basis, the signs of the duals stand in
    bint is_ray     # a ray solves the same model with every cost and finite bound at zero
    int last_tight  # the row that last pushed a forcing column


cdef struct Term:
    int var
    double value


# A row or a column as it was when a reduction was made.
cdef struct Terms:
    const Term* items
    int count


cdef inline double constant(const Solution* solution, double value) noexcept nogil:
    """A cost or a bound as this solution sees it."""
    return 0.0 if solution.is_ray and isfinite(value) else value


cdef inline Range limits(const Solution* solution, Range bounds) noexcept nogil:
    return between(constant(solution, bounds.lower), constant(solution, bounds.upper))


cdef inline double remainder(double total, Terms terms, const double* values) noexcept nogil:
    """total - terms @ values."""
    cdef double product, size = fabs(total)
    cdef int k
    for k in range(terms.count):
        product = terms.items[k].value * values[terms.items[k].var]
        total -= product
        size += fabs(product)
    return cleaned(total, size)


cdef inline double overshoot(double reduced_cost) noexcept nogil:
    """The factor for the dual of a row that holds a column on its bound against this reduced cost.

    Along a chain of such rows the duals can grow geometrically, until their rounding outweighs every cost.
    Any larger dual proves the same, and leaves that rounding on the side that does no harm.
    """
    return 1 + ROUNDING if fabs(reduced_cost) > COARSE_COST else 1


cdef inline int side_of(double dual) noexcept nogil:
    return UPPER if dual < 0 else LOWER


cdef inline int mirrored(int status, double factor) noexcept nogil:
    """The status of factor * v, given that of v."""
    if factor < 0 and (status == LOWER or status == UPPER):
        return LOWER + UPPER - status
    return status


cdef inline int resting_side(Range bounds) noexcept nogil:
    """Where a nonbasic variable rests, given the choice. A far bound would cost the point its digits."""
    if fabs(bounds.upper) < fabs(bounds.lower):
        return UPPER
    return LOWER if isfinite(bounds.lower) else FREE


cdef inline double value_at(Range bounds, int side) noexcept nogil:
    if side == FREE:
        return 0.0
    return bounds.lower if side == LOWER else bounds.upper


cdef inline double at_rest(Range bounds) noexcept nogil:
    return value_at(bounds, resting_side(bounds))


cdef inline bint may_fix(Range bounds, int side, bint is_tie) noexcept nogil:
    """Whether a column that loses nothing on this bound may be fixed there.

    If it may gain nothing either, it goes only to its bound nearest zero. The other may be 1000 for "plenty".
    """
    cdef double value = value_at(bounds, side)
    return isfinite(value) and not (is_tie and fabs(value) > fabs(at_rest(bounds)))
