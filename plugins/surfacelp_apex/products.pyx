"""Products with a sparse matrix, as a job whose items are its rows and then its columns.

Each entry of a product is summed whole by one rank, so the rounding does not depend on the ranks.
"""

cimport cython

import numpy as np


@cython.final
cdef class Products:
    cdef tuple arrays
    cdef const Py_ssize_t[::1] start
    cdef const int[::1] index
    cdef const double[::1] value

    def __init__(self, start, index, value):
        self.arrays = start, index, value
        self.start, self.index, self.value = start, index, value

    def __reduce__(self):
        return Products, self.arrays

    @staticmethod
    def of(indptr, indices, data, n_rows):
        """From compressed columns."""
        by_row = np.argsort(indices, kind="stable")
        columns = np.repeat(np.arange(len(indptr) - 1, dtype=np.intc), np.diff(indptr))
        start = np.cumsum(np.r_[0, np.bincount(indices, minlength=n_rows), np.diff(indptr)], dtype=np.intp)
        return Products(start, np.r_[columns[by_row], indices], np.r_[data[by_row], data])

    def map(self, const double[::1] state, items):
        cdef Py_ssize_t i, first = items.start, count = len(items)
        product = np.empty(count)
        cdef double[::1] out = product
        cdef const double* x = &state[0] if state.shape[0] else NULL
        with nogil:
            for i in range(count):
                out[i] = self.dot(self.start[first + i], self.start[first + i + 1], x)
        return product

    def reduce(self, left, right):
        return np.concatenate((left, right))

    @cython.boundscheck(False)  # a matrix of zeros has no first entry, and none is read
    cdef inline double dot(self, Py_ssize_t k, Py_ssize_t stop, const double* x) noexcept nogil:
        # Two sums, so that one addition need not wait for the last.
        cdef const int* index = &self.index[0]
        cdef const double* value = &self.value[0]
        cdef double even = 0, odd = 0
        while k + 1 < stop:
            even += value[k] * x[index[k]]
            odd += value[k + 1] * x[index[k + 1]]
            k += 2
        return even + odd + (value[k] * x[index[k]] if k < stop else 0)
