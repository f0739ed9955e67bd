"""Of rows that are multiples of one another, one stays, with the tightest of their bounds."""

from surfacelp.presolve.bound_transfer cimport transfer_bounds
from surfacelp.presolve.twins cimport merge_twins
from surfacelp.presolve.workspace cimport ROW


cdef int remove_parallel_rows(Workspace work) except -1 nogil:
    return merge_twins(work, ROW, merge)


cdef bint merge(Workspace work, int first, int second, double ratio) except -1 nogil:
    return transfer_bounds(work, second, first, ratio)
