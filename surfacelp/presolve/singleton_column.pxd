from surfacelp.presolve.workspace cimport Workspace


cdef bint remove_singleton_column(Workspace work, int col, bint as_slack) except -1 nogil
