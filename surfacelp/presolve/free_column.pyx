"""A column whose bounds are implied by its rows can stay basic, so one of those rows is solved for it."""

from surfacelp.presolve.activity cimport binding_sides
from surfacelp.presolve.substitution cimport substitute
from surfacelp.presolve.workspace cimport COL, ROW, Line, is_fixed


cdef bint remove_free_column(Workspace work, int col, int most_growth) except -1 nogil:
    """Substitute the column if it is implied free and the matrix grows by at most `most_growth` entries."""
    cdef int pivot = sparsest_pivot(work, col)
    if not pivot:
        return False
    cdef const Line* row = &work.lines[work.entries[pivot].line[ROW]]
    cdef int height = work.lines[col].length - 1
    cdef long long most_fill = most_growth + row.length + (height if is_fixed(row) else 0)
    if height * (row.length - 1LL) > 3 * most_fill:
        return False
    return not binding_sides(work, col) and substitute(work, pivot, True, most_fill)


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
