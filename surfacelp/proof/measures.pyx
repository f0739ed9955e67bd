"""The sizes that the feasibility tolerance is a share of. `Allowances` says what they mean."""

from libc.math cimport INFINITY, fabs

from surfacelp.kernel.memory cimport Arena, doubles_of
from surfacelp.kernel.model cimport Model
from surfacelp.kernel.tolerances cimport FAR_BOUND, NOISE_THROUGHOUT, SMALLER_THAN_NOISE
from surfacelp.linalg.vector cimport larger, smaller

import numpy as np


def measure_bounds(Model model not None, factors, double slop):
    """Return the measures of the lower and upper bounds, as two rows, and each column's reach."""
    cdef int j, n = model.n_cols, size = model.n_cols + model.n_rows
    cdef Arena arena = Arena()
    cdef double* units = arena.doubles(size)
    cdef double* own_units = arena.doubles(size)
    cdef const double* factor = doubles_of(factors, size)
    measures, reach = np.empty((2, size)), np.empty(n)
    cdef double* measure = doubles_of(measures, 2 * size)
    cdef double* col_reach = doubles_of(reach, n)
    cdef double floor, largest = 0, scaled = largest_scaled_bound(model, factor, FAR_BOUND)
    scaled = scaled or largest_scaled_bound(model, factor, INFINITY)
    for j in range(n):
        units[j] = 1
        own_units[j] = col_reach[j] = scaled * factor[j]
    find_largest_terms(model, units)
    find_largest_terms(model, own_units)
    for j in range(size):
        units[j] = smaller(units[j], 1) or 1
        largest = larger(largest, larger(size_of(model.lo[j]), size_of(model.up[j])) / units[j])
    # If every bound is at the size of rounding, none says what the model's units are.
    cdef bint has_own_units = not (largest == 0 or SMALLER_THAN_NOISE < largest <= NOISE_THROUGHOUT)
    for j in range(size):
        floor = smaller(units[j], slop * own_units[j]) if has_own_units and own_units[j] > 0 else units[j]
        floor = floor if j >= n or model.lo[j] > model.up[j] else 0
        measure[j] = larger(size_of(model.lo[j]), floor)
        measure[size + j] = larger(size_of(model.up[j]), floor)
    return measures, reach


cdef inline double size_of(double bound) noexcept:
    return fabs(bound) if fabs(bound) < INFINITY else 0


cdef double largest_scaled_bound(Model model, const double* factor, double far) noexcept:
    cdef int j
    cdef double size, largest = 0
    for j in range(model.n_cols + model.n_rows):
        size = fabs(model.lo[j]) if model.lo[j] > -far else 0
        size = larger(size, fabs(model.up[j]) if model.up[j] < far else 0)
        largest = larger(largest, size / factor[j])
    return largest


cdef void find_largest_terms(Model model, double* values) noexcept:
    """Give each row its largest term, where the columns have these values."""
    cdef int j, k
    cdef double* rows = values + model.n_cols
    for j in range(model.n_cols):
        for k in range(model.start[j], model.start[j + 1]):
            rows[model.index[k]] = larger(rows[model.index[k]], fabs(model.value[k] * values[j]))
