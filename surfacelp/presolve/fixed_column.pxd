from surfacelp.presolve.workspace cimport Workspace


cdef int fix_column(Workspace work, int col, int side) except -1 nogil
