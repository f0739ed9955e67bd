"""Short vectors at little cost. NumPy's copies and the buffer protocol outlast a small solve."""

from libc.string cimport memcpy

import numpy as np

# The first fields of an ndarray. NumPy's own macros read them so, which fixes them for every extension.
cdef extern from *:
    """
    typedef struct { PyObject_HEAD char* data; int nd; Py_ssize_t* shape; Py_ssize_t* strides; } ArrayHead;
    """
    ctypedef struct ArrayHead:
        char* data
        int nd
        Py_ssize_t* shape
        Py_ssize_t* strides

cdef object empty = np.empty, ndarray = np.ndarray
cdef object float64 = np.dtype(np.float64), int32 = np.dtype(np.int32), int8 = np.dtype(np.int8)


cdef const double* plain_doubles(object array, Py_ssize_t items) noexcept:
    """The data of a flat, contiguous array of so many doubles, or NULL for anything else."""
    return <const double*>plain_data(array, float64, sizeof(double), items)


cdef const int* plain_ints(object array, Py_ssize_t items) noexcept:
    return <const int*>plain_data(array, int32, sizeof(int), items)


cdef object new_doubles(Py_ssize_t items, const double* source, double** data):
    """A new array, with a copy of `source` unless that is NULL. `data` is pointed at its entries."""
    array = empty(items)
    data[0] = <double*>(<ArrayHead*><void*>array).data
    if source != NULL:
        memcpy(data[0], source, items * sizeof(double))
    return array


cdef object new_flags(Py_ssize_t items, int8_t** data):
    array = empty(items, int8)
    data[0] = <int8_t*>(<ArrayHead*><void*>array).data
    return array


cdef void* plain_data(object array, object dtype, Py_ssize_t size, Py_ssize_t items) noexcept:
    if type(array) is not ndarray or ((kind := array.dtype) is not dtype and kind != dtype):
        return NULL
    cdef ArrayHead* head = <ArrayHead*><void*>array
    cdef bint is_flat = head.nd == 1 and head.shape[0] == items and (items < 2 or head.strides[0] == size)
    return head.data if is_flat and <size_t>head.data % size == 0 else NULL
