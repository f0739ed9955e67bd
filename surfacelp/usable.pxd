cdef Py_ssize_t first_unusable(double* values, Py_ssize_t size, double absent) noexcept nogil
