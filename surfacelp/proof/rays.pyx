"""The checks of the two certificates that are rays: Farkas's row weights, and an improving direction.

Entries of a sign that no certificate can have are made zero first, so what is checked is what the user gets.
A sum that should vanish may keep the rounding of its terms.
"""

from libc.math cimport INFINITY, fabs, isfinite

from surfacelp.kernel.exact cimport Sum, add_product, power_of_two, rounded
from surfacelp.kernel.memory cimport Arena, doubles_of
from surfacelp.kernel.model cimport Model
from surfacelp.kernel.tolerances cimport RAY, TWO_DOUBLES
from surfacelp.linalg.vector cimport larger
from surfacelp.proof.sums cimport bound_for, column_sum, rounding, sum_rows

import numpy as np


def tidy_weights(Model model not None, ray):
    """Row weights with the largest near 1, and none on a missing bound. None if nothing is left."""
    cdef int i, n = model.n_cols
    ray = np.array(ray, np.float64)
    cdef double* y = doubles_of(ray, model.n_rows)
    for i in range(model.n_rows):
        y[i] = y[i] if isfinite(bound_for(model, n + i, y[i])) else 0
    return ray if normalize(y, model.n_rows) else None


def tidy_direction(Model model not None, ray):
    """A direction with its largest entry near 1, toward no column's bound. None if nothing is left."""
    cdef int j
    ray = np.array(ray, np.float64)
    cdef double* direction = doubles_of(ray, model.n_cols)
    for j in range(model.n_cols):
        direction[j] = 0 if isfinite(bound_for(model, j, -direction[j])) else direction[j]
    return ray if normalize(direction, model.n_cols) else None


def contradiction(Model model not None, ray, reach):
    """By how much the weighted sum of the rows falls short of that of their bounds. Positive proves it.
    The size of the sum's terms comes second.

    Where a column's weights only nearly cancel, the column is taken to be as large as its `reach`. Else a ray
    that grows geometrically would pass on its last digits.
    """
    cdef int i, j, n = model.n_cols
    cdef const double* y = doubles_of(ray, model.n_rows)
    cdef const double* sizes = doubles_of(reach, n)
    cdef double bound, terms = 0, size = 0
    cdef Sum weight, margin = Sum(0, 0)
    for i in range(model.n_rows):
        if y[i] != 0:
            bound = bound_for(model, n + i, y[i])
            add_product(&margin, y[i], bound)
            size += fabs(y[i] * bound)
    for j in range(n):
        weight = column_sum(model, j, y, 0, INFINITY, &terms)
        bound = bound_for(model, j, -rounded(weight))
        if not fabs(rounded(weight)) <= rounding(terms, RAY) < INFINITY:
            if not isfinite(bound):
                return -INFINITY, size
        elif not fabs(bound) <= sizes[j]:
            add_product(&margin, -fabs(rounded(weight)), sizes[j])
            continue
        add_product(&margin, -weight.high, bound)
        add_product(&margin, -weight.low, bound)
        size += terms * fabs(bound)
    # Where the feasible set has no interior, a true margin of zero may come out as the sums' own rounding.
    return rounded(margin) - TWO_DOUBLES * size, size


def descent(Model model not None, ray):
    """How fast the objective falls along a direction, or 0 if a row ends it or the fall may be rounding."""
    cdef int i, j, n = model.n_cols, m = model.n_rows
    cdef const double* direction = doubles_of(ray, n)
    cdef Arena arena = Arena()
    cdef Sum* changes = <Sum*>arena.take(m, sizeof(Sum))
    cdef double* terms = arena.doubles(m)
    cdef Sum slope = Sum(0, 0)
    cdef double change, weight = 0
    sum_rows(model, direction, changes, terms)
    for i in range(m):
        change = rounded(changes[i])
        if isfinite(bound_for(model, n + i, -change)):
            if not fabs(change) <= rounding(terms[i], RAY) < INFINITY:
                return 0.0
    for j in range(n):
        add_product(&slope, model.cost[j], direction[j])
        weight += fabs(model.cost[j] * direction[j])
    return -rounded(slope) if -rounded(slope) > rounding(weight, RAY) else 0.0


cdef bint normalize(double* ray, int size) noexcept nogil:
    """Return False for a ray that is zero or not finite."""
    cdef int k
    cdef double most = 0
    for k in range(size):
        if not isfinite(ray[k]):
            return False
        most = larger(most, fabs(ray[k]))
    if not 1e-300 < most < 1e300:
        return False
    for k in range(size):
        ray[k] = ray[k] / power_of_two(most) + 0.0
    return True
