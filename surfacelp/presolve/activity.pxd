from libc.math cimport INFINITY, fabs, isfinite

from surfacelp.presolve.rounding cimport Range, exceeds
from surfacelp.presolve.workspace cimport Activity, Extreme, Workspace


cdef void measure_all(Workspace work) noexcept nogil
cdef const Activity* activity_of(Workspace work, int row) noexcept nogil
cdef int binding_sides(Workspace work, int col) noexcept nogil


cdef inline Activity no_activity() noexcept nogil:
    cdef Activity activity
    activity.least.peak = activity.least.rest = activity.least.rest_size = activity.widest = 0.0
    activity.most = activity.least
    return activity


cdef inline void add_term(Activity* activity, Range term) noexcept nogil:
    cdef double low = max(term.lower, activity.least.peak), high = min(term.upper, activity.most.peak)
    activity.least.peak = min(term.lower, activity.least.peak)
    activity.most.peak = max(term.upper, activity.most.peak)
    activity.least.rest += low
    activity.most.rest += high
    activity.least.rest_size += fabs(low)
    activity.most.rest_size += fabs(high)
    activity.widest = max(activity.widest, term.upper - term.lower)


cdef inline bint says_nothing(const Activity* activity) noexcept nogil:
    """Whether both ends are infinite even without any one term."""
    return min(-activity.least.rest, activity.most.rest) == INFINITY


cdef inline double total(const Extreme* extreme) noexcept nogil:
    return extreme.peak + extreme.rest


cdef inline double without(const Extreme* extreme, double term) noexcept nogil:
    return extreme.rest if term == extreme.peak else extreme.rest - term + extreme.peak


cdef inline bint at_least(double value, double bound, double size) noexcept nogil:
    """Whether a sum is finite and reaches `bound`, up to rounding."""
    return isfinite(value) and not exceeds(bound, value, size)


cdef inline bint at_most(double value, double bound, double size) noexcept nogil:
    return isfinite(value) and not exceeds(value, bound, size)
