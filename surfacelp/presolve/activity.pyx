"""What the columns' bounds allow a row to reach, and what the rows then allow a column to reach.

Implied bounds are only ever used to judge. They are not written into the model, where a vertex might come to
rest on one that the original does not have.
"""

from surfacelp.kernel.model cimport LOWER, UPPER
from surfacelp.presolve.rounding cimport times
from surfacelp.presolve.solution cimport mirrored
from surfacelp.presolve.workspace cimport COL, PATIENCE, ROW, Entry, Line


cdef void measure_all(Workspace work) noexcept nogil:
    """Sum the rows of a new workspace. Its entries lie column by column, so this beats going along rows."""
    cdef const Entry* entry
    cdef Range term
    cdef int k
    for k in range(1, work.entries_used):
        entry = &work.entries[k]
        term = times(work.lines[entry.line[COL]].bounds, entry.value)
        add_term(&work.activities[entry.line[ROW] - work.n_cols], term)


cdef const Activity* activity_of(Workspace work, int row) noexcept nogil:
    """The range of a row. After a change it is summed afresh, since updating it would gather errors."""
    cdef Activity* kept = &work.activities[row - work.n_cols]
    if not work.lines[row].stale:
        return kept
    cdef Activity activity = no_activity()
    cdef const Entry* entry
    cdef int k = work.lines[row].first
    while k and not says_nothing(&activity):
        entry = &work.entries[k]
        add_term(&activity, times(work.lines[entry.line[COL]].bounds, entry.value))
        k = entry.next[ROW]
    kept[0], work.lines[row].stale = activity, 0
    return kept


cdef int binding_sides(Workspace work, int col) noexcept nogil:
    """The column's bounds that no row is seen to imply, as a set of the bits LOWER and UPPER."""
    cdef Range bounds = work.lines[col].bounds
    cdef int sides = LOWER * <int>isfinite(bounds.lower) | UPPER * <int>isfinite(bounds.upper)
    cdef int k = work.lines[col].first
    while k and sides:
        sides &= ~implied_sides(work, &work.entries[k], bounds)
        k = work.entries[k].next[COL]
    return sides


cdef inline int implied_sides(Workspace work, const Entry* entry, Range bounds) noexcept nogil:
    cdef const Line* row = &work.lines[entry.line[ROW]]
    if 0 < row.stale < row.length // PATIENCE:
        return 0
    cdef const Activity* activity = activity_of(work, entry.line[ROW])
    if says_nothing(activity):
        return 0
    cdef Range term = times(bounds, entry.value)
    cdef double least = without(&activity.least, term.lower), most = without(&activity.most, term.upper)
    cdef int sides = 0
    if at_least(row.bounds.lower - most, term.lower, row.size + fabs(most)):
        sides |= mirrored(LOWER, entry.value)
    if at_most(row.bounds.upper - least, term.upper, row.size + fabs(least)):
        sides |= mirrored(UPPER, entry.value)
    return sides
