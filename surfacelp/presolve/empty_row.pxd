from surfacelp.presolve.workspace cimport Workspace


cdef bint remove_empty_row(Workspace work, int row) noexcept nogil
