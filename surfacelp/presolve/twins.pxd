from surfacelp.presolve.workspace cimport Workspace

# Is told that line `second` is `ratio` times line `first`, and may remove either.
ctypedef bint (*Merge)(Workspace work, int first, int second, double ratio) except -1 nogil

cdef int merge_twins(Workspace work, int way, Merge merge) except -1 nogil
