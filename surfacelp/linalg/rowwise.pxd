from surfacelp.kernel.memory cimport Arena
from surfacelp.linalg.vector cimport Vector
from surfacelp.kernel.model cimport Model


cdef class RowMatrix:
    cdef Arena arena
    cdef Model model
    cdef int* start
    cdef int* split  # by row: where the columns that are in play end
    cdef int* index
    cdef double* value
    cdef int* place  # by entry of the model: where it is here
    cdef int* origin  # the inverse of place

    cdef void arrange(self, const double* in_play) noexcept nogil
    cdef void bring_in(self, int col) noexcept nogil
    cdef void take_out(self, int col) noexcept nogil
    cdef void swap(self, int a, int b) noexcept nogil
    cdef long long cost(self, Vector* weights) noexcept nogil
    cdef void combine(self, Vector* weights, const double* in_play, Vector* out) noexcept nogil


cdef inline double dot_column(Model model, int variable, const double* weights) noexcept nogil:
    """The product of `weights` with a column of [A, -I]."""
    cdef Py_ssize_t k
    cdef double total = 0
    if variable >= model.n_cols:
        return -weights[variable - model.n_cols]
    for k in range(model.start[variable], model.start[variable + 1]):
        total += model.value[k] * weights[model.index[k]]
    return total
