from surfacelp.presolve.workspace cimport Workspace


cdef bint eliminate(Workspace work, int pivot, long long most_fill) except -1 nogil
