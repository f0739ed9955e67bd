# The codes of Basis.
cdef enum:
    BASIC = 0
    LOWER = 1
    UPPER = 2
    FREE = 3


cdef class Model:
    cdef readonly int n_cols, n_rows
    cdef readonly object c, indptr, indices, data, lower, upper
    cdef public double offset
    cdef readonly long long stall_limit  # steps without progress, after which a rule is taken to circle
    cdef object matrix
    # The same arrays, for the kernels.
    cdef double* cost
    cdef int* start
    cdef int* index
    cdef double* value
    cdef double* lo
    cdef double* up

    cdef void multiply(self, const double* x, double* activity, double* terms) noexcept nogil


cdef bint overwrite(Model model, problem) except -1
cdef bint take_vectors(Model model, Model source) noexcept
cdef bint is_extension(Model new, Model old) noexcept
cpdef int first_crossed(Model model)
