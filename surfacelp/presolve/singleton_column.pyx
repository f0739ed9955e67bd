"""A column with one entry takes its row away if it is implied free, or becomes the slack of its equation."""

from surfacelp.presolve.activity cimport binding_sides
from surfacelp.presolve.substitution cimport substitute
from surfacelp.presolve.workspace cimport ROW, is_fixed


cdef bint remove_free_singleton(Workspace work, int col) except -1 nogil:
    return not binding_sides(work, col) and substitute(work, work.lines[col].first, True, 0)


cdef int remove_slack_columns(Workspace work) except -1 nogil:
    cdef int col, pivot
    for col in range(work.n_cols):
        pivot = work.lines[col].first
        if work.lines[col].length == 1 and is_fixed(&work.lines[work.entries[pivot].line[ROW]]):
            substitute(work, pivot, False, 0)
    return 0
