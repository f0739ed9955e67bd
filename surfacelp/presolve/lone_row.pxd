from surfacelp.presolve.workspace cimport Workspace


cdef int remove_lone_rows(Workspace work) except -1 nogil
