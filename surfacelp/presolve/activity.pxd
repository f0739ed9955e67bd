from libc.math cimport fabs, isfinite

from surfacelp.presolve.rounding cimport Range, exceeds
from surfacelp.presolve.workspace cimport Activity, Extreme, Workspace


cdef const Activity* activity_of(Workspace work, int row) noexcept nogil
cdef int binding_sides(Workspace work, int col) noexcept nogil


cdef inline Activity no_activity() noexcept nogil:
    cdef Activity activity
    activity.least.peak = activity.least.rest = activity.least.rest_size = 0.0
    activity.most = activity.least
    return activity


cdef inline void extend(Extreme* extreme, double term) noexcept nogil:
    if fabs(term) > fabs(extreme.peak):
        term, extreme.peak = extreme.peak, term
    extreme.rest += term
    extreme.rest_size += fabs(term)


cdef inline void add_term(Activity* activity, Range term) noexcept nogil:
    extend(&activity.least, term.lower)
    extend(&activity.most, term.upper)


cdef inline double total(const Extreme* extreme) noexcept nogil:
    return extreme.peak + extreme.rest


cdef inline double without(const Extreme* extreme, double term) noexcept nogil:
    return extreme.rest if term == extreme.peak else extreme.rest - term + extreme.peak


cdef inline bint at_least(double value, double bound, double size) noexcept nogil:
    """Whether a sum is finite and reaches `bound`, up to rounding."""
    return isfinite(value) and not exceeds(bound, value, size)


cdef inline bint at_most(double value, double bound, double size) noexcept nogil:
    return isfinite(value) and not exceeds(value, bound, size)
