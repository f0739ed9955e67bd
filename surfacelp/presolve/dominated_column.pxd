from surfacelp.presolve.workspace cimport Workspace


cdef bint remove_dominated_column(Workspace work, int col) except -1 nogil
