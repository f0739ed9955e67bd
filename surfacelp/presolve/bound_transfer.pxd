from surfacelp.presolve.workspace cimport Workspace


cdef bint transfer_bounds(Workspace work, int row, int var, double ratio) except -1 nogil
