from surfacelp.presolve.workspace cimport Workspace


cdef bint remove_doubleton_equation(Workspace work, int row) except -1 nogil
