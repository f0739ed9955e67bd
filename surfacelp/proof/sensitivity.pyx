"""Whether an optimum hangs on noise, as it does on rows that differ only by their rounding."""

from libc.math cimport fabs

from surfacelp.geometry.basis_state cimport BasisState
from surfacelp.kernel.memory cimport Arena
from surfacelp.kernel.model cimport BASIC
from surfacelp.linalg.vector cimport larger


def amplification(BasisState basis not None):
    """How many times a relative change of the data is magnified in the point or the duals.

    Each row is changed by its own terms, in the direction that its dual asks for, and each cost likewise.
    A nearly singular basis shows in that, however little its duals have grown.
    """
    cdef int i, j, k, n = basis.n, m = basis.m
    cdef Arena arena = Arena()
    cdef double* change = arena.doubles(n + m)
    cdef double* targets = arena.doubles(m)
    cdef double* terms = arena.doubles(m)
    cdef double primal
    with nogil:
        basis.model.multiply(basis.x, targets, terms)
        for i in range(m):
            change[n + i] = 0 if basis.status[n + i] == BASIC else terms[i] * sign_of(basis.d[n + i])
        basis.refiner.settle_values(basis.head, change, False)
        primal = ratio_of(change, basis.x, n)
        for i in range(m):
            j, targets[i], change[i] = basis.head[i], 0, 0
            for k in range(basis.model.start[j] if j < n else 0, basis.model.start[j + 1] if j < n else 0):
                targets[i] += fabs(basis.model.value[k] * basis.d[n + basis.model.index[k]])
            targets[i] *= sign_of(basis.x[j])
        basis.refiner.settle_duals(basis.head, targets, change, False)
    return larger(primal, ratio_of(change, basis.d + n, m))


cdef inline double sign_of(double value) noexcept nogil:
    return (value > 0) - (value < 0)


cdef double ratio_of(const double* change, const double* value, int size) noexcept nogil:
    cdef int k
    cdef double most_change = 0, most = 0
    for k in range(size):
        most_change, most = larger(most_change, fabs(change[k])), larger(most, fabs(value[k]))
    return most_change / most if most else 0
