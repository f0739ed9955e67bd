from surfacelp.presolve.workspace cimport Workspace


cdef int remove_forcing_column(Workspace work, int col, double direction) except -1 nogil
