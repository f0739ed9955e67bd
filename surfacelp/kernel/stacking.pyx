"""Appends a block to a matrix by columns. SciPy's stacking and its checks would outlast a warm solve."""

from libc.string cimport memcpy

from surfacelp.kernel.memory cimport doubles_of, ints_of

from collections import namedtuple
from copy import copy

import numpy as np

from surfacelp.arrays import as_floats
from surfacelp.errors import InputError
from surfacelp.problem import as_matrix

Block = namedtuple("Block", "shape indptr indices data")


def as_block(A, tuple shape, bint are_rows, Py_ssize_t cols_if_empty):
    """A user's new rows or columns for a matrix of this shape. A flat array is one line."""
    A = A if hasattr(A, "tocsc") else as_floats([] if A is None else A, "The new data")
    if A.ndim == 1 and (A.shape[0] if are_rows else shape[0]):
        A = A.reshape(1, -1) if are_rows else A.reshape(-1, 1)
    if isinstance(A, np.ndarray) and A.ndim == 2:
        cols, rows = A.T.nonzero()
        indptr = cols.searchsorted(np.arange(A.shape[1] + 1))
        A = Block(A.shape, indptr.astype(np.int32), rows.astype(np.int32), A[rows, cols])
    else:
        A = as_matrix(A, shape[1] if are_rows else cols_if_empty)
    if A.shape[are_rows] != shape[are_rows]:
        new, other = ("rows", "columns") if are_rows else ("columns", "rows")
        raise InputError(
            f"The new {new} have {A.shape[are_rows]} {other}, but the problem has {shape[are_rows]}"
        )
    return A


def stacked(A, block, bint below):
    """The matrix with the block below it, or else beside it."""
    if not is_plain(A):
        A = as_matrix(A, 0)
    cdef int m = A.shape[0], n = A.shape[1]
    longer = copy(A)
    longer._shape = (m + block.shape[0], n) if below else (m, n + block.shape[1])
    if below:
        longer.indptr = A.indptr + block.indptr
        longer.indices, longer.data = np.empty(longer.indptr[n], np.int32), np.empty(longer.indptr[n])
        interleave(longer, A, block, m, n)
    else:
        longer.indptr = np.concatenate((A.indptr, block.indptr[1:] + A.indptr[n]))
        longer.indices = np.concatenate((A.indices, block.indices))
        longer.data = np.concatenate((A.data, block.data))
    return longer


cdef bint is_plain(A) except -1:
    """Whether its columns can be read as they are. A user may have edited the matrix in place."""
    if getattr(A, "format", "") != "csc":
        return False
    if (A.indptr.dtype, A.indices.dtype, A.data.dtype) != ("i4", "i4", "f8"):
        return False
    cdef int j, n = A.shape[1]
    cdef const int* start = ints_of(A.indptr, n + 1)
    for j in range(n):
        if start[j] > start[j + 1]:
            return False
    return start[0] == 0 and start[n] == len(A.indices) == len(A.data)


cdef int interleave(target, above, below, int m, int n) except -1:
    cdef int j, k, count, at = 0
    cdef const int* start = ints_of(above.indptr, n + 1)
    cdef const int* more_start = ints_of(below.indptr, n + 1)
    cdef const int* index = ints_of(above.indices, start[n])
    cdef const int* more_index = ints_of(below.indices, more_start[n])
    cdef const double* value = doubles_of(above.data, start[n])
    cdef const double* more_value = doubles_of(below.data, more_start[n])
    cdef int* new_index = ints_of(target.indices, start[n] + more_start[n])
    cdef double* new_value = doubles_of(target.data, start[n] + more_start[n])
    for j in range(n):
        count = start[j + 1] - start[j]
        memcpy(new_index + at, index + start[j], count * sizeof(int))
        memcpy(new_value + at, value + start[j], count * sizeof(double))
        at += count
        for k in range(more_start[j], more_start[j + 1]):
            new_index[at], new_value[at] = m + more_index[k], more_value[k]
            at += 1
    return 0
