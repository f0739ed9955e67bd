"""An equation in two columns gives one in terms of the other, and leaves a singleton row for its bounds."""

from surfacelp.presolve.substitution cimport substitute
from surfacelp.presolve.workspace cimport COL, ROW


cdef bint remove_doubleton_equation(Workspace work, int row) except -1 nogil:
    cdef int first = work.lines[row].first
    cdef int second = work.entries[first].next[ROW]
    # Moving the shorter column into the longer keeps a chain of such equations from taking quadratic time.
    if length(work, first) > length(work, second):
        first, second = second, first
    return (
        substitute(work, first, False, length(work, first))
        or substitute(work, second, False, length(work, second))
    )


cdef inline int length(Workspace work, int k) noexcept nogil:
    return work.lines[work.entries[k].line[COL]].length
