from surfacelp.presolve.workspace cimport Workspace


cdef bint remove_free_column(Workspace work, int col, int most_growth) except -1 nogil
