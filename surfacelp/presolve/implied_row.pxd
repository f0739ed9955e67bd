from surfacelp.presolve.workspace cimport Workspace


cdef int remove_implied_rows(Workspace work) except -1 nogil
