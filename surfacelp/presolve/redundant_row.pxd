from surfacelp.presolve.workspace cimport Workspace


cdef bint remove_redundant_row(Workspace work, int row) noexcept nogil
