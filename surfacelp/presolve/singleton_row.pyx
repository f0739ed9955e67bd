"""A row with one entry is a bound on its column."""

from surfacelp.presolve.bound_transfer cimport transfer_bounds
from surfacelp.presolve.workspace cimport COL, Entry


cdef bint remove_singleton_row(Workspace work, int row) except -1 nogil:
    cdef const Entry* entry = &work.entries[work.lines[row].first]
    return transfer_bounds(work, row, entry.line[COL], entry.value)
