"""The optimum's point and duals, made exact from the model's own data.

Only the active rows and the basic columns matter. That system is small and dense, so LAPACK solves it much
sooner than the core could factor the basis.
"""

from surfacelp.plugin cimport BASIC, Model, Sum, add_product, doubles_of, rounded

import numpy as np

from surfacelp import Status
from surfacelp.plugin import Outcome


def refined_optimum(Model model not None, basis, values):
    """Claim the basis optimal, with a proof unless it is singular. The core checks either way."""
    cdef int n = model.n_cols
    rows, cols = np.flatnonzero(basis.rows != BASIC), np.flatnonzero(basis.cols == BASIC)
    bounds = np.where(basis.rows == basis.UPPER, model.row_upper, model.row_lower)
    x = np.where(basis.cols == basis.UPPER, model.col_upper, model.col_lower)
    x = np.where((basis.cols == basis.UPPER) | (basis.cols == basis.LOWER), x, values[:n])
    bounds = np.where(basis.rows == basis.FREE, values[n:], bounds)[rows]
    off_zero = np.flatnonzero((x != 0) & (basis.cols != BASIC))
    square = columns_of(model, rows, cols)
    try:
        inverse = np.linalg.inv(square)
    except np.linalg.LinAlgError:
        return Outcome(Status.OPTIMAL, x, basis=basis)
    terms = np.concatenate((square, columns_of(model, rows, off_zero))) if off_zero.size else square
    x[cols] += shortfall(bounds, terms, x[np.concatenate((cols, off_zero))]) @ inverse
    y = inverse @ model.c[cols]
    y += inverse @ shortfall(model.c[cols], np.ascontiguousarray(square.T), y)
    duals = np.zeros(model.n_rows)
    duals[rows] = y
    return Outcome(Status.OPTIMAL, x, duals, basis=basis)


cdef columns_of(Model model, rows, const Py_ssize_t[::1] cols):
    """Part of the matrix, transposed."""
    cdef Py_ssize_t j, k, size = len(rows)
    places = np.full(model.n_rows, -1, np.intp)
    places[rows] = np.arange(size)
    # The entries of other rows fall on the cell before their column's, which is a spare one.
    part = np.zeros((cols.shape[0], size + 1))
    cdef const Py_ssize_t[::1] place = places
    cdef double* entries = doubles_of(part, cols.shape[0] * (size + 1))
    with nogil:
        for j in range(cols.shape[0]):
            for k in range(model.start[cols[j]], model.start[cols[j] + 1]):
                entries[j * (size + 1) + 1 + place[model.index[k]]] = model.value[k]
    return np.ascontiguousarray(part[:, 1:])


cdef shortfall(target, lines, const double[::1] weights):
    """``target - weights @ lines``, with no rounding until the end."""
    cdef Py_ssize_t i, j, size = len(target)
    pairs = np.column_stack((target, np.zeros(size)))
    cdef Sum* sums = <Sum*>doubles_of(pairs, 2 * size)
    cdef const double* entries = doubles_of(lines, weights.shape[0] * size)
    with nogil:
        for j in range(weights.shape[0]):
            for i in range(size):
                add_product(&sums[i], -weights[j], entries[j * size + i])
    return np.array([rounded(sums[i]) for i in range(size)])
