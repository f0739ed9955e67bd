"""The one check of costs and bounds. It is compiled, since NumPy's checks would outlast a small re-solve."""

from libc.math cimport fabs, isfinite

# A bound of this size or more means "no bound", as in other solvers.
cdef double HUGE = 1e20
INFINITE_BOUND = HUGE


cdef Py_ssize_t first_unusable(double* values, Py_ssize_t size, double absent) noexcept nogil:
    """The first entry that is no cost, or no bound, or else -1. Huge bounds become infinite on the way.

    `absent` is the infinity that means no bound, or 0 for costs.
    """
    cdef Py_ssize_t k
    for k in range(size):
        if fabs(values[k]) < HUGE:
            continue
        if values[k] * absent > 0:
            values[k] = absent
        elif absent or not isfinite(values[k]):
            return k
    return -1


def first_fault(double[::1] values, double absent):
    return first_unusable(&values[0], values.shape[0], absent) if values.shape[0] else -1
