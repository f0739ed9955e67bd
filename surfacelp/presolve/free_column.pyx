"""A column whose bounds are implied by its rows can stay basic, so one of those rows is solved for it."""

from surfacelp.presolve.activity cimport binding_sides
from surfacelp.presolve.substitution cimport substitute
from surfacelp.presolve.workspace cimport COL, ROW, Line, is_fixed

cdef enum:
    # One row less is worth this many more entries.
    MOST_GROWTH = 10
    # With this many times more updates than new entries allowed, too few will land on entries that exist.
    HOPELESS = 3


cdef int remove_free_columns(Workspace work) except -1 nogil:
    """Take first the substitutions that make the matrix no larger, since each one makes others dearer."""
    cdef int* later = <int*>work.scratch(work.n_cols, sizeof(int))
    cdef int col, k, count = 0
    for col in range(work.n_cols):
        if work.lines[col].length and not binding_sides(work, col) and not substitute_within(work, col, 0):
            later[count] = col
            count += 1
    for k in range(count):
        if not binding_sides(work, later[k]):
            substitute_within(work, later[k], MOST_GROWTH)
    return 0


cdef bint substitute_within(Workspace work, int col, int most_growth) except -1 nogil:
    cdef int pivot = sparsest_pivot(work, col)
    if not pivot:
        return False
    cdef const Line* row = &work.lines[work.entries[pivot].line[ROW]]
    cdef int height = work.lines[col].length - 1
    cdef long long most_fill = most_growth + row.length + (height if is_fixed(row) else 0)
    return height * (row.length - 1LL) <= HOPELESS * most_fill and substitute(work, pivot, True, most_fill)


cdef int sparsest_pivot(Workspace work, int col) noexcept nogil:
    """The entry in the shortest row. An inequality counts as longer, since its slack stays as a column."""
    cdef const Line* row
    cdef int best = 0, shortest = 0, length, k = work.lines[col].first
    while k:
        row = &work.lines[work.entries[k].line[ROW]]
        length = row.length if is_fixed(row) else row.length + 2
        if not best or length < shortest:
            best, shortest = k, length
        k = work.entries[k].next[COL]
    return best
