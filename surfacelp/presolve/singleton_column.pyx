"""A column with one entry takes its row away if it is implied free, or becomes the slack of its equation."""

from surfacelp.presolve.activity cimport binding_sides
from surfacelp.presolve.substitution cimport substitute
from surfacelp.presolve.workspace cimport ROW, is_fixed


cdef bint remove_singleton_column(Workspace work, int col, bint as_slack) except -1 nogil:
    cdef int pivot = work.lines[col].first
    if not binding_sides(work, col):
        return substitute(work, pivot, True, 0)
    if as_slack and is_fixed(&work.lines[work.entries[pivot].line[ROW]]):
        return substitute(work, pivot, False, 0)
    return False
