from surfacelp.presolve.workspace cimport Workspace


cdef bint substitute(Workspace work, int pivot, bint is_free, long long most_fill) except -1 nogil
