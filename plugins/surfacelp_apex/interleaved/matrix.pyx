"""The passes over the nonzeros that set the engine up: scaling, cutting stripes, and laying out slices."""

from libc.math cimport fabs, sqrt

from surfacelp.plugin cimport Budget, Model, doubles_of, ints_of, larger

import numpy as np

cdef enum:
    RUIZ_PASSES = 10


def equilibrate(Model model not None, Budget budget not None):
    """Factors for the columns and then the rows: Ruiz's, and last those of Pock and Chambolle.

    The last pass leaves the matrix a norm of at most 1.
    """
    cdef int j, k, turn, n = model.n_cols, size = model.n_cols + model.n_rows
    factors, norms = np.ones(size), np.zeros(size)
    cdef double* factor = doubles_of(factors, size)
    cdef double* norm = doubles_of(norms, size)
    cdef double entry, own
    cdef double* row
    with nogil:
        for turn in range(RUIZ_PASSES + 1):
            budget.poll()
            for j in range(n):
                own = 0
                for k in range(model.start[j], model.start[j + 1]):
                    entry = fabs(model.value[k]) * factor[j] * factor[n + model.index[k]]
                    row = &norm[n + model.index[k]]
                    if turn < RUIZ_PASSES:
                        own, row[0] = larger(own, entry), larger(row[0], entry)
                    else:
                        own, row[0] = own + entry, row[0] + entry
                norm[j] = own
            for j in range(size):
                factor[j], norm[j] = factor[j] / (sqrt(norm[j]) or 1), 0
    return factors


def column_stripe(Model model not None, factors, int first, int last):
    """Some columns, scaled, as starts, indices and values."""
    cdef int j, k, begin = model.start[first], count = model.start[last] - model.start[first]
    cdef const double* factor = doubles_of(factors, model.n_cols + model.n_rows)
    values = np.empty(count)
    cdef double* value = doubles_of(values, count)
    with nogil:
        for j in range(first, last):
            for k in range(model.start[j], model.start[j + 1]):
                value[k - begin] = model.value[k] * factor[j] * factor[model.n_cols + model.index[k]]
    # A view of a part would keep the whole alive after the model is set aside.
    indices = model.indices if last - first == model.n_cols else model.indices[begin:begin + count].copy()
    return model.indptr[first:last + 1] - begin, indices, values


def row_stripe(Model model not None, factors, lengths, int first, int last):
    """The same for some rows, given the length of each."""
    cdef int i, j, k
    cdef const double* factor = doubles_of(factors, model.n_cols + model.n_rows)
    starts = np.concatenate(([0], np.cumsum(lengths[first:last]))).astype(np.int32)
    count = starts[last - first]
    ends, indices, values = starts.copy(), np.empty(count, np.int32), np.empty(count)
    cdef int* end = ints_of(ends, last - first + 1)
    cdef int* index = ints_of(indices, len(indices))
    cdef double* value = doubles_of(values, len(values))
    with nogil:
        for j in range(model.n_cols):
            for k in range(model.start[j], model.start[j + 1]):
                if first <= model.index[k] < last:
                    i = model.index[k] - first
                    index[end[i]] = j
                    value[end[i]] = model.value[k] * factor[j] * factor[model.n_cols + model.index[k]]
                    end[i] += 1
    return starts, indices, values


def lay_out(stripe, const Py_ssize_t[::1] places, const int[::1] strides, const int[::1] slots, size):
    """Put each line's entries at its place, a stride apart, with each index replaced by its slot."""
    cdef const int[::1] start = stripe[0], index = stripe[1]
    cdef const double[::1] value = stripe[2]
    indices, values = np.zeros(size, np.int32), np.zeros(size)
    cdef int* new_index = ints_of(indices, size)
    cdef double* new_value = doubles_of(values, size)
    cdef Py_ssize_t line, k, at
    with nogil:
        for line in range(places.shape[0]):
            at = places[line]
            for k in range(start[line], start[line + 1]):
                new_index[at], new_value[at] = slots[index[k]], value[k]
                at += strides[line]
    return indices, values
