"""A row's bound that the columns cannot pass is dropped, and a row with no bound left goes."""

from libc.math cimport INFINITY

from surfacelp.presolve.activity cimport activity_of, at_least, at_most, total
from surfacelp.presolve.rounding cimport Range
from surfacelp.presolve.workspace cimport Activity, Line, is_fixed


cdef bint remove_redundant_row(Workspace work, int row) noexcept nogil:
    cdef const Line* line = &work.lines[row]
    cdef const Activity* activity = activity_of(work, row)
    cdef Range bounds = line.bounds
    if at_least(total(&activity.least), bounds.lower, line.size + activity.least.rest_size):
        bounds.lower = -INFINITY
    if at_most(total(&activity.most), bounds.upper, line.size + activity.most.rest_size):
        bounds.upper = INFINITY
    if bounds.lower == -INFINITY and bounds.upper == INFINITY:
        work.remove(row)
        return True
    if not is_fixed(line) and (bounds.lower != line.bounds.lower or bounds.upper != line.bounds.upper):
        work.set_bounds(row, bounds)
    return False
