from libc.stdint cimport int8_t


cdef const double* plain_doubles(object array, Py_ssize_t items) noexcept
cdef object new_doubles(Py_ssize_t items, const double* source, double** data)
cdef object new_flags(Py_ssize_t items, int8_t** data)
cdef const int* plain_ints(object array, Py_ssize_t items) noexcept
