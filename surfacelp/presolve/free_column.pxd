from surfacelp.presolve.workspace cimport Workspace


cdef int remove_free_columns(Workspace work) except -1 nogil
