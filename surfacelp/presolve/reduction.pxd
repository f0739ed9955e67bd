from surfacelp.kernel.memory cimport Arena
from surfacelp.kernel.model cimport Model
from surfacelp.presolve.tape cimport Tape


cdef class Reduction:
    cdef readonly Model model
    cdef Arena arena
    cdef Tape tape
    cdef int n_cols, n_lines
    cdef int* origins  # the original number of each of the reduced model's variables

    cdef tuple rewound(self, x, row_duals, basis, bint is_ray)
