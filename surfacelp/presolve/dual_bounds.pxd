from surfacelp.presolve.workspace cimport Workspace


cdef int apply_dual_bounds(Workspace work) except -1 nogil
