from surfacelp.presolve.workspace cimport Workspace


cdef bint remove_singleton_row(Workspace work, int row) except -1 nogil
