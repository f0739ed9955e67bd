from surfacelp.presolve.workspace cimport Workspace


cdef int remove_forcing_column(Workspace work, int col) except -1 nogil
