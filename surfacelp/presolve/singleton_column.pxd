from surfacelp.presolve.workspace cimport Workspace


cdef bint remove_free_singleton(Workspace work, int col) except -1 nogil
cdef int remove_slack_columns(Workspace work) except -1 nogil
